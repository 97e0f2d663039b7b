using CaptureRig.Numerics;

namespace CaptureRig.Developing.Measuring;

/// <summary>
/// Fits a <see cref="LightModel"/> to some photographs by Gauss-Newton steps. Where the object is, is not known:
/// a spot that follows the pattern is trusted, and one that does not is given less and less weight.
/// </summary>
internal sealed record LightFit
{
    /// <summary>
    /// How uneven a screen is, as a share. A group further off than this is let go: it is behind a pane.
    /// </summary>
    private const float Unevenness = 0.01f;

    /// <summary>So uneven that each group's level is its own affair.</summary>
    private const float Free = 0.3f;

    /// <summary>How uneven its black is: a share of it, and at least so much of white.</summary>
    private const float BlackUnevenness = 0.05f,
        LeastBlackUnevenness = 0.0003f;

    /// <summary>
    /// A group that is darker by more than this share is behind something, and not a view of the screen.
    /// </summary>
    private const float Covered = 0.5f;

    /// <summary>Misses, in units of the usual one, at which a reading or a group counts for half.</summary>
    private const float Outlier = 2.5f;

    /// <summary>The share of the groups that is sure to be clear of the object.</summary>
    private const double SurelyClear = 0.25;

    /// <summary>For each group, the photographs and spots at which it has a whole, grey reading.</summary>
    private readonly (int Photograph, int Spot)[][] groups;
    private readonly IReadOnlyList<Specimen> specimens;
    private readonly int strips;

    private LightFit((int Photograph, int Spot)[][] groups, IReadOnlyList<Specimen> specimens, int strips)
    {
        this.groups = groups;
        this.specimens = specimens;
        this.strips = strips;
    }

    public static LightFit For(LightModel model, Spot[] spots, IReadOnlyList<Specimen> specimens)
    {
        int strips = spots.Where(spot => spot.Patch is not null).Max(spot => spot.Group) + 1;
        IEnumerable<(int, int)> Usable(int spot) =>
            Enumerable
                .Range(0, specimens.Count)
                .Where(photograph => specimens[photograph].Readings[spot] is { Seen.IsWhole: true, Shown.IsGrey: true })
                .Select(photograph => (photograph, spot));
        (int Photograph, int Spot)[][] groups =
        [
            .. Enumerable
                .Range(0, spots.Length)
                .GroupBy(spot => spots[spot].Group)
                .Select(group => group.SelectMany(Usable).ToArray()),
        ];
        return new(groups, specimens, strips)
        {
            Model = model,
            Offsets = new GroupOffset[groups.Length],
            Trust = new float[groups.Length],
        };
    }

    public required LightModel Model { get; init; }

    public GroupOffset[] Offsets { get; private init; } = [];

    /// <summary>For each group, from 0 where the object is to 1 where the pattern is plainly seen.</summary>
    public float[] Trust { get; private init; } = [];

    /// <summary>How many times their tolerance the clear readings miss by. It starts high, and falls as the fit closes in.</summary>
    private float Roughness { get; init; } = 10;

    /// <summary>The usual miss of a clear reading, in units of white.</summary>
    public float Residual =>
        Enumerable
            .Range(0, groups.Length)
            .Where(group => Trust[group] > 0.5f)
            .SelectMany(Discrepancies)
            .Select(d => d.Miss / d.PerBlack)
            .Sigma();

    /// <summary>After so many Gauss-Newton steps.</summary>
    public LightFit Stepped(int steps = 1)
    {
        LightFit settled = Settled();
        LightFit stepped = settled with { Model = Model.Advanced(settled.Equations()) };
        return steps > 1 ? stepped.Stepped(steps - 1) : stepped;
    }

    public LightFit Freeing(Func<Freedoms, Freedoms> change) =>
        this with
        {
            Model = Model with { Free = change(Model.Free) },
        };

    /// <summary>What the readings and the priors ask of the model's next step, once the fit is <see cref="Settled"/>.</summary>
    public LeastSquares Equations()
    {
        const int Parts = 8;
        var parts = new LeastSquares[Parts];
        Cores.For(Parts, part =>
        {
            parts[part] = new(Model.Values.Length);
            for (int group = part; group < groups.Length; group += Parts)
                AddGroup(parts[part], group);
        });
        LeastSquares step = LeastSquares.Sum(parts);
        Model.AddPriors(step);
        return step;
    }

    /// <summary>With each group's own offset fitted under the model, and judged for whether it is clear.</summary>
    public LightFit Settled()
    {
        var offsets = new GroupOffset[groups.Length];
        float[] misfits = new float[groups.Length];
        Cores.Rows(groups.Length, group => (offsets[group], misfits[group]) = FitOffset(group));
        float roughness = Math.Max(1, 1.3f * misfits.Where(float.IsFinite).Quantile(SurelyClear));
        // A strip has many readings, and those that are covered drop out one by one.
        float TrustOf(float misfit, int group) =>
            group < strips && float.IsFinite(misfit) ? 1 : 1 / (1 + MathF.Pow(misfit / (Outlier * roughness), 6));
        return this with { Offsets = offsets, Trust = [.. misfits.Select(TrustOf)], Roughness = roughness };
    }

    private Discrepancy[] Discrepancies(int group) =>
        Array.ConvertAll(groups[group], at =>
            Model.Compare(specimens[at.Photograph], at.Photograph, at.Spot, Offsets[group])
        );

    /// <summary>One over a reading's variance, less for an outlier.</summary>
    private float WeightOf(float miss, float tolerance)
    {
        float usual = Roughness * tolerance;
        return 1 / (usual * usual + miss * miss / (Outlier * Outlier));
    }

    /// <summary>One over the variances of a group's two offsets. They have long tails.</summary>
    private Vector2 StiffnessOf(GroupOffset offset)
    {
        var usual =
            Roughness
            * new Vector2(
                Model.Free.Levels ? Free : Unevenness,
                BlackUnevenness * Math.Abs(Model.Black) + LeastBlackUnevenness
            );
        var own = new Vector2(offset.Level, offset.Black);
        return Vector2.One / (usual * usual + own * own);
    }

    /// <returns>With it, the RMS miss that is left, in tolerances; infinite if the group does not see the screen.</returns>
    private (GroupOffset Offset, float Misfit) FitOffset(int group)
    {
        GroupOffset before = Offsets[group];
        Discrepancy[] readings = Discrepancies(group);
        GroupOffset offset = before;
        Vector2 change = default;
        float MissOf(Discrepancy d) => d.Miss - d.PerLevel * change.X - d.PerBlack * change.Y;
        for (int round = 0; round < 3; round++)
        {
            Vector2 stiffness = StiffnessOf(offset);
            var normal = new Symmetric2(stiffness.X, 0, stiffness.Y);
            Vector2 pull = -stiffness * new Vector2(before.Level, before.Black);
            foreach (Discrepancy reading in readings)
            {
                var slopes = new Vector2(reading.PerLevel, reading.PerBlack);
                float weight = WeightOf(MissOf(reading), reading.Tolerance);
                normal = normal.Plus(slopes, weight);
                pull += weight * reading.Miss * slopes;
            }
            change = normal.Solve(pull);
            offset = new(before.Level + change.X, before.Black + change.Y);
        }
        bool seesScreen =
            readings.Any(reading => reading.PerLevel > 0)
            && Math.Abs(offset.Level) < Covered
            && Math.Abs(offset.Black) < Covered;
        float misfit = seesScreen
            ? readings.Select(reading => MissOf(reading) / reading.Tolerance).Rms()
            : float.PositiveInfinity;
        return (offset, misfit);
    }

    /// <summary>Adds a group's equations, less what its own two offsets can explain (the Schur complement).</summary>
    private void AddGroup(LeastSquares step, int group)
    {
        const float Negligible = 0.02f;
        if (Trust[group] < Negligible)
            return;
        int unknowns = Model.Values.Length;
        double[] slopes = new double[unknowns];
        double[] withLevel = new double[unknowns];
        double[] withBlack = new double[unknowns];
        Vector2 stiffness = Trust[group] * StiffnessOf(Offsets[group]);
        Vector2 pull = -stiffness * new Vector2(Offsets[group].Level, Offsets[group].Black);
        double levelLevel = stiffness.X;
        double levelBlack = 0;
        double blackBlack = stiffness.Y;
        foreach (var (photograph, spot) in groups[group])
        {
            Array.Clear(slopes);
            Discrepancy reading = Model.Compare(specimens[photograph], photograph, spot, Offsets[group], slopes);
            double weight = Trust[group] * WeightOf(reading.Miss, reading.Tolerance);
            step.AddWeighted(slopes, -reading.Miss, weight);
            LeastSquares.AddScaled(slopes, weight * reading.PerLevel, withLevel);
            LeastSquares.AddScaled(slopes, weight * reading.PerBlack, withBlack);
            pull += (float)(weight * reading.Miss) * new Vector2(reading.PerLevel, reading.PerBlack);
            levelLevel += weight * reading.PerLevel * reading.PerLevel;
            levelBlack += weight * reading.PerLevel * reading.PerBlack;
            blackBlack += weight * reading.PerBlack * reading.PerBlack;
        }
        step.AddWeighted(withLevel, -pull.X, -1 / levelLevel);
        // What the black can explain that the level has not.
        double shared = levelBlack / levelLevel;
        LeastSquares.AddScaled(withLevel, -shared, withBlack);
        step.AddWeighted(withBlack, shared * pull.X - pull.Y, -1 / (blackBlack - shared * levelBlack));
    }
}
