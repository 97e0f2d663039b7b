using CaptureRig.Developing.Flaws;
using CaptureRig.Developing.Metering;
using CaptureRig.Imaging;
using CaptureRig.Numerics;

namespace CaptureRig.Developing.Measuring;

/// <summary>
/// Finds places that only the room lights, and learns from them whether its light is steady against the monitor's.
/// </summary>
internal static class RoomSearch
{
    /// <summary>
    /// Between a dark and a bright frame, an unlit place changes by less than this factor, whatever the camera does.
    /// </summary>
    private const float MostChange = 2.2f;

    /// <summary>Of white. A dimmer place is mostly glare and rounding.</summary>
    private const float Dimmest = 0.005f;

    /// <summary>A reading's error: a share of it, and so much of white.</summary>
    private const float RelativeError = 0.01f,
        AbsoluteError = 0.0005f;

    /// <summary>Spots to try on the object, and around the backdrop.</summary>
    private const int MostCandidates = 100;

    /// <summary>With so many good spots on the object, the monitor's spill on the walls need not be risked.</summary>
    private const int EnoughSpots = 8;

    /// <summary>The RMS change under which correcting would only add noise.</summary>
    private const float Steady = 0.012f;

    /// <summary>A flickering room and a flickering monitor can seem to make this much.</summary>
    private const float LeastSpill = 0.05f;

    private const float SpotReach = 3;

    /// <summary>Places that are lit in the dark frame and hardly brighter in a bright one.</summary>
    /// <param name="dark">The photograph of the dark frame.</param>
    /// <param name="black">That of the black one.</param>
    /// <param name="bright">That of the first bright one.</param>
    /// <param name="backdrop">Where the object can be.</param>
    /// <param name="white">The monitor's white in the bright one, under the nominal curve.</param>
    public static Spot[] Candidates(Registered dark, Registered black, Registered bright, Box backdrop, float white)
    {
        var darkView = new Overview(dark.Photo);
        var brightView = new Overview(bright.Photo);
        Image inDark = darkView.Light(dark.Photo.Nominal).ToGrey();
        var blackView = new Overview(black.Photo);
        Image inBlack = blackView.Light(black.Photo.Nominal).ToGrey();
        Image inBright = brightView.Light(bright.Photo.Nominal).ToGrey();
        Image nearby = inBright.Through(inBright.Like(), (from, to) => OpenCvSharp.Cv2.Dilate(from, to, null));
        List<(Vector2 Display, float Light)> unlit = [];
        for (int cell = 0; cell < inDark.Area; cell++)
        {
            Vector2 display = dark.View.Warp.ToDisplay(darkView.ToPhoto(new(cell % inDark.Width, cell / inDark.Width)));
            // The margin is many times brighter in the black frame. What is only a little brighter was shaded in the dark one.
            float unshaded = inBlack.Bilinear(blackView.ToCell(black.View.Warp.ToPhoto(display))).X;
            float light = inDark.Samples[cell];
            light = unshaded > MostChange * light && unshaded < 2 * MostChange * light ? unshaded : light;
            if (
                light > Dimmest * white
                && nearby.Bilinear(brightView.ToCell(bright.View.Warp.ToPhoto(display))).X < MostChange * light
            )
                unlit.Add((display, light));
        }
        var sides = unlit.ToLookup(place => backdrop.Contains(place.Display));
        var onObject = sides[true].OrderByDescending(place => place.Light).Take(MostCandidates);
        var around = sides[false].ToList();
        var places = onObject.Concat(Statistics.Spread(around.Count, MostCandidates).Select(i => around[i]));
        return [.. places.Select(place => new Spot(place.Display, SpotReach, Group: -1))];
    }

    /// <summary>The room's light, or null if it cannot be seen; and whether it needs no correcting.</summary>
    /// <param name="candidates">
    /// Each spot's brightness in every photograph, in units of the monitor's white there.
    /// </param>
    /// <param name="backdrop">Where the object can be.</param>
    /// <param name="levels">Each photograph's mean light.</param>
    /// <param name="gains">And the light that it recorded for the monitor's white.</param>
    public static (RoomLight? Room, bool IsSteady) Find(
        IReadOnlyDictionary<Spot, float[]> candidates,
        Box backdrop,
        float[] levels,
        float[] gains
    )
    {
        // In one photograph someone may have stood before the lamp.
        static bool IsUnlit(float[] lights) =>
            lights.Order().ElementAt(lights.Length > StudySource.OpeningFrames ? 1 : 0) is > Dimmest and var least
            && lights.Max() < MostChange * least;
        var unlit = candidates.Where(spot => IsUnlit(spot.Value)).ToDictionary();
        var sides = unlit.ToLookup(spot => backdrop.Contains(spot.Key.Display));
        // A few bright spots on the object may be glints on glass, and would outweigh all that are around it.
        RoomLight? room = new[] { sides[true], sides[false], unlit }
            .Select(spots => Agreeing(spots.ToDictionary()))
            .FirstOrDefault(agreeing => agreeing.Spots.Count >= EnoughSpots);
        if (room is null)
            return (null, IsSteady: true);
        // The dark frame is the first, and its gain rests on the monitor's response in its shadows.
        int[] lit = [.. Enumerable.Range(1, levels.Length - 1)];
        Trend RiseOf(Func<int, float> value) =>
            Trend.Of([.. lit.Select(n => levels[n])], [.. lit.Select(n => MathF.Log(value(n)))]);
        // Where a monitor dims, its white falls as the room seems to rise. A rise beyond that fall is its own light on the spots.
        Trend rise = RiseOf(n => room.Strength(spot => unlit[spot][n]));
        float unmatched = rise.IsSignificant ? rise.Slope - Math.Max(0, -RiseOf(n => gains[n]).Slope) : 0;
        room = room with { Spill = unmatched > LeastSpill ? unmatched : 0, UsualLevel = levels.Average() };
        float[] strengths = [.. lit.Select(n => room.Strength(spot => unlit[spot][n], levels[n]))];
        return (room, IsSteady: strengths.Select(strength => strength / strengths.Average() - 1).Rms() < Steady);
    }

    /// <summary>The spots that rise and fall together.</summary>
    private static RoomLight Agreeing(Dictionary<Spot, float[]> lights)
    {
        static float ErrorOf(float light) => RelativeError + AbsoluteError / light;
        var all = new RoomLight([
            .. lights.Select(spot => new UnlitSpot(
                spot.Key,
                spot.Value.Average(),
                MathF.Pow(ErrorOf(spot.Value.Average()), -2)
            )),
        ]);
        int photographs = lights.Values.FirstOrDefault()?.Length ?? 0;
        float[] strengths =
        [
            .. Enumerable.Range(0, photographs).Select(photograph => all.Strength(spot => lights[spot][photograph])),
        ];
        float Misfit(UnlitSpot unlit) =>
            lights[unlit.Spot].Zip(strengths, (light, strength) => light / (strength * unlit.Usual) - 1).Rms();
        return new([.. all.Spots.Where(unlit => Misfit(unlit) < ErrorOf(unlit.Usual))]);
    }
}
