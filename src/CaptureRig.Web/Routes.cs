using System.Globalization;
using System.IO.Compression;
using System.Text;
using System.Text.Json.Nodes;
using CaptureRig.Files;
using CaptureRig.Imaging;
using CaptureRig.Simulation;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;

namespace CaptureRig.Web;

/// <summary>The console's routes. They serve its own page, and are not an interface for other programs.</summary>
internal static class Routes
{
    public static void Map(WebApplication app, Operator session)
    {
        ShotShelf shelf = session.Shelf;
        void Answer(string method, string route, Func<HttpContext, JsonField, JsonNode?> answer) =>
            app.MapMethods($"/api/{route}", [method], async context =>
                await Send(context, answer(context, await ReadJson(context)) ?? new JsonObject())
            );
        void Do(string route, Action<JsonField> action) => Answer("POST", route, (_, body) =>
            {
                action(body);
                return null;
            });
        void Offer(string file, string type, Func<string, byte[]> make, bool download = false) =>
            app.MapGet($"/api/shots/{{shot}}/{file}", context =>
            {
                byte[] bytes = make(Name(context));
                if (download)
                    context.Response.GetTypedHeaders().ContentDisposition = new("attachment")
                    {
                        FileNameStar = $"{Name(context)}-{file}",
                    };
                return Send(context, type, bytes);
            });

        Answer("GET", "state", (_, _) => session.State());
        Answer("GET", "calibration", (_, _) =>
            session.Calibration is { } measured
                ? CalibrationPlots.Describe(measured)
                : throw new Refusal(404, "There is no calibration yet.")
        );
        Answer("POST", "aim", (context, body) =>
            session.Aim(
                new((float)body.Allow("x", "y")["x"].Number(0, 1, 0.5), (float)body["y"].Number(0, 1, 0.5)),
                context.RequestAborted
            )
        );
        Do("calibrate", body => session.Calibrate());
        Do("shoot", body =>
            session.Shoot(
                body.Allow("name", "sequence")["name"].Text(),
                body["sequence"].Text(Patterns.Recipe.DefaultName)
            )
        );
        Do("resume", body => session.Resume(body.Allow("name")["name"].Text()));
        Do("cancel", _ => session.Cancel());
        Answer("GET", "shots/{shot}", (context, _) => shelf.Frames(Name(context)));
        app.MapGet("/api/shots/{shot}/frames/{frame}", context =>
            Send(
                context,
                "image/jpeg",
                shelf.Thumbnail(
                    Name(context),
                    int.TryParse(
                        (string)context.Request.RouteValues["frame"]!,
                        CultureInfo.InvariantCulture,
                        out int number
                    )
                        ? number - 1
                        : -1
                )
            )
        );

        Offer("viewer.bin", "application/octet-stream", name => ViewerData.Pack(shelf.Matte(name, cleaned: false)));
        Offer("garbage.png", "image/png", shelf.Garbage);
        Offer(
            "matte.exr",
            "image/x-exr",
            name => Produce(scratch => shelf.Matte(name).Save(scratch["m.exr"]), "m.exr"),
            download: true
        );
        Offer(
            "viewer.html",
            "application/octet-stream",
            name => Handover.Viewer(shelf.Matte(name), null, name),
            download: true
        );
        Offer(
            "exports.zip",
            "application/zip",
            name =>
                Produce(
                    scratch =>
                    {
                        Handover.Export(shelf.Matte(name), scratch["exports"], null, name, null);
                        ZipFile.CreateFromDirectory(
                            scratch["exports"],
                            scratch["exports.zip"],
                            CompressionLevel.Fastest,
                            includeBaseDirectory: false
                        );
                    },
                    "exports.zip"
                ),
            download: true
        );
        app.MapPut("/api/shots/{shot}/garbage.png", async context =>
        {
            shelf.SaveGarbage(Name(context), await ReadBytes(context));
            await Send(context, new JsonObject());
        });

        var landscape = new Lazy<byte[]>(() => ImageFile.Encode(Landscape.Paint(1440, 880), ".jpg", 8));
        app.MapGet("/api/background.jpg", context => Send(context, "image/jpeg", landscape.Value));
        foreach (string file in Page.Files)
        {
            string type = Path.GetExtension(file) switch
            {
                ".html" => "text/html",
                ".css" => "text/css",
                ".svg" => "image/svg+xml",
                _ => "text/javascript",
            };
            app.MapGet(file == "index.html" ? "/" : $"/{file}", context =>
                Send(context, $"{type}; charset=utf-8", Encoding.UTF8.GetBytes(Page.Read(file)))
            );
        }
    }

    public static Task Send(HttpContext context, JsonNode json) =>
        Send(context, "application/json", Encoding.UTF8.GetBytes(json.ToJsonString()));

    private static Task Send(HttpContext context, string type, byte[] bytes)
    {
        context.Response.ContentType = type;
        context.Response.ContentLength = bytes.Length;
        return context.Response.Body.WriteAsync(bytes).AsTask();
    }

    private static string Name(HttpContext context) => (string)context.Request.RouteValues["shot"]!;

    private static byte[] Produce(Action<ScratchFolder> write, string name)
    {
        using var scratch = new ScratchFolder();
        write(scratch);
        return File.ReadAllBytes(scratch[name]);
    }

    private static async Task<byte[]> ReadBytes(HttpContext context)
    {
        using var body = new MemoryStream();
        await context.Request.Body.CopyToAsync(body);
        return body.ToArray();
    }

    private static async Task<JsonField> ReadJson(HttpContext context) =>
        JsonField.Parse(
            await ReadBytes(context) is { Length: > 0 } body ? Encoding.UTF8.GetString(body) : "{}",
            "The request"
        );
}
