using System.Text;
using CaptureRig.Imaging;
using CaptureRig.Numerics;
using CaptureRig.Rigs;

namespace CaptureRig.Patterns;

/// <summary>A recipe laid out on a stage: the frames to show, in order.</summary>
internal sealed class Sequence
{
    /// <summary>Every sequence but the ramp opens with the dark frame and then the black one.</summary>
    public const int DarkIndex = 0,
        BlackIndex = 1;

    public Sequence(Recipe recipe, Stage stage)
    {
        Recipe = recipe;
        Stage = stage;
        Margin = new(stage);
        var colours = recipe.Colours.Where(colour => colour != Rgb8.Black).Select(colour => new Solid(colour));
        Pattern[] opening = recipe.Code.HasOpening ? [new Dark(), new Solid(Rgb8.Black), .. colours] : [];
        IEnumerable<Chart> charts = recipe.Charts ? Chart.For(stage.Backdrop) : [];
        Patterns =
        [
            .. opening,
            .. charts,
            .. recipe.Code.Frames(recipe, stage.Backdrop),
            .. recipe.Sides.SelectMany(Aside.For),
        ];
        Number = Tag.SequenceNumber(
            Encoding.UTF8.GetBytes(recipe.Definition().ToJsonString() + stage.ToJson().ToJsonString())
        );
    }

    public Recipe Recipe { get; }

    public Stage Stage { get; }

    /// <summary>The display's, if it is known. The frames and their number do not depend on it.</summary>
    public Gamut? Gamut { get; init; }

    public Margin Margin { get; }

    public IReadOnlyList<Pattern> Patterns { get; }

    public string Name => Recipe.Name;

    public int Count => Patterns.Count;

    public bool IsForEmptyStage => Recipe.Code.IsForEmptyStage;

    /// <summary>
    /// What the tags call this sequence. It covers the stage, so frames of another rig do not pass for these.
    /// </summary>
    public int Number { get; }

    public static Sequence For(Rig rig, string? name)
    {
        Recipe recipe = Recipe.Find(name ?? Recipe.UsualFor(rig), rig.Folder);
        // A side's light is measured against the black frame, and only an object can mirror it.
        bool takesSides = recipe.Code is { HasOpening: true, IsForEmptyStage: false };
        return new(recipe with { Sides = takesSides ? rig.Sides : [] }, rig.Stage) { Gamut = rig.Gamut };
    }

    /// <summary>As it is shot before a rig gets its side screens.</summary>
    public Sequence WithoutSides() =>
        Recipe.Sides.Count == 0 ? this : new(Recipe with { Sides = [] }, Stage) { Gamut = Gamut };

    /// <summary>A name that sorts in show order. People count frames from 1.</summary>
    public string FrameName(int index) => $"{index + 1:D4}-{Patterns[index].Label}";

    /// <summary>The frames that show one kind of pattern, in order.</summary>
    public IEnumerable<(int Frame, T Pattern)> FramesOf<T>()
        where T : Pattern =>
        Patterns.Index().Where(frame => frame.Item is T).Select(frame => (frame.Index, (T)frame.Item));

    /// <summary>About how much light a frame gives, in units of a white backdrop's.</summary>
    public float MeanLight(int index)
    {
        const int Samples = 256;
        var size = new Vector2(Stage.Backdrop.Width, Stage.Backdrop.Height);
        float LightAt(Vector2 at) => Patterns[index].At((int)at.X, (int)at.Y).Linear.Mean();
        float backdrop = Enumerable.Range(0, Samples).Average(n => LightAt(Statistics.Scatter(n) * size));
        return backdrop + Margin.LitArea / (size.X * size.Y);
    }

    public Frame Render(int index)
    {
        var pixels = new Rgb8[Stage.Width * Stage.Height];
        Box box = Stage.Backdrop;
        Pattern pattern = Patterns[index];
        void Draw(int y)
        {
            for (int x = 0; x < box.Width; x++)
                pixels[(box.Y + y) * Stage.Width + box.X + x] = pattern.At(x, y);
        }

        Cores.Rows(box.Height, Draw);
        Margin.Draw(pixels, new(Number, index), pattern is Dark ? Dark.Dimming : 1);
        return new(Stage.Width, Stage.Height, pixels) { Aside = pattern as Aside };
    }
}
