using CaptureRig.Calibration;

namespace CaptureRig.Solving.Storing;

/// <summary>The options that were given. What is null is as the shot was last solved.</summary>
internal sealed record SolveChoices(
    RigCalibration? Calibration = null,
    MatteView? View = null,
    double? Scale = null,
    string? Beauty = null,
    string? Garbage = null
)
{
    /// <inheritdoc cref="SolveOptions.White"/>
    public Vector2? White { get; init; }

    /// <summary>Whether the white that the shot remembers is dropped.</summary>
    public bool ForgetsWhite { get; init; }

    /// <summary>Likewise its strokes.</summary>
    public bool ForgetsStrokes { get; init; }

    /// <inheritdoc cref="SolveOptions.Plate"/>
    public string? Plate { get; init; }

    /// <inheritdoc cref="SolveOptions.Table"/>
    public TableChoice? Table { get; init; }

    /// <inheritdoc cref="SolveOptions.Strokes"/>
    public string? Strokes { get; init; }

    /// <summary>Whether to solve even if the matte is up to date.</summary>
    public bool Force { get; init; }

    /// <summary>Whether what is null takes its default instead.</summary>
    public bool Fresh { get; init; }

    /// <summary>A scale belongs to the backdrop's view, so either one replaces both.</summary>
    private bool ChoosesGrid => View is not null || Scale is not null;

    /// <summary>Whether anything was given that changes the matte.</summary>
    public bool IsAnyGiven => this with { Force = false } != new SolveChoices();

    /// <summary>The same for the same choices, on any machine.</summary>
    public string Digest =>
        Shots.Shot.Checksum(
            FormattableString.Invariant(
                $"{Calibration?.Fingerprint} {View} {Scale} {Beauty} {Garbage} {White} {Plate} {Table} {Strokes} {Fresh} {ForgetsWhite} {ForgetsStrokes}"
            )
        );

    public SolveOptions Over(SolveOptions last)
    {
        last = ForgetsWhite ? last with { White = null, WhiteOn = null } : last;
        last = ForgetsStrokes ? last with { Strokes = null, StrokesOn = null } : last;
        Painted pixels = ChoosesGrid ? new(View ?? MatteView.Backdrop, Scale ?? 1) : last.Pixels;
        // What was painted or pointed at on another grid is carried across from that one.
        Painted? From(bool isCarried, Painted? earlier) =>
            isCarried && (earlier ?? last.Pixels) is var on && on != pixels ? on : null;
        return new()
        {
            Calibration = Calibration ?? last.Calibration,
            View = pixels.View,
            Scale = pixels.Scale,
            Beauty = Beauty ?? last.Beauty,
            Plate = Plate ?? last.Plate,
            // Whoever gives strokes, or a calibration of the stand, means it to go.
            Table = Table ?? (Strokes is not null || Calibration?.HasStand == true ? TableChoice.Remove : last.Table),
            Garbage = Garbage ?? last.Garbage,
            GarbageOn = From(Garbage is null && last.Garbage is not null, last.GarbageOn),
            Strokes = Strokes ?? last.Strokes,
            StrokesOn = From(Strokes is null && last.Strokes is not null, last.StrokesOn),
            White = White ?? last.White,
            WhiteOn = From(White is null && last.White is not null, last.WhiteOn),
        };
    }

    public IEnumerable<string> NotGivenOf(SolveOptions used) =>
        new (string Name, bool IsRemembered)[]
        {
            ("calibration", Calibration is null && used.Calibration is not null),
            ("view", View is null && used.View != MatteView.Backdrop),
            ("scale", Scale is null && used.Scale != 1),
            ("beauty photograph", Beauty is null && used.Beauty is not null),
            ("plate", Plate is null && used.Plate is not null),
            ("white point", White is null && used.White is not null),
            ("choice to keep the table", Table is null && used.Table == TableChoice.Keep),
            ("stroke mask", Strokes is null && used.Strokes is not null),
            ("garbage mask", Garbage is null && used.Garbage is not null),
        }
            .Where(option => option.IsRemembered)
            .Select(option => option.Name);
}
