using CaptureRig.Developing;
using CaptureRig.Files;
using CaptureRig.Imaging;
using CaptureRig.Mattes;
using CaptureRig.Patterns;
using CaptureRig.Rigs;

namespace CaptureRig.Solving.Codes;

/// <summary>Solid colours tell how much comes through, but not from where: every pixel looks straight back.</summary>
internal sealed class SolidCode : Code, ISolvable
{
    public override string Name => "solid";

    public override bool TakesColours => true;

    /// <summary>All the frames that there may be, but for the dark one and the black one.</summary>
    public override int MostColours => Limits.Frames - 2;

    public override IEnumerable<Pattern> Frames(Recipe recipe, Box backdrop) => [];

    public IDecoder Decoder(DevelopedShot shot, CancellationToken cancel) => new StraightBack();

    private sealed class StraightBack : IDecoder
    {
        public Survey? Look(Triangulation solids) => null;

        public Matte Decode(Scene scene, IProgress<Progression>? progress, CancellationToken cancel) =>
            scene.WithOneLobe(
                (x, y, pixel) => (new(scene.Transmittance(pixel).Clip(), new(x, y), default), Confidence: 1),
                cancel
            );
    }
}
