import { post, shotRoute, store } from "./api.js";
import { byId, svg } from "./dom.js";

/**
 * The button after which one click on the object says what is white, and the ring that shows where that was.
 * @param {import("./viewer/viewer.js").Viewer} viewer @param {import("./tools.js").Tools} tools @param {import("./history.js").History} history
 */
export function whitePicker(viewer, tools, history) {
  let shot = "";
  /** @type {import("./api.js").Share | undefined} */
  let white;

  /** @param {import("./api.js").Share | undefined} place */
  function choose(place) {
    const route = `${shotRoute(shot)}/white`;
    const set = (/** @type {import("./api.js").Share | undefined} */ to) => () =>
      to ? post(route, to) : store(route, null);
    history.do({ what: "The object’s white", shot, undo: set(white), redo: set(place) });
  }

  tools.addPicker(byId("pick-white", HTMLButtonElement), choose);
  byId("unwhite", HTMLButtonElement).onclick = () => choose(undefined);

  return {
    /** @param {import("./api.js").ShotSummary} summary */
    open(summary) {
      [shot, white] = [summary.name, summary.white];
      const { width, height } = viewer.matteSize;
      const ring =
        white && svg("circle", { cx: white.x * (width - 1) + 0.5, cy: white.y * (height - 1) + 0.5, r: width / 90 });
      viewer.showOnMatte("white", svg("g", { class: "white-point" }, ring ?? ""));
    },
  };
}
