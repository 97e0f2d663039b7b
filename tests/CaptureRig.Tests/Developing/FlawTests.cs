using System.Globalization;
using System.Text.RegularExpressions;
using CaptureRig.Importing;
using CaptureRig.Simulation;
using CaptureRig.Solving;

namespace CaptureRig.Tests.Developing;

/// <summary>
/// Each flaw alone, over a range: it is named and no other is, its size is right, and the matte survives it.
/// </summary>
[Trait(Speed, Slow)]
public class FlawTests : Bench
{
    /// <summary>
    /// Decibels from the 44.7 of a camera without the flaw. Uncorrected, most of these cost ten or more.
    /// </summary>
    private const double MostLoss = 2.45;

    /// <summary>
    /// For flaws that destroy light for good: halos cut off at black, shadows under a reflection, a mosaic's colour.
    /// </summary>
    private const double MostLossIfDestructive = 3.95;

    [Theory]
    [InlineData(0.4f, 1.0f)]
    [InlineData(0.9f, 1.5f)]
    [InlineData(1.5f, 2.4f)]
    public void Sharpening(float amount, float radius)
    {
        float[] found = Survives(
            Flaws.Dslr with
            {
                Sharpening = amount,
                SharpeningRadius = radius,
            },
            "sharpens",
            amount > 1 ? MostLossIfDestructive : MostLoss
        );
        // On edges as soft as a lens leaves them, amount × radius² is what shows.
        Assert.InRange(found[0] / 100 * found[1] * found[1] / (amount * radius * radius), 0.7, 1.4);
    }

    [Theory]
    [InlineData(0.015f, 160)]
    [InlineData(0.06f, 23)]
    [InlineData(0.2f, 70)]
    public void Bands(float depth, float period)
    {
        float[] found = Survives(Flaws.Dslr with { BandDepth = depth, BandPeriod = period }, "bands");
        Assert.InRange(found[0] / 100 / depth, 0.85, 1.35);
        Assert.Equal(period, found[1], 0.03 * period);
    }

    [Theory]
    [InlineData(0.06f, 0.1f)]
    [InlineData(0.25f, 0.025f)]
    public void Local_tone_mapping(float strength, float reach)
    {
        Flaws flaws = Flaws.Dslr with { LocalTone = strength, LocalToneReach = reach, Exposure = 0.6f };
        Assert.Equal(strength, Survives(flaws, "tone mapping")[0], 0.25 * strength);
    }

    [Theory]
    [InlineData(0.025f)]
    [InlineData(0.08f)]
    public void Glare(float share) =>
        Assert.InRange(Survives(Flaws.Dslr with { Glare = share }, "glare")[0] / 100 / share, 0.6, 1.25);

    [Theory]
    [InlineData(0.2f)]
    [InlineData(0.5f)]
    public void An_OLED_that_dims(float limiter) =>
        Assert.InRange(Survives(Flaws.Dslr with { Limiter = limiter }, "monitor dims")[0] / 100 / limiter, 0.45, 0.85);

    [Theory]
    [InlineData(0.2f)]
    [InlineData(0.7f)]
    public void Automatic_exposure(float share) =>
        AtLeast(100 * share / 2, Survives(Flaws.Dslr with { AutoExposure = share }, "exposure follows")[0]);

    [Theory]
    [InlineData(0.01f, 0.04f)]
    [InlineData(0.04f, 0.12f)]
    public void A_room_that_flickers_and_reflects(float sheen, float flicker) =>
        Assert.InRange(
            Survives(Flaws.Dslr with { Sheen = sheen, RoomFlicker = flicker }, "room's light", MostLossIfDestructive)[0]
                / 100
                / flicker,
            0.7,
            1.3
        );

    [Theory]
    [InlineData(1.6f)]
    [InlineData(2.1f)]
    public void A_monitor_out_of_focus(float radius) =>
        Assert.Equal(radius / 2, Survives(Flaws.Dslr with { Defocus = radius }, "behind a sharp object")[0], 0.25);

    // Without crosstalk, which would mix some of green's place into red's.
    [Theory]
    [InlineData(0.8f)]
    [InlineData(2)]
    public void Colour_fringes(float pixels) =>
        Assert.Equal(pixels, Survives(Flaws.Dslr with { Fringes = pixels, Crosstalk = 0 }, "fringes")[0], 0.25);

    [Theory]
    [InlineData(0.03f, 40)]
    [InlineData(0.08f, 15)]
    public void Moire_and_demosaicing(float depth, float period) =>
        Assert.InRange(
            Survives(
                Flaws.Dslr with
                {
                    Moire = depth,
                    MoirePeriod = period,
                    Mosaic = true,
                },
                "moiré",
                MostLossIfDestructive
            )[0]
                / 100
                / depth,
            0.5,
            1.2
        );

    /// <summary>Gives the numbers in the one warning.</summary>
    private float[] Survives(Flaws flaws, string cause, double mostLoss = MostLoss)
    {
        string card = Studio.Photograph(Studio.Stage("lens", flaws), Studio.Sequence("phase"), Folder("card"));
        ImportReport imported = Importer.Import(card, Studio.Rig, At("shot"), sequenceName: null);
        Solution solution = Solver.Solve(imported.Shot);
        var (psnr, clearError) = Studio.Truth().Score(solution.Matte);
        Assert.Empty(imported.Skipped.Concat(imported.Warnings.Select(warning => warning.Text)));
        AtLeast(Studio.Truth().Score(Studio.Solved().Matte).Psnr - mostLoss, psnr);
        AtMost(1, clearError);
        string warning = Assert.Single(solution.Warnings);
        Assert.Contains(cause, warning);
        return
        [
            .. Regex
                .Matches(warning, @"\d+(\.\d+)?")
                .Select(number => float.Parse(number.Value, CultureInfo.InvariantCulture)),
        ];
    }
}
