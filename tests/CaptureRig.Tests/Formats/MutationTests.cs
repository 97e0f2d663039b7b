using System.Text;
using System.Text.Json.Nodes;
using CaptureRig.Calibration;
using CaptureRig.Compositing;
using CaptureRig.Imaging;
using CaptureRig.Imaging.Formats.Exr;
using CaptureRig.Mattes;
using CaptureRig.Patterns;
using CaptureRig.Rigs;
using CaptureRig.Shots;
using CaptureRig.Solving;

namespace CaptureRig.Tests.Formats;

/// <summary>
/// A damaged file is either used or refused with a message that names it. Any other exception fails the test.
/// </summary>
public sealed class MutationTests : Bench
{
    private static readonly string[] Surprises =
    [
        "null",
        "0",
        "1",
        "-1",
        "0.5",
        "3",
        "63",
        "2000",
        "16384",
        "2147483648",
        "1e30",
        "-1e308",
        "1e-30",
        "true",
        "[]",
        "{}",
        "[[0]]",
        "\"\"",
        "\"NaN\"",
        "\"../x\"",
        "\"\\u0000\"",
        "\"gray\"",
        "\"solid\"",
        "\"calibration\"",
    ];

    private readonly Random random = new(7);

    [Theory]
    [InlineData("")]
    [InlineData("--compression piz")]
    [InlineData("--compression rle --tile 32 32")]
    [InlineData("--compression none")]
    [Trait(Speed, Slow)]
    public void A_matte(string rewrite)
    {
        if (rewrite.Length > 0)
            Outside([
                "oiiotool",
                Stored("matte.exr"),
                "--cut",
                "48x40+80+30",
                .. rewrite.Split(' '),
                "-o",
                At("whole.exr"),
            ]);
        byte[] whole = File.ReadAllBytes(rewrite.Length > 0 ? At("whole.exr") : Stored("matte.exr"));
        var background = Landscape.Paint(60, 40);
        int handedOn = 0;
        void Use()
        {
            // A file that seems to be of an unusual kind goes to oiiotool, which is slow to start. One of them is enough.
            using (FileStream file = File.OpenRead(At("matte.exr")))
            {
                if (ExrReader.ReadHeaders(file, file.Name)[0].Unusual is not null && ++handedOn > 1)
                    return;
            }
            Matte.Load(At("matte.exr")).Over(background);
        }

        Survives(At("matte.exr"), 200, () => Damage(whole, random.Next(2) == 0 ? 2000 : whole.Length), Use);
    }

    [Fact]
    public void A_rig() =>
        SurvivesEdits(Stored("rig.json"), At("rig.json"), 400, () => Sequence.For(Rig.Load(At("rig.json")), null));

    [Theory]
    [InlineData("standard")]
    [InlineData("gray")]
    [InlineData("solid")]
    public void A_recipe(string name) =>
        SurvivesEdits(Path.Combine(Repository, "patterns", $"{name}.json"), At("recipe.json"), 200, () =>
        {
            var sequence = Sequence.For(Rig.Load(Stored("rig.json")), At("recipe.json"));
            sequence.Render(Math.Max(0, sequence.Count - 2));
        });

    [Fact]
    [Trait(Speed, Slow)]
    public void A_manifest()
    {
        string shot = Copy(Stored("shot"), "shot");
        string whole = Shot.Open(shot).Fingerprint;
        SurvivesEdits(
            Stored("shot/shot.json"),
            At("shot/shot.json"),
            200,
            () =>
            {
                if (Shot.Open(shot) is var opened && opened.Fingerprint != whole)
                    Solver.Solve(opened, new() { Scale = 0.25 });
            },
            named: shot
        );
    }

    [Fact]
    [Trait(Speed, Slow)]
    public void A_calibration()
    {
        string folder = Copy(Stored("calibration"), "calibration");
        string plate = Directory.GetFiles(folder, "*.exr").Single();
        string whole = RigCalibration.Load(folder).Fingerprint;
        void Use(bool always)
        {
            if (RigCalibration.Load(folder) is var loaded && (always || loaded.Fingerprint != whole))
                Solver
                    .Solve(Shot.Open(Stored("shot")), new() { Calibration = loaded, Scale = 0.25 })
                    .Matte.Over(Landscape.Paint(60, 40));
        }

        byte[] bytes = File.ReadAllBytes(plate);
        Survives(plate, 40, () => Damage(bytes, bytes.Length), () => Use(always: true), named: folder);
        File.WriteAllBytes(plate, bytes);
        SurvivesEdits(
            Stored("calibration/calibration.json"),
            At("calibration/calibration.json"),
            250,
            () => Use(always: false),
            named: ""
        );
    }

    private static void Survives(string path, int count, Func<byte[]> mutant, Action use, string named = null)
    {
        int refused = 0;
        for (int i = 0; i < count; i++)
        {
            File.WriteAllBytes(path, mutant());
            try
            {
                use();
            }
            catch (CaptureRigException error)
            {
                Assert.Contains(named ?? path, error.Message);
                refused++;
            }
        }
        AtLeast(count / 10, refused);
    }

    private void SurvivesEdits(string original, string path, int count, Action use, string named = null)
    {
        byte[] whole = File.ReadAllBytes(original);
        Survives(path, count, () => random.Next(5) == 0 ? Damage(whole, whole.Length) : Edit(whole), use, named);
    }

    /// <summary>Cuts the file off, or changes a few bytes among its first <paramref name="within"/>.</summary>
    private byte[] Damage(byte[] whole, int within)
    {
        if (random.Next(8) == 0)
            return whole[..random.Next(whole.Length)];
        byte[] bytes = [.. whole];
        for (int n = random.Next(1, 5); n > 0; n--)
            bytes[random.Next(within)] = (byte)(
                random.Next(4) switch
                {
                    0 => 0,
                    1 => 0xFF,
                    2 => 0x7F,
                    _ => random.Next(256),
                }
            );
        return bytes;
    }

    /// <summary>Walks down the JSON at random, and removes or replaces what it comes to.</summary>
    private byte[] Edit(byte[] whole)
    {
        JsonNode root = JsonNode.Parse(whole);
        JsonNode parent = root;
        int Pick(JsonNode node) => random.Next(node is JsonArray list ? list.Count : node.AsObject().Count);
        int at = Pick(parent);
        while (parent[at] is JsonObject { Count: > 0 } or JsonArray { Count: > 0 } && random.Next(5) > 0)
            at = Pick(parent = parent[at]);
        if (random.Next(6) > 0)
            parent[at] = JsonNode.Parse(Surprises[random.Next(Surprises.Length)]);
        else if (parent is JsonArray list)
            list.RemoveAt(at);
        else
            parent.AsObject().RemoveAt(at);
        return Encoding.UTF8.GetBytes(root.ToJsonString());
    }
}
