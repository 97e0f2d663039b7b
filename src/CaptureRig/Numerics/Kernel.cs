using System.Runtime.CompilerServices;

namespace CaptureRig.Numerics;

/// <summary>How the few loops that take most of a command's time are compiled.</summary>
internal static class Kernel
{
    /// <summary>
    /// Compiled for this processor at the first call. The command is precompiled, and would otherwise spend much of
    /// its short life in general code: without this, solving takes 10% longer, the default keyer 15% and compositing
    /// 30%. Precompiling nothing instead slows the last two as much. Use it only where the benchmark shows 5%.
    /// </summary>
    public const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;
}
