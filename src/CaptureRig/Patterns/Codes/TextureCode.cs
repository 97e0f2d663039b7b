using CaptureRig.Imaging;

namespace CaptureRig.Patterns.Codes;

/// <summary>One frame, whose features are matched with those of the empty stage.</summary>
internal sealed class TextureCode : Code
{
    public override string Name => "texture";

    public override bool HasOpening => false;

    public override IEnumerable<Pattern> Frames(Recipe recipe, Box backdrop) => [Texture.For(backdrop)];
}
