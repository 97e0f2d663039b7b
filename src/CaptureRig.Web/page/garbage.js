import { request } from "./api.js";
import { byId, html } from "./dom.js";

/**
 * The brush that paints a shot's garbage matte: white on black, at the shown matte's size, saved after each stroke.
 * @param {import("./viewer/viewer.js").Viewer} viewer @param {import("./api.js").Attempt} attempt
 */
export function garbageBrush(viewer, attempt) {
  const mask = html("canvas");
  const pen = /** @type {CanvasRenderingContext2D} */ (mask.getContext("2d"));
  const size = byId("brush-size", HTMLInputElement);
  const tools = new Map([
    [byId("brush", HTMLButtonElement), "#fff"],
    [byId("eraser", HTMLButtonElement), "#000"],
  ]);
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

  for (const [button, colour] of tools) {
    button.onclick = () => {
      const on = button.ariaPressed !== "true";
      for (const other of tools.keys()) other.ariaPressed = String(on && other === button);
      viewer.brush = !on
        ? null
        : {
            radius: () => size.valueAsNumber / 2,
            stroke(from, to) {
              Object.assign(pen, { strokeStyle: colour, lineWidth: size.valueAsNumber, lineCap: "round" });
              // Not quite of no length, so that a click leaves a dot.
              pen.stroke(new Path2D(`M${from.x + 0.5} ${from.y + 0.5}L${to.x + 0.51} ${to.y + 0.5}`));
              viewer.setGarbage(mask);
            },
            lift: save,
          };
    };
  }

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
