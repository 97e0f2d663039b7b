namespace CaptureRig.Imaging.Formats;

/// <summary>The fields that <see cref="TiffDirectory"/> reads, as TIFF 6.0, Exif and DNG number them.</summary>
internal enum TiffTag : uint
{
    Width = 256,
    Height = 257,
    PhotometricInterpretation = 262,
    Make = 271,
    StripOffsets = 273,
    Orientation = 274,
    StripByteCounts = 279,
    TileOffsets = 324,
    TileByteCounts = 325,
    SubDirectories = 330,
    ExifDirectory = 34665,
    DateTimeOriginal = 36867,
    DngVersion = 50706,
}
