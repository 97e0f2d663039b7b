using System.Net;
using System.Net.Http.Json;
using System.Text.Json.Nodes;
using CaptureRig.Imaging;
using CaptureRig.Rigs;
using CaptureRig.Web;

namespace CaptureRig.Tests.Web;

public sealed class ServerTests : Bench
{
    private ConsoleServer server;
    private HttpClient client;

    [Theory]
    [InlineData("Host", "rebound.example")]
    [InlineData("Host", "127.0.0.1.example")]
    [InlineData("Origin", "http://elsewhere.example")]
    [InlineData("Origin", "http://127.0.0.1:1")]
    [InlineData("Origin", "null")]
    [InlineData("Sec-Fetch-Site", "cross-site")]
    public async Task Another_site_is_refused(string header, string value)
    {
        Start();
        client.DefaultRequestHeaders.Add(header, value);
        Assert.Equal(HttpStatusCode.Forbidden, (await client.GetAsync("api/state")).StatusCode);
        Assert.Equal(
            HttpStatusCode.Forbidden,
            (await client.PostAsJsonAsync("api/shoot", new { name = "a" })).StatusCode
        );
        Assert.False(Directory.Exists(At("shots")));
    }

    [Fact]
    public async Task Listening_needs_the_token_which_then_rides_in_a_cookie()
    {
        Start(listen: IPAddress.Loopback);
        Assert.Matches(@"\?token=[0-9a-f]{32}$", server.Addresses[0]);
        foreach (string route in new[] { "/", "api/state", "api/state?token=wrong" })
            Assert.Equal(HttpStatusCode.Unauthorized, (await client.GetAsync(route)).StatusCode);
        Assert.Contains("CaptureRig", await client.GetStringAsync(server.Addresses[0]));
        Assert.Equal(HttpStatusCode.OK, (await client.GetAsync("api/state")).StatusCode);
    }

    [Fact]
    public async Task No_route_leaves_the_shots_folder_or_sets_the_camera()
    {
        Start();
        Studio.Solved().Matte.Save(Path.Combine(Copy(Studio.Shot().Folder, "outside"), "matte.exr"));
        Directory.CreateSymbolicLink(Path.Combine(Folder("shots"), "linked"), At("outside"));
        File.CreateSymbolicLink(
            Path.Combine(Copy(Studio.Shot().Folder, "shots/borrowed"), "matte.exr"),
            At("outside/matte.exr")
        );
        foreach (
            string name in new[]
            {
                "..%2Foutside",
                "..%5Coutside",
                "linked",
                "borrowed",
                Uri.EscapeDataString(At("outside")),
            }
        )
            Assert.InRange((int)(await client.GetAsync($"api/shots/{name}/matte.exr")).StatusCode, 400, 499);
        object[] shoots =
        [
            new { name = "../escaped" },
            new { name = At("escaped") },
            new { name = ".." },
            new { name = "a", sequence = Write("own.json", """{ "code": "solid" }""") },
            new { name = "a", camera = new { command = "touch" } },
        ];
        foreach (object shoot in shoots)
            Assert.Equal(
                HttpStatusCode.UnprocessableEntity,
                (await client.PostAsJsonAsync("api/shoot", shoot)).StatusCode
            );
        Assert.Equal(
            ["borrowed", "linked"],
            Directory.GetFileSystemEntries(At("shots")).Select(Path.GetFileName).Order()
        );
    }

    [Fact]
    public async Task Uploads_have_a_limit_and_must_be_a_mask_of_the_matte()
    {
        Start();
        Studio.Solved().Matte.Save(Path.Combine(Copy(Studio.Shot().Folder, "shots/a"), "matte.exr"));
        client.DefaultRequestHeaders.ExpectContinue = true;
        async Task<int> Put(byte[] body) =>
            (int)(await client.PutAsync("api/shots/a/garbage.png", new ByteArrayContent(body))).StatusCode;
        Assert.Equal(413, await Put(new byte[ConsoleServer.UploadLimit + 1]));
        Assert.Equal(422, await Put([1, 2, 3]));
        Assert.Equal(422, await Put(ImageFile.Encode(new(10, 10, 1), ".png", 8)));
        Assert.Equal(200, await Put(ImageFile.Encode(new(360, 220, 1), ".png", 8)));
    }

    [Fact]
    [Trait(Speed, Slow)]
    public async Task A_second_shoot_is_refused_and_a_cancelled_one_resumes()
    {
        Start();
        (
            await client.PostAsJsonAsync("api/shoot", new { name = "a", sequence = "multipath" })
        ).EnsureSuccessStatusCode();
        foreach (string route in new[] { "shoot", "calibrate" })
        {
            var second = await client.PostAsJsonAsync($"api/{route}", new { name = "b" });
            Assert.Equal(HttpStatusCode.Conflict, second.StatusCode);
            Assert.Contains("is being shot", await second.Content.ReadAsStringAsync());
        }
        await Until(state => state["shots"].AsArray().Count > 0 && (int)state["shots"][0]["taken"] > 1);
        await client.PostAsync("api/cancel", null);
        Assert.InRange((int)(await Until(state => state["job"] is null))["shots"][0]["taken"], 2, 99);
        await client.PostAsJsonAsync("api/resume", new { name = "a" });
        AtLeast(35, (double)(await Until(state => state["job"] is null))["shots"][0]["selfCheck"]);
        Assert.Equal(
            HttpStatusCode.Conflict,
            (await client.PostAsJsonAsync("api/shoot", new { name = "a" })).StatusCode
        );
    }

    [Fact]
    public void A_port_in_use_is_explained()
    {
        Start();
        Assert.Contains("--port", Fails("console", "--rig", RigFile(), "--port", $"{client.BaseAddress.Port}"));
    }

    public override void Dispose()
    {
        client?.Dispose();
        server?.Dispose();
        base.Dispose();
    }

    private void Start(IPAddress listen = null)
    {
        server = new(new(Rig.Load(RigFile()), At("shots"), At("calibration"), 0, listen));
        client = new(new SocketsHttpHandler { UseProxy = false, Expect100ContinueTimeout = TimeSpan.FromMinutes(1) })
        {
            BaseAddress = new(server.Addresses[0].Split('?')[0]),
        };
    }

    private async Task<JsonNode> Until(Func<JsonNode, bool> condition)
    {
        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(3));
        JsonNode state;
        while (!condition(state = await client.GetFromJsonAsync<JsonNode>("api/state", patience.Token)))
            await Task.Delay(50);
        return state;
    }
}
