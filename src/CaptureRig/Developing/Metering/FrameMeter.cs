using CaptureRig.Developing.Flaws;
using CaptureRig.Developing.Measuring;
using CaptureRig.Imaging;
using CaptureRig.Patterns;
using CaptureRig.Registration;

namespace CaptureRig.Developing.Metering;

/// <summary>What differs from one photograph to the next.</summary>
/// <param name="Gain">The light recorded for the monitor's white.</param>
/// <param name="Bands">Where its bands lie.</param>
/// <param name="Room">The room's light against the monitor's, as a multiple of the usual.</param>
/// <param name="Clipped">Whether the backdrop is past the top of the camera's scale.</param>
internal sealed record FrameLight(Vector3 Gain, BandPattern? Bands, float Room, bool Clipped)
{
    /// <summary>Null in a study, which does not yet know what to expect.</summary>
    public FrameCheck? Check { get; init; }
}

/// <summary>What shows whether a photograph was spoilt.</summary>
/// <param name="Blur">Of the margin's edges, in display pixels.</param>
/// <param name="Lamps">The room's light as a multiple of the usual, whether or not that is corrected; null if it is not seen.</param>
/// <param name="Contradicted">The clear spots that are far from what was shown.</param>
internal sealed record FrameCheck(float Blur, float? Lamps, IReadOnlyList<Spot> Contradicted);

/// <summary>Measures each photograph against what its frame showed.</summary>
internal sealed class FrameMeter(Sequence sequence, Geometry geometry, CameraModel camera)
{
    /// <summary>
    /// A spot with this share of its pixels at the top of the scale has lost light, and so many such spots spoil a
    /// frame.
    /// </summary>
    private const float ClippedSpot = 0.25f,
        ClippedFrame = 0.05f;

    /// <summary>So many spots on the backdrop give a gain to a thousandth, and bands to a fifth of a per cent.</summary>
    private const int MostOnBackdrop = 400;

    public OpenExposure Measure(int frame, Registered photograph)
    {
        var restoration = Restoration.For(photograph.Photo, camera);
        return new(photograph, Measure(frame, photograph, restoration), restoration);
    }

    private FrameLight Measure(int frame, Registered photograph, Restoration restoration)
    {
        var reader = new SpotReader(
            photograph,
            geometry,
            sequence.Stage.Backdrop,
            camera.Photometry.Camera,
            camera.Flaws.Sharpening
        );
        SpotLight? Read(Spot spot) =>
            reader.Read(spot, sequence.Patterns[frame]) is { } seen
                ? seen with
                {
                    Light = restoration.Apply(seen.Light, seen.Photo),
                }
                : null;
        List<Comparison> spots = Compare(frame, Read);
        Exposed exposed = FrameFit.Solve(spots, camera.Flaws.Bands)
            ?? Overexposed(spots)
            ?? throw FirstLook.Covered(photograph.Photo.Name);
        float? lamps = camera.Room?.Strength(
            spot => Read(spot) is { IsWhole: true } seen ? (seen.Light / exposed.Gain).Mean() : null,
            sequence.MeanLight(frame)
        );
        float room = camera.Flaws.Room is null ? 1 : lamps ?? 1;
        var onBackdrop = spots.Where(spot => spot.Clear.Spot.Patch is null).ToList();
        List<Comparison> judged = onBackdrop.Count > 0 || frame <= Sequence.BlackIndex ? onBackdrop : spots;
        bool clipped = judged.Count(spot => spot.Seen.Clipped > ClippedSpot) > ClippedFrame * judged.Count;
        var check = new FrameCheck(
            EdgeBlur.Measure(
                photograph.Photo,
                sequence.Margin,
                photograph.View,
                exposed.Bands is { } bands ? bands.Undoing : null
            ),
            lamps,
            // The study tells clear spots from glass by grey patterns, and a code in colour has none.
            sequence.Recipe.Rgb
                ? []
                : [.. spots.Where(spot => IsContradicted(spot, exposed)).Select(spot => spot.Clear.Spot)]
        );
        return new(exposed.Gain, exposed.Bands, room, clipped) { Check = check };
    }

    /// <summary>Only a gross miss counts, which no blur, response or picture style could make.</summary>
    private bool IsContradicted(Comparison spot, Exposed exposed)
    {
        // Shares of white and of what was shown; and square display pixels of blur that may be unknown.
        const float OfWhite = 0.06f,
            OfShown = 0.15f,
            UnknownBlur = 6;
        float shown = spot.Shown.Light.Mean();
        float seen = spot.Recorded / exposed.Gain.Mean() * (exposed.Bands?.Undoing(spot.Seen.Photo) ?? 1);
        float tolerance =
            OfWhite + OfShown * shown + spot.Black + UnknownBlur * Math.Abs(spot.Shown.PerBlur) + spot.Shown.Slope;
        return spot.Seen.IsWhole
            && Math.Abs(seen - shown - spot.Black) > tolerance * (camera.Colour.IsTrue && !camera.HasRoughTone ? 1 : 2);
    }

    /// <summary>Where all that is lit is clipped, the gain is at least what the clipped spots show.</summary>
    private static Exposed? Overexposed(List<Comparison> spots) =>
        FrameFit.Solve([.. spots.Select(spot => spot with { Seen = spot.Seen with { Clipped = 0 } })], bands: null);

    private List<Comparison> Compare(int frame, Func<Spot, SpotLight?> read)
    {
        var shown = new ShownFrame(sequence.Patterns[frame], sequence.Stage, camera.Photometry);
        List<Comparison> spots = [];
        var sides = camera.ClearSpots.ToLookup(clear => clear.Spot.Patch is null);
        foreach (ClearSpot clear in sides[false].Concat(sides[true].Take(MostOnBackdrop)))
        {
            if (!clear.Spot.Suits(sequence.Patterns[frame]) || read(clear.Spot) is not { } seen)
                continue;
            Expected expected = shown.At(clear.Spot);
            spots.Add(
                new(
                    clear,
                    expected with
                    {
                        Light = Vector3.Transform(expected.Light, camera.Photometry.Crosstalk),
                    },
                    seen
                )
            );
        }
        return spots;
    }
}
