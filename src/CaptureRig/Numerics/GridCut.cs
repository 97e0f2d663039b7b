namespace CaptureRig.Numerics;

/// <summary>
/// The cheapest way to part a grid's pixels into two sets, each pixel being tied to its eight neighbours (Boykov and
/// Kolmogorov, "An Experimental Comparison of Min-Cut/Max-Flow Algorithms", 2004). Two trees grow from the two sides;
/// where they meet, flow is pushed, and the pixels that this cuts off look for new parents.
/// </summary>
internal sealed class GridCut
{
    private const int Ways = 8;

    /// <summary>What stands for a parent: the tree's own root, and none.</summary>
    private const byte Root = Ways,
        Orphan = Ways + 1;

    /// <summary>A pixel's tree. It is also the sign of the pull that roots it there.</summary>
    private const sbyte Free = 0,
        Inside = 1;

    /// <summary>The way back from the nth is the (n + 4)th.</summary>
    private static readonly (int X, int Y)[] Steps =
    [
        (1, 0),
        (1, 1),
        (0, 1),
        (-1, 1),
        (-1, 0),
        (-1, -1),
        (0, -1),
        (1, -1),
    ];

    private readonly int[] offsets;
    private readonly float[] room;
    private readonly float[] pull;
    private readonly sbyte[] tree;
    private readonly byte[] parent;

    /// <summary>The last round in which a pixel was known to reach its root.</summary>
    private readonly int[] rooted;

    private readonly Queue<int> active = [];
    private readonly Queue<int> orphans = [];
    private int round;

    /// <summary>With a border of pixels that are tied to nothing, so that no step needs a check.</summary>
    private GridCut(int stride, int count)
    {
        offsets = Array.ConvertAll(Steps, step => step.Y * stride + step.X);
        room = new float[count * Ways];
        pull = new float[count];
        tree = new sbyte[count];
        parent = new byte[count];
        rooted = new int[count];
    }

    /// <summary>Whether each pixel is inside.</summary>
    /// <param name="width">The grid's.</param>
    /// <param name="height">Likewise.</param>
    /// <param name="gain">What is won by a pixel's being inside; it may be negative.</param>
    /// <param name="tie">The cost of parting two neighbours, given the earlier one first.</param>
    public static bool[] Solve(int width, int height, Func<int, float> gain, Func<int, int, float> tie)
    {
        int stride = width + 2;
        int NodeOf(int pixel) => (pixel / width + 1) * stride + pixel % width + 1;
        var cut = new GridCut(stride, stride * (height + 2));
        for (int pixel = 0; pixel < width * height; pixel++)
        {
            var (y, x) = Math.DivRem(pixel, width);
            cut.Plant(NodeOf(pixel), gain(pixel));
            for (int way = 0; way < Ways / 2; way++)
            {
                var (right, down) = Steps[way];
                if ((uint)(x + right) < width && y + down < height)
                    cut.Tie(NodeOf(pixel), way, tie(pixel, pixel + down * width + right));
            }
        }
        cut.Saturate();
        return [.. Enumerable.Range(0, width * height).Select(pixel => cut.tree[NodeOf(pixel)] == Inside)];
    }

    private static int Back(int way) => (way + Ways / 2) % Ways;

    private void Plant(int node, float gain)
    {
        pull[node] = gain;
        tree[node] = (sbyte)Math.Sign(gain);
        parent[node] = Root;
        if (tree[node] != Free)
            active.Enqueue(node);
    }

    private void Tie(int node, int way, float cost)
    {
        room[node * Ways + way] = cost;
        room[(node + offsets[way]) * Ways + Back(way)] = cost;
    }

    /// <summary>The link by which a tree would grow from a pixel to its neighbour. Flow runs from inside to outside.</summary>
    private int Link(int node, int way, sbyte side) =>
        side == Inside ? node * Ways + way : (node + offsets[way]) * Ways + Back(way);

    private void Saturate()
    {
        while (active.TryDequeue(out int node))
        {
            while (tree[node] != Free && Grow(node) is { } way)
            {
                round++;
                Push(node, way);
                while (orphans.TryDequeue(out int orphan))
                    Adopt(orphan);
            }
        }
    }

    /// <returns>The way to a neighbour in the other tree, if it meets one.</returns>
    private int? Grow(int node)
    {
        sbyte side = tree[node];
        for (int way = 0; way < Ways; way++)
        {
            int next = node + offsets[way];
            if (tree[next] == side || room[Link(node, way, side)] <= 0)
                continue;
            if (tree[next] != Free)
                return way;
            tree[next] = side;
            parent[next] = (byte)Back(way);
            active.Enqueue(next);
        }
        return null;
    }

    private void Push(int node, int way)
    {
        int other = node + offsets[way];
        float flow = Math.Min(room[Link(node, way, tree[node])], Math.Min(RoomToRoot(node), RoomToRoot(other)));
        Use(node, way, tree[node], flow);
        PushFromRoot(node, flow);
        PushFromRoot(other, flow);
    }

    private float RoomToRoot(int node)
    {
        float least = float.MaxValue;
        for (; parent[node] != Root; node += offsets[parent[node]])
            least = Math.Min(least, room[Link(node + offsets[parent[node]], Back(parent[node]), tree[node])]);
        return Math.Min(least, Math.Abs(pull[node]));
    }

    private void PushFromRoot(int node, float flow)
    {
        sbyte side = tree[node];
        while (parent[node] != Root)
        {
            int above = node + offsets[parent[node]];
            if (Use(above, Back(parent[node]), side, flow) <= 0)
                Abandon(node);
            node = above;
        }
        pull[node] -= side * flow;
        if (pull[node] == 0)
            Abandon(node);
    }

    /// <returns>The room that is left in the link.</returns>
    private float Use(int node, int way, sbyte side, float flow)
    {
        room[Link(node, way, (sbyte)-side)] += flow;
        return room[Link(node, way, side)] -= flow;
    }

    private void Abandon(int node)
    {
        parent[node] = Orphan;
        orphans.Enqueue(node);
    }

    private void Adopt(int node)
    {
        sbyte side = tree[node];
        bool Feeds(int way) =>
            tree[node + offsets[way]] == side && room[Link(node + offsets[way], Back(way), side)] > 0;
        for (int way = 0; way < Ways; way++)
        {
            if (!Feeds(way) || !ReachesRoot(node + offsets[way]))
                continue;
            parent[node] = (byte)way;
            return;
        }
        for (int way = 0; way < Ways; way++)
        {
            int next = node + offsets[way];
            if (Feeds(way))
                active.Enqueue(next);
            if (tree[next] == side && parent[next] == Back(way))
                Abandon(next);
        }
        tree[node] = Free;
    }

    private bool ReachesRoot(int start)
    {
        int end = start;
        while (rooted[end] != round && parent[end] < Root)
            end += offsets[parent[end]];
        if (parent[end] == Orphan)
            return false;
        for (int node = start; node != end; node += offsets[parent[node]])
            rooted[node] = round;
        return true;
    }
}
