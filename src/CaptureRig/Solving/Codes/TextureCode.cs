using CaptureRig.Developing;
using CaptureRig.Patterns;
using CaptureRig.Rigs;
using CaptureRig.Solving.Textures;

namespace CaptureRig.Solving.Codes;

/// <summary>One frame, whose features are matched with those of the empty stage.</summary>
internal sealed class TextureCode : Code, ISingleFrame
{
    public override string Name => "texture";

    public override bool HasOpening => false;

    public override IEnumerable<Pattern> Frames(Recipe recipe, Box backdrop) => [Texture.For(backdrop)];

    public Solution Solve(
        ShotPhotos photos,
        Func<ShotPhotos, Framing> frame,
        SolveOptions options,
        CancellationToken cancel
    ) => TextureSolver.Solve(photos, frame, options, cancel);
}
