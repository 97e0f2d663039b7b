using CaptureRig.Calibration;
using CaptureRig.Developing;
using CaptureRig.Developing.Reporting;
using CaptureRig.Imaging;
using CaptureRig.Mattes;
using CaptureRig.Patterns;
using CaptureRig.Registration;

namespace CaptureRig.Solving.Textures;

/// <summary>
/// A map from matched features, which Zongker (1998, section 6) leaves to future work: a random texture is photographed
/// through the object, and compared with a photograph of it alone, or with what a calibration predicts for that.
/// </summary>
internal static class TextureSolver
{
    /// <summary>Of the object: with less of it matched, the matte is much guessed.</summary>
    private const float LeastMatched = 0.75f;

    public static Solution Solve(
        ShotPhotos photos,
        Func<ShotPhotos, Framing> frame,
        SolveOptions options,
        CancellationToken cancel
    )
    {
        Require(options, photos.Shot.Folder);
        List<Warning> warnings = [];
        options.Calibration?.RequireSameRig(photos);
        if (options.Calibration is { } calibration)
        {
            (photos, Warning[] changes) = new CalibrationCheck(calibration.Optics).Register(photos);
            warnings.AddRange(changes);
        }
        Framing framing = frame(photos);
        GarbageMatte? garbage = options.Garbage is { } mask
            ? GarbageMatte.Load(mask, framing.Width, framing.Height)
            : null;
        var texture = (Texture)photos.Shot.Sequence.Patterns[0];
        var grid = Grid.Over(photos.Shot.Sequence.Stage.Backdrop, 1 / texture.Unit);

        using Registered photograph = photos.OpenBest(0);
        Image seen = Develop(photograph, photos.Geometry, grid, options.Calibration);
        Image expected = options.Plate is { } plate
            ? Plate(plate, photos, grid, options.Calibration)
            : Predicted(texture, grid, options.Calibration!);
        var pair = TexturePair.Of(seen, expected);
        var map = TextureMap.Of(pair, PatchSearch.Run(pair, cancel));
        if (map.MatchedShare < LeastMatched)
            warnings.Add(
                new(
                    WarningKind.Subject,
                    FormattableString.Invariant(
                        $"The texture was recognised through only {100 * map.MatchedShare:0}% of the object, and the rest of its matte is a blur. "
                    )
                        + "It is coloured, frosted or opaque, or the photograph is out of focus; which, cannot be told. Shoot it with \"standard\"."
                )
            );
        Matte matte = framing.Finish(MatteRows.Of(map.ToMatte(grid, framing.Fine, cancel)));
        return new(garbage?.Clean(matte) ?? matte, null, warnings);
    }

    private static void Require(SolveOptions options, string shot)
    {
        if (options is { Plate: null, Calibration: null })
            throw new CaptureRigException(
                $"{shot}: \"texture\" is compared with the empty stage. Photograph its frame without the object, and give that with `Plate`; or give `Calibration`."
            );
        if (options.Beauty is not null || options.White is not null)
            throw new CaptureRigException(
                $"{shot}: \"texture\" measures no colour, so it takes no beauty photograph and no white point. Leave them out."
            );
    }

    /// <summary>A photograph's light on the grid. With a calibration, the monitor's white is about 1 everywhere.</summary>
    private static Image Develop(Registered photograph, Geometry geometry, Grid grid, RigCalibration? calibration)
    {
        Photometry photometry = calibration?.Optics.Photometry
            ?? Photometry.Usual(photograph.Photo.IsLinear ? ToneCurve.Linear : ToneCurve.Standard);
        Vector2 ToPhoto(Vector2 at) => geometry.ToPhoto(photograph.View, grid.Backdrop, grid.ToDisplay(at));
        Image light = new Rectifier(photograph.Photo, photometry.Camera, ToPhoto).Fill(new(grid.Width, grid.Height, 3));
        if (photometry.Table is { } table)
            light.Change(table.Apply);
        if (calibration?.Plate.WithoutRipple().On(grid) is not { } plate)
            return light;
        Matrix4x4 unmix = photometry.Unmix;
        return Image.FromColours(grid.Width, grid.Height, (x, y) =>
            (Vector3.Transform(light.Colour(x, y), unmix) - plate.Black.Colour(x, y)) / plate.Range.Colour(x, y)
        );
    }

    private static Image Plate(string path, ShotPhotos photos, Grid grid, RigCalibration? calibration)
    {
        using var photo = Photograph.Load(path);
        Sequence sequence = photos.Shot.Sequence;
        View view = MarkerFinder.Require(photo, sequence.Margin, photos.Reference);
        if (TagReader.Read(photo, sequence.Margin, view).Tag is { } tag && tag.Sequence != sequence.Number)
            throw new CaptureRigException(
                $"{path} does not show this rig's \"texture\". Photograph that frame without the object."
            );
        return Develop(new(photo, photos.Geometry.Register(sequence.Margin, view)), photos.Geometry, grid, calibration);
    }

    private static Image Predicted(Texture texture, Grid grid, RigCalibration calibration) =>
        grid.Lay(
            Image.FromColours(grid.Backdrop.Width, grid.Backdrop.Height, (x, y) =>
                calibration.Optics.Photometry.Emitted(texture.At(x, y))
            )
        );
}
