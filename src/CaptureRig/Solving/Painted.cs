using CaptureRig.Developing;
using CaptureRig.Imaging;

namespace CaptureRig.Solving;

/// <summary>The pixels that a mask was painted on, or a point was given in.</summary>
/// <param name="View">The matte's, at that time.</param>
/// <param name="Scale">Likewise.</param>
internal sealed record Painted(MatteView View, double Scale = 1)
{
    /// <summary>Pixels along the longer side of a mask that is carried into another view.</summary>
    private const int CarriedSide = 3000;

    public (int Width, int Height) SizeIn(ShotPhotos photos)
    {
        var grid = Registration.Grid.Over(photos.Shot.Sequence.Stage.Backdrop, Scale);
        return View == MatteView.Camera ? (photos.Upright.Width, photos.Upright.Height) : (grid.Width, grid.Height);
    }

    /// <summary>Gives what takes a place in these pixels to the same place in others.</summary>
    public Func<Vector2, Vector2> Into(Painted other, ShotPhotos photos)
    {
        var (toBackdrop, fromBackdrop, _) = photos.Perspective;
        Box backdrop = photos.Shot.Sequence.Stage.Backdrop;
        Func<Vector2, Vector2> leave =
            View == MatteView.Camera ? toBackdrop : Registration.Grid.Over(backdrop, Scale).ToBackdrop;
        Func<Vector2, Vector2> enter =
            other.View == MatteView.Camera ? fromBackdrop : Registration.Grid.Over(backdrop, other.Scale).FromBackdrop;
        return this == other ? place => place : place => enter(leave(place));
    }

    /// <summary>A grey mask of any size that covers these pixels, as one that covers others. It is 0 where it says nothing.</summary>
    public Image Carry(Image mask, Painted other, ShotPhotos photos)
    {
        if (other.View == View)
            return mask;
        Func<Vector2, Vector2> back = other.Into(this, photos);
        var (from, to) = (SizeIn(photos), other.SizeIn(photos));
        float step = Math.Max(1, Math.Max(to.Width, to.Height) / (float)CarriedSide);
        var half = new Vector2(0.5f);
        return Image.FromValues((int)(to.Width / step), (int)(to.Height / step), (x, y) =>
        {
            Vector2 share =
                (back((new Vector2(x, y) + half) * step - half) + half) / new Vector2(from.Width, from.Height);
            bool isInside = share == Vector2.Clamp(share, Vector2.Zero, Vector2.One);
            return isInside ? mask.Bilinear(share * new Vector2(mask.Width, mask.Height) - half).X : 0;
        });
    }
}
