import { hint, html, svg } from "../dom.js";
import { Gestures } from "./gestures.js";
import { flaggedShares } from "./light.js";
import { describeLobes, lobeMark, wipeMarks } from "./marks.js";
import { lobesAt } from "./matte.js";
import { Pace } from "./pace.js";
import { Renderer } from "./renderer.js";
import { turned, unrevised } from "./revision.js";
import { modes } from "./shaders.js";

/**
 * @typedef {{x: number, y: number}} Point
 * @typedef {{radius: () => number, stroke: (from: Point, to: Point) => void, lift: () => void}} Brush In matte pixels.
 * @typedef {{width: number, height: number, x: number, y: number, scale: number, top: number, foot: number, middle: number, blur: number}} Layout A picture's size, the place on the matte that goes to its centre, and its pixels for each of the matte's; where the object is on the matte; and the background's blur.
 * @typedef {{centre: number[], size: number}} Place The glass's centre from 0 to 1, and its size as a multiple of the layout's.
 */

/** Pixels along the longer side of a picture that is cut to a layout. More would slow the dragging. */
const layoutSide = 1280;

const modeKeys = ["C", "A", "T", "M", "F", "E"];
const legends = [
  "Drag the glass. Scroll or pinch to scale it. Drop any picture here.",
  "White is opaque.",
  "What comes through, in colour.",
  "Red is the source's x, and green its y.",
  "White where the lobes explain the photographs.",
  "The self-check's error: red is 3% of the scale, and white 10%.",
];

/** Shows through where a background is transparent. It is nearly white, on which a saved cutout is right. @param {CanvasRenderingContext2D} pen */
function chequer(pen) {
  const { width, height } = pen.canvas;
  const side = Math.ceil(Math.max(width, height) / 64);
  for (let y = 0; y < height; y += side) {
    for (let x = 0; x < width; x += side) {
      pen.fillStyle = ((x + y) / side) % 2 ? "#dcdcdc" : "#fff";
      pen.fillRect(x, y, side, side);
    }
  }
}

/** Glass that can be dragged over any picture, refracting it live. */
export class Viewer {
  /** While set, dragging paints. @type {Brush | null} */
  brush = null;
  /** While set, dragging tells it how far the pointer went to the right. @type {((pixels: number) => void) | null} */
  onTurn = null;
  /** Told when the glass is moved. @type {((place: Place) => void) | null} */
  onPlace = null;
  /** While set, it is given a chosen picture, which is then not shown. @type {((file: File) => void) | null} */
  onPicture = null;

  #canvas = html("canvas", { role: "img", "aria-label": "The matte over its background" });
  #overlay = svg("svg", {
    tabindex: 0,
    role: "application",
    "aria-label": "The glass: arrow keys move it, and plus and minus scale it",
  });
  #size = html("input", { type: "range", min: -4, max: 3, step: "any", value: 0 });
  #wipe = html("input", { type: "range", min: 0, max: 1, step: 0.002, value: 1 });
  #readout = html("p", { class: "quiet" });
  #buttons = modes.map((name, n) => html("button", { "aria-keyshortcuts": modeKeys[n] }, name, hint(modeKeys[n])));
  #renderer = new Renderer(this.#canvas);
  /** @type {import("./matte.js").Matte | undefined} */
  #matte;
  /** @type {Point | null} */
  #hover = null;
  #gestures = new Gestures(this.#overlay, {
    press: (at) => this.brush?.stroke(this.#onShot(at), this.#onShot(at)),
    drag: (from, to, fingers, doublings) => this.#drag(from, to, fingers, doublings),
    lift: () => this.brush?.lift(),
    hover: (at) => {
      this.#hover = at;
      this.#annotate();
    },
    move: (dx, dy, doublings, about) => this.#move(dx, dy, doublings, about),
  });
  /** As a share of the picture, so that it carries over to the next. */
  #centre = { x: 0.5, y: 0.5 };
  /** Without one, the matte is centred and fitted. @type {Layout | undefined} */
  #layout;
  /** Drawings that move with the glass. @type {Map<string, SVGElement>} */
  #onGlass = new Map();
  #mode = 0;
  #queued = false;
  #isMoving = false;
  #pace = new Pace(() => this.#change());

  /** @param {HTMLElement} parent */
  constructor(parent) {
    const file = html("input", { type: "file", accept: "image/*", hidden: "", "aria-label": "Background picture" });
    const choose = html("button", { "aria-keyshortcuts": "O" }, "Background…", hint("O"));
    const reset = html("button", { "aria-keyshortcuts": "0" }, "Fit", hint("0"));
    parent.append(
      html(
        "div",
        { class: "viewer" },
        html("div", { class: "viewer-bar", role: "group", "aria-label": "What to show" }, ...this.#buttons),
        html("div", { class: "viewer-stage" }, this.#canvas, this.#overlay),
        html(
          "div",
          { class: "viewer-bar" },
          choose,
          file,
          reset,
          html("label", {}, "Size", this.#size),
          html("label", {}, "Wipe to plain alpha", this.#wipe),
          this.#readout,
        ),
      ),
    );

    this.#buttons.forEach((button, mode) => (button.onclick = () => this.#change(() => (this.#mode = mode))));
    this.#wipe.oninput = () => this.#change();
    this.#size.oninput = () => this.#move(0, 0);
    reset.onclick = () => {
      this.setPlace({ centre: [0.5, 0.5], size: 1 });
      this.#move(0, 0);
    };
    choose.onclick = () => file.click();
    file.onchange = () => {
      this.#open(file.files?.[0]);
      // Or else the same file could not be chosen again.
      file.value = "";
    };
    addEventListener("dragover", (event) => event.preventDefault());
    addEventListener("drop", (event) => {
      event.preventDefault();
      this.#open(event.dataTransfer?.files[0]);
    });
  }

  /** @param {Blob} file @param {Layout} [layout] What to cut it to. */
  async setBackground(file, layout) {
    const picture = await createImageBitmap(file);
    const shape = layout ?? picture;
    const longest = Math.min(this.#renderer.largestSide, layout ? layoutSide : Infinity);
    const shrink = Math.min(1, longest / Math.max(shape.width, shape.height));
    const [width, height] = [shape.width, shape.height].map((side) => Math.max(1, Math.round(side * shrink)));
    const cover = Math.max(width / picture.width, height / picture.height);
    const [across, down] = [picture.width * cover, picture.height * cover];
    const pen = /** @type {CanvasRenderingContext2D} */ (html("canvas", { width, height }).getContext("2d"));
    chequer(pen);
    pen.imageSmoothingQuality = "high";
    pen.drawImage(picture, (width - across) / 2, (height - down) / 2, across, down);
    this.#layout = layout && { ...layout };
    this.#overlay.setAttribute("viewBox", `0 0 ${width} ${height}`);
    this.#change(() => this.#renderer.setBackground(pen.getImageData(0, 0, width, height)));
  }

  get matteSize() {
    return this.#renderer.frame;
  }

  /** @param {import("./matte.js").Matte} matte */
  setMatte(matte) {
    this.#renderer.revision = unrevised;
    if (matte === this.#matte) return this.#change();
    this.#buttons[modes.indexOf("Error")].disabled = !matte.checked;
    this.#mode = this.#buttons[this.#mode].disabled ? 0 : this.#mode;
    this.#change(() => this.#renderer.setMatte((this.#matte = matte)));
  }

  /** @param {Place} place */
  setPlace({ centre: [x, y], size }) {
    const isThere = x === this.#centre.x && y === this.#centre.y && size === 2 ** this.#size.valueAsNumber;
    if (isThere || this.#gestures.isPressed) return;
    this.#size.valueAsNumber = Math.log2(size);
    this.#change(() => (this.#centre = { x, y }));
  }

  /** @param {number} weight @param {number} softness Both from 0 to 1. @param {boolean} isDragged */
  setLight(weight, softness, isDragged) {
    const flagged = flaggedShares(weight, softness);
    if (flagged.every((share, step) => share === this.#renderer.flagged[step])) return;
    this.#change(() => (this.#renderer.flagged = flagged), isDragged);
  }

  /** @param {import("./matte.js").Matte} bare Without a revision of its own. @param {import("./revision.js").Revision} revision */
  tryRevision(bare, revision) {
    if (bare !== this.#matte) this.setMatte(bare);
    this.#change(() => (this.#renderer.revision = revision), true);
  }

  /** @param {number} blur In the pixels of the picture that is saved. */
  tryBlur(blur) {
    this.#change(() => Object.assign(this.#layout ?? {}, { blur }), true);
  }

  /** @param {HTMLElement[]} controls */
  addControls(...controls) {
    this.#readout.before(...controls);
  }

  /** @param {TexImageSource} mask */
  setGarbage(mask) {
    this.#change(() => this.#renderer.setGarbage(mask));
  }

  /** @param {string} name It replaces an earlier one of that name. @param {SVGElement} drawing In matte pixels. */
  showOnMatte(name, drawing) {
    this.#onGlass.set(name, drawing);
    this.#annotate();
  }

  /** @param {File | undefined} file */
  #open(file) {
    if (file && this.onPicture) this.onPicture(file);
    else if (file)
      this.setBackground(file).catch(
        () => (this.#readout.textContent = `${file.name} is not a picture that this browser reads.`),
      );
  }

  /** From matte pixels to the picture's, as the library's Placement has it. */
  #mapping() {
    const { width, height } = this.#canvas;
    const { frame, turn } = this.#renderer;
    const layout = this.#layout ?? {
      ...{ width, x: (frame.width - 1) / 2, y: (frame.height - 1) / 2 },
      ...{ scale: Math.min(width / frame.width, height / frame.height), top: 0, foot: 1, middle: 0, blur: 0 },
    };
    const shrink = width / layout.width;
    const scale = 2 ** this.#size.valueAsNumber * layout.scale * shrink;
    const y = this.#centre.y * height - layout.y * scale - 0.5;
    return {
      scale,
      x: this.#centre.x * width - layout.x * scale - 0.5,
      y,
      blur: [layout.foot * scale + y, layout.top * scale + y, layout.blur * shrink],
      pivot: turn.degrees ? { x: turn.x, y: turn.y } : { x: layout.middle, y: (layout.top + layout.foot) / 2 },
    };
  }

  /** On the matte as it was solved, before any turn. @param {Point} at */
  #onShot(at) {
    const { turn } = this.#renderer;
    return turned(this.#onMatte(at), { ...turn, degrees: -turn.degrees });
  }

  /** @param {Point} at */
  #onMatte(at) {
    const { scale, x, y } = this.#mapping();
    return { x: (at.x - 0.5 - x) / scale, y: (at.y - 0.5 - y) / scale };
  }

  /** Moves the glass, and scales it about a point. @param {number} dx @param {number} dy @param {number} doublings @param {Point} [about] */
  #move(dx, dy, doublings = 0, about) {
    const [{ width, height }, before] = [this.#canvas, this.#size.valueAsNumber];
    this.#size.valueAsNumber += doublings;
    const growth = 2 ** (this.#size.valueAsNumber - before) - 1;
    const { x, y } = this.#centre;
    this.#change(
      () =>
        (this.#centre = {
          x: x + dx / width + (about ? growth * (x - about.x / width) : 0),
          y: y + dy / height + (about ? growth * (y - about.y / height) : 0),
        }),
      true,
    );
    this.onPlace?.({ centre: [this.#centre.x, this.#centre.y], size: 2 ** this.#size.valueAsNumber });
  }

  /** @param {Point} from @param {Point} to @param {number} fingers @param {number} doublings */
  #drag(from, to, fingers, doublings) {
    if (this.brush) this.brush.stroke(this.#onShot(from), this.#onShot(to));
    else if (this.onTurn && fingers === 1) this.onTurn((to.x - from.x) * (this.#overlay.getScreenCTM()?.a ?? 1));
    else this.#move((to.x - from.x) / fingers, (to.y - from.y) / fingers, doublings);
  }

  /** Makes a change, and draws once before the next frame. @param {() => unknown} [change] @param {boolean} isMove Whether more like it may follow at once. */
  #change(change, isMove = false) {
    change?.();
    this.#isMoving = isMove && (this.#isMoving || !this.#queued);
    if (this.#queued) return;
    this.#queued = true;
    requestAnimationFrame(() => {
      this.#queued = false;
      if (!this.#matte) return;
      this.#buttons.forEach((button, mode) => (button.ariaPressed = String(mode === this.#mode)));
      const wipe = this.#wipe.valueAsNumber < 1 ? this.#wipe.valueAsNumber * this.#canvas.width : 1e9;
      this.#pace.draw(this.#isMoving, (stride) => {
        this.#renderer.draw(this.#mapping(), this.#mode, wipe, stride);
        this.#renderer.finish();
      });
      this.#annotate();
    });
  }

  /** Draws the wipe's edge, and the brush or where the pixel under the pointer looks. */
  #annotate() {
    const [mapping, { width, height }, hover] = [this.#mapping(), this.#canvas, this.#hover];
    const edge = this.#wipe.valueAsNumber * width;
    /** @type {SVGElement[]} */
    const marks = edge < width && this.#mode === 0 ? wipeMarks(edge, height) : [];
    let text = this.onTurn && this.#mode === 0 ? "Drag to turn the object." : legends[this.#mode];
    if (hover && this.brush)
      marks.push(svg("circle", { cx: hover.x, cy: hover.y, r: this.brush.radius() * mapping.scale }));
    else if (hover && this.#matte && !this.#gestures.isPressed) {
      const [column, row] = Object.values(this.#onMatte(hover)).map(Math.round);
      const lobes = lobesAt(this.#matte, column, row);
      marks.push(...(lobes ?? []).map((lobe) => lobeMark(lobe, hover, mapping, width / 300)));
      if (lobes) text = `${column}, ${row} ${describeLobes(lobes)}`;
    }
    const { turn } = this.#renderer;
    const placed = `translate(${mapping.x + 0.5} ${mapping.y + 0.5}) scale(${mapping.scale})`;
    const transform = `${placed} rotate(${turn.degrees} ${turn.x} ${turn.y}) translate(-0.5 -0.5)`;
    if (this.#onGlass.size > 0) marks.unshift(svg("g", { transform }, ...this.#onGlass.values()));
    this.#overlay.replaceChildren(...marks);
    this.#readout.textContent = text;
  }
}
