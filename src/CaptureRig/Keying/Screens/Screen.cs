using CaptureRig.Imaging;
using CaptureRig.Numerics;

namespace CaptureRig.Keying.Screens;

/// <summary>A backing's colour, and which of its channels play the parts of the papers' blue, green and red.</summary>
internal readonly struct Screen
{
    private readonly int high,
        middle,
        low;
    private readonly bool secondary;

    public Screen(Vector3 colour)
    {
        int[] order = [.. Enumerable.Range(0, 3).OrderByDescending(c => colour[c])];
        Colour = colour;
        high = order[0];
        middle = order[1];
        low = order[2];
        // Yellow, cyan and magenta have two strong channels, and the weaker of them is the key.
        secondary = colour[middle] - colour[low] > colour[high] - colour[middle];
        if (!secondary)
            (middle, low) =
                high == 2 ? (1, 0)
                : high == 1 ? (2, 0)
                : (1, 2);
    }

    public Vector3 Colour { get; }

    /// <summary>Whether it has a hue to key on; white, grey and black have none.</summary>
    public bool IsColoured => Colour.Largest() - Colour.Smallest() > 0.25f * Colour.Largest() + 0.004f;

    /// <summary>
    /// The commonest colour along the picture's edge; or, given a rough colour, the commonest that is like it.
    /// </summary>
    public static Screen Find(Image photo, Vector3? like = null)
    {
        List<Vector3> edge = [.. Border(photo.Width, photo.Height).Select(i => photo.Colour(i))];
        if (like is { } given)
        {
            // A colour that was measured is taken at its word. One that was only named is far from any real screen.
            List<Vector3> all = [.. Statistics.Spread(photo.Area, 4000).Select(i => photo.Colour(i))];
            edge = [.. all.Where(c => Vector3.Dot(Hue(c), Hue(given)) > 0.85f)];
            if (all.Count(c => Vector3.Distance(c, given) < 0.03f) > all.Count / 50 || edge.Count < all.Count / 50)
                return new(given);
        }
        return new(Commonest(edge));
    }

    /// <summary>A unit vector. Near black, where noise decides the hue, it is drawn towards grey.</summary>
    public static Vector3 Hue(Vector3 colour) => Vector3.Normalize(colour.Positive() + new Vector3(0.004f));

    /// <summary>The median of the colours that have the commonest hue.</summary>
    public static Vector3 Commonest(List<Vector3> colours)
    {
        const int TriedEvery = 20;
        const float SameHue = 0.1f;
        IEnumerable<Vector3> Like(Vector3 one) =>
            colours.Where(other => Vector3.Distance(Hue(one), Hue(other)) < SameHue);
        return Like(colours.Where((_, i) => i % TriedEvery == 0).MaxBy(one => Like(one).Count())).Median();
    }

    /// <summary>Pixels spread over the outer tenth of a picture, where the backing shows.</summary>
    public static int[] Border(int width, int height) =>
        [
            .. Statistics
                .Spread(width * height, 10_000)
                .Where(i =>
                    Math.Min(i % width, width - 1 - i % width) <= width / 10
                    || Math.Min(i / width, height - 1 - i / width) <= height / 10
                ),
        ];

    /// <summary>
    /// A colour as the papers name its parts for a blue screen: X is their red, Y their green and Z their blue.
    /// </summary>
    public Vector3 AsBlue(Vector3 c) =>
        secondary ? new(c[low], c[low], Math.Min(c[high], c[middle])) : new(c[low], c[middle], c[high]);

    /// <summary>
    /// Spill suppression: takes off what the key has beyond <paramref name="limit"/> times the stronger other channel.
    /// </summary>
    public Vector3 Despill(Vector3 c, float limit, float amount)
    {
        Vector3 blue = AsBlue(c);
        float excess = amount * Math.Max(0, blue.Z - limit * Math.Max(blue.X, blue.Y));
        c[high] -= excess;
        c[middle] -= secondary ? excess : 0;
        return c;
    }
}
