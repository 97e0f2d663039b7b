using CaptureRig.Compositing;
using CaptureRig.Delivery;
using CaptureRig.Imaging;
using CaptureRig.Mattes;
using CaptureRig.Mattes.Revising;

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
    public Layer Open(string path, Look own, LineUp? frame) =>
        ShotMatte.IsMatte(path) ? Layer.Of(Dressed(path, own), frame) : Cutout(path);

    public Layer Relit(string path, string normals) =>
        ShotMatte.IsMatte(path)
            ? throw new CaptureRigException(
                $"{path} is an environment matte, which has no surface colours to light. Use `Light`, or give a cutout."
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
    public Layer Load(string path) => ShotMatte.IsMatte(path) ? Layer.Of(Dressed(path, look).Held()) : Cutout(path);

    private MatteRows Dressed(string path, Look own)
    {
        if (how != PorterDuffOperator.Over)
            throw new CaptureRigException(
                $"{path} is an environment matte, which can only go over. "
                    + "For other operators, use the cutout that \"export\" writes."
            );
        MatteRows matte =
            request.Sides.Count > 0 ? WithSides(path) : ShotMatte.Open(path, journal.Progress, journal.Cancel);
        journal.Warn(ShotMatte.Faults(path));
        MatteRows dressed = own.Dressing.Apply(matte, path);
        return own.IsOverNothing ? Solidity.ForCutout(dressed, ground: Vector3.One) : dressed;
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
        if (look.Dressing.Lighting is not null)
            throw new CaptureRigException(
                $"{cutout} is a cutout, which has no map of where its rays land, so it cannot be lit afterwards. "
                    + "Give the matte that \"solve\" wrote, or leave out `Light`."
            );
        if (request.Sides.Count > 0)
            throw new CaptureRigException(
                $"{cutout} is a cutout, which mirrors no side screens. Give the matte that \"solve\" wrote, or leave out `Sides`."
            );
        if (look.Each || look.Dressing.Revises)
            throw new CaptureRigException(
                $"{cutout} is a cutout, which does not keep its own light apart from what it lets through, so it cannot be revised. "
                    + "Give the matte that \"solve\" wrote."
            );
        if (look.Dressing.Floor.IsDrawn)
            throw new CaptureRigException(
                $"{cutout} is a cutout, and a shadow and a reflection are drawn only under a matte. "
                    + "Give the matte that \"solve\" wrote, or leave out `Shadow` and `Reflection`."
            );
    }
}
