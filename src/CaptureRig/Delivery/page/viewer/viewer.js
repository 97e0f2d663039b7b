import { hint, html, pointIn, svg } from "../dom.js";
import { flaggedShares } from "./light.js";
import { describeLobes, lobeMark, wipeMarks } from "./marks.js";
import { lobesAt } from "./matte.js";
import { Pace } from "./pace.js";
import { Renderer } from "./renderer.js";
import { modes } from "./shaders.js";

/**
 * @typedef {{x: number, y: number}} Point
 * @typedef {{radius: () => number, stroke: (from: Point, to: Point) => void, lift: () => void}} Brush In matte pixels.
 * @typedef {{width: number, height: number, x: number, y: number, scale: number}} Layout A picture's size, the place on the matte that goes to its centre, and its pixels for each of the matte's.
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
  #size = html("input", { type: "range", min: -3, max: 2, step: 0.01, value: 0 });
  #wipe = html("input", { type: "range", min: 0, max: 1, step: 0.002, value: 1 });
  #readout = html("p", { class: "quiet" });
  #buttons = modes.map((name, n) => html("button", { "aria-keyshortcuts": modeKeys[n] }, name, hint(modeKeys[n])));
  #renderer = new Renderer(this.#canvas);
  /** @type {import("./matte.js").Matte | undefined} */
  #matte;
  /** @type {Point | null} */
  #hover = null;
  /** @type {Map<number, Point>} */
  #pointers = new Map();
  /** As a share of the picture, so that it carries over to the next. */
  #centre = { x: 0.5, y: 0.5 };
  /** In the canvas's pixels. Without one, the matte is centred and fitted. @type {Omit<Layout, "width" | "height"> | undefined} */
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
    file.onchange = () => this.#open(file.files?.[0]);
    addEventListener("dragover", (event) => event.preventDefault());
    addEventListener("drop", (event) => {
      event.preventDefault();
      this.#open(event.dataTransfer?.files[0]);
    });
    this.#listen();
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
    pen.imageSmoothingQuality = "high";
    pen.drawImage(picture, (width - across) / 2, (height - down) / 2, across, down);
    this.#layout = layout && { ...layout, scale: layout.scale * shrink };
    this.#overlay.setAttribute("viewBox", `0 0 ${width} ${height}`);
    this.#change(() => this.#renderer.setBackground(pen.getImageData(0, 0, width, height)));
  }

  get matteSize() {
    return this.#renderer.size;
  }

  /** @param {import("./matte.js").Matte} matte */
  setMatte(matte) {
    this.#buttons[modes.indexOf("Error")].disabled = !matte.checked;
    this.#mode = this.#buttons[this.#mode].disabled ? 0 : this.#mode;
    this.#change(() => this.#renderer.setMatte((this.#matte = matte)));
  }

  /** @param {Place} place */
  setPlace({ centre: [x, y], size }) {
    const isThere = x === this.#centre.x && y === this.#centre.y && size === 2 ** this.#size.valueAsNumber;
    if (isThere || this.#pointers.size > 0) return;
    this.#size.valueAsNumber = Math.log2(size);
    this.#change(() => (this.#centre = { x, y }));
  }

  /** @param {number} weight @param {number} softness Both from 0 to 1. @param {boolean} isDragged */
  setLight(weight, softness, isDragged) {
    const flagged = flaggedShares(weight, softness);
    if (flagged.every((share, step) => share === this.#renderer.flagged[step])) return;
    this.#change(() => (this.#renderer.flagged = flagged), isDragged);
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
    const [{ width, height }, matte] = [this.#canvas, this.#renderer.size];
    const layout = this.#layout ?? {
      x: (matte.width - 1) / 2,
      y: (matte.height - 1) / 2,
      scale: Math.min(width / matte.width, height / matte.height),
    };
    const scale = 2 ** this.#size.valueAsNumber * layout.scale;
    return {
      scale,
      x: this.#centre.x * width - layout.x * scale - 0.5,
      y: this.#centre.y * height - layout.y * scale - 0.5,
    };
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

  #listen() {
    const overlay = this.#overlay;
    overlay.onpointerdown = (event) => {
      const at = pointIn(overlay, event);
      overlay.setPointerCapture(event.pointerId);
      this.#pointers.set(event.pointerId, at);
      this.brush?.stroke(this.#onMatte(at), this.#onMatte(at));
    };
    overlay.onpointermove = (event) => {
      const [at, last] = [(this.#hover = pointIn(overlay, event)), this.#pointers.get(event.pointerId)];
      if (!last) return this.#annotate();
      const other = [...this.#pointers.values()].find((point) => point !== last);
      const gap = (/** @type {Point} */ point) => (other ? Math.hypot(point.x - other.x, point.y - other.y) + 1 : 1);
      this.#pointers.set(event.pointerId, at);
      if (this.brush) this.brush.stroke(this.#onMatte(last), this.#onMatte(at));
      else if (this.onTurn && !other) this.onTurn((at.x - last.x) * (overlay.getScreenCTM()?.a ?? 1));
      else
        this.#move(
          (at.x - last.x) / this.#pointers.size,
          (at.y - last.y) / this.#pointers.size,
          Math.log2(gap(at) / gap(last)),
        );
    };
    overlay.onpointerup = overlay.onpointercancel = (event) =>
      this.#pointers.delete(event.pointerId) && this.brush?.lift();
    overlay.onpointerleave = () => {
      this.#hover = null;
      this.#annotate();
    };
    overlay.addEventListener(
      "wheel",
      (event) => {
        event.preventDefault();
        this.#move(
          0,
          0,
          -Math.sign(event.deltaY) * Math.max(0.01, Math.min(0.15, Math.abs(event.deltaY) / 600)),
          pointIn(overlay, event),
        );
      },
      { passive: false },
    );
    overlay.onkeydown = (event) => {
      const step = event.shiftKey ? 40 : 4;
      const move = {
        ArrowLeft: [-step, 0],
        ArrowRight: [step, 0],
        ArrowUp: [0, -step],
        ArrowDown: [0, step],
        "+": [0, 0, 0.1],
        "=": [0, 0, 0.1],
        "-": [0, 0, -0.1],
      }[event.key];
      if (move) this.#move(move[0], move[1], move[2]);
    };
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
    else if (hover && this.#matte && this.#pointers.size === 0) {
      const [column, row] = Object.values(this.#onMatte(hover)).map(Math.round);
      const lobes = lobesAt(this.#matte, column, row);
      marks.push(...(lobes ?? []).map((lobe) => lobeMark(lobe, hover, mapping, width / 300)));
      if (lobes) text = `${column}, ${row} ${describeLobes(lobes)}`;
    }
    const transform = `translate(${mapping.x + 0.5} ${mapping.y + 0.5}) scale(${mapping.scale}) translate(-0.5 -0.5)`;
    if (this.#onGlass.size > 0) marks.unshift(svg("g", { transform }, ...this.#onGlass.values()));
    this.#overlay.replaceChildren(...marks);
    this.#readout.textContent = text;
  }
}
