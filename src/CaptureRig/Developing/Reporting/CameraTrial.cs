using CaptureRig.Developing.Measuring;
using CaptureRig.Imaging;
using CaptureRig.Patterns;
using CaptureRig.Registration;

namespace CaptureRig.Developing.Reporting;

/// <summary>What a trial of the camera found.</summary>
/// <param name="ColourError">The ΔE that is left, if it is small enough to pass.</param>
/// <param name="Faults">What would spoil a matte.</param>
/// <param name="Notes">What solving corrects, or may be harmless.</param>
internal sealed record Trial(float? ColourError, List<FoundFlaw> Faults, List<FoundFlaw> Notes);

/// <summary>
/// Measures a rig's camera before a shoot, from the few frames that a study needs. The stage need not be empty.
/// </summary>
internal static class CameraTrial
{
    /// <param name="sequence">Whose frames to use.</param>
    /// <param name="photograph">Shows a frame and photographs it. It is called one frame at a time.</param>
    /// <param name="cancel">Stops it.</param>
    public static Trial Run(Sequence sequence, Func<int, Photograph> photograph, CancellationToken cancel)
    {
        Dictionary<int, Registered> opening = [];
        Registered black = opening[Sequence.BlackIndex] = Find(photograph(Sequence.BlackIndex), sequence);
        var geometry = Geometry.Of(black.View);
        Registered Open(int frame)
        {
            Registered found = opening.GetValueOrDefault(frame) ?? Find(photograph(frame), sequence);
            bool isKept = frame < StudySource.OpeningFrames;
            if (isKept)
                opening[frame] = found;
            var (photo, view) = found;
            return new(isKept ? photo.Share() : photo, geometry.Register(sequence.Margin, view));
        }

        try
        {
            return Judge(CameraStudy.Measure(new(sequence, geometry, Open, cancel), known: null), sequence);
        }
        finally
        {
            foreach (Registered kept in opening.Values)
                kept.Dispose();
        }
    }

    private static Trial Judge(CameraModel camera, Sequence sequence)
    {
        var flaws = FlawReport.Of(camera, sequence, camera.Frames).ToLookup(flaw => flaw.Corrected);
        return new(
            camera.Colour.IsTrue ? camera.Colour.Error : null,
            [.. ColourReport.Faults(camera, sequence), .. flaws[false]],
            [.. ColourReport.Doubts(camera, sequence), .. flaws[true]]
        );
    }

    private static Registered Find(Photograph photo, Sequence sequence) =>
        new(photo, MarkerFinder.Require(photo, sequence.Margin));
}
