using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using CaptureRig.Numerics;

namespace CaptureRig.Solving.Waves;

/// <summary>
/// A small least-squares step, formed and solved millions of times without allocating. Only the upper triangle
/// is kept, and with n unknowns column n is the right-hand side. One per thread.
/// </summary>
[SkipLocalsInit]
internal sealed unsafe class NormalEquations
{
    /// <summary>
    /// Whole vectors, with room for the most unknowns, the right-hand side and the overrun of a group of four.
    /// </summary>
    public const int Stride = 32;

    /// <summary>Of an unknown's scale. Rounding could make a smaller pivot negative.</summary>
    private const float LeastPivot = 1e-6f;

    private readonly float[] matrix = new float[Stride * Stride],
        work = new float[Stride * Stride];

    public ref float this[int row, int column] => ref matrix[row * Stride + column];

    /// <summary>
    /// From the Jacobian's n columns and then the residual, each an even <paramref name="length"/> of vectors.
    /// </summary>
    [MethodImpl(Kernel.Hot)]
    public void Form(int n, Vector<float>* columns, nint length)
    {
        fixed (float* rows = matrix)
        {
            for (nint i = 0; i < n; i++)
            {
                Vector<float>* own = columns + i * length;
                for (nint j = i; j <= n; j += 4)
                {
                    Vector<float>* p = columns + j * length;
                    Vector<float>* q = p + length;
                    Vector<float>* r = q + length;
                    Vector<float>* s = r + length;
                    Vector<float> a = default;
                    Vector<float> b = default;
                    Vector<float> c = default;
                    Vector<float> d = default;
                    for (nint v = 0; v < length; v += 2)
                    {
                        Vector<float> x = own[v];
                        Vector<float> y = own[v + 1];
                        a = Vector.MultiplyAddEstimate(y, p[v + 1], Vector.MultiplyAddEstimate(x, p[v], a));
                        b = Vector.MultiplyAddEstimate(y, q[v + 1], Vector.MultiplyAddEstimate(x, q[v], b));
                        c = Vector.MultiplyAddEstimate(y, r[v + 1], Vector.MultiplyAddEstimate(x, r[v], c));
                        d = Vector.MultiplyAddEstimate(y, s[v + 1], Vector.MultiplyAddEstimate(x, s[v], d));
                    }
                    FourSums.Of(a, b, c, d).Store(rows + i * Stride + j);
                }
            }
        }
    }

    /// <summary>
    /// Solves with damping × scale added to the diagonal, by Gauss-Jordan elimination, whose row operations are whole
    /// vectors.
    /// </summary>
    [MethodImpl(Kernel.Hot)]
    public void Solve(int n, float* scale, float damping, float* step)
    {
        int lanes = Vector<float>.Count;
        int last = n / lanes * lanes;
        fixed (
            float* given = matrix,
                rows = work
        )
        {
            float* end = rows + n * Stride;
            for (int at = 0; at <= last; at += lanes)
            {
                for (int i = at; i < n * Stride; i += Stride)
                    Vector.Load(given + i).Store(rows + i);
            }
            for (int k = 0; k < n; k++)
            {
                float* pivot = rows + k * Stride;
                float inverse = 1 / float.MaxNative(pivot[k] + damping * scale[k], LeastPivot * scale[k]);
                step[k] = inverse;
                // The vector that holds column k goes last, since the rows above take their factors from it.
                for (int at = last; at + lanes > k; at -= lanes)
                {
                    Vector<float> less = Vector.Load(pivot + at) * -inverse;
                    for (float* row = pivot + Stride, factor = pivot + k + 1; row < end; row += Stride, factor++)
                        Vector.MultiplyAddEstimate(less, new(*factor), Vector.Load(row + at)).Store(row + at);
                    for (float* row = rows; row < pivot; row += Stride)
                        Vector.MultiplyAddEstimate(less, new(row[k]), Vector.Load(row + at)).Store(row + at);
                }
            }
            for (int i = 0; i < n; i++)
                step[i] *= rows[i * Stride + n];
        }
    }
}
