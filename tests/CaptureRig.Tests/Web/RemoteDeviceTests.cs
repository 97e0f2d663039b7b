using System.Net;
using System.Net.Sockets;
using System.Text;
using System.Text.Json.Nodes;
using CaptureRig.Patterns;
using CaptureRig.Rigs;
using CaptureRig.Shots;
using CaptureRig.Web;
using Microsoft.Playwright;
using OpenCvSharp;
using static Microsoft.Playwright.Assertions;

namespace CaptureRig.Tests.Web;

/// <summary>A tablet as the backdrop, and a phone that uploads.</summary>
[Trait(Speed, Slow)]
public sealed class RemoteDeviceTests : BrowserBench
{
    [Fact]
    public async Task A_browser_draws_each_frame_bit_for_bit_at_any_pixel_ratio_and_its_faults_are_named()
    {
        using var server = Listening(Rig.Load(RigFile()));
        await Page.GotoAsync(server.Addresses[0]);
        IAPIResponse code = await Page.APIRequest.GetAsync(Route(server, "api/qr/backdrop.png"));
        File.WriteAllBytes(At("code.png"), await code.BodyAsync());
        // OpenCV's own reader misses about one sound code in forty.
        string address = Outside("zbarimg", "--nodbus", "--quiet", "--raw", At("code.png")).Trim();
        await Page.GotoAsync("about:blank");
        IPage tablet = null;
        foreach (float ratio in new[] { 1, 1.5f, 2, 3 })
        {
            await (tablet?.CloseAsync() ?? Task.CompletedTask);
            tablet = await Browser.NewPageAsync(
                new()
                {
                    ViewportSize = new() { Width = 320, Height = 200 },
                    DeviceScaleFactor = ratio,
                }
            );
            await tablet.GotoAsync(address);
            await tablet.GetByRole(AriaRole.Button).ClickAsync();
            await Expect(tablet.Locator("#welcome")).ToBeHiddenAsync();
            Assert.Equal(
                ((int)(320 * ratio), (int)(200 * ratio)),
                (server.Screen.Stage.Width, server.Screen.Stage.Height)
            );
            foreach (Frame frame in new[] { "gray", "phase" }.Select(LastFrameOf))
            {
                await Task.Run(() => server.Screen.Projector(default).Show(frame));
                using Mat shown = Cv2.ImDecode(await tablet.ScreenshotAsync(), ImreadModes.Color);
                using Mat sent = frame.ToMat();
                Assert.Equal(0, Cv2.Norm(shown, sent, NormTypes.INF));
            }
        }

        Frame next = LastFrameOf("phase");
        // What WebKit asks of a video that is to keep the screen on.
        await tablet.WaitForFunctionAsync(
            "() => (video => !video.paused && !video.muted && !video.loop && video.webkitAudioDecodedByteCount > 0)(document.querySelector('video'))"
        );
        // One request is lost without a word, and three fail.
        int requests = 0;
        Task OnPoorNetwork(IRoute route) =>
            Interlocked.Increment(ref requests) switch
            {
                1 => Task.CompletedTask,
                <= 4 => route.AbortAsync(),
                _ => route.ContinueAsync(),
            };
        await tablet.RouteAsync("**/api/backdrop**", OnPoorNetwork);
        await Task.Run(() => server.Screen.Projector(default).Show(next));

        async Task Fault(Func<JsonNode, bool> isKnown, string cause)
        {
            await Task.Run(() => Eventually(() => isKnown(server.Screen.Describe())));
            Refused(() => server.Screen.Projector(default).Show(next), cause);
        }

        await tablet.EvaluateAsync("document.fullscreenElement && document.exitFullscreen()");
        await tablet.SetViewportSizeAsync(200, 320);
        await Fault(screen => (int)screen["width"] == 600, "has turned");
        await tablet.EvaluateAsync(
            "Object.defineProperty(document, 'hidden', { value: true }); document.dispatchEvent(new Event('visibilitychange'))"
        );
        await Fault(screen => !(bool)screen["awake"], "gone to sleep");

        Frame LastFrameOf(string name) =>
            Sequence.For(Rig.Default.On(server.Screen.Stage, gamut: null), name) is var sequence
                ? sequence.Render(sequence.Count - 1)
                : null;
    }

    [Fact]
    public async Task A_wide_screen_reports_its_gamut_and_is_given_the_frames_own_codes()
    {
        using var server = Listening(Rig.Load(RigFile()));
        await Page.SetViewportSizeAsync(320, 200);
        ICDPSession tools = await Page.Context.NewCDPSessionAsync(Page);
        await tools.SendAsync(
            "Emulation.setEmulatedMedia",
            new() { ["features"] = new[] { new { name = "color-gamut", value = "p3" } } }
        );
        await Page.GotoAsync(server.Addresses[0]);
        await Page.GotoAsync(Route(server, "backdrop.html"));
        await Page.GetByRole(AriaRole.Button).ClickAsync();
        await Expect(Page.Locator("#welcome")).ToBeHiddenAsync();
        Assert.Equal(Gamut.P3, server.Screen.Gamut);
        Frame chart = Sequence.For(Rig.Default.On(server.Screen.Stage, Gamut.P3), "standard").Render(3);
        await Task.Run(() => server.Screen.Projector(default).Show(chart));
        int[] row = await Page.EvaluateAsync<int[]>(
            "[...document.querySelector('canvas').getContext('2d').getImageData(0, 100, 320, 1).data]"
        );
        Assert.Equal(
            chart.Pixels.Skip(100 * 320).Take(320).SelectMany(code => new[] { code.R, code.G, code.B, 255 }),
            row
        );
    }

    [Fact]
    public async Task A_phone_uploads_a_card_which_goes_on_after_a_break_and_is_solved()
    {
        using var server = Listening(Rig.Load(Stored("rig.json")));
        var origin = new Uri(server.Addresses[0]);
        using var stranger = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        foreach (string route in new[] { "api/uploads/a/b.jpg", "api/backdrop" })
            Assert.Equal(HttpStatusCode.Unauthorized, (await stranger.PutAsync(Route(server, route), null)).StatusCode);

        await Page.SetViewportSizeAsync(390, 800);
        await Page.GotoAsync($"{server.Addresses[0]}#shoot");
        async Task<TcpClient> Begin(long length)
        {
            var phone = new TcpClient("127.0.0.1", origin.Port);
            string head =
                $"PUT /api/uploads/vase/cut.jpg{origin.Query} HTTP/1.1\r\nHost: {origin.Authority}\r\nContent-Length: {length}\r\n\r\nhalf";
            await phone.GetStream().WriteAsync(Encoding.ASCII.GetBytes(head));
            return phone;
        }

        using (TcpClient huge = await Begin(Uploads.Limit + 1))
            Assert.Contains("413", await new StreamReader(huge.GetStream()).ReadLineAsync());
        using (await Begin(1000))
            await Task.Run(() => Eventually(() => Directory.Exists(At("shots/.uploads/vase"))));
        await Expect(Page.Locator("#status.error")).ToContainTextAsync("cut.jpg broke off");

        await Page.GetByLabel("Name", new() { Exact = true }).FillAsync("vase");
        await Page.GetByLabel("Photographs or a video")
            .SetInputFilesAsync([.. Directory.GetFiles(Stored("shot/photos")), Write("notes.txt", "mine")]);
        await Expect(Page.Locator("#status")).ToContainTextAsync("\"vase\" is solved");
        Assert.True(Shot.Open(At("shots/vase")).IsComplete);
        Assert.Empty(Directory.GetFiles(At("shots/.uploads/vase")));
        Assert.Equal("mine", File.ReadAllText(Directory.GetFiles(At("shots/vase/uploaded")).Single()));
        Assert.True(await Page.EvaluateAsync<bool>("document.documentElement.scrollWidth <= innerWidth"));
    }

    private static string Route(ConsoleServer server, string route) => server.Addresses[0].Split('?')[0] + route;

    private ConsoleServer Listening(Rig rig) => new(new(rig, At("shots"), At("calibration"), 0, IPAddress.Loopback));
}
