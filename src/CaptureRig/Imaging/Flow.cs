using OpenCvSharp;

namespace CaptureRig.Imaging;

/// <summary>Optical flow: two channels that say how far each pixel of one frame has moved in another.</summary>
internal static class Flow
{
    /// <summary>Pixels along the longer side at which it is worked out.</summary>
    private const int LongestSide = 960;

    /// <summary>By Farnebäck's method, between two grey pictures with values from 0 to 1.</summary>
    public static Image Between(Image from, Image to, int window = 15)
    {
        int shrink = (Math.Max(from.Width, from.Height) + LongestSide - 1) / LongestSide;
        using Mat first = Levels(from, shrink);
        using Mat second = Levels(to, shrink);
        using var small = new Mat();
        Cv2.CalcOpticalFlowFarneback(
            first,
            second,
            small,
            pyrScale: 0.5,
            levels: 4,
            window,
            iterations: 3,
            polyN: 5,
            polySigma: 1.1,
            0
        );
        small.ConvertTo(small, MatType.CV_32FC2, shrink);
        return from.Through(from.Like(2), (_, flow) => Cv2.Resize(small, flow, flow.Size()));
    }

    /// <summary>Each pixel of the result is the picture's at the end of that pixel's flow.</summary>
    public static Image Along(
        this Image picture,
        Image flow,
        InterpolationFlags interpolation = InterpolationFlags.Linear
    )
    {
        Image places = Of(flow, (x, y) => flow.Xy[y * flow.Width + x] + new Vector2(x, y));
        Image result = flow.Like(picture.Channels);
        places.Through(places, (map, _) =>
            picture.Through(result, (from, to) =>
                Cv2.Remap(from, to, map, new Mat(), interpolation, BorderTypes.Replicate)
            )
        );
        return result;
    }

    /// <summary>The first flow, and then the second from where that ends.</summary>
    public static Image Then(Image first, Image second)
    {
        Image both = second.Along(first);
        System.Numerics.Tensors.TensorPrimitives.Add(both.Samples, first.Samples, both.Samples);
        return both;
    }

    /// <summary>Of a smooth flow: the way back.</summary>
    public static Image Reversed(Image flow)
    {
        const int Rounds = 3;
        Image back = flow.Like();
        for (int round = 0; round < Rounds; round++)
        {
            back = flow.Along(back);
            System.Numerics.Tensors.TensorPrimitives.Negate(back.Samples, back.Samples);
        }
        return back;
    }

    /// <summary>The RMS difference between two pictures' colours around each pixel.</summary>
    public static Image Mismatch(Image one, Image other, double sigma)
    {
        Image squares = Image
            .FromValues(one.Width, one.Height, (x, y) =>
                Vector3.DistanceSquared(one.Colour(x, y), other.Colour(x, y)) / 3
            )
            .Blur(sigma);
        System.Numerics.Tensors.TensorPrimitives.Sqrt(squares.Samples, squares.Samples);
        return squares;
    }

    public static Image Of(Image size, Func<int, int, Vector2> step)
    {
        Image flow = size.Like(2);
        Numerics.Cores.Rows(size.Height, y =>
        {
            for (int x = 0; x < size.Width; x++)
                flow.Xy[y * size.Width + x] = step(x, y);
        });
        return flow;
    }

    /// <summary>In 8 bits, as OpenCV's trackers take a picture.</summary>
    public static Mat Levels(Image grey, int shrink = 1)
    {
        var levels = new Mat();
        Image small = grey.Resize(grey.Width / shrink, grey.Height / shrink);
        small.Through(small, (from, _) => from.ConvertTo(levels, MatType.CV_8U, byte.MaxValue));
        return levels;
    }
}
