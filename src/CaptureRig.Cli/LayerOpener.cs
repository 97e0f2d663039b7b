using CaptureRig.Compositing;
using CaptureRig.Delivery;
using CaptureRig.Imaging;
using CaptureRig.Mattes;

namespace CaptureRig.Cli;

/// <summary>Makes <c>composite</c>'s layers of the files that it is given, in a look.</summary>
internal sealed class LayerOpener(Terminal terminal, Look look, PorterDuffOperator how)
{
    /// <summary>What side screens show, each as NAME=PICTURE or NAME=COLOUR.</summary>
    public IReadOnlyList<string> Sides { get; init; } = [];

    /// <summary>The light and the floor are for a picture's mattes, so there must be one among its layers.</summary>
    public void RequireMatte(string[] layers)
    {
        if (layers.All(path => File.Exists(path) && !ShotMatte.IsMatte(path)))
            RefuseDressing(layers[0]);
    }

    /// <summary>For one picture.</summary>
    public Layer Open(string path, LineUp? frame) =>
        ShotMatte.IsMatte(path) ? Layer.Of(Dressed(path), frame) : Cutout(path);

    public Layer Relit(string path, string normals, Vector3[] lamps, float ambient) =>
        ShotMatte.IsMatte(path)
            ? throw new CaptureRigException(
                $"{path} is an environment matte, which has no surface colours to light. Use --light, or give a cutout."
            )
            : Layer.Of(
                Batch.Naming([path, normals], () =>
                    Relighting.Shade(
                        ImageFile.Load(path, terminal.Warn),
                        Relighting.LoadNormals(normals),
                        lamps,
                        ambient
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

    private MatteRows Dressed(string path) =>
        how == PorterDuffOperator.Over
            ? look.Dress(Sides.Count > 0 ? WithSides(path) : ShotMatte.Open(path, cancel: terminal.Cancel), path)
            : throw new CaptureRigException(
                $"{path} is an environment matte, which can only go over. "
                    + "For other operators, use the cutout that \"export\" writes."
            );

    private MatteRows WithSides(string path)
    {
        Matte matte = ShotMatte.Load(path, cancel: terminal.Cancel);
        foreach (string side in Sides)
        {
            if (side.Split('=', 2) is not [var name, [_, ..] shown])
                throw new CaptureRigException(
                    $"--side is \"{side}\". Give a screen's name and a picture or a colour, as in left=window.jpg."
                );
            Scenery scenery = Scenery.Open(shown, terminal.Warn);
            matte = Batch.Naming([path], () => matte.WithSide(name, scenery.Picture ?? scenery.Fill(1, 1)));
        }
        return MatteRows.Of(matte);
    }

    private Layer Cutout(string path)
    {
        Image cutout = ImageFile.Load(path, terminal.Warn);
        if (cutout.Channels < 4)
            terminal.Warn($"{path} has no alpha, so it hides what is behind it.");
        return Layer.Of(cutout, how);
    }

    private void RefuseDressing(string cutout)
    {
        if (look.Lighting is not null)
            throw new CaptureRigException(
                $"{cutout} is a cutout, which has no map of where its rays land, so it cannot be lit afterwards. "
                    + "Give the matte that \"solve\" wrote, or leave out --light."
            );
        if (Sides.Count > 0)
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
