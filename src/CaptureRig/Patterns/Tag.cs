namespace CaptureRig.Patterns;

/// <summary>What a frame says of itself: 14 bits of sequence, 11 of index and a 15-bit checksum.</summary>
internal readonly record struct Tag(int Sequence, int Index)
{
    public const int Bits = 40,
        Columns = 16,
        Rows = 5;

    /// <summary>
    /// The code value of a lit cell. It is under white because glass picks up the tag, which changes.
    /// </summary>
    public const int Level = 180;

    public static int SequenceNumber(ReadOnlySpan<byte> definition) => Crc15(definition) & 0x3FFF;

    public static Tag? Decode(ulong word)
    {
        var tag = new Tag((int)(word >> 26) & 0x3FFF, (int)(word >> 15) & 0x7FF);
        return tag.Encode() == word ? tag : null;
    }

    /// <summary>
    /// The column and row of a bit's first cell. That cell is lit for 1 and the next for 0, so the light is constant.
    /// </summary>
    public static (int Column, int Row) CellOf(int bit) => (bit * 2 % Columns, bit * 2 / Columns);

    public ulong Encode()
    {
        uint data = (uint)(Sequence << 11 | Index);
        return (ulong)data << 15 | (uint)Crc15([(byte)(data >> 24), (byte)(data >> 16), (byte)(data >> 8), (byte)data]);
    }

    /// <summary>The CAN polynomial, which catches any five wrong bits at this length.</summary>
    private static int Crc15(ReadOnlySpan<byte> bytes)
    {
        int crc = 0x7FFF;
        foreach (byte b in bytes)
        {
            crc ^= b << 7;
            for (int i = 0; i < 8; i++)
                crc = (crc << 1 ^ ((crc & 0x4000) != 0 ? 0x4599 : 0)) & 0x7FFF;
        }
        return crc;
    }
}
