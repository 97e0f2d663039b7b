using CaptureRig.Developing.Measuring;
using CaptureRig.Imaging;
using CaptureRig.Patterns;
using CaptureRig.Registration;

namespace CaptureRig.Developing;

/// <summary>
/// Finds a rig's flaws before a shoot, from the few frames that a study needs. The stage need not be empty.
/// </summary>
internal static class CameraTrial
{
    /// <param name="sequence">Whose frames to use.</param>
    /// <param name="photograph">Shows a frame and photographs it. It is called one frame at a time.</param>
    /// <param name="cancel">Stops it.</param>
    public static List<FoundFlaw> Run(Sequence sequence, Func<int, Photograph> photograph, CancellationToken cancel)
    {
        Geometry? geometry = null;
        Registered Take(int frame)
        {
            Photograph photo = photograph(frame);
            View view = MarkerFinder.Require(photo, sequence.Margin);
            geometry ??= Geometry.Of(view);
            return new(photo, geometry.Register(sequence.Margin, view));
        }

        Registered black = Take(Sequence.BlackIndex);
        var source = new StudySource(
            sequence,
            geometry!,
            frame => frame == Sequence.BlackIndex ? black : Take(frame),
            atOnce: 1,
            cancel
        );
        Study study = CameraStudy.Run(source, known: null);
        Array.ForEach(source.Opening, opened => opened.Dispose());
        return [.. FlawReport.Of(study, sequence, study.Frames)];
    }
}
