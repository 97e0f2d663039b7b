using System.Text.Json.Nodes;
using CaptureRig.Calibration;
using CaptureRig.Files;
using CaptureRig.Imaging;
using CaptureRig.Patterns;

namespace CaptureRig.Web;

/// <summary>A calibration, as the page plots it.</summary>
internal static class CalibrationPlots
{
    private const int ArrowsAcross = 17,
        ArrowsDown = 11;

    public static JsonObject Describe(RigCalibration calibration)
    {
        var optics = calibration.Optics.Geometry;
        var backdrop = calibration.Stage.Backdrop;
        var margin = new Margin(calibration.Stage);
        static JsonArray Arrow(Vector2 at, Vector2 by) =>
            JsonField.Array([at.X, at.Y, Math.Round(by.X, 4), Math.Round(by.Y, 4)]);
        JsonObject json = CalibrationFile.ToJson(calibration);
        json["markerResiduals"] = new JsonArray([
            .. optics
                .Markers.Where(m => m.Marker < margin.Markers.Length)
                .Select(m => Arrow(m.Display, m.Display - margin.Markers[m.Marker].Box.Centre)),
        ]);
        json["mapResiduals"] = new JsonArray([
            .. Enumerable
                .Range(0, ArrowsAcross * ArrowsDown)
                .Select(i => new Vector2(
                    (i % ArrowsAcross + 0.5f) * backdrop.Width / ArrowsAcross,
                    (i / ArrowsAcross + 0.5f) * backdrop.Height / ArrowsDown
                ))
                .Select(at => Arrow(at + new Vector2(backdrop.X, backdrop.Y), optics.Shift!.Bilinear(at).AsVector2())),
        ]);
        return json;
    }
}
