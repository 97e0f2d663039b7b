namespace CaptureRig.Imaging.Formats;

/// <summary>The fields that are read here, as TIFF 6.0, Exif and DNG number them.</summary>
internal enum TiffTag : uint
{
    Width = 256,
    Height = 257,
    PhotometricInterpretation = 262,
    Make = 271,
    Model = 272,
    StripOffsets = 273,
    Orientation = 274,
    StripByteCounts = 279,
    Software = 305,
    Artist = 315,
    TileOffsets = 324,
    TileByteCounts = 325,
    SubDirectories = 330,
    ExtraSamples = 338,
    Copyright = 33432,
    ExifDirectory = 34665,
    GpsDirectory = 34853,
    DateTimeOriginal = 36867,
    DngVersion = 50706,
}
