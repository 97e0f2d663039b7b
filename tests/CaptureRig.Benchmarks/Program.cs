using CaptureRig.Benchmarks;
using CaptureRig.Numerics;
using OpenCvSharp;

// The baseline of the rows that read photographs, run as a process of its own as the tool is.
if (args is ["only-decode", var folder])
{
    string[] files = Directory.GetFiles(folder);
    Cores.For(files.Length, i => Cv2.ImDecode(File.ReadAllBytes(files[i]), ImreadModes.AnyColor).Dispose());
    return 0;
}

if (args is ["only-files", var matte, var background, var output])
{
    FullResolution.OnlyFiles(matte, background, output);
    return 0;
}

var parts = new Dictionary<string, Action>
{
    ["sequences"] = Accuracy.Sequences,
    ["solve"] = Speed.SolveAndImport,
    ["products"] = FullResolution.Products,
    ["camera"] = FullResolution.SolveLargeObject,
    ["larger"] = FullResolution.SolveLarger,
    ["composite"] = FullResolution.Composite,
    ["review"] = () => Review.Run().GetAwaiter().GetResult(),
    ["live"] = FullResolution.LivePreview,
    ["video"] = Speed.ImportVideo,
    ["ramp"] = Speed.RampVideo,
    ["decode"] = Speed.Decode,
    ["patterns"] = Speed.DecodePatterns,
    ["start"] = Speed.StartUp,
    ["scaling"] = Speed.Scaling,
    ["pull"] = Speed.LargePull,
    ["animate"] = Lakeside.Animate,
    ["loops"] = Loops.Run,
};
if (args.Except(parts.Keys).Any())
{
    Console.Error.WriteLine($"Name any of {string.Join(", ", parts.Keys)}, or nothing for all.");
    return 2;
}
Console.WriteLine(
    $"{Environment.ProcessorCount} cores, {Vector<float>.Count} floats a vector, .NET {Environment.Version}"
);
foreach (string part in args.Length > 0 ? args : [.. parts.Keys])
    parts[part]();
return 0;
