using System.Text.Json.Nodes;
using CaptureRig.Shots;

namespace CaptureRig.Web;

/// <summary>A shot's frames, as Shoot shows them.</summary>
internal static class Filmstrip
{
    public static JsonObject Frames(string folder)
    {
        Shot shot = Shot.Open(folder);
        JsonObject Describe(Patterns.Pattern pattern, int frame) =>
            new()
            {
                ["label"] = pattern.Label,
                ["taken"] = shot.Exposures(frame).Count > 0,
                ["retakes"] = shot.Exposures(frame).FirstOrDefault()?.Retakes ?? 0,
            };
        return new() { ["frames"] = new JsonArray([.. shot.Sequence.Patterns.Select(Describe)]) };
    }

    public static byte[] Photograph(string folder, int frame)
    {
        Shot shot = Shot.Open(folder);
        // The JPEG of a pair is much the quicker to open.
        ShotPhoto taken = shot.Photos.Where(p => p.Frame == frame).MaxBy(p => p.Spare)
            ?? throw new Refusal(404, "That frame has not been taken.");
        using var photo = Imaging.Photograph.Decode(shot.Read(taken), taken.File);
        using var small = photo.Preview(720);
        return small.ImEncode(".jpg", [(int)OpenCvSharp.ImwriteFlags.JpegQuality, 80]);
    }
}
