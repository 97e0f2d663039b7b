using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using CaptureRig.Numerics;

namespace CaptureRig.Solving.Waves;

/// <summary>
/// A Gaussian on the backdrop while it is being fitted. Its spread is the factor [A 0; B C] of a covariance, which is
/// thus never negative.
/// </summary>
internal struct Blob
{
    /// <summary>The unknowns of a free blob: its weight, centre and spread. A straight one's spread is known.</summary>
    public const int FreeUnknowns = 6;
    public const int StraightUnknowns = 3;

    /// <summary>Backdrop pixels. A spread of zero has no slope, and could never grow again.</summary>
    public const float LeastSpread = 0.2f;

    public float Weight;
    public Vector2 Centre;
    public float A,
        B,
        C;

    /// <summary>
    /// Whether this is the backdrop seen straight past a silhouette. Its blur is known and its place nearly so.
    /// </summary>
    public bool Straight;

    public readonly Symmetric2 Covariance => new(A * A, A * B, B * B + C * C);

    public readonly int Unknowns => Straight ? StraightUnknowns : FreeUnknowns;

    public static Blob From(float weight, Vector2 centre, Symmetric2 covariance)
    {
        float a = MathF.Sqrt(Math.Max(covariance.XX, LeastSpread * LeastSpread));
        float b = covariance.XY / a;
        return new()
        {
            Weight = weight,
            Centre = centre,
            A = a,
            B = b,
            C = MathF.Sqrt(Math.Max(covariance.YY - b * b, LeastSpread * LeastSpread)),
        };
    }
}

/// <summary>One explanation of a pixel: a few blobs, and the squared error that they leave.</summary>
internal struct Mixture
{
    public Blobs Items;
    public int Count;
    public float Cost;

    public static Mixture None => new() { Cost = float.MaxValue };

    [System.Diagnostics.CodeAnalysis.UnscopedRef]
    public Span<Blob> Span => MemoryMarshal.CreateSpan(ref Items[0], Count);

    public readonly bool HasStraight => Unknowns % Blob.FreeUnknowns != 0;

    public readonly int Free => Unknowns / Blob.FreeUnknowns;

    public readonly int Unknowns
    {
        get
        {
            int sum = 0;
            for (int i = 0; i < Count; i++)
                sum += Items[i].Unknowns;
            return sum;
        }
    }

    public readonly Mixture With(Blob blob)
    {
        Mixture more = this;
        more.Items[more.Count++] = blob;
        return more;
    }

    public readonly Mixture Without(int index)
    {
        Mixture fewer = this;
        fewer.Items[index] = Items[--fewer.Count];
        return fewer;
    }

    /// <summary>
    /// The index of the blob with this many heavier than it. Of two equal ones, the earlier is heavier.
    /// </summary>
    public readonly int? IndexOfRank(int rank)
    {
        for (int i = 0; i < Count; i++)
        {
            int heavier = 0;
            for (int other = 0; other < Count; other++)
            {
                bool winsTie = Items[other].Weight == Items[i].Weight && other < i;
                if (Items[other].Weight > Items[i].Weight || winsTie)
                    heavier++;
            }
            if (heavier == rank)
                return i;
        }
        return null;
    }

    [InlineArray(Mattes.Lobe.MostPaths)]
    internal struct Blobs
    {
        private Blob first;
    }
}
