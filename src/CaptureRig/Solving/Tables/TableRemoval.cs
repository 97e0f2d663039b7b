using CaptureRig.Imaging;
using CaptureRig.Mattes;
using CaptureRig.Solving.Finding;

namespace CaptureRig.Solving.Tables;

/// <summary>Takes the stand out of a solved matte's outline, and lays the object's reflection and shadow behind it.</summary>
/// <param name="Cover">Above zero where the stand is, on the grid that it was compared on.</param>
/// <param name="Crossing">The outline there.</param>
/// <param name="Layer">Its <see cref="Appearance.Through"/> is what the layer hides, and its own light what it adds.</param>
/// <param name="Step">The matte's pixels along the side of one of that grid's.</param>
internal sealed record TableRemoval(Image Cover, Crossing Crossing, Appearances Layer, int Step)
{
    private bool IsCalibrated { get; init; }

    public static TableRemoval Of(Scene scene, FoundTable table, Parting parting, int step)
    {
        Func<Image, Image> lay = table.View.ToGrid();
        Image covered = lay(table.Shot.Cover);
        Image cover = covered.Map(pixel => scene.Outline?.IsInside(pixel, 0) == false ? 0 : covered.Samples[pixel]);
        Image objects = lay(parting.Objects);
        Image hidden = scene.Mask.ToImage(scene.Grid);
        bool IsObject(int pixel) => (cover.Samples[pixel] > 0 ? objects : hidden).Samples[pixel] > 0.5f;
        var crossing = Crossing.Find(scene, parting.Bare.Look.Each(lay), cover, IsObject, table.View.Fineness);
        return new(cover, crossing, parting.Layer.Each(lay), step) { IsCalibrated = table.Shot.Calibrated is not null };
    }

    /// <summary>Whether anything of the object can be at a pixel of the grid.</summary>
    public bool Leaves(int pixel) => Cover.Samples[pixel] <= 0 || Crossing.Depth.Samples[pixel] > -Crossing.Reach;

    public MatteRows Apply(MatteRows matte)
    {
        Image laid = Cover
            .Map(pixel => Layer.Through.Rgb[pixel] != default || Layer.Own.Rgb[pixel] != default ? 1 : 0)
            .Morph(OpenCvSharp.MorphTypes.Dilate, 1, OpenCvSharp.MorphShapes.Rect);
        void Fill(int y, MatteRow solved, MatteRow row)
        {
            int first = y / Step * Cover.Width;
            if (!Cover.Samples.AsSpan(first, Cover.Width).ContainsAnyExcept(0f))
            {
                row.CopyFrom(solved);
                return;
            }
            ReadOnlySpan<ObjectPixel> rest = solved.Pixels;
            for (int cell = 0; cell < Cover.Width; cell++)
            {
                bool isCovered = Cover.Samples[first + cell] > 0;
                bool isLaid = isCovered && laid.Samples[first + cell] > 0;
                for (
                    int x = cell * Step;
                    x < (cell + 1) * Step && (isLaid || (!rest.IsEmpty && rest[0].X / Step == cell));
                    x++
                )
                {
                    ObjectPixel? pixel = !rest.IsEmpty && rest[0].X == x ? rest[0] : null;
                    rest = pixel is null ? rest : rest[1..];
                    if (isCovered)
                        AddCovered(x, y, pixel, solved, row);
                    else if (pixel is { } elsewhere)
                        row.Add(elsewhere, solved.LobesOf(elsewhere));
                }
            }
        }

        return matte
            .Change(Fill, added: new(0, 0, matte.Width, matte.Height))
            .Noting(Matte.TableNote, IsCalibrated ? Matte.CalibratedTable : Matte.FoundTable);
    }

    /// <summary>How much of one of the matte's pixels is not stand. A finer matte has a sharper outline.</summary>
    public float ObjectShare(int x, int y)
    {
        const float Sharpest = 2.5f,
            Noise = 0.03f;
        if (Cover.Colour(x / Step, y / Step).X <= 0)
            return 1;
        float steepness = Math.Min(Step, Sharpest) / (1 - 2 * Noise);
        return Math.Clamp(0.5f + steepness * (Crossing.Shares.Bilinear(PlaceOf(x, y)).X - 0.5f), 0, 1);
    }

    private Vector2 PlaceOf(int x, int y) => (new Vector2(x, y) + new Vector2(0.5f)) / Step - new Vector2(0.5f);

    private void AddCovered(int x, int y, ObjectPixel? solved, MatteRow from, MatteRow to)
    {
        float share = ObjectShare(x, y);
        var (hidden, added) = Layer.At(PlaceOf(x, y));
        if (solved is not { } pixel || share == 0)
        {
            to.AddOnStand(x, y, added, hidden);
            return;
        }
        ReadOnlySpan<Lobe> lobes = from.LobesOf(pixel);
        if (share == 1)
        {
            to.Add(pixel, lobes);
            return;
        }
        var mixed = new Appearance(Matte.Total(lobes), pixel.Foreground);
        Appearance part = (mixed + Crossing.Contrast.At(PlaceOf(x, y)) * (1 - share)) * share;
        Vector3 kept = part.Through.Positive() / Vector3.Max(mixed.Through, new(1e-4f));
        Lobe[] ofObject = Array.ConvertAll(lobes.ToArray(), lobe =>
            lobe with
            {
                Transmittance = lobe.Transmittance * kept,
            }
        );
        var past = new Lobe(new(1 - share), new(x, y), default);
        Seam.Join(
            to,
            pixel with
            {
                Foreground = part.Own.Positive(),
            },
            Lobe.WithAnother(ofObject, kept: 1, past),
            added,
            hidden
        );
    }
}
