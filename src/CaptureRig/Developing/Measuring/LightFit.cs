using CaptureRig.Numerics;

namespace CaptureRig.Developing.Measuring;

/// <summary>
/// Fits a <see cref="LightModel"/> to some photographs by Gauss-Newton steps. Where the object is, is not known:
/// a spot that follows the pattern is trusted, and one that does not is given less and less weight.
/// </summary>
internal sealed class LightFit(
    (int Photograph, int Spot)[][] groups,
    IReadOnlyList<Specimen> specimens,
    int strips,
    LightModel model,
    GroupOffset[] offsets,
    float[] trust
)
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
    private readonly (int Photograph, int Spot)[][] groups = groups;

    /// <summary>
    /// How many times their tolerance the clear readings miss by. It starts high, and falls as the fit closes in.
    /// </summary>
    private float roughness = 10;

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
        GroupOffset[] offsets = new GroupOffset[groups.Length];
        float[] trust = new float[groups.Length];
        return new(groups, specimens, strips, model, offsets, trust);
    }

    public LightModel Model { get; } = model;

    public GroupOffset[] Offsets { get; } = offsets;

    /// <summary>For each group, from 0 where the object is to 1 where the pattern is plainly seen.</summary>
    public float[] Trust { get; } = trust;

    /// <summary>The usual miss of a clear reading, in units of white.</summary>
    public float Residual =>
        Enumerable
            .Range(0, groups.Length)
            .Where(group => Trust[group] > 0.5f)
            .SelectMany(Discrepancies)
            .Select(d => d.Miss / d.PerBlack)
            .Sigma();

    public void Step() => Model.Advance(Equations());

    /// <summary>What the readings and the priors ask of the model's next step.</summary>
    public LeastSquares Equations()
    {
        Settle();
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

    /// <summary>Fits each group's own offset under the model as it stands, and judges whether it is clear.</summary>
    public void Settle()
    {
        float[] misfits = new float[groups.Length];
        Cores.Rows(groups.Length, group => misfits[group] = FitOffset(group));
        roughness = Math.Max(1, 1.3f * misfits.Where(float.IsFinite).Quantile(SurelyClear));
        for (int group = 0; group < groups.Length; group++)
        {
            // A strip has many readings, and those that are covered drop out one by one.
            float misfit = group < strips && float.IsFinite(misfits[group]) ? 0 : misfits[group];
            Trust[group] = 1 / (1 + MathF.Pow(misfit / (Outlier * roughness), 6));
        }
    }

    private Discrepancy[] Discrepancies(int group) =>
        Array.ConvertAll(groups[group], at =>
            Model.Compare(specimens[at.Photograph], at.Photograph, at.Spot, Offsets[group])
        );

    /// <summary>One over a reading's variance, less for an outlier.</summary>
    private float WeightOf(float miss, float tolerance)
    {
        float usual = roughness * tolerance;
        return 1 / (usual * usual + miss * miss / (Outlier * Outlier));
    }

    /// <summary>One over the variances of a group's two offsets. They have long tails.</summary>
    private Vector2 StiffnessOf(GroupOffset offset)
    {
        var usual =
            roughness
            * new Vector2(
                Model.ExpectsEvenScreen ? Unevenness : Free,
                BlackUnevenness * Math.Abs(Model.Black) + LeastBlackUnevenness
            );
        var own = new Vector2(offset.Level, offset.Black);
        return Vector2.One / (usual * usual + own * own);
    }

    /// <returns>The RMS miss that is left, in tolerances; infinite if the group does not see the screen.</returns>
    private float FitOffset(int group)
    {
        GroupOffset before = Offsets[group];
        Discrepancy[] readings = Discrepancies(group);
        Vector2 change = default;
        float MissOf(Discrepancy d) => d.Miss - d.PerLevel * change.X - d.PerBlack * change.Y;
        for (int round = 0; round < 3; round++)
        {
            Vector2 stiffness = StiffnessOf(Offsets[group]);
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
            Offsets[group] = new(before.Level + change.X, before.Black + change.Y);
        }
        bool seesScreen =
            readings.Any(reading => reading.PerLevel > 0)
            && Math.Abs(Offsets[group].Level) < Covered
            && Math.Abs(Offsets[group].Black) < Covered;
        return seesScreen
            ? readings.Select(reading => MissOf(reading) / reading.Tolerance).Rms()
            : float.PositiveInfinity;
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
