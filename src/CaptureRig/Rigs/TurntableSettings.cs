using CaptureRig.Files;

namespace CaptureRig.Rigs;

/// <summary>The <c>turntable</c> section of a rig file.</summary>
/// <param name="Command">The program that turns it by one step, and its arguments.</param>
/// <param name="Steps">Shots in a whole turn.</param>
/// <param name="Settle">The wait for the object to come to rest.</param>
/// <param name="Timeout">How long one step may take.</param>
internal sealed record TurntableSettings(IReadOnlyList<string> Command, int Steps, TimeSpan Settle, TimeSpan Timeout)
{
    public const int MostSteps = 360;

    /// <summary>Null if there is none.</summary>
    public static TurntableSettings? Read(JsonField json)
    {
        const int UsualSteps = 24;
        const double Hour = 3600;
        json.Allow("command", "steps", "settle", "timeout");
        return json.Present
            ? new(
                json["command"].Items(1).ConvertAll(part => part.Text()),
                json["steps"].Int(2, MostSteps, UsualSteps),
                TimeSpan.FromSeconds(json["settle"].Number(0, Hour, 1)),
                TimeSpan.FromSeconds(json["timeout"].Number(0.1, Hour, 120))
            )
            : null;
    }
}
