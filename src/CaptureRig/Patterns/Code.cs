using CaptureRig.Files;
using CaptureRig.Imaging;
using CaptureRig.Patterns.Codes;

namespace CaptureRig.Patterns;

/// <summary>A way of telling the backdrop's points apart: what a recipe's <c>code</c> names.</summary>
internal abstract class Code
{
    public static IReadOnlyList<Code> All { get; } =
    [
        new SolidCode(),
        new BitCode("binary", gray: false),
        new BitCode("gray", gray: true),
        new WaveCode(),
        new RampCode(),
        new TextureCode(),
        new CalibrationCode(),
    ];

    public abstract string Name { get; }

    /// <summary>Whether a recipe may choose its colours, and how many.</summary>
    public virtual bool TakesColours => false;

    public virtual int MostColours => 2;

    /// <summary>The true-or-false keys of a recipe that it heeds.</summary>
    public virtual IReadOnlyList<string> Switches => [];

    /// <summary>Whether it is photographed without an object.</summary>
    public virtual bool IsForEmptyStage => false;

    /// <summary>Whether the dark frame, the black one and the recipe's colours come before its own.</summary>
    public virtual bool HasOpening => true;

    /// <summary>Reads and checks the keys that only this code has.</summary>
    public virtual Recipe Complete(Recipe recipe, JsonField json) => recipe;

    /// <summary>The frames that follow the dark one, the black one and the recipe's colours.</summary>
    public abstract IEnumerable<Pattern> Frames(Recipe recipe, Box backdrop);
}
