using CaptureRig.Imaging;

namespace CaptureRig.Patterns.Codes;

/// <summary>Binary and Gray stripes (Zongker 1998, section 3.2).</summary>
internal sealed class BitCode(string name, bool gray) : Code
{
    public override string Name => name;

    public override bool TakesColours => true;

    public override IReadOnlyList<string> Switches => ["inverse", "hamming", "rgb"];

    public override IEnumerable<Pattern> Frames(Recipe recipe, Box backdrop)
    {
        // The narrowest stripe of a Gray code is two code words wide.
        int wordWidth = Math.Max(1, gray ? (recipe.Finest + 1) / 2 : recipe.Finest);
        var code = new StripeCode(backdrop.Width, backdrop.Height, gray, recipe.Hamming, wordWidth);
        int perFrame = recipe.Rgb ? 3 : 1;
        for (int bit = 0; bit < code.Bits; bit += perFrame)
        {
            var stripes = new Stripes(
                code,
                bit,
                Math.Min(perFrame, code.Bits - bit),
                Inverse: false,
                recipe.Colours[0],
                recipe.Colours[1]
            );
            yield return stripes;
            if (recipe.Inverse)
                yield return stripes with
                {
                    Inverse = true,
                };
        }
    }
}
