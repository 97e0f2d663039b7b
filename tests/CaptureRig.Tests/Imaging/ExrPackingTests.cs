using System.IO.Compression;
using CaptureRig.Imaging.Formats.Exr;
using CsCheck;

namespace CaptureRig.Tests.Imaging;

public class ExrPackingTests
{
    /// <summary>Zeros, an even value, a ramp of floats, or noise; of any even length.</summary>
    private static readonly Gen<(int Kind, byte[] Bytes)> Stretches = Gen.Select(
        Gen.Int[0, 3],
        Gen.Int[1, 700],
        Gen.Int,
        (kind, length, seed) =>
        {
            var random = new Random(seed);
            byte[] bytes = kind switch
            {
                0 => new byte[2 * length],
                1 => Tiff.Bytes([.. Enumerable.Repeat((ushort)seed, length)]),
                2 => Tiff.Bytes([.. Enumerable.Range(0, length).Select(x => (x + 0.5f) / 750)]),
                _ => Tiff.Bytes([.. Enumerable.Range(0, length).Select(_ => (ushort)random.Next(1 << (seed & 15)))]),
            };
            return (kind, bytes);
        }
    );

    [Fact]
    public void Zlib_unpacks_every_block_to_what_was_put_in()
    {
        var packer = new ExrZipPacker();
        ForAll(
            Stretches.Array[1, 12],
            stretches =>
            {
                packer.Clear();
                foreach (var (kind, bytes) in stretches)
                {
                    if (kind == 0)
                        packer.AddZeros(bytes.Length);
                    else
                        packer.Add(bytes, areFloats: kind == 2);
                }
                byte[] whole = [.. stretches.SelectMany(stretch => stretch.Bytes)];
                byte[] packed = packer.Finish();
                byte[] unpacked = [.. packed.Length == whole.Length ? packed : new byte[whole.Length]];
                if (packed.Length < whole.Length)
                    ExrZip.Unpack(packed, unpacked, runLength: false);
                Assert.Equal(whole, unpacked);
            },
            count: 400
        );
    }

    [Fact]
    public void The_checksum_is_zlibs_however_the_bytes_are_split()
    {
        byte[] bytes =
        [
            .. Enumerable.Range(0, 70_001).Select(n => (byte)(255 - n % 7)),
            .. Enumerable.Repeat<byte>(128, 3_000_000),
        ];
        using var stream = new MemoryStream();
        using (var zlib = new ZLibStream(stream, CompressionLevel.Fastest, leaveOpen: true))
            zlib.Write(bytes);
        Adler32 ours = default(Adler32)
            .After(bytes.AsSpan(0, 33))
            .After(bytes.AsSpan(33..70_001))
            .After(128, 3_000_000);
        Assert.Equal(
            System.Buffers.Binary.BinaryPrimitives.ReadUInt32BigEndian(stream.ToArray().AsSpan(^4)),
            ours.Value
        );
    }

    [Fact]
    public void No_code_is_too_long_however_rare_its_symbol()
    {
        var code = HuffmanCode.For([.. Enumerable.Range(0, 28).Select(n => 1 << n)], longest: 14);
        Assert.InRange(code.Lengths.Max(), 1, 14);
        Assert.Equal(1, code.Lengths.Sum(length => Math.Pow(2, -length)));
    }

    [Fact]
    public void Light_is_stored_within_half_a_level_and_rounding_again_changes_nothing() =>
        ForAll(Gen.Float[0, 1], code =>
        {
            float[] light = [CaptureRig.Imaging.Srgb.Decode(code)];
            CaptureRig.Mattes.StoredPrecision.Light.Round(light);
            Assert.Equal(255 * code, 255 * CaptureRig.Imaging.Srgb.Encode(light[0]), 0.5f);
            float once = light[0];
            CaptureRig.Mattes.StoredPrecision.Light.Round(light);
            Assert.Equal(once, light[0]);
        });
}
