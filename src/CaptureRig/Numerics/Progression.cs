namespace CaptureRig;

/// <summary>How far a long job has come.</summary>
/// <param name="Activity">What is being done, in words for the user.</param>
/// <param name="Done">Units finished.</param>
/// <param name="Total">Units in this activity.</param>
public readonly record struct Progression(string Activity, int Done, int Total);
