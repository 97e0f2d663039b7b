using NetVips;
using VipsImage = NetVips.Image;

namespace CaptureRig.Imaging.Formats;

/// <summary>Applies and judges ICC profiles.</summary>
internal static class Profiles
{
    /// <summary>A clip's frames share one profile, and trying it takes longer than reading a small frame.</summary>
    private static Verdict? last;

    /// <summary>Codes with an embedded profile, as linear light.</summary>
    public static VipsImage Linear(VipsImage codes) =>
        codes
            .IccImport(embedded: true, pcs: Enums.PCS.Xyz, intent: Enums.Intent.Relative)
            .Then(xyz => xyz.Colourspace(Enums.Interpretation.Scrgb));

    public static bool IsLikeSrgb(byte[] profile)
    {
        Verdict? verdict = last;
        if (verdict is null || !verdict.Profile.AsSpan().SequenceEqual(profile))
            last = verdict = new(profile, LeavesColoursAlone(profile));
        return verdict.IsLikeSrgb;
    }

    /// <summary>Whether a profile leaves a spread of colours as sRGB has them, to within a level.</summary>
    private static bool LeavesColoursAlone(byte[] profile)
    {
        byte[] levels = [0, 12, 40, 100, 180, 255];
        bool isGrey = profile.AsSpan(16).StartsWith("GRAY"u8);
        byte[] probe = isGrey
            ? levels
            : [.. from r in levels from g in levels from b in levels from code in new[] { r, g, b } select code];
        float[] light = new float[isGrey ? 3 * probe.Length : probe.Length];
        Vips.Lend(probe.AsSpan(), light.Length / 3, 1, Enums.BandFormat.Uchar, lent =>
        {
            using VipsImage tagged = lent.Copy(
                    interpretation: isGrey ? Enums.Interpretation.Bw : Enums.Interpretation.Srgb
                )
                .Then(codes => codes.Mutate(copy => copy.Set(GValue.BlobType, "icc-profile-data", profile)));
            using VipsImage converted = Linear(tagged);
            converted.CopyTo(light.AsSpan());
            return true;
        });
        const float Slack = 0.002f;
        return light
            .Index()
            .All(sample =>
                Srgb.Decode(probe[isGrey ? sample.Index / 3 : sample.Index] / 255f) is var expected
                && Math.Abs(sample.Item - expected) < Slack * (1 + expected)
            );
    }

    private sealed record Verdict(byte[] Profile, bool IsLikeSrgb);
}
