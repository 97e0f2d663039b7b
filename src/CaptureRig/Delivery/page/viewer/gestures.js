import { pointIn } from "../dom.js";

/**
 * @typedef {import("./viewer.js").Point} Point
 * @typedef {object} Handlers Places are in the picture's pixels.
 * @property {(at: Point) => void} press
 * @property {(from: Point, to: Point, fingers: number, doublings: number) => void} drag
 * @property {() => void} lift
 * @property {(at: Point | null) => void} hover
 * @property {(dx: number, dy: number, doublings: number, about?: Point) => void} move
 */

/** Right, down and doublings of the size. @type {Record<string, number[] | undefined>} */
const keyMoves = {
  ArrowLeft: [-1, 0, 0],
  ArrowRight: [1, 0, 0],
  ArrowUp: [0, -1, 0],
  ArrowDown: [0, 1, 0],
  "+": [0, 0, 0.1],
  "=": [0, 0, 0.1],
  "-": [0, 0, -0.1],
};

/** Whether a control has its own use for the arrow keys. @param {EventTarget | null} target */
const takesArrows = (target) =>
  target instanceof HTMLSelectElement || (target instanceof HTMLInputElement && target.type !== "checkbox");

/** Turns what pointers, the wheel and the keys do on a picture into calls. */
export class Gestures {
  /** @type {Map<number, Point>} */
  #pointers = new Map();

  /** @param {SVGSVGElement} surface @param {Handlers} handlers */
  constructor(surface, handlers) {
    surface.onpointerdown = (event) => {
      const at = pointIn(surface, event);
      surface.setPointerCapture(event.pointerId);
      this.#pointers.set(event.pointerId, at);
      handlers.press(at);
    };
    surface.onpointermove = (event) => this.#follow(event.pointerId, pointIn(surface, event), handlers);
    surface.onpointerup = surface.onpointercancel = (event) =>
      this.#pointers.delete(event.pointerId) && handlers.lift();
    surface.onpointerleave = () => handlers.hover(null);
    const scroll = (/** @type {WheelEvent} */ event) => {
      event.preventDefault();
      const doublings = Math.max(0.01, Math.min(0.15, Math.abs(event.deltaY) / 600));
      handlers.move(0, 0, -Math.sign(event.deltaY) * doublings, pointIn(surface, event));
    };
    surface.addEventListener("wheel", scroll, { passive: false });
    addEventListener("keydown", (event) => {
      const move = keyMoves[event.key];
      const isShown = surface.getClientRects().length > 0;
      if (!move || !isShown || takesArrows(event.target) || event.ctrlKey || event.metaKey || event.altKey) return;
      event.preventDefault();
      const step = event.shiftKey ? 40 : 4;
      handlers.move(step * move[0], step * move[1], move[2]);
    });
  }

  get isPressed() {
    return this.#pointers.size > 0;
  }

  /** @param {number} pointer @param {Point} at @param {Handlers} handlers */
  #follow(pointer, at, handlers) {
    const last = this.#pointers.get(pointer);
    handlers.hover(at);
    if (!last) return;
    const other = [...this.#pointers.values()].find((point) => point !== last);
    const gap = (/** @type {Point} */ point) => (other ? Math.hypot(point.x - other.x, point.y - other.y) + 1 : 1);
    this.#pointers.set(pointer, at);
    handlers.drag(last, at, this.#pointers.size, Math.log2(gap(at) / gap(last)));
  }
}
