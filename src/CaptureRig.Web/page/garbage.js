import { request } from "./api.js";
import { byId, html } from "./dom.js";
import { pathBetween } from "./tools.js";

/**
 * The brush that paints a shot's garbage matte: white on black, at the shown matte's size, saved after each stroke.
 * @param {import("./viewer/viewer.js").Viewer} viewer @param {import("./tools.js").Tools} tools @param {import("./api.js").Attempt} attempt
 */
export function garbageBrush(viewer, tools, attempt) {
  const mask = html("canvas");
  const pen = /** @type {CanvasRenderingContext2D} */ (mask.getContext("2d"));
  const size = byId("brush-size", HTMLInputElement);
  let route = "";
  let isPainted = false;
  let saving = Promise.resolve();

  function save() {
    const target = route;
    isPainted = true;
    /** @type {Promise<Blob | null>} */
    const png = new Promise((resolve) => mask.toBlob(resolve));
    saving = saving.then(() => attempt(async () => request(target, { method: "PUT", body: await png })));
  }

  /** @param {string} colour @returns {import("./viewer/viewer.js").Brush} */
  const brush = (colour) => ({
    radius: () => size.valueAsNumber / 2,
    stroke(from, to) {
      Object.assign(pen, { strokeStyle: colour, lineWidth: size.valueAsNumber, lineCap: "round" });
      pen.stroke(new Path2D(pathBetween(from, to)));
      viewer.setGarbage(mask);
    },
    lift: save,
  });
  tools.add(byId("brush", HTMLButtonElement), brush("#fff"));
  tools.add(byId("eraser", HTMLButtonElement), brush("#000"));

  return {
    /** Ends when the server has every stroke. */
    saved: () => saving,

    /** @param {string} path @param {{width: number, height: number}} matte @param {boolean} painted */
    async open(path, { width, height }, painted) {
      const earlier =
        painted || (path === route && isPainted) ? await createImageBitmap(await (await request(path)).blob()) : null;
      [route, mask.width, mask.height, isPainted] = [path, width, height, !!earlier];
      pen.fillRect(0, 0, width, height);
      if (earlier) pen.drawImage(earlier, 0, 0, width, height);
      viewer.setGarbage(mask);
    },
  };
}
