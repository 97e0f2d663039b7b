using CaptureRig.Imaging;
using CaptureRig.Patterns;
using OpenCvSharp;

namespace CaptureRig.Simulation;

/// <summary>The light that a flawed monitor and a flickering room send to the lens during one exposure.</summary>
internal sealed class SimulatedMonitor(Flaws flaws, LightTransport transport, Chance chance)
{
    /// <summary>How much of a band is its slopes: a square pulse, seen through an exposure, is a trapezium.</summary>
    private const float SlopeShare = 0.6f;

    /// <summary>Radians between the beats of red, green and blue, whose subpixels lie side by side.</summary>
    private static readonly Vector3 SubpixelPhases = new(-1.4f, 0, 1.4f);

    public Image Shine(Frame frame)
    {
        Image screen = Defocused(Dusty(Emit(frame)));
        Image? aside = frame.Aside is { } shown ? Emit(shown.Render()) : null;
        Image both = transport.Radiance(screen, side => side.Name == frame.Aside?.Screen.Name ? aside : null);
        if (flaws is { BandDepth: 0, Moire: 0, Sheen: 0, RoomFlicker: 0 })
            return both;
        var (unlit, white) = transport.Ends(frame.Width, frame.Height);
        float lamps = 1 + flaws.RoomFlicker * chance.Normal();
        float bandPhase = chance.Uniform();
        float beatPhase = chance.Normal() * flaws.Shake;
        Vector3 Light(int x, int y)
        {
            Vector3 fromMonitor = (both.Colour(x, y) - unlit.Colour(x, y)) * Band(y, bandPhase) * Beat(x, y, beatPhase);
            return fromMonitor + lamps * Vector3.Lerp(unlit.Colour(x, y), white.Colour(x, y), flaws.Sheen);
        }

        return Image.FromColours(both.Width, both.Height, Light);
    }

    private Image Emit(Frame frame)
    {
        float[] curve = Srgb.Table(256, code =>
            flaws.MonitorBlack + (1 - flaws.MonitorBlack) * MathF.Pow(code, flaws.MonitorGamma)
        );
        float load =
            flaws.Limiter > 0
                ? frame.Pixels.Average(colour => (curve[colour.R] + curve[colour.G] + curve[colour.B]) / 3)
                : 0;
        float allowed = 1 / (1 + load * flaws.Limiter / (1 - flaws.Limiter));
        Matrix4x4 toSrgb = Matrix4x4.CreateScale(allowed * flaws.Tint) * flaws.Gamut.ToSrgb;
        var light = new Image(frame.Width, frame.Height, 3, zeroed: false);
        Span<Vector3> pixels = light.Rgb;
        Vector3 red = toSrgb.X.AsVector3();
        Vector3 green = toSrgb.Y.AsVector3();
        Vector3 blue = toSrgb.Z.AsVector3();
        for (int pixel = 0; pixel < pixels.Length; pixel++)
        {
            Rgb8 colour = frame.Pixels[pixel];
            pixels[pixel] = curve[colour.R] * red + curve[colour.G] * green + curve[colour.B] * blue;
        }
        return light;
    }

    /// <summary>Specks of one to three pixels' radius, which take a third to two thirds of the light.</summary>
    private Image Dusty(Image screen)
    {
        for (int speck = 0; speck < flaws.Dust; speck++)
        {
            Vector2 centre =
                (Numerics.Statistics.Scatter(speck + 1) * 0.7f + new Vector2(0.15f))
                * new Vector2(screen.Width, screen.Height);
            int radius = 1 + speck % 3;
            foreach (Vector2 at in new Box((int)centre.X, (int)centre.Y, 1, 1).Grow(radius).Pixels())
            {
                float covered = Math.Clamp(radius - Vector2.Distance(at, centre), 0, 1);
                screen.Rgb[(int)at.Y * screen.Width + (int)at.X] *= 1 - covered * (1 + speck % 2) / 3;
            }
        }
        return screen;
    }

    /// <summary>Through the aperture's disc, whose pixels are weighted by how much of each it covers.</summary>
    private Image Defocused(Image screen)
    {
        const int Fine = 8;
        if (flaws.Defocus == 0)
            return screen;
        int side = 2 * (int)MathF.Ceiling(flaws.Defocus) + 1;
        var centre = new Vector2((side * Fine - 1) / 2f);
        Image disc = Image
            .FromValues(side * Fine, side * Fine, (x, y) =>
                Vector2.Distance(new(x, y), centre) < flaws.Defocus * Fine ? 1 : 0
            )
            .Resize(side, side);
        float total = disc.Samples.Sum();
        using Mat kernel = Mat.FromPixelData(
            side,
            side,
            MatType.CV_32F,
            Array.ConvertAll(disc.Samples, weight => weight / total)
        );
        return screen.Through(screen.Like(), (from, to) => Cv2.Filter2D(from, to, -1, kernel));
    }

    private float Band(int row, float phase)
    {
        float triangle = 4 * Math.Abs((row / flaws.BandPeriod + phase) % 1 - 0.5f) - 1;
        return 1 + flaws.BandDepth * Math.Clamp(triangle / SlopeShare, -1, 1);
    }

    /// <summary>
    /// Perspective changes the pitch of the monitor's pixels across the picture, and so the beat's. Glass scrambles it.
    /// </summary>
    private Vector3 Beat(int x, int y, float phase)
    {
        if (flaws.Moire == 0)
            return Vector3.One;
        float clear = 1 - transport.Coverage.Samples[y * transport.Coverage.Width + x];
        float turns = (x + 0.4f * y) / flaws.MoirePeriod * (1 + 0.3f * x / transport.Coverage.Width);
        return Vector3.One + flaws.Moire * clear * Vector3.Sin(SubpixelPhases + new Vector3(MathF.Tau * turns + phase));
    }
}
