using System.Text.Json.Nodes;
using CaptureRig.Delivery;
using CaptureRig.Files;
using CaptureRig.Imaging;
using Microsoft.AspNetCore.Builder;
using static CaptureRig.Web.Http;
using static CaptureRig.Web.Routes;

namespace CaptureRig.Web;

/// <summary>The routes of the look, and of what is shown and handed out in it.</summary>
internal sealed class ReviewRoutes(WebApplication app, Operator session)
{
    /// <summary>The largest background picture, in bytes.</summary>
    private const int PictureLimit = 500 << 20;

    public void Map()
    {
        MapLook();
        MapPreviews();
        MapDownloads();
    }

    private void MapLook()
    {
        var landscape = new Lazy<byte[]>(() => ImageFile.Encode(Landscape.Paint(1440, 880), ".jpg", bits: 8));
        app.MapGet("/api/background.jpg", context => Send(context, "image/jpeg", landscape.Value));
        app.Do("look", body => session.Looks.Save(LookFile.Read(body)));
        app.MapPut("/api/look/{file}", async context =>
        {
            AllowBody(context, PictureLimit);
            session.Looks.SavePicture(await ReadBytes(context), Value(context, "file"));
            await Send(context, session.Looks.Describe());
        });
    }

    private void MapPreviews()
    {
        Previews previews = session.Previews;
        app.Answer("GET", "shots/{shot}/layout", (context, _) => previews.Layout(ShotOf(context)));
        app.Answer("GET", "shots/{shot}/warnings", (context, _) => JsonField.Array(previews.Warnings(ShotOf(context))));
        app.Answer("POST", "shots/{shot}/object", (context, body) =>
            new JsonObject { ["object"] = previews.ObjectAt(ShotOf(context), PlaceIn(body)) }
        );
        app.Offer("thumbnail.jpg", shot => (previews.Thumbnail(shot), "image/jpeg"));
        app.Offer("background", previews.Background);
        app.MapGet("/api/shots/{shot}/viewer.bin", context =>
        {
            bool isNear = context.Connection.RemoteIpAddress is { } peer && System.Net.IPAddress.IsLoopback(peer);
            bool isBare = context.Request.Query.ContainsKey("bare");
            return Send(context, "application/octet-stream", previews.ViewerMatte(ShotOf(context), isNear, isBare));
        });
    }

    private void MapDownloads()
    {
        Downloads downloads = session.Downloads;
        OfferFile("matte.exr", (shot, path) => downloads.Matte(shot).Save(path));
        OfferFile("viewer.html", (shot, path) => File.WriteAllBytes(path, downloads.Viewer(shot)));
        OfferFile("exports.zip", downloads.Exports);
        app.MapGet("/api/shots/{shot}/picture", context =>
            Download(context, folder => downloads.Picture(ShotOf(context), folder))
        );
        app.MapGet("/api/pictures.zip", context => Download(context, session.SaveAll.Pack));
        app.Do("save-all", _ =>
        {
            session.Notices.DismissErrors();
            session.SaveAll.Start();
        });
    }

    private void OfferFile(string file, Action<string, string> write) =>
        app.MapGet($"/api/shots/{{shot}}/{file}", context => Download(context, folder =>
            {
                string path = Path.Combine(folder, $"{Path.GetFileName(session.Shelf.Folder(ShotOf(context)))}-{file}");
                write(ShotOf(context), path);
                return path;
            }));
}
