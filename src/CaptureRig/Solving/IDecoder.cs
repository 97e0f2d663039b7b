using CaptureRig.Mattes;

namespace CaptureRig.Solving;

/// <summary>Turns a sequence's coded frames into lobes. There is one for each code.</summary>
internal interface IDecoder
{
    /// <summary>Null for a code that does not measure sources.</summary>
    Survey? Look(Triangulation solids);

    Matte Decode(Scene scene, IProgress<Progression>? progress, CancellationToken cancel);
}
