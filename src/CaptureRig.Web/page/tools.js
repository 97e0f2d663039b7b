/** Review's tools, of which at most one is in hand. */
export class Tools {
  /** @type {HTMLButtonElement[]} */
  #buttons = [];
  #viewer;

  /** @param {import("./viewer/viewer.js").Viewer} viewer */
  constructor(viewer) {
    this.#viewer = viewer;
  }

  /** @param {HTMLButtonElement} button Takes the brush up, or puts it down. @param {import("./viewer/viewer.js").Brush} brush */
  add(button, brush) {
    this.#buttons.push(button);
    button.onclick = () => {
      const wasInHand = button.ariaPressed === "true";
      this.putDown();
      if (wasInHand) return;
      button.ariaPressed = "true";
      this.#viewer.brush = brush;
    };
  }

  putDown() {
    for (const button of this.#buttons) button.ariaPressed = "false";
    this.#viewer.brush = null;
  }
}

/** The line from one point to another. It is not quite of no length, so that a click leaves a dot. @param {import("./viewer/viewer.js").Point} from @param {import("./viewer/viewer.js").Point} to */
export const pathBetween = (from, to) => `M${from.x + 0.5} ${from.y + 0.5}L${to.x + 0.51} ${to.y + 0.5}`;
