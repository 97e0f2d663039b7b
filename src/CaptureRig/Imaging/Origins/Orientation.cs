namespace CaptureRig.Imaging.Origins;

/// <summary>One of Exif's eight ways in which a picture of this stored size is turned or mirrored.</summary>
internal readonly record struct Orientation(int Code, int StoredWidth, int StoredHeight)
{
    public int Width => IsTransposed ? StoredHeight : StoredWidth;

    public int Height => IsTransposed ? StoredWidth : StoredHeight;

    private bool IsTransposed => Code >= 5;

    private bool IsMirrored => Code is 2 or 4 or 5 or 7;

    /// <summary>The same way up; and with left and right swapped, if that is needed to mirror the picture or not to.</summary>
    public Orientation Mirroring(bool mirrors) =>
        mirrors == IsMirrored ? this : this with { Code = Code % 2 == 1 ? Code + 1 : Code - 1 };

    public Vector2 ToStored(Vector2 upright) => Flip(Transpose(upright));

    public Vector2 ToUpright(Vector2 stored) => Transpose(Flip(stored));

    private Vector2 Transpose(Vector2 at) => IsTransposed ? new(at.Y, at.X) : at;

    private Vector2 Flip(Vector2 at) =>
        new(
            Code is 2 or 3 or 7 or 8 ? StoredWidth - 1 - at.X : at.X,
            Code is 3 or 4 or 6 or 7 ? StoredHeight - 1 - at.Y : at.Y
        );
}
