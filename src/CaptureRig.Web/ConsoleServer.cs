using System.Net;
using System.Net.NetworkInformation;
using System.Net.Sockets;
using System.Text.Json.Nodes;
using CaptureRig.Rigs;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace CaptureRig.Web;

/// <summary>What a console serves, and where.</summary>
/// <param name="Rig">The rig, which no request can change.</param>
/// <param name="Shots">The only folder of shots that requests can reach.</param>
/// <param name="Calibration">Where its calibration is kept.</param>
/// <param name="Port">0 takes any free one.</param>
/// <param name="Listen">An address to serve on in place of loopback, which then needs a token.</param>
public sealed record ConsoleSettings(Rig Rig, string Shots, string Calibration, int Port, IPAddress? Listen = null);

/// <summary>The operator's console: one page, and the routes behind it.</summary>
public sealed class ConsoleServer : IDisposable
{
    /// <summary>The largest request, but for pictures and videos. It is a garbage mask's PNG.</summary>
    internal const int UploadLimit = 16 << 20;

    private readonly WebApplication app;
    private readonly Operator session;
    private readonly string[] origins = [];

    /// <summary>Starts to serve.</summary>
    public ConsoleServer(ConsoleSettings settings)
    {
        session = new(settings);
        session.Shelf.LoadNewest();
        string? token = settings.Listen is null ? null : Gate.NewToken();
        // The empty builder reads no configuration, so nothing in the environment can open another address.
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder
            .WebHost.UseKestrelCore()
            .ConfigureKestrel(kestrel =>
            {
                kestrel.Listen(settings.Listen ?? IPAddress.Loopback, settings.Port);
                kestrel.Limits.MaxRequestBodySize = UploadLimit;
                kestrel.AddServerHeader = false;
            });
        builder.Services.AddRoutingCore().AddSingleton<IHostLifetime, CallersLifetime>();
        app = builder.Build();
        var gate = new Gate(token);
        app.Use((context, next) => Serve(context, gate, next));
        string query = token is null ? "" : $"?token={token}";
        new RigRoutes(app, session, (context, page) => $"{OriginFor(context)}/{page}{query}").Map();
        new ShotRoutes(app, session).Map();
        new ReviewRoutes(app, session).Map();
        Page.Map(app);
        try
        {
            app.StartAsync().GetAwaiter().GetResult();
        }
        catch (Exception error) when (error is IOException or SocketException)
        {
            Dispose();
            throw new CaptureRigException(
                $"Cannot listen on {settings.Listen ?? IPAddress.Loopback}, port {settings.Port}: "
                    + "it is in use, or not this machine's. Choose another with --port or --listen.",
                error
            );
        }
        int port = new Uri(app.Urls.First()).Port;
        origins = [.. Reachable(settings.Listen).Select(address => $"http://{new IPEndPoint(address, port)}")];
        Addresses = [.. origins.Select(origin => $"{origin}/{query}")];
    }

    /// <summary>What to open in a browser.</summary>
    public IReadOnlyList<string> Addresses { get; } = [];

    /// <summary>The browser that serves as the backdrop, if one does.</summary>
    internal RemoteScreen Screen => session.Screen;

    /// <summary>Stops any shoot cleanly, and then the server.</summary>
    public void Dispose()
    {
        session.Dispose();
        app.StopAsync(TimeSpan.FromSeconds(2)).GetAwaiter().GetResult();
        ((IDisposable)app).Dispose();
    }

    /// <summary>Where another device finds the console: as this page did, unless that was on this machine.</summary>
    private string OriginFor(HttpContext context) =>
        context.Connection.LocalIpAddress is { } local && !IPAddress.IsLoopback(local)
            ? $"http://{context.Request.Host}"
            : origins[0];

    private static IEnumerable<IPAddress> Reachable(IPAddress? listen) =>
        listen is null ? [IPAddress.Loopback]
        : !listen.Equals(IPAddress.Any) && !listen.Equals(IPAddress.IPv6Any) ? [listen]
        : NetworkInterface
            .GetAllNetworkInterfaces()
            .SelectMany(card => card.GetIPProperties().UnicastAddresses)
            .Select(a => a.Address)
            .Where(a => a.AddressFamily == AddressFamily.InterNetwork)
            .OrderBy(IPAddress.IsLoopback);

    private static async Task Serve(HttpContext context, Gate gate, RequestDelegate next)
    {
        try
        {
            gate.Admit(context);
            await next(context);
        }
        catch (Exception error) when (!context.Response.HasStarted)
        {
            (context.Response.StatusCode, string message) = error switch
            {
                Refusal refusal => (refusal.Status, refusal.Message),
                BadHttpRequestException { StatusCode: 413 } => (
                    413,
                    $"That upload is past the limit of {Http.BodyLimit(context) >> 20} MB."
                ),
                BadHttpRequestException bad => (bad.StatusCode, bad.Message),
                CaptureRigException or Capture.CameraFaultException => (422, Notices.Explain(error)),
                _ => (500, Notices.Explain(error)),
            };
            await Http.Send(context, new JsonObject { ["error"] = message });
        }
    }

    /// <summary>Leaves Ctrl-C to the command line, which stops a shoot cleanly first.</summary>
    private sealed class CallersLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
