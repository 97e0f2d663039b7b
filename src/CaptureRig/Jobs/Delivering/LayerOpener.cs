using CaptureRig.Compositing;
using CaptureRig.Delivery;
using CaptureRig.Imaging;
using CaptureRig.Imaging.Origins;
using CaptureRig.Mattes;

namespace CaptureRig.Jobs;

/// <summary>Makes a composite's layers of the files that it is given.</summary>
internal sealed class LayerOpener(CompositeRequest request, Journal journal)
{
    private readonly Look look = request.Look;
    private readonly PorterDuffOperator how = request.Operator;

    public Layer Placed(Layer layer, int number) =>
        layer with
        {
            Placement = request.Placements.ElementAtOrDefault(number),
        };

    /// <summary>The light and the floor are for a picture's mattes, so there must be one among its layers.</summary>
    public void RequireMatte(IReadOnlyList<string> layers)
    {
        if (layers.All(path => File.Exists(path) && !ShotMatte.IsMatte(path)))
            RefuseDressing(layers[0]);
    }

    /// <summary>For one picture.</summary>
    public Layer Open(string path, LineUp? frame) =>
        ShotMatte.IsMatte(path) ? Layer.Of(Dressed(path), frame) : Cutout(path);

    public Layer Relit(string path, string normals) =>
        ShotMatte.IsMatte(path)
            ? throw new CaptureRigException(
                $"{path} is an environment matte, which has no surface colours to light. Use --light, or give a cutout."
            )
            : Layer.Of(
                Batch.Naming([path, normals], () =>
                    Relighting.Shade(
                        journal.Load(path),
                        Relighting.LoadNormals(normals),
                        request.Lamps,
                        request.Ambient ?? 0
                    )
                ),
                how
            );

    /// <summary>For many, so a matte is kept in memory.</summary>
    public Layer Load(string path) =>
        ShotMatte.IsMatte(path) ? Layer.Of(MatteRows.Of(Dressed(path).ToMatte())) : Cutout(path);

    /// <summary>Of a folder's shots or mattes; or of one shot and those beside it.</summary>
    public LineUp FrameFor(string input)
    {
        string? shot = ShotMatte.ShotOf(input);
        string folder = shot is null ? input : Path.GetDirectoryName(shot)!;
        if (File.Exists(folder))
            throw new CaptureRigException($"{input} is one file, and a line-up is of several. Give their folder.");
        List<string> all =
            Directory.Exists(folder) && ShotMatte.ShotsIn(folder) is [_, ..] shots
                ? shots
                : PictureFolder.List(folder, _ => { });
        return LineUp.Of(all, path => LineUp.Around(path, look));
    }

    private MatteRows Dressed(string path)
    {
        if (how != PorterDuffOperator.Over)
            throw new CaptureRigException(
                $"{path} is an environment matte, which can only go over. "
                    + "For other operators, use the cutout that \"export\" writes."
            );
        MatteRows matte =
            request.Sides.Count > 0 ? WithSides(path) : ShotMatte.Open(path, journal.Progress, journal.Cancel);
        journal.Warn(ShotMatte.Faults(path));
        return look.Dress(matte, path);
    }

    private MatteRows WithSides(string path)
    {
        Matte matte = ShotMatte.Load(path, journal.Progress, journal.Cancel);
        foreach (var (name, shown) in request.Sides)
        {
            Scenery scenery = Scenery.Open(shown, journal.WarnOfInput);
            matte = Batch.Naming([path], () => matte.WithSide(name, scenery.Picture ?? scenery.Fill(1, 1)));
        }
        return MatteRows.Of(matte);
    }

    private Layer Cutout(string path)
    {
        Image cutout = journal.Load(path);
        if (cutout.Channels < 4)
            journal.WarnOfInput($"{path} has no alpha, so it hides what is behind it.");
        return Layer.Of(cutout, how);
    }

    private void RefuseDressing(string cutout)
    {
        if (look.Lighting is not null)
            throw new CaptureRigException(
                $"{cutout} is a cutout, which has no map of where its rays land, so it cannot be lit afterwards. "
                    + "Give the matte that \"solve\" wrote, or leave out --light."
            );
        if (request.Sides.Count > 0)
            throw new CaptureRigException(
                $"{cutout} is a cutout, which mirrors no side screens. Give the matte that \"solve\" wrote, or leave out --side."
            );
        if (look.Floor.IsDrawn)
            throw new CaptureRigException(
                $"{cutout} is a cutout, and a shadow and a reflection are drawn only under a matte. "
                    + "Give the matte that \"solve\" wrote, or leave out --shadow and --reflection."
            );
    }
}
