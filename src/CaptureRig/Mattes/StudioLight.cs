namespace CaptureRig.Mattes;

/// <summary>The two ways in which a studio draws the edges of clear glass.</summary>
public enum StudioLight
{
    /// <summary>A lit panel between dark flags, which gives dark edges on a light background.</summary>
    BrightField,

    /// <summary>A dark panel between lit strips, which gives light edges on a dark background.</summary>
    DarkField,
}
