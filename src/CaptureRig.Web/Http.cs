using System.Text;
using System.Text.Json.Nodes;
using CaptureRig.Files;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;

namespace CaptureRig.Web;

/// <summary>Reads requests' bodies, and sends answers.</summary>
internal static class Http
{
    public static Task Send(HttpContext context, JsonNode json) =>
        Send(context, "application/json", Encoding.UTF8.GetBytes(json.ToJsonString()));

    public static Task Send(HttpContext context, string type, byte[] bytes)
    {
        context.Response.ContentType = type;
        context.Response.ContentLength = bytes.Length;
        return context.Response.Body.WriteAsync(bytes).AsTask();
    }

    /// <summary>Sends a file to be saved under its own name. It goes by the disk, since it may be gigabytes.</summary>
    /// <param name="context">The request.</param>
    /// <param name="make">Writes the file into an empty folder, and gives its path.</param>
    public static async Task Download(HttpContext context, Func<string, string> make)
    {
        using var scratch = new ScratchFolder();
        string path = make(scratch.Path);
        context.Response.GetTypedHeaders().ContentDisposition = new("attachment")
        {
            FileNameStar = Path.GetFileName(path),
        };
        context.Response.ContentType = Path.GetExtension(path) == ".html" ? "application/octet-stream" : TypeOf(path);
        context.Response.ContentLength = new FileInfo(path).Length;
        await context.Response.SendFileAsync(path);
    }

    /// <summary>Raises the limit on this request's body.</summary>
    public static void AllowBody(HttpContext context, long bytes) =>
        context.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>().MaxRequestBodySize = bytes;

    public static long? BodyLimit(HttpContext context) =>
        context.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>().MaxRequestBodySize;

    public static async Task<byte[]> ReadBytes(HttpContext context)
    {
        using var body = new MemoryStream();
        await context.Request.Body.CopyToAsync(body);
        return body.ToArray();
    }

    public static async Task<JsonField> ReadJson(HttpContext context)
    {
        byte[] body = await ReadBytes(context);
        return JsonField.Parse(body.Length > 0 ? Encoding.UTF8.GetString(body) : "{}", "The request");
    }

    public static string TypeOf(string file) =>
        Path.GetExtension(file).ToLowerInvariant() switch
        {
            ".html" => "text/html",
            ".css" => "text/css",
            ".js" => "text/javascript",
            ".svg" => "image/svg+xml",
            ".png" => "image/png",
            ".jpg" or ".jpeg" => "image/jpeg",
            ".exr" => "image/x-exr",
            ".mp4" => "video/mp4",
            ".zip" => "application/zip",
            _ => "application/octet-stream",
        };
}
