using CaptureRig.Numerics;
using CaptureRig.Patterns;

namespace CaptureRig.Developing.Measuring;

/// <summary>The photographs that a study may look at.</summary>
/// <param name="Sequence">What was shown.</param>
/// <param name="Geometry">What the photographs are registered under.</param>
/// <param name="Open">Gives a frame's photograph, for the caller to dispose of. The opening ones are asked for often.</param>
/// <param name="Cancel">Stops it.</param>
internal sealed record StudySource(
    Sequence Sequence,
    Geometry Geometry,
    Func<int, Registered> Open,
    CancellationToken Cancel
)
{
    /// <summary>The dark frame, the black one and the first bright one, with which every sequence opens.</summary>
    public const int OpeningFrames = 3;

    /// <summary>How many may be opened together.</summary>
    public int AtOnce { get; init; } = 1;

    /// <summary>The frames before this one have been photographed.</summary>
    public int Taken { get; init; } = int.MaxValue;

    /// <summary>Frames that are best not looked at, if others will do.</summary>
    public IReadOnlyList<int> Spoilt { get; init; } = [];

    /// <summary>Told of each photograph that has been looked at: how many, and of how many.</summary>
    public IProgress<Progression>? Progress { get; init; }

    public static StudySource Of(ShotPhotos photos, IProgress<Progression>? progress, CancellationToken cancel) =>
        new(photos.Shot.Sequence, photos.Geometry, frame => photos.OpenBest(frame, SizeFor(photos, frame)), cancel)
        {
            AtOnce = photos.MostAtOnce(),
            Taken = photos.Shot.Missing.FirstOrDefault(photos.Shot.Sequence.Count),
            Progress = progress,
        };

    /// <summary>Makes something of each frame's photograph, on several threads.</summary>
    public T[] Visit<T>(int[] frames, Func<int, Registered, T> look)
    {
        var results = new T[frames.Length];
        void One(int n)
        {
            using Registered photograph = Open(frames[n]);
            results[n] = look(frames[n], photograph);
        }

        Cores.Tracked("Studying the camera", frames.Length, Progress, One, AtOnce, Cancel);
        return results;
    }

    /// <summary>Only those with halftones on the backdrop need all of a fine camera's pixels, and a bracket's are compared whole.</summary>
    public static PhotoSize SizeFor(ShotPhotos photos, int frame)
    {
        // Photograph pixels to a display pixel.
        const float FineEnoughToHalve = 2.2f;
        bool hasHalftones = photos.Shot.Sequence.Patterns[frame] is Halftone or Chart { Kind: ChartKind.Pale };
        bool isBracket = photos.Shot.Exposures(frame).Count > 1;
        return frame < OpeningFrames || hasHalftones || isBracket || photos.Fineness < FineEnoughToHalve
            ? PhotoSize.Whole
            : PhotoSize.Half;
    }
}
