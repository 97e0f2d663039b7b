using System.CommandLine;
using CaptureRig.Mattes;

namespace CaptureRig.Cli;

/// <summary>The options that change how a matte looks, which <c>composite</c> and <c>export</c> share.</summary>
internal sealed class MatteLook
{
    private const string AsShot = "shot";
    private const string Background = "background";

    public Option<string> Stand { get; } =
        Options.Text(
            "--stand",
            "keep|drop|N",
            "The object's reflection and shadow on a calibrated stand: kept (the default), dropped, or faded to N of 1."
        );

    public Option<string> Surround { get; } =
        Options.Text(
            "--surround",
            $"{AsShot}|{Background}|COLOUR",
            "What rays that missed the backdrop see: the studio as shot (the default), the background, or a colour."
        );

    /// <summary>Reads the options now, so that a mistyped one is named before any long work.</summary>
    public Func<Matte, Matte> In(ParseResult parsed)
    {
        float strength = parsed.GetValue(Stand)?.ToLowerInvariant() switch
        {
            null or "keep" => 1,
            "drop" => 0,
            _ => (float)parsed.Number(Stand, 0, 1)!,
        };
        Func<Matte, Matte> surround = parsed.GetValue(Surround)?.ToLowerInvariant() switch
        {
            null or AsShot or "as-shot" => matte => matte,
            Background => matte => matte.WithBackgroundAround(),
            var text when Options.Colour(text) is { } colour => matte => matte.WithSurround(colour),
            var text => throw new CaptureRigException(
                $"{Surround.Name} is \"{text}\". Give {AsShot}, {Background}, or a colour: {Imaging.Rgb8.Forms}."
            ),
        };
        return matte => surround(matte.WithStand(strength));
    }
}
