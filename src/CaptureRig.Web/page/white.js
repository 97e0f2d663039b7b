import { byId } from "./dom.js";

/**
 * The button after which one click on the object says what is white.
 * @param {import("./viewer/viewer.js").Viewer} viewer @param {import("./tools.js").Tools} tools
 * @param {(place: {x: number, y: number}) => void} onPick Is given the place, from 0 to 1 across the matte.
 */
export function whitePicker(viewer, tools, onPick) {
  const shareOf = (/** @type {number} */ at, /** @type {number} */ side) => Math.min(1, Math.max(0, at / (side - 1)));
  let place = { x: 0, y: 0 };

  /** @type {import("./viewer/viewer.js").Brush} */
  const pointer = {
    radius: () => 3,
    stroke(_, { x, y }) {
      const { width, height } = viewer.matteSize;
      place = { x: shareOf(x, width), y: shareOf(y, height) };
    },
    lift() {
      tools.putDown();
      onPick(place);
    },
  };

  tools.add(byId("pick-white", HTMLButtonElement), pointer);
}
