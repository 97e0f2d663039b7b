using CaptureRig.Mattes;
using CaptureRig.Solving.Finding;

namespace CaptureRig.Solving.Waves;

/// <summary>
/// Fits a band of rows: brightness first, in a sweep each way so that good answers spread to their neighbours, and then
/// the colours.
/// </summary>
internal sealed class BandFitter
{
    /// <summary>A neighbour is worth trying if its error is smaller by this factor, which noise seldom gives.</summary>
    private const float ClearlyBetter = 1.5f;

    /// <summary>The place in <see cref="fits"/> of a pixel that is not the object's, or not in the band.</summary>
    private const int Outside = 0;

    private readonly Scene scene;
    private readonly Frequencies waves;
    private readonly PixelFitter fitter;
    private readonly LobeColours colours;
    private readonly int top;
    private readonly int bottom;
    private readonly int width;
    private readonly int firstSlot;
    private readonly int endSlot;
    private readonly int anchorSpacing;

    /// <summary>For each pixel of the band, its place in <see cref="fits"/>.</summary>
    private readonly int[] places;
    private readonly Mixture[] fits;
    private readonly bool[] settled;

    public BandFitter(Scene scene, Frequencies waves, PixelFitter fitter, int top, int bottom)
    {
        this.scene = scene;
        this.waves = waves;
        this.fitter = fitter;
        this.top = top;
        this.bottom = bottom;
        colours = new(scene, waves, fitter);
        width = scene.Grid.Width;
        firstSlot = scene.Mask.Row(top).From;
        endSlot = scene.Mask.Row(bottom - 1).To;
        anchorSpacing = Math.Max(1, (int)Math.Round(Math.Sqrt(scene.Grid.Area) / waves.Effort.AnchorsAcross));
        fits = new Mixture[PlaceOf(endSlot)];
        settled = new bool[fits.Length];
        places = new int[endSlot > firstSlot ? (bottom - top) * width : 0];
        for (int slot = firstSlot; slot < endSlot; slot++)
            places[scene.Mask.Pixels[slot] - top * width] = PlaceOf(slot);
    }

    /// <summary>Fills in the band's rows, and counts where single frames miss.</summary>
    public void Fit(MatteRow[] rows, MissTally? tally)
    {
        for (int slot = firstSlot; slot < endSlot; slot++)
            Solve(slot);
        for (int slot = endSlot - 1; slot >= firstSlot; slot--)
            Reconsider(slot);
        for (int y = top; y < bottom; y++)
            rows[y] = ColourRow(y);
        for (int slot = firstSlot; tally is not null && slot < endSlot; slot++)
            Count(slot, tally);
    }

    private void Count(int slot, MissTally tally)
    {
        int pixel = scene.Mask.Pixels[slot];
        var (y, x) = Math.DivRem(pixel, width);
        if (!MissTally.Wants(x, y) || scene.IsClipped(pixel))
            return;
        Span<float> misses = stackalloc float[waves.Measurements];
        fitter.Misses(slot, fits[PlaceOf(slot)], misses);
        tally.Add(x, y, misses, Developing.Noise.BrightnessOf(scene.Transmittance(pixel)));
    }

    private void Solve(int slot)
    {
        int place = PlaceOf(slot);
        if (!fitter.Load(slot))
        {
            settled[place] = true;
            return;
        }
        fits[place] = fitter.Solve(Neighbour(slot, -1, 0), Neighbour(slot, 0, -1), searchInFull: IsAnchor(slot));
        settled[place] = fitter.Mixtures.IsExplained(fits[place]);
    }

    private void Reconsider(int slot)
    {
        if (settled[PlaceOf(slot)])
            return;
        ref Mixture own = ref fits[PlaceOf(slot)];
        ref Mixture right = ref Neighbour(slot, 1, 0);
        ref Mixture below = ref Neighbour(slot, 0, 1);
        bool promising = IsAnchor(slot) || Beats(right, own) || Beats(below, own);
        if (promising && fitter.Load(slot))
            own = fitter.Reconsider(own, right, below);
    }

    private MatteRow ColourRow(int y)
    {
        var row = new MatteRow();
        var (from, to) = scene.Mask.Row(y);
        for (int slot = from; slot < to; slot++)
            colours.Add(slot, fits[PlaceOf(slot)], row);
        row.Trim();
        return row;
    }

    private int PlaceOf(int slot) => Outside + 1 + slot - firstSlot;

    /// <summary>Outside the object or the band, a mixture without blobs.</summary>
    private ref Mixture Neighbour(int slot, int dx, int dy)
    {
        int pixel = scene.Mask.Pixels[slot];
        int inBand = pixel + (dy - top) * width + dx;
        bool exists = (uint)(pixel % width + dx) < width && (uint)inBand < places.Length;
        return ref fits[exists ? places[inBand] : Outside];
    }

    private static bool Beats(in Mixture neighbour, in Mixture own) =>
        neighbour.Count > 0 && ClearlyBetter * neighbour.Cost < own.Cost;

    /// <summary>A square lattice, turned a little so that every row and column has some.</summary>
    private bool IsAnchor(int slot)
    {
        var (y, x) = Math.DivRem(scene.Mask.Pixels[slot], width);
        return waves.Effort.AnchorsAcross == int.MaxValue
            || (x + y * anchorSpacing) % (anchorSpacing * anchorSpacing + 1) == 0;
    }
}
