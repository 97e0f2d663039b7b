using CaptureRig.Imaging;
using CaptureRig.Numerics;

namespace CaptureRig.Keying.Clips;

/// <summary>For each pixel of a moving object, running sums of what was seen there, f, and of the backing behind it, k.</summary>
internal sealed class PassingSums(Box box)
{
    private readonly Sums[] pixels = new Sums[box.Width * box.Height];

    public void Add(Image frame, Image plate, RigidPose pose)
    {
        Matrix3x2 toFrame = pose.ToFrame;
        var whole = new Box(0, 0, frame.Width - 1, frame.Height - 1);
        Cores.Rows(box.Height, y =>
        {
            for (int x = 0; x < box.Width; x++)
            {
                Vector2 at = Vector2.Transform(new(box.X + x, box.Y + y), toFrame);
                if (whole.Contains(at))
                    pixels[y * box.Width + x].Add(frame.Bilinear(at).AsVector3(), plate.Bilinear(at).AsVector3());
            }
        });
    }

    /// <summary>Σ|k − k̄|²: how much the backing has varied behind a pixel. Outside the box, it is endless.</summary>
    public float Spread(int x, int y) => box.Contains(new(x, y)) ? At(x, y).Spread : float.PositiveInfinity;

    /// <summary>1 − α = Σ(f − f̄)·(k − k̄) / Σ|k − k̄|².</summary>
    public float Transmittance(int x, int y) =>
        box.Contains(new(x, y)) ? At(x, y).Together / (At(x, y).Spread + 1e-12f) : 1;

    /// <summary>c = f̄ − (1 − α)k̄.</summary>
    public Vector3 Own(int x, int y, float transmittance) =>
        (At(x, y).Seen - transmittance * At(x, y).Behind).Positive();

    private Sums At(int x, int y) => pixels[(y - box.Y) * box.Width + x - box.X];

    /// <summary>Means and moments about them, kept up as Welford does, so that nothing cancels.</summary>
    private record struct Sums(int Count, Vector3 Seen, Vector3 Behind, float Together, float Spread)
    {
        public void Add(Vector3 seen, Vector3 behind)
        {
            Vector3 fromMean = behind - Behind;
            Count++;
            Seen += (seen - Seen) / Count;
            Behind += fromMean / Count;
            Together += Vector3.Dot(fromMean, seen - Seen);
            Spread += Vector3.Dot(fromMean, behind - Behind);
        }
    }
}
