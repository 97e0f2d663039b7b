/** Milliseconds: what a picture may take while something moves, and the pause after which the exact one is drawn. */
const [frameTime, rest] = [40, 150];

/** A rough picture takes about this share of an exact one's time for each of its pixels. */
const roughShare = 0.6;

const coarsest = 6;

/** Keeps dragging fluid on a device without a graphics card, by drawing roughly until it stops. */
export class Pace {
  #stride = 1;
  #timer = 0;

  /** @param {() => void} redraw */
  constructor(redraw) {
    this.redraw = redraw;
  }

  /** @param {boolean} isMoving @param {(stride: number) => void} draw It returns once the picture is finished. */
  draw(isMoving, draw) {
    clearTimeout(this.#timer);
    if (isMoving && this.#stride > 1) {
      draw(this.#stride);
      this.#timer = setTimeout(this.redraw, rest);
      return;
    }
    const start = performance.now();
    draw(1);
    const frames = (performance.now() - start) / frameTime;
    this.#stride = frames > 1 ? Math.min(coarsest, 1 + Math.ceil(Math.sqrt(roughShare * frames))) : 1;
  }
}
