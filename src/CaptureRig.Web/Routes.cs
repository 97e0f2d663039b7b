using System.Globalization;
using System.IO.Compression;
using System.Text;
using System.Text.Json.Nodes;
using CaptureRig.Files;
using CaptureRig.Imaging;
using CaptureRig.Patterns;
using CaptureRig.Simulation;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;

namespace CaptureRig.Web;

/// <summary>The console's routes. They serve its own page, and are not an interface for other programs.</summary>
internal sealed class Routes(WebApplication app, Operator session)
{
    private const string Bytes = "application/octet-stream";

    private readonly ShotShelf shelf = session.Shelf;

    public static void Map(WebApplication app, Operator session)
    {
        var routes = new Routes(app, session);
        routes.MapRig();
        routes.MapShots();
        routes.MapDownloads();
        routes.MapPage();
    }

    public static Task Send(HttpContext context, JsonNode json) =>
        Send(context, "application/json", Encoding.UTF8.GetBytes(json.ToJsonString()));

    private void MapRig()
    {
        Answer("GET", "state", (_, _) => session.State());
        Answer("GET", "calibration", (_, _) =>
            CalibrationPlots.Describe(session.Calibration ?? throw new Refusal(404, "There is no calibration yet."))
        );
        Answer("POST", "aim", (context, body) => session.Aim(PlaceIn(body), context.RequestAborted));
        Do("calibrate", _ => session.Calibrate());
        Do("shoot", body =>
            session.Shoot(body.Allow("name", "sequence")["name"].Text(), body["sequence"].Text(Recipe.DefaultName))
        );
        Do("resume", body => session.Resume(body.Allow("name")["name"].Text()));
        Do("cancel", _ => session.Cancel());
    }

    private void MapShots()
    {
        Answer("GET", "shots/{shot}", (context, _) => shelf.Frames(ShotOf(context)));
        app.MapGet("/api/shots/{shot}/frames/{frame}", context =>
            Send(context, "image/jpeg", shelf.Thumbnail(ShotOf(context), FrameOf(context)))
        );
        Offer("viewer.bin", Bytes, shot => ViewerData.Pack(shelf.Matte(shot, cleaned: false)));
        Offer("garbage.png", "image/png", shelf.Garbage);
        app.MapPut("/api/shots/{shot}/garbage.png", async context =>
        {
            shelf.SaveGarbage(ShotOf(context), await ReadBytes(context));
            await Send(context, new JsonObject());
        });
    }

    private void MapDownloads()
    {
        Offer("matte.exr", "image/x-exr", MatteOf, download: true);
        Offer("viewer.html", Bytes, shot => Handover.Viewer(shelf.Matte(shot), null, shot), download: true);
        Offer("exports.zip", "application/zip", ExportsOf, download: true);
    }

    private void MapPage()
    {
        var landscape = new Lazy<byte[]>(() => ImageFile.Encode(Landscape.Paint(1440, 880), ".jpg", bits: 8));
        app.MapGet("/api/background.jpg", context => Send(context, "image/jpeg", landscape.Value));
        foreach (string file in Page.Files)
        {
            app.MapGet(file == "index.html" ? "/" : $"/{file}", context =>
                Send(context, $"{TypeOf(file)}; charset=utf-8", Encoding.UTF8.GetBytes(Page.Read(file)))
            );
        }
    }

    private void Answer(string method, string route, Func<HttpContext, JsonField, JsonNode?> answer) =>
        app.MapMethods($"/api/{route}", [method], async context =>
            await Send(context, answer(context, await ReadJson(context)) ?? new JsonObject())
        );

    private void Do(string route, Action<JsonField> action)
    {
        Answer("POST", route, (_, body) =>
        {
            action(body);
            return null;
        });
    }

    private void Offer(string file, string type, Func<string, byte[]> make, bool download = false)
    {
        app.MapGet($"/api/shots/{{shot}}/{file}", context =>
        {
            string shot = ShotOf(context);
            byte[] bytes = make(shot);
            if (download)
                context.Response.GetTypedHeaders().ContentDisposition = new("attachment")
                {
                    FileNameStar = $"{shot}-{file}",
                };
            return Send(context, type, bytes);
        });
    }

    private byte[] MatteOf(string shot)
    {
        using var scratch = new ScratchFolder();
        string file = scratch["matte.exr"];
        shelf.Matte(shot).Save(file);
        return File.ReadAllBytes(file);
    }

    private byte[] ExportsOf(string shot)
    {
        using var scratch = new ScratchFolder();
        string folder = scratch["exports"];
        string zip = scratch["exports.zip"];
        Handover.Export(shelf.Matte(shot), folder, null, shot, null);
        ZipFile.CreateFromDirectory(folder, zip, CompressionLevel.Fastest, includeBaseDirectory: false);
        return File.ReadAllBytes(zip);
    }

    private static string TypeOf(string file) =>
        Path.GetExtension(file) switch
        {
            ".html" => "text/html",
            ".css" => "text/css",
            ".svg" => "image/svg+xml",
            _ => "text/javascript",
        };

    /// <summary>From 0 to 1 each way; by default the middle.</summary>
    private static Vector2 PlaceIn(JsonField body)
    {
        body.Allow("x", "y");
        return new((float)body["x"].Number(0, 1, 0.5), (float)body["y"].Number(0, 1, 0.5));
    }

    private static string ShotOf(HttpContext context) => (string)context.Request.RouteValues["shot"]!;

    /// <summary>The index of the frame, which the address counts from 1; −1 if it is no number.</summary>
    private static int FrameOf(HttpContext context)
    {
        string text = (string)context.Request.RouteValues["frame"]!;
        return int.TryParse(text, CultureInfo.InvariantCulture, out int number) ? number - 1 : -1;
    }

    private static Task Send(HttpContext context, string type, byte[] bytes)
    {
        context.Response.ContentType = type;
        context.Response.ContentLength = bytes.Length;
        return context.Response.Body.WriteAsync(bytes).AsTask();
    }

    private static async Task<byte[]> ReadBytes(HttpContext context)
    {
        using var body = new MemoryStream();
        await context.Request.Body.CopyToAsync(body);
        return body.ToArray();
    }

    private static async Task<JsonField> ReadJson(HttpContext context)
    {
        byte[] body = await ReadBytes(context);
        return JsonField.Parse(body.Length > 0 ? Encoding.UTF8.GetString(body) : "{}", "The request");
    }
}
