using CaptureRig.Imaging;
using CaptureRig.Numerics;
using CaptureRig.Patterns;
using CaptureRig.Registration;

namespace CaptureRig.Capture;

/// <summary>How well the camera is set, from one photograph of the white frame.</summary>
/// <param name="Sight">Null if the markers were not found.</param>
/// <param name="WhiteCode">How far up the camera's scale the monitor's white is, from 0 to 1.</param>
/// <param name="Blur">An edge's blur, in display pixels.</param>
/// <param name="Checks">Each thing that was checked, with what to change or null.</param>
internal sealed record Aim(
    Sight? Sight,
    float WhiteCode,
    float Blur,
    IReadOnlyList<(string Name, string? Advice)> Checks
)
{
    /// <summary>Pixels across the copy in which the object is looked for. A glass's rim still shows in it.</summary>
    private const int OutlineWidth = 360;

    /// <summary>The first thing to change, or null when ready.</summary>
    public string? Advice => Checks.Select(check => check.Advice).FirstOrDefault(advice => advice is not null);

    /// <summary>The same for a live view, which may set its own brightness, and so says nothing of a photograph's.</summary>
    public Aim OfLiveView() =>
        this with
        {
            Checks = [.. Checks.Where(check => check.Name is not ("exposure" or "room light"))],
        };

    /// <summary>The frame to aim at: white gives the most light and shows the object's outline.</summary>
    public static (Frame Frame, Tag Tag) Target(Rigs.Stage stage)
    {
        var sequence = new Sequence(Recipe.Plain("aim"), stage);
        return (sequence.Render(sequence.Count - 1), new(sequence.Number, sequence.Count - 1));
    }

    public static Aim Assess(Photograph photo, FrameReader reader)
    {
        Margin margin = reader.Margin;
        if (reader.Read(photo) is not { } sight)
            return new(
                null,
                0,
                0,
                [
                    (
                        "markers",
                        "The markers are not found. Aim at the monitor, with its whole margin in the picture "
                            + "and in focus."
                    ),
                ]
            );
        var warp = sight.View.Warp;
        var backdrop = margin.Stage.Backdrop;
        var strips = StripLevels.Read(photo, margin, sight.View);
        bool clipped = sight.Clipped || PatchSample.Take(photo, warp, backdrop)?.Clipped > 0.2f;
        float white = strips.Select(s => Srgb.Encode(s.FirstWhite.Light(photo.Nominal).Largest())).Median();
        float black = strips.Select(s => s.Black.Light(photo.Nominal).Mean() / s.Range(photo.Nominal).Mean()).Median();
        float blur = EdgeBlur.Measure(photo, margin, sight.View);
        string? markers =
            warp.Bounds(backdrop.Centre, new Vector2(backdrop.Width, backdrop.Height) / 2) is null
                ? "Part of the backdrop is out of the picture. Zoom out."
            : sight.Reading.Tag is null
                ? "Neither tag can be read. Uncover the margin at the top left, and on the right."
            : Capture.Advice.Framing(warp.ScaleAt(backdrop.Centre));
        return new(
            sight,
            white,
            blur,
            [
                ("markers", markers),
                ("exposure", clipped ? Capture.Advice.Clipped : Capture.Advice.Exposure(white)),
                ("focus", Capture.Advice.Focus(blur, backdrop.Width)),
                ("room light", Capture.Advice.Room(black)),
                (
                    "object",
                    markers is null ? Overhang.AdviceBefore(reader.Thumbnail(photo, sight, OutlineWidth)) : null
                ),
            ]
        );
    }
}
