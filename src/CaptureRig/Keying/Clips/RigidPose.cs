using CaptureRig.Imaging;

namespace CaptureRig.Keying.Clips;

/// <summary>Where a rigid object is in a frame, from where it was in the first.</summary>
/// <param name="Pivot">Its middle in the first frame.</param>
/// <param name="Shift">In pixels.</param>
/// <param name="Turn">In radians.</param>
internal readonly record struct RigidPose(Vector2 Pivot, Vector2 Shift, float Turn)
{
    public Matrix3x2 ToFrame => Matrix3x2.CreateRotation(Turn, Pivot) * Matrix3x2.CreateTranslation(Shift);

    /// <summary>The pose nearby at which a cutout over the plate is most like a frame.</summary>
    /// <param name="cutout">In the first frame's place.</param>
    /// <param name="points">The pixels of it to compare.</param>
    /// <param name="frame">What was filmed.</param>
    /// <param name="plate">The backing alone.</param>
    /// <returns>With it, the usual difference that is left.</returns>
    public (RigidPose Pose, float Miss) Fitted(Image cutout, Vector2[] points, Image frame, Image plate)
    {
        // In pixels.
        const float FirstStep = 4,
            LastStep = 0.02f;
        Vector2 pivot = Pivot;
        float radius = points.Max(point => Vector2.Distance(point, pivot));
        RigidPose best = this;
        float least = best.Miss(cutout, points, frame, plate);
        for (float step = FirstStep; step > LastStep; )
        {
            var (pose, miss) = best.Around(step, step / radius)
                .Select(near => (near, near.Miss(cutout, points, frame, plate)))
                .MinBy(tried => tried.Item2);
            if (miss < least)
                (best, least) = (pose, miss);
            else
                step /= 2;
        }
        return (best, least);
    }

    private IEnumerable<RigidPose> Around(float step, float turn)
    {
        RigidPose self = this;
        int[] ways = [0, -1, 1];
        return from x in ways
            from y in ways
            from t in ways
            select self with
            {
                Shift = self.Shift + step * new Vector2(x, y),
                Turn = self.Turn + t * turn,
            };
    }

    /// <summary>The square of the mean root, which a few wrong pixels hardly move.</summary>
    private float Miss(Image cutout, Vector2[] points, Image frame, Image plate)
    {
        Matrix3x2 toFrame = ToFrame;
        var whole = new Box(0, 0, frame.Width, frame.Height);
        float sum = 0;
        int count = 0;
        foreach (Vector2 point in points)
        {
            Vector2 at = Vector2.Transform(point, toFrame);
            if (!whole.Contains(at))
                continue;
            Vector4 front = cutout.Premultiplied((int)point.X, (int)point.Y);
            sum += MathF.Sqrt((frame.Bilinear(at) - front - (1 - front.W) * plate.Bilinear(at)).AsVector3().Length());
            count++;
        }
        return count < points.Length / 2 ? float.MaxValue : sum * sum / count / count;
    }
}
