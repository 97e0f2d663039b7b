namespace CaptureRig.Files;

/// <summary>
/// A private temporary folder, removed with its contents. No photograph that matters may be kept in one.
/// </summary>
internal sealed class ScratchFolder : IDisposable
{
    public string Path { get; } = Directory.CreateTempSubdirectory("capture-rig-").FullName;

    public string this[string name] => System.IO.Path.Combine(Path, name);

    public void Dispose() => Directory.Delete(Path, recursive: true);
}
