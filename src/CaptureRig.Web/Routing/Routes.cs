using System.Text.Json.Nodes;
using CaptureRig.Files;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using static CaptureRig.Web.Http;

namespace CaptureRig.Web;

/// <summary>The kinds of route that the console has. They serve its own pages, and are not an interface for other programs.</summary>
internal static class Routes
{
    public static string ShotOf(HttpContext context) => Value(context, "shot");

    public static string Value(HttpContext context, string name) => (string)context.Request.RouteValues[name]!;

    /// <summary>From 0 to 1 each way; by default the middle.</summary>
    public static Vector2 PlaceIn(JsonField body, params string[] otherKeys)
    {
        body.Allow(["x", "y", .. otherKeys]);
        return new((float)body["x"].Number(0, 1, 0.5), (float)body["y"].Number(0, 1, 0.5));
    }

    /// <summary>JSON in, and JSON out.</summary>
    public static void Answer(
        this WebApplication app,
        string method,
        string route,
        Func<HttpContext, JsonField, JsonNode> answer
    ) =>
        app.MapMethods($"/api/{route}", [method], async context =>
            await Send(context, answer(context, await ReadJson(context)))
        );

    /// <summary>A command, with nothing to answer.</summary>
    public static void Do(this WebApplication app, string route, Action<JsonField> action) =>
        app.Answer("POST", route, (_, body) =>
        {
            action(body);
            return new JsonObject();
        });

    /// <summary>A command for the shot that the route names.</summary>
    public static void DoToShot(
        this WebApplication app,
        string method,
        string route,
        Action<string, JsonField> action
    ) => app.Answer(method, $"shots/{{shot}}/{route}", (context, body) =>
        {
            action(ShotOf(context), body);
            return new JsonObject();
        });

    /// <summary>A small file of a shot's, for the page to show.</summary>
    public static void Offer(this WebApplication app, string file, Func<string, (byte[] File, string Type)> make) =>
        app.MapGet($"/api/shots/{{shot}}/{file}", context =>
        {
            var (bytes, type) = make(ShotOf(context));
            return Send(context, type, bytes);
        });

    /// <summary>A small file that the page sends for a shot.</summary>
    public static void Accept(this WebApplication app, string file, Action<string, byte[]> store) =>
        app.MapPut($"/api/shots/{{shot}}/{file}", async context =>
        {
            store(ShotOf(context), await ReadBytes(context));
            await Send(context, new JsonObject());
        });
}
