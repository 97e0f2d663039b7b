using CaptureRig.Developing;
using CaptureRig.Developing.Reporting;
using CaptureRig.Imaging;
using CaptureRig.Numerics;
using CaptureRig.Patterns;
using static CaptureRig.Capture.Advice;

namespace CaptureRig.Calibration;

/// <summary>The figures of a calibration, and the advice that follows from them.</summary>
internal sealed class CalibrationReport(DevelopedShot shot, FrameLog log, DenseMap map, EmptyStage stage)
{
    private readonly int[] sample = stage.Sample;

    /// <summary>From the contrast that the finest waves have lost, in backdrop pixels.</summary>
    public float Blur
    {
        get
        {
            float finest = shot.Sequence.Patterns.OfType<Wave>().Max(wave => wave.Frequency.Length());
            float amplitude = sample.Select(pixel => map.Modulation.Samples[pixel] / White(pixel)).Median();
            float contrast = amplitude / WaveHarmonics.Of(shot.Photometry).First.Mean();
            return WaveHarmonics.BlurOf(Math.Clamp(contrast, 1e-3f, 1), finest);
        }
    }

    private IEnumerable<float> BlackLevels =>
        sample.Select(pixel => stage.Plate.Black.Rgb[pixel].Mean() / White(pixel));

    public Figure[] Figures()
    {
        CameraFlaws flaws = shot.Camera.Flaws;
        Matrix4x4 mixing = shot.Photometry.Crosstalk;
        float[] gains = [.. log.Lights.Values.Select(frame => frame.Gain.Mean())];
        float mapResidual = sample
            .Select(pixel => Vector2.Distance(map.Measured.Xy[pixel], map.Smooth.Xy[pixel]))
            .Median();
        float curvature = sample.Select(pixel => map.Smooth.Xy[pixel].Length()).Quantile(0.99);
        float vignetting = 1 - sample.Select(White).Quantile(0.001) / sample.Select(White).Quantile(0.999);
        return
        [
            Figure.Of("markerResidual", "Marker accuracy", log.MarkerResiduals.Median(), 3, "px"),
            Figure.Of("mapResidual", "Residual of the dense map", mapResidual, 3, "px"),
            Figure.Of("mapCorrection", "Curvature beyond the lens model", curvature, 2, "px"),
            Figure.Of("distortion", "Lens distortion in the corners", 100 * shot.Photos.Geometry.Distortion, 2, "%"),
            Figure.Of(
                "responseResidual",
                "Residual of the camera's response",
                100 * shot.Camera.Residual,
                3,
                "% of white"
            ),
            .. shot.Camera.Colour.Error is { } error
                ? [Figure.Of("colourError", "Colour error left", error, 1, "ΔE")]
                : Array.Empty<Figure>(),
            Figure.Of("monitorGamma", "Monitor gamma", shot.Photometry.MonitorGamma, 3),
            Figure.Of("crosstalk", "Colour crosstalk", 100 * (1 - (mixing.M11 + mixing.M22 + mixing.M33) / 3), 1, "%"),
            Figure.Of("blackLevel", "Black level", 100 * BlackLevels.Median(), 2, "% of white"),
            Figure.Of("vignetting", "Vignetting over the backdrop", 100 * vignetting, 1, "%"),
            Figure.Of("noise", "Noise on white", 100 * stage.Noise.White, 2, "%"),
            Figure.Of("moire", "Moiré", 100 * stage.Moire, 2, "%"),
            Figure.Of("flicker", "Flicker", 100 * gains.Select(gain => gain / gains.Average() - 1).Rms(), 2, "%"),
            Figure.Of("blur", "Blur", Blur, 2, "px"),
            Figure.Of("sharpening", "Sharpening", 100 * (flaws.Sharpening?.Amount ?? 0), 0, "%"),
            Figure.Of("bands", "Bands", 100 * (flaws.Bands?.Depth ?? 0), 1, "%"),
            Figure.Of("localTone", "Local tone mapping", flaws.Tone?.Strength ?? 0, 2),
            Figure.Of("glare", "Glare", 100 * (flaws.Glare?.Total ?? 0), 1, "%"),
            Figure.Of("fringes", "Colour fringes in the corners", flaws.Fringes?.InCorners ?? 0, 1, "px"),
        ];
    }

    public Warning[] Warnings()
    {
        Sequence sequence = shot.Sequence;
        int white = sequence.FramesOf<Solid>().First(solid => solid.Pattern.Colour == Rgb8.White).Frame;
        float whiteCode = Srgb.Encode(log.Lights[white].Gain.Mean());
        Warning?[] warnings =
        [
            .. ColourReport.Faults(shot.Camera, sequence).Select(flaw => flaw.ColourWarning),
            .. ColourReport.Doubts(shot.Camera, sequence).Select(flaw => flaw.ColourWarning),
            Warning.Of(WarningKind.Flaw, Focus(Blur, shot.Grid.Width)),
            Warning.Of(WarningKind.Exposure, Exposure(whiteCode)),
            Warning.Of(WarningKind.Flaw, Room(BlackLevels.Quantile(0.9))),
            Warning.Of(WarningKind.Flaw, Moire(stage.Moire)),
            Warning.Of(WarningKind.Flaw, Framing(shot.Photos.Reference.Warp.ScaleAt(sequence.Stage.Backdrop.Centre))),
            .. FlawReport.Of(shot.Camera, sequence, shot.Camera.Frames).Select(flaw => flaw.Warning),
        ];
        return [.. warnings.OfType<Warning>()];
    }

    private float White(int pixel) => stage.Plate.Range.Rgb[pixel].Mean();
}
