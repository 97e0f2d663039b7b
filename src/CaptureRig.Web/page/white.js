import { byId } from "./dom.js";

/**
 * The button after which one click on the object says what is white.
 * @param {import("./viewer/viewer.js").Viewer} viewer
 * @param {(place: {x: number, y: number}) => void} onPick Is given the place, from 0 to 1 across the matte.
 */
export function whitePicker(viewer, onPick) {
  const button = byId("pick-white", HTMLButtonElement);
  const brushes = ["brush", "eraser"].map((id) => byId(id, HTMLButtonElement));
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
      [button.ariaPressed, viewer.brush] = ["false", null];
      onPick(place);
    },
  };

  button.onclick = () => {
    const on = button.ariaPressed !== "true";
    for (const brush of brushes) brush.ariaPressed = "false";
    [button.ariaPressed, viewer.brush] = [String(on), on ? pointer : null];
  };
  for (const brush of brushes) brush.addEventListener("click", () => (button.ariaPressed = "false"));
}
