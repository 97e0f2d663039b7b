using CaptureRig.Imaging;

namespace CaptureRig.Mattes.Floors;

/// <summary>A drawn shadow and reflection, ready to go under an object.</summary>
/// <param name="Lattice">The matte's pixels that the pictures are of.</param>
/// <param name="Light">What is added to the background.</param>
/// <param name="Opacity">How much of it is hidden.</param>
/// <param name="Bounds">On the matte: outside, it changes nothing.</param>
internal sealed record FloorLayer(Lattice Lattice, Image Light, Image Opacity, Box Bounds)
{
    /// <summary>Of white. Less is taken off, so that the layer ends without a step where no level shows it.</summary>
    private const float Unseen = 0.004f,
        UnseenLight = 0.0003f;

    /// <summary>Null if it would change nothing.</summary>
    public static FloorLayer? Of(Lattice lattice, Image light, Image opacity)
    {
        light.Change(colour => (colour - new Vector3(UnseenLight)).Positive());
        opacity.Change(colour => (colour - new Vector3(Unseen)).Positive());
        Vector2[] shown =
        [
            .. new Box(0, 0, light.Width, light.Height)
                .Pixels()
                .Select(at => (X: (int)at.X, Y: (int)at.Y))
                .Where(at => light.Colour(at.X, at.Y) + opacity.Colour(at.X, at.Y) != default)
                .Select(at => new Vector2(lattice.Column(at.X), lattice.Row(at.Y))),
        ];
        if (shown.Length == 0)
            return null;
        return new(lattice, light, opacity, Box.Around(shown).Grow(lattice.Step - 1));
    }

    public MatteRows AddTo(MatteRows matte) => matte.Change(AddTo, Bounds);

    private void AddTo(int y, MatteRow from, MatteRow to)
    {
        if (y < Bounds.Y || y >= Bounds.Bottom)
        {
            to.CopyFrom(from);
            return;
        }
        int next = Bounds.X;
        void AddUpTo(int end)
        {
            for (; next < Math.Min(end, Bounds.Right); next++)
            {
                var (light, opacity) = At(next, y);
                to.AddOnStand(next, y, light, opacity);
            }
        }

        foreach (ref readonly ObjectPixel pixel in from.Pixels)
        {
            AddUpTo(pixel.X);
            next = Math.Max(next, pixel.X + 1);
            to.Add(pixel, from.LobesOf(pixel));
            var (light, opacity) = At(pixel.X, y);
            StandLayer.PutBehindLast(to, y, light, opacity, slack: Lattice.Step);
        }
        AddUpTo(Bounds.Right);
    }

    private (Vector3 Light, Vector3 Opacity) At(int x, int y)
    {
        Vector2 place = Lattice.PlaceOf(x, y);
        return (Light.Bilinear(place).AsVector3(), Opacity.Bilinear(place).AsVector3());
    }
}
