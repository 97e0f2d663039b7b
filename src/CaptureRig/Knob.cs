namespace CaptureRig;
internal static class Knob { public static double Of(string n, double d) => Environment.GetEnvironmentVariable(n) is { } s ? double.Parse(s, System.Globalization.CultureInfo.InvariantCulture) : d; public static void Say(string s) { if (Environment.GetEnvironmentVariable("DBG") is not null) Console.Error.WriteLine("DBG " + s); } }
