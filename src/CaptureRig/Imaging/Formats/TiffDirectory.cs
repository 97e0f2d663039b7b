using System.Globalization;

namespace CaptureRig.Imaging.Formats;

/// <summary>
/// The fields of a TIFF or BigTIFF that libvips does not report: those that tell a camera's RAW file from an ordinary
/// picture, and a whole file from half of one.
/// </summary>
internal sealed class TiffDirectory
{
    private const string TimeFormat = "yyyy:MM:dd HH:mm:ss";

    /// <summary>The photometric interpretations of RAW data.</summary>
    private const long ColourFilterArray = 32803;
    private const long LinearRaw = 34892;

    private long lastOffset;
    private bool hasMake;

    public bool Whole { get; private set; } = true;

    public long Width { get; private set; }

    public long Height { get; private set; }

    /// <summary>Where the last strip or tile ends.</summary>
    public long DataEnd { get; private set; }

    /// <summary>1 to 8; 1 is upright.</summary>
    public int Orientation { get; private set; } = 1;

    public DateTime? Taken { get; private set; }

    public bool FromCamera => hasMake && Software != CreditWriter.Software;

    public string Software { get; private set; } = "";

    /// <summary>Whether the first channel after the colours is of no stated meaning.</summary>
    public bool HasUnlabelledChannel { get; private set; }

    public bool IsRaw { get; private set; }

    /// <summary>Reads as much as makes sense: damaged metadata must not cost a good photograph.</summary>
    public static TiffDirectory Read(byte[] bytes)
    {
        var (fields, tiff) = (new TiffDirectory(), new TiffFile(bytes));
        try
        {
            foreach (TiffField field in tiff.IsTiff ? tiff.Main.Where(field => Enum.IsDefined(field.Tag)) : [])
                fields.ReadField(tiff, field, bytes.Length);
        }
        catch (Exception error) when (TiffFile.IsDamage(error))
        {
            fields.Whole = false;
        }
        return fields;
    }

    public static DateTime? TimeIn(string text) =>
        DateTime.TryParseExact(text, TimeFormat, CultureInfo.InvariantCulture, default, out var time) ? time : null;

    /// <summary>Of a list of values, only the last counts.</summary>
    private void ReadField(TiffFile tiff, TiffField field, int length)
    {
        long last = field.Last;
        switch (field.Tag)
        {
            case TiffTag.Width:
                Width = last;
                break;
            case TiffTag.Height:
                Height = last;
                break;
            case TiffTag.Orientation when last is >= 1 and <= 8:
                Orientation = (int)last;
                break;
            case TiffTag.PhotometricInterpretation:
                IsRaw |= last is ColourFilterArray or LinearRaw;
                break;
            case TiffTag.Make:
                hasMake = true;
                break;
            case TiffTag.Software:
                Software = field.Text;
                break;
            case TiffTag.ExtraSamples:
                HasUnlabelledChannel = field.Value.Value[0] == 0;
                break;
            case TiffTag.StripOffsets or TiffTag.TileOffsets:
                lastOffset = last;
                break;
            case TiffTag.StripByteCounts or TiffTag.TileByteCounts:
                DataEnd = Math.Max(DataEnd, lastOffset + last);
                break;
            // A camera's TIFF whose pictures are in sub-directories is a RAW file, whatever it is called.
            case TiffTag.SubDirectories:
                IsRaw |= FromCamera;
                break;
            case TiffTag.ExifDirectory when last < length - sizeof(long):
                foreach (TiffField time in tiff.FieldsAt(last).Where(own => own.Tag == TiffTag.DateTimeOriginal))
                    Taken = TimeIn(time.Text);
                break;
            case TiffTag.DateTimeOriginal:
                Taken = TimeIn(field.Text);
                break;
            case TiffTag.DngVersion:
                IsRaw = true;
                break;
        }
    }
}
