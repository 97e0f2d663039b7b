using CaptureRig.Files;
using CaptureRig.Imaging;

namespace CaptureRig.Patterns.Codes;

/// <summary>Solid colours tell how much comes through, but not from where: every pixel looks straight back.</summary>
internal sealed class SolidCode : Code
{
    public override string Name => "solid";

    public override bool TakesColours => true;

    /// <summary>All the frames that there may be, but for the dark one and the black one.</summary>
    public override int MostColours => Limits.Frames - 2;

    public override IEnumerable<Pattern> Frames(Recipe recipe, Box backdrop) => [];
}
