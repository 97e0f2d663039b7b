using CaptureRig.Files;
using CaptureRig.Imaging;
using CaptureRig.Shots;
using CaptureRig.Solving;

namespace CaptureRig.Tests.Developing;

[Trait(Speed, Slow)]
public sealed class DecodingOnceTests : Bench
{
    [Fact]
    public void Each_exposure_of_a_bracket_is_decoded_once()
    {
        foreach (var (frame, photo) in Directory.GetFiles(Studio.Photos("quick")).Order().Index())
        {
            Image light = ImageFile.Load(photo);
            foreach (float exposure in new[] { 0.25f, 0.8f })
                File.WriteAllBytes(
                    Path.Combine(Folder("card"), $"{frame:D2}-{100 * exposure:0}.dng"),
                    Tiff.Dng(Image.FromColours(light.Width, light.Height, (x, y) => exposure * light.Colour(x, y)))
                );
        }
        Shot shot = Shot.Import(At("card"), Studio.Rig, At("shot"));
        Assert.Equal(2, shot.Exposures(1).Count);
        using var transcript = new Transcript();
        Solver.Solve(shot);
        Assert.Equal(shot.Photos.Count, transcript.ToString().Split("$ dcraw_emu").Length - 1);
    }
}
