import { isTyping } from "./dom.js";

/** @typedef {import("./viewer/viewer.js").Point} Point */

/** Review's tools, of which at most one is in hand. */
export class Tools {
  /** Told when one is taken up or put down. */
  onChange = () => {};
  /** @type {HTMLButtonElement[]} */
  #buttons = [];
  #viewer;

  /** @param {import("./viewer/viewer.js").Viewer} viewer */
  constructor(viewer) {
    this.#viewer = viewer;
    const putDownFirst = (/** @type {KeyboardEvent} */ event) => {
      if (event.key !== "Escape" || !this.isInHand || isTyping(event.target)) return;
      event.stopPropagation();
      this.putDown();
    };
    // Before it can cancel any work.
    addEventListener("keydown", putDownFirst, { capture: true });
  }

  get isInHand() {
    return this.#viewer.brush !== null;
  }

  /** @param {HTMLButtonElement} button Takes the brush up, or puts it down. @param {import("./viewer/viewer.js").Brush} brush */
  add(button, brush) {
    this.#buttons.push(button);
    button.onclick = () => (button.ariaPressed === "true" ? this.putDown() : this.#hold(button, brush));
  }

  /** One that is put down after one click. @param {HTMLButtonElement} button @param {(place: import("./api.js").Share) => void} onPick */
  addPicker(button, onPick) {
    const shareOf = (/** @type {number} */ at, /** @type {number} */ side) => Math.min(1, Math.max(0, at / (side - 1)));
    let place = { x: 0, y: 0 };
    this.add(button, {
      radius: () => 3,
      stroke: (_, { x, y }) => {
        const { width, height } = this.#viewer.matteSize;
        place = { x: shareOf(x, width), y: shareOf(y, height) };
      },
      lift: () => {
        this.putDown();
        onPick(place);
      },
    });
  }

  putDown() {
    this.#hold(null, null);
  }

  /** @param {HTMLButtonElement | null} pressed @param {import("./viewer/viewer.js").Brush | null} brush */
  #hold(pressed, brush) {
    for (const button of this.#buttons) button.ariaPressed = String(button === pressed);
    this.#viewer.brush = brush;
    this.onChange();
  }
}
