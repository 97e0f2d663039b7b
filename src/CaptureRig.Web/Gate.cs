using System.Net;
using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Http;

namespace CaptureRig.Web;

/// <summary>
/// Who may use the console. It drives a camera and writes files, so no other site, and no other machine without the
/// token, gets past here.
/// </summary>
/// <param name="token">Required of every request, if there is one; without one, only loopback names are taken.</param>
internal sealed class Gate(string? token)
{
    private const string Policy =
        "default-src 'self'; img-src 'self' data: blob:; media-src blob:; frame-ancestors 'none'; base-uri 'none'; form-action 'none'";

    public static string NewToken() => RandomNumberGenerator.GetHexString(32, lowercase: true);

    /// <summary>Throws a <see cref="Refusal"/>, or lets the request through.</summary>
    public void Admit(HttpContext context)
    {
        var request = context.Request;
        var headers = context.Response.Headers;
        headers.ContentSecurityPolicy = Policy;
        headers.XContentTypeOptions = "nosniff";
        headers.CacheControl = "no-store";
        headers["Referrer-Policy"] = "same-origin";
        if (!IsOwnName(request.Host.Host, context.Connection.LocalIpAddress))
            throw new Refusal(403, "This console does not answer to that host name. Use the address that it printed.");
        bool opensPage = request.Path.Value is "/" or $"/{Page.Backdrop}" && HttpMethods.IsGet(request.Method);
        if (
            (request.Headers.Origin.Count > 0 && request.Headers.Origin != $"http://{request.Host}")
            || (!opensPage && request.Headers["Sec-Fetch-Site"].ToString() is "cross-site" or "same-site")
        )
            throw new Refusal(403, "Other sites may not use this console.");
        if (token is null)
            return;
        // Cookies do not tell ports apart, so each console has its own.
        string cookie = $"capture-rig-{context.Connection.LocalPort}";
        if (Matches(request.Query["token"]))
            context.Response.Cookies.Append(cookie, token, new() { HttpOnly = true, SameSite = SameSiteMode.Strict });
        else if (
            !Matches(request.Cookies[cookie])
            && !Matches(request.Headers.Authorization.ToString().Replace("Bearer ", "", StringComparison.Ordinal))
        )
            throw new Refusal(401, "This console needs its token. Open the whole address that it printed.");
    }

    private bool Matches(string? given) =>
        given is not null
        && CryptographicOperations.FixedTimeEquals(Encoding.UTF8.GetBytes(given), Encoding.UTF8.GetBytes(token!));

    /// <summary>Any other name could be one that a hostile site has pointed at this machine.</summary>
    private bool IsOwnName(string host, IPAddress? local)
    {
        if (IPAddress.TryParse(host.Trim('[', ']'), out IPAddress? address))
            return IPAddress.IsLoopback(address)
                || (token is not null && address.MapToIPv6().Equals(local?.MapToIPv6()));
        string[] names = token is null
            ? ["localhost"]
            : ["localhost", Environment.MachineName, $"{Environment.MachineName}.local"];
        return names.Contains(host, StringComparer.OrdinalIgnoreCase);
    }
}

/// <summary>A request that is turned down, with its HTTP status and the words for the page.</summary>
internal sealed class Refusal(int status, string message) : Exception(message)
{
    public int Status => status;
}
