namespace CaptureRig.Solving.Textures;

/// <summary>The best match for every second pixel of the object; null elsewhere.</summary>
internal sealed record MatchField(int Width, int Height, PatchMatch?[] Nodes, PatchScorer Scorer)
{
    public const int Stride = 2;

    /// <summary>A match that costs more is chance.</summary>
    public const float MostCost = 0.5f;

    /// <summary>A match that costs less is a good one.</summary>
    private const float GoodCost = 0.2f;

    /// <summary>Pixels across the texture's smallest blobs.</summary>
    private const int Blob = 6;

    /// <summary>A smooth piece of the map that matches fewer blobs well is chance too.</summary>
    private const int FewestBlobs = 30;

    private static readonly (int X, int Y)[] Ways = [(-1, 0), (0, -1), (1, 0), (0, 1)];

    public PatchMatch? At(int x, int y) => (uint)x < Width && (uint)y < Height ? Nodes[y * Width + x] : null;

    /// <summary>
    /// Drops the pieces of the map that too little speaks for. Where glass magnifies, a patch is nearly plain, and
    /// matches wherever the texture has its colour.
    /// </summary>
    public MatchField WithoutChance()
    {
        PatchMatch?[] kept = [.. Nodes.Select(match => match is null ? match : PatchMatch.Lost)];
        bool[] visited = new bool[Nodes.Length];
        foreach (
            int start in Enumerable.Range(0, Nodes.Length).Where(node => !visited[node] && Nodes[node]?.Cost < MostCost)
        )
        {
            List<int> piece = PieceFrom(start, visited);
            if (BlobsIn(piece) >= FewestBlobs)
                piece.ForEach(node => kept[node] = Nodes[node]);
        }
        return this with { Nodes = kept };
    }

    /// <summary>Glass that shrinks the texture blurs its blobs together, so they are counted in the photograph too.</summary>
    private int BlobsIn(List<int> piece)
    {
        Vector2[] sources =
        [
            .. from node in piece let match = Nodes[node]!.Value where match.Cost < GoodCost select match.Map.Source,
        ];
        return Math.Min(
            sources.DistinctBy(source => Vector2.Round(source / Blob)).Count(),
            sources.Length * Stride * Stride / (Blob * Blob)
        );
    }

    private List<int> PieceFrom(int start, bool[] visited)
    {
        List<int> piece = [start];
        visited[start] = true;
        for (int n = 0; n < piece.Count; n++)
        {
            var (y, x) = Math.DivRem(piece[n], Width);
            foreach (var (dx, dy) in Ways)
            {
                int next = piece[n] + dy * Width + dx;
                if (
                    At(x + dx, y + dy) is not { } other
                    || visited[next]
                    || other.Cost >= MostCost
                    || !Nodes[piece[n]]!.Value.Map.Meets(other.Map, new Vector2(dx, dy) * Stride, slack: 0.5f)
                )
                    continue;
                visited[next] = true;
                piece.Add(next);
            }
        }
        return piece;
    }
}
