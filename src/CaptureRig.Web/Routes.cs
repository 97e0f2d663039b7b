using System.Globalization;
using System.Text.Json.Nodes;
using CaptureRig.Delivery;
using CaptureRig.Files;
using CaptureRig.Imaging;
using CaptureRig.Patterns;
using CaptureRig.Rigs;
using CaptureRig.Solving;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using QRCoder;
using static CaptureRig.Web.Http;

namespace CaptureRig.Web;

/// <summary>The console's routes. They serve its own pages, and are not an interface for other programs.</summary>
/// <param name="app">The server.</param>
/// <param name="session">What they ask.</param>
/// <param name="address">Gives the address at which another device opens a page, with the token.</param>
internal sealed class Routes(WebApplication app, Operator session, Func<HttpContext, string, string> address)
{
    /// <summary>The largest background picture, in bytes.</summary>
    private const int PictureLimit = 500 << 20;

    private const string Bytes = "application/octet-stream";

    private readonly ShotShelf shelf = session.Shelf;
    private readonly Deliveries deliveries = new(session.Shelf, session.Looks, session.Backlog);

    public void Map()
    {
        MapRig();
        MapScreen();
        MapUploads();
        MapShots();
        MapTable();
        MapLook();
        MapDownloads();
        MapPage();
    }

    private static string ShotOf(HttpContext context) => Value(context, "shot");

    private static string Value(HttpContext context, string name) => (string)context.Request.RouteValues[name]!;

    /// <summary>The index of the frame, which the address counts from 1; −1 if it is no number.</summary>
    private static int FrameOf(HttpContext context) =>
        int.TryParse(Value(context, "frame"), CultureInfo.InvariantCulture, out int number) ? number - 1 : -1;

    /// <summary>From 0 to 1 each way; by default the middle.</summary>
    private static Vector2 PlaceIn(JsonField body, params string[] otherKeys)
    {
        body.Allow(["x", "y", .. otherKeys]);
        return new((float)body["x"].Number(0, 1, 0.5), (float)body["y"].Number(0, 1, 0.5));
    }

    private static ScreenReport ReportIn(JsonField body)
    {
        var stage = Stage.Read(body);
        return new(
            body["page"].Text(),
            stage.Width,
            stage.Height,
            body["drawn"].Int(-1, int.MaxValue),
            body["awake"].Bool(true),
            Gamut.Read(body["display"]["gamut"])
        );
    }

    private void MapRig()
    {
        static string SequenceIn(JsonField body) => body["sequence"].Text(Recipe.StandardName);
        Answer("GET", "state", (_, _) => session.State());
        Answer("GET", "calibration", (_, _) =>
            CalibrationPlots.Describe(session.Calibration ?? throw new Refusal(404, "There is no calibration yet."))
        );
        Answer("POST", "aim", (context, body) =>
            session.Aim(PlaceIn(body, "exposes"), body["exposes"].Bool(false), context.RequestAborted)
        );
        Do("calibrate", body => session.Calibrate(body["stand"].Bool(false)));
        Do("shoot", body =>
            session.Shoot(
                body.Allow("name", "sequence", "spin")["name"].Text(),
                SequenceIn(body),
                body["spin"].Bool(false)
            )
        );
        Do("resume", body => session.Resume(body.Allow("name")["name"].Text()));
        Do("play", body => session.Play(SequenceIn(body.Allow("sequence"))));
        Do("cancel", _ => session.Cancel());
    }

    private void MapScreen()
    {
        app.MapPost("/api/backdrop", async context =>
        {
            JsonField body = await ReadJson(context);
            int frame = await session.Screen.Exchange(
                ReportIn(body),
                body["joins"].Bool(false),
                context.RequestAborted
            );
            await Send(context, new JsonObject { ["frame"] = frame, ["blank"] = !session.Screen.HasPicture });
        });
        app.MapGet("/api/backdrop/frame.png", context => Send(context, "image/png", session.Screen.Picture));
        Do("backdrop/leave", _ => session.Screen.Leave());
        foreach (var (name, page) in new[] { ("backdrop", Page.Backdrop), ("console", "") })
        {
            byte[] Code(HttpContext context) =>
                PngByteQRCodeHelper.GetQRCode(address(context, page), QRCodeGenerator.ECCLevel.M, size: 6);
            app.MapGet($"/api/qr/{name}.png", context => Send(context, "image/png", Code(context)));
            Answer("GET", $"qr/{name}", (context, _) => new JsonObject { ["address"] = address(context, page) });
        }
    }

    private void MapUploads()
    {
        Answer("GET", "uploads/{shot}", (context, _) => session.Uploads.Arrived(ShotOf(context)));
        app.MapPut("/api/uploads/{shot}/{file}", async context =>
        {
            AllowBody(context, Uploads.Limit);
            HttpRequest request = context.Request;
            await session.Uploads.Receive(
                ShotOf(context),
                Value(context, "file"),
                request.Body,
                request.ContentLength,
                context.RequestAborted
            );
            await Send(context, new JsonObject());
        });
        Do("import", body => session.Import(body.Allow("name")["name"].Text()));
    }

    private void MapShots()
    {
        Answer("GET", "shots/{shot}", (context, _) => shelf.Frames(ShotOf(context)));
        Answer("GET", "shots/{shot}/layout", (context, _) => deliveries.Layout(ShotOf(context)));
        app.MapGet("/api/shots/{shot}/frames/{frame}", context =>
            Send(context, "image/jpeg", shelf.Photograph(ShotOf(context), FrameOf(context)))
        );
        Answer("POST", "shots/{shot}/white", (context, body) =>
        {
            session.SetWhite(ShotOf(context), PlaceIn(body));
            return null;
        });
        app.MapGet("/api/shots/{shot}/viewer.bin", context =>
        {
            bool isNear = context.Connection.RemoteIpAddress is { } peer && System.Net.IPAddress.IsLoopback(peer);
            return Send(context, Bytes, deliveries.ViewerMatte(ShotOf(context), isNear, context.Request.Query.ContainsKey("bare")));
        });
        Answer("POST", "shots/{shot}/object", (context, body) =>
            new JsonObject { ["object"] = deliveries.ObjectAt(ShotOf(context), PlaceIn(body)) }
        );
        Offer("thumbnail.jpg", shot => (deliveries.Thumbnail(shot), "image/jpeg"));
        Offer("background", deliveries.Background);
        Offer("garbage.png", shot => (shelf.Garbage(shot), "image/png"));
        app.MapPut("/api/shots/{shot}/garbage.png", async context =>
        {
            shelf.SaveGarbage(ShotOf(context), await ReadBytes(context));
            await Send(context, new JsonObject());
        });
    }

    private void MapTable()
    {
        Offer("strokes.png", shot => (shelf.Strokes(shot), "image/png"));
        app.MapPut("/api/shots/{shot}/strokes.png", async context =>
        {
            string strokes = shelf.SaveStrokes(ShotOf(context), await ReadBytes(context));
            session.SolveAgain(ShotOf(context), request => request with { Strokes = strokes });
            await Send(context, new JsonObject());
        });
        Answer("POST", "shots/{shot}/table", (context, body) =>
        {
            TableChoice choice = body.Allow("keep")["keep"].Bool(false) ? TableChoice.Keep : TableChoice.Remove;
            session.SolveAgain(ShotOf(context), request => request with { Table = choice });
            return null;
        });
    }

    private void MapLook()
    {
        Do("look", body => session.Looks.Save(LookFile.Read(body)));
        app.MapPut("/api/look/{file}", async context =>
        {
            AllowBody(context, PictureLimit);
            session.Looks.SavePicture(await ReadBytes(context), Value(context, "file"));
            await Send(context, new JsonObject());
        });
        Do("save-all", _ =>
        {
            session.Notices.Dismiss();
            deliveries.SaveAll();
        });
    }

    private void MapDownloads()
    {
        void OfferFile(string file, Action<string, string> write) =>
            app.MapGet($"/api/shots/{{shot}}/{file}", context => Download(context, folder =>
                {
                    string path = Path.Combine(folder, $"{Path.GetFileName(shelf.Folder(ShotOf(context)))}-{file}");
                    write(ShotOf(context), path);
                    return path;
                }));

        OfferFile("matte.exr", (shot, path) => deliveries.Matte(shot).Save(path));
        OfferFile("viewer.html", (shot, path) => File.WriteAllBytes(path, deliveries.Viewer(shot)));
        OfferFile("exports.zip", deliveries.Exports);
        app.MapGet("/api/shots/{shot}/picture", context =>
            Download(context, folder => deliveries.Picture(ShotOf(context), folder))
        );
        app.MapGet("/api/pictures.zip", context => Download(context, deliveries.AllPictures));
    }

    private void MapPage()
    {
        var landscape = new Lazy<byte[]>(() => ImageFile.Encode(Landscape.Paint(1440, 880), ".jpg", bits: 8));
        app.MapGet("/api/background.jpg", context => Send(context, "image/jpeg", landscape.Value));
        foreach (string file in Page.Files)
        {
            app.MapGet(file == "index.html" ? "/" : $"/{file}", context =>
                Send(
                    context,
                    TypeOf(file) is var type && type == "video/mp4" ? type : $"{type}; charset=utf-8",
                    Page.Bytes(file)
                )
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

    private void Offer(string file, Func<string, (byte[] File, string Type)> make) =>
        app.MapGet($"/api/shots/{{shot}}/{file}", context =>
        {
            var (bytes, type) = make(ShotOf(context));
            return Send(context, type, bytes);
        });
}
