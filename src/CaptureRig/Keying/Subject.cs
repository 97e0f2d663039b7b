namespace CaptureRig.Keying;

/// <summary>What is known of the subject's colour, which makes one photograph enough.</summary>
public enum Subject
{
    /// <summary>It is grey, from black to white.</summary>
    Grey,

    /// <summary>It is flesh: red, with half as much green and blue.</summary>
    Flesh,

    /// <summary>It has none of the screen's strongest channel.</summary>
    NoBlue,
}
