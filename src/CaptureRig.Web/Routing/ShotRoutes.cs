using System.Globalization;
using System.Text.Json.Nodes;
using CaptureRig.Delivery;
using CaptureRig.Solving;
using CaptureRig.Solving.Storing;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using static CaptureRig.Web.Http;
using static CaptureRig.Web.Routes;

namespace CaptureRig.Web;

/// <summary>The routes that show a shot's frames, correct it, or move it.</summary>
internal sealed class ShotRoutes(WebApplication app, Operator session)
{
    private const string Png = "image/png";

    public void Map()
    {
        MapFrames();
        MapMask(Brush.FileName);
        MapMask(ShotMatte.RetouchName);
        MapCorrections();
        MapTidying();
    }

    /// <summary>The index of the frame, which the address counts from 1; −1 if it is no number.</summary>
    private static int FrameOf(HttpContext context) =>
        int.TryParse(Value(context, "frame"), CultureInfo.InvariantCulture, out int number) ? number - 1 : -1;

    private void MapFrames()
    {
        string FolderOf(HttpContext context) => session.Shelf.Folder(ShotOf(context));
        app.Answer("GET", "shots/{shot}", (context, _) => Filmstrip.Frames(FolderOf(context)));
        app.MapGet("/api/shots/{shot}/frames/{frame}", context =>
            Send(context, "image/jpeg", Filmstrip.Photograph(FolderOf(context), FrameOf(context)))
        );
    }

    private void MapMask(string file)
    {
        app.Offer(file, shot => (session.Masks.Read(shot, file), Png));
        app.Accept(file, (shot, png) => session.Masks.Save(shot, file, png));
        app.DoToShot("DELETE", file, (shot, _) => session.Masks.Remove(shot, file));
    }

    private void MapCorrections()
    {
        Solves solves = session.Solves;
        app.DoToShot("POST", "white", (shot, body) => solves.SetWhite(shot, PlaceIn(body)));
        app.DoToShot("DELETE", "white", (shot, _) =>
            solves.Change(shot, request => request with { ForgetsWhite = true })
        );
        app.Offer(ShotMasks.StrokesName, shot => (session.Masks.Strokes(shot), Png));
        app.Accept(ShotMasks.StrokesName, (shot, png) =>
        {
            string strokes = session.Masks.Save(shot, ShotMasks.StrokesName, png);
            solves.Change(shot, request => request with { Strokes = strokes });
        });
        app.DoToShot("DELETE", ShotMasks.StrokesName, (shot, _) =>
            solves.Change(shot, request => request with { ForgetsStrokes = true })
        );
        app.DoToShot("POST", "table", (shot, body) =>
        {
            TableChoice choice = body.Allow("keep")["keep"].Bool(false) ? TableChoice.Keep : TableChoice.Remove;
            solves.Change(shot, request => request with { Table = choice });
        });
    }

    private void MapTidying()
    {
        Tidying tidying = session.Tidying;
        app.DoToShot("POST", "rename", (shot, body) => tidying.Rename(shot, body.Allow("name")["name"].Text()));
        app.DoToShot("POST", "leave-out", (shot, body) =>
            tidying.LeaveOut(shot, body.Allow("leftOut")["leftOut"].Bool(true))
        );
        app.DoToShot("POST", "discard", (shot, _) => tidying.Discard(shot));
        app.Answer("POST", "restore", (_, body) =>
            new JsonObject { ["name"] = session.Bin.Restore(body.Allow("id")["id"].Text()) }
        );
    }
}
