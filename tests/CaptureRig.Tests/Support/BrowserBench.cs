using CaptureRig.Imaging;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace CaptureRig.Tests.Support;

/// <summary>A test with a page in real Chromium, which fails if the page throws or asks another host.</summary>
public abstract class BrowserBench : Bench, IAsyncLifetime
{
    private const int Patience = 180_000;

    private readonly List<string> complaints = [];
    private IPlaywright playwright;

    protected IBrowser Browser { get; private set; }

    protected IPage Page { get; private set; }

    public async Task InitializeAsync()
    {
        SetDefaultExpectTimeout(Patience);
        playwright = await Playwright.CreateAsync();
        Browser = await playwright.Chromium.LaunchAsync(
            new()
            {
                ExecutablePath = Outside("sh", "-c", "command -v chromium").Trim(),
                Args = ["--enable-unsafe-swiftshader", "--disable-quic"],
            }
        );
        Page = await Browser.NewPageAsync(
            new()
            {
                ViewportSize = new() { Width = 1280, Height = 760 },
            }
        );
        Page.SetDefaultTimeout(Patience);
        Page.PageError += (_, error) => complaints.Add(error);
        Page.Request += (_, request) =>
            complaints.AddRange(
                new Uri(request.Url[..Math.Min(60, request.Url.Length)])
                    is { Scheme: "http" or "https", IsLoopback: false }
                    ? [request.Url]
                    : []
            );
    }

    public async Task DisposeAsync()
    {
        await (Browser?.DisposeAsync() ?? default);
        playwright?.Dispose();
        Assert.Empty(complaints);
    }

    protected ILocator Button(string name) => Page.GetByRole(AriaRole.Button, new() { Name = name, Exact = true });

    /// <summary>Moves the pointer to a place on the viewer's picture, given from 0 to 1.</summary>
    protected async Task MoveTo(float x, float y)
    {
        float[] at = await Page.Locator(".viewer-stage svg")
            .EvaluateAsync<float[]>(
                "(svg, [x, y]) => { const p = new DOMPoint(x * svg.viewBox.baseVal.width, y * "
                    + "svg.viewBox.baseVal.height).matrixTransform(svg.getScreenCTM()); return [p.x, p.y]; }",
                new double[] { x, y }
            );
        await Page.Mouse.MoveAsync(at[0], at[1]);
    }

    protected async Task<Image> Canvas(bool coded = false)
    {
        string url = await Page.Locator("canvas")
            .EvaluateAsync<string>(
                "canvas => new Promise(done => requestAnimationFrame(() => done(canvas.toDataURL())))"
            );
        return ImageFile.Decode(Convert.FromBase64String(url.Split(',')[1]), "canvas", null, painted: coded);
    }

    /// <summary>Waits until the viewer has come to rest on a picture, to within some decibels.</summary>
    protected async Task CanvasBecomes(Image expected, double least)
    {
        async Task<double> Match() =>
            await Canvas() is var shown && shown.Area == expected.Area ? Psnr(expected, shown) : 0;
        for (int tries = 0; tries < 200 && await Match() < least; tries++)
            await Task.Delay(50);
        AtLeast(least, await Match());
    }

    protected async Task<string> Download(string control)
    {
        ILocator link = Page.GetByRole(AriaRole.Link, new() { Name = control });
        IDownload download = await Page.RunAndWaitForDownloadAsync(() => link.Or(Button(control)).ClickAsync());
        string path = At($"{Guid.NewGuid()}/{download.SuggestedFilename}");
        await download.SaveAsAsync(path);
        return path;
    }
}
