using System.Text.Json.Nodes;
using CaptureRig.Files;
using CaptureRig.Patterns;
using CaptureRig.Rigs;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using QRCoder;
using static CaptureRig.Web.Http;
using static CaptureRig.Web.Routes;

namespace CaptureRig.Web;

/// <summary>The routes by which photographs come in: from the rig, and from other devices.</summary>
/// <param name="app">The server.</param>
/// <param name="session">What they ask.</param>
/// <param name="address">Gives the address at which another device opens a page, with the token.</param>
internal sealed class RigRoutes(WebApplication app, Operator session, Func<HttpContext, string, string> address)
{
    public void Map()
    {
        MapRig();
        MapScreen();
        MapUploads();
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
        app.Answer("GET", "state", (_, _) => session.State());
        app.Answer("GET", "calibration", (_, _) =>
            CalibrationPlots.Describe(
                session.InUse.Calibration ?? throw new Refusal(404, "There is no calibration yet.")
            )
        );
        app.Answer("POST", "aim", (context, body) =>
            session.Shoots.Aim(PlaceIn(body, "exposes"), body["exposes"].Bool(false), context.RequestAborted)
        );
        app.Do("calibrate", body => session.Shoots.Calibrate(body["stand"].Bool(false)));
        app.Do("shoot", body =>
            session.Shoots.Shoot(
                body.Allow("name", "sequence", "spin")["name"].Text(),
                SequenceIn(body),
                body["spin"].Bool(false)
            )
        );
        app.Do("resume", body => session.Shoots.Resume(body.Allow("name")["name"].Text()));
        app.Do("play", body => session.Shoots.Play(SequenceIn(body.Allow("sequence"))));
        app.Do("dismiss", _ => session.Notices.DismissAll());
        app.Do("cancel", _ => session.Cancel());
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
        app.Do("backdrop/leave", _ => session.Screen.Leave());
        foreach (var (name, page) in new[] { ("backdrop", Page.Backdrop), ("console", "") })
        {
            byte[] Code(HttpContext context) =>
                PngByteQRCodeHelper.GetQRCode(address(context, page), QRCodeGenerator.ECCLevel.M, size: 6);
            app.MapGet($"/api/qr/{name}.png", context => Send(context, "image/png", Code(context)));
            app.Answer("GET", $"qr/{name}", (context, _) => new JsonObject { ["address"] = address(context, page) });
        }
    }

    private void MapUploads()
    {
        app.Answer("GET", "uploads/{shot}", (context, _) => session.Uploads.Arrived(ShotOf(context)));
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
        app.Answer("POST", "upload", (_, body) =>
        {
            string[] files =
            [
                .. body.Allow("name", "files", "adds")["files"].Items(1, int.MaxValue).Select(file => file.Text()),
            ];
            return session.Uploads.Begin(body["name"].Text(), files, body["adds"].Bool(false));
        });
        app.Do("discard-upload", body => session.Uploads.Discard(body.Allow("name")["name"].Text()));
        app.Do("import", body => session.Import(body.Allow("name")["name"].Text()));
    }
}
