namespace CaptureRig.Imaging.Origins;

/// <summary>The numbers of ITU-T H.273, by which videos, HEIC, AVIF and PNG name a colour space.</summary>
internal static class CodePoints
{
    public const int Unspecified = 2,
        Bt2020 = 9,
        DisplayP3 = 12,
        LinearTransfer = 8,
        Pq = 16,
        Hlg = 18;

    /// <summary>Candelas a square metre: HDR's reference white (ITU-R BT.2408), and each curve's peak.</summary>
    private const float ReferenceWhite = 203,
        PqPeak = 10_000,
        HlgPeak = 1000;

    /// <summary>
    /// From HLG's scene light to a display's. It is applied to each channel, as ffmpeg does: BT.2100 applies it to the
    /// luminance, which ties the channels together in a way that no measured response could undo.
    /// </summary>
    private const float SystemGamma = 1.2f;

    /// <summary>Older standards' primaries and curves are near enough to sRGB's, which players show them as.</summary>
    public static ColourSpace SpaceOf(int primaries, int transfer)
    {
        float[] xy = primaries switch
        {
            Bt2020 => [0.708f, 0.292f, 0.17f, 0.797f, 0.131f, 0.046f, 0.3127f, 0.329f],
            DisplayP3 => [0.68f, 0.32f, 0.265f, 0.69f, 0.15f, 0.06f, 0.3127f, 0.329f],
            _ => ColourSpace.SrgbPrimaries,
        };
        return transfer switch
        {
            Pq => new(xy, DecodePq) { IsHdr = true, Gain = PqPeak / ReferenceWhite },
            Hlg => new(xy, code => MathF.Pow(DecodeHlg(code), SystemGamma))
            {
                IsHdr = true,
                Gain = HlgPeak / ReferenceWhite,
            },
            LinearTransfer => ColourSpace.Linear with { Primaries = xy },
            _ => ColourSpace.Standard with { Primaries = xy },
        };
    }

    /// <summary>SMPTE ST 2084.</summary>
    private static float DecodePq(float code)
    {
        const double M1 = 2610 / 16384.0,
            M2 = 2523 / 32.0,
            C1 = 3424 / 4096.0,
            C2 = 2413 / 128.0,
            C3 = 2392 / 128.0;
        double root = Math.Pow(code, 1 / M2);
        return (float)Math.Pow(Math.Max(0, root - C1) / (C2 - C3 * root), 1 / M1);
    }

    /// <summary>ITU-R BT.2100.</summary>
    private static float DecodeHlg(float code)
    {
        const float A = 0.17883277f,
            B = 0.28466892f,
            C = 0.55991073f;
        return code <= 0.5f ? code * code / 3 : (MathF.Exp((code - C) / A) + B) / 12;
    }
}
