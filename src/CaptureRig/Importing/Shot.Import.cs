using CaptureRig.Importing;
using CaptureRig.Rigs;

namespace CaptureRig.Shots;

// Users find this on the shot, but the shot's own folder knows nothing of cards and video.
public sealed partial class Shot
{
    /// <summary>
    /// Makes a shot from a folder of photographs or a video, in any order and under any names. They are copied, never
    /// moved.
    /// </summary>
    /// <param name="source">The folder or the video.</param>
    /// <param name="rig">The rig that the frames were made for.</param>
    /// <param name="folder">The new shot's folder.</param>
    /// <param name="sequence">The sequence to take; by default it is recognised from the photographs.</param>
    public static Shot Import(string source, Rig rig, string folder, string? sequence = null) =>
        Importer.Import(source, rig, folder, sequence).Shot;
}
