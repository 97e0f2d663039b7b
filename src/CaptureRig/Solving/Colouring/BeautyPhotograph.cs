using CaptureRig.Developing;
using CaptureRig.Developing.Metering;
using CaptureRig.Imaging;
using CaptureRig.Mattes;
using CaptureRig.Numerics;
using CaptureRig.Patterns;
using CaptureRig.Registration;
using CaptureRig.Solving.Finding;

namespace CaptureRig.Solving.Colouring;

/// <summary>
/// One more photograph of the object, lit as the photographer likes with the monitor dark, from which the matte takes
/// its own light. It is developed as the shot's white frame was, so a longer exposure gives a brighter object.
/// </summary>
internal sealed class BeautyPhotograph
{
    /// <summary>Of the backdrop's width. A tripod that is knocked further sees the object from another side.</summary>
    private const float FurthestMove = 0.03f;

    /// <summary>How well its edges must agree with the shot's, from 0 to 1, under any lighting.</summary>
    private const float LeastAgreement = 0.3f;

    private readonly OpenFrame frame;
    private readonly Scene scene;

    /// <summary>What the dark monitor shows of the lights, in units of white.</summary>
    private readonly Vector3 screen;

    /// <summary>How bright the margin is, against a shot's.</summary>
    private readonly float margin;

    private BeautyPhotograph(OpenFrame frame, Scene scene, float margin)
    {
        this.frame = frame;
        this.scene = scene;
        this.margin = margin;
        Image light = Develop(frame, scene.Grid);
        var clear = Statistics.Spread(light.Area).Where(scene.SeesBackdrop).Except(scene.Mask.Pixels);
        screen = clear.Select(pixel => light.Rgb[pixel] / scene.Plate.Range.Rgb[pixel]).Median();
    }

    /// <summary>Refuses a file that cannot be the shot's beauty photograph, before any long work.</summary>
    public static Photograph Load(string path, ShotPhotos photos)
    {
        var photo = Photograph.Load(path);
        string? fault =
            !photos.HasSize(photo.Width, photo.Height)
                ? $"is {photo.Width}x{photo.Height}, but the shot's photographs are {photos.Size.Width}x{photos.Size.Height}"
            : photo.IsLinear != photos.IsLinear
                ? $"is {(photo.IsLinear ? "" : "not ")}a RAW or floating-point file, unlike the shot's photographs"
            : null;
        if (fault is null)
            return photo;
        photo.Dispose();
        throw new CaptureRigException(
            $"{path} {fault}. Use the camera's own file, uncropped and shot with the same file settings."
        );
    }

    /// <summary>Registers it by its markers if they show, and then by the object's edges.</summary>
    public static BeautyPhotograph Register(Photograph photo, DevelopedShot shot, Scene scene, FrameLog log)
    {
        ShotPhotos photos = shot.Photos;
        Margin markers = shot.Sequence.Margin;
        View reference = photos.Geometry.Register(markers, photos.Reference);
        View? own = MarkerFinder.Find(photo, markers, photos.Reference);
        float furthest = FurthestMove * scene.Grid.Backdrop.Width;
        bool isSameWayUp = (photo.Width, photo.Height) == photos.Size;
        if (isSameWayUp ? own?.DistanceFrom(photos.Reference.Markers) > furthest : own is null)
            throw Elsewhere(photo, "its markers are not where the shot's are");

        FrameLight white = log.Lights[Sequence.BlackIndex + 1] with { Bands = null, Room = 1 };
        View view = own is null ? reference : photos.Geometry.Register(markers, own);
        OpenFrame Seen(View from) =>
            new([new(new(photo, from), white, new(shot.Photometry.Table, fields: null))], photos.Geometry, shot.Camera);
        Image light = Develop(Seen(view), scene.Grid);
        RequireDarkMonitor(photo, light, scene);
        var (shift, agreement) = EdgeAlignment.Find(scene, light, (int)(furthest * scene.Grid.Scale.X));
        if (agreement < LeastAgreement && scene.Mask.Pixels.Length > 0)
            throw Elsewhere(photo, "the object's edges do not match the shot's");

        // Markers are surer than edges under other lights, unless the object itself has slid.
        bool keepsMarkers = own is not null && shift.Length() < 1;
        Vector2 onDisplay = keepsMarkers ? default : scene.Grid.Across * shift.X + scene.Grid.Down * shift.Y;
        float margin = own is null ? 0 : MarginLight(photo, own, shot) / white.Gain.Mean();
        return new(Seen(view with { Warp = view.Warp.Shifted(onDisplay) }), scene, margin);
    }

    /// <summary>A matte on the fine grid with this one's own light. The stand's layer stays as it was shot.</summary>
    public MatteRows Relit(MatteRows matte, Framing framing, Tables.TableRemoval? stand, CancellationToken cancel)
    {
        Grid grid = framing.Fine;
        int rows = grid.Window is null ? grid.Height : Grid.Tile;
        var strips = new Image[(grid.Height + rows - 1) / rows];
        Cores.For(
            strips.Length,
            n => strips[n] = Develop(frame, grid.Window is null ? grid : grid.Strip(n)),
            cancel: cancel
        );
        return matte.Edit(
            (y, row) =>
            {
                int coarseRow = scene.Grid.IndexOf(0, y / framing.Step);
                Vector3 OwnLight(ObjectPixel pixel) =>
                    Own(
                        strips[y / rows].Colour(pixel.X, y % rows),
                        Matte.Total(row.LobesOf(pixel)),
                        coarseRow + pixel.X / framing.Step
                    ) * (stand?.ObjectShare(pixel.X, y) ?? 1);
                row.Relight(pixel => pixel.OnStand ? pixel.Foreground : OwnLight(pixel));
            }
        );
    }

    private static Image Develop(OpenFrame frame, Grid grid) =>
        frame.Develop(grid, new(grid.Width, grid.Height, 3), tiles: null, room: null);

    private static float MarginLight(Photograph photo, View view, DevelopedShot shot) =>
        StripLevels.Level(StripLevels.Read(photo, shot.Sequence.Margin, view), shot.Photometry.Camera).Mean();

    private static void RequireDarkMonitor(Photograph photo, Image light, Scene scene)
    {
        const float Lit = 0.3f;
        var clear = Statistics.Spread(light.Area).Where(scene.SeesBackdrop).Except(scene.Mask.Pixels);
        if (clear.Select(pixel => light.Rgb[pixel].Mean()).Quantile(0.75) < Lit)
            return;
        throw new CaptureRigException(
            $"{photo.Name}: the backdrop is bright, so the object's own light cannot be told from it. "
                + "Switch the monitor off or show black, keep the lamps off its face, and take the photograph again."
        );
    }

    private static CaptureRigException Elsewhere(Photograph photo, string sign) =>
        new(
            $"{photo.Name} is from another viewpoint, or the object has moved: {sign}. "
                + "Take the beauty photograph with the shot, without touching the camera or the object."
        );

    /// <summary>The dark screen and the margin come through the glass as any backdrop does, and are taken off.</summary>
    private Vector3 Own(Vector3 light, Vector3 through, int coarsePixel)
    {
        Vector3 fromMargin = margin * (scene.Solids.Black.Rgb[coarsePixel] - scene.Solids.Own.Rgb[coarsePixel]);
        return ((light - fromMargin) / scene.Plate.Range.Rgb[coarsePixel] - through * screen).Positive();
    }
}
