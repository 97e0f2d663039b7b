import { post, request } from "./api.js";
import { byId, html, svg } from "./dom.js";
import { pathBetween } from "./tools.js";

/**
 * The controls that correct the outline on the table. Strokes are white on the object and black on the table, and the
 * shot is solved again with them when the user asks.
 * @param {import("./viewer/viewer.js").Viewer} viewer @param {import("./tools.js").Tools} tools @param {import("./api.js").Attempt} attempt
 */
export function tableControls(viewer, tools, attempt) {
  const mask = html("canvas");
  const pen = /** @type {CanvasRenderingContext2D} */ (mask.getContext("2d"));
  const size = byId("brush-size", HTMLInputElement);
  const keep = byId("keep-table", HTMLInputElement);
  const apply = byId("apply-strokes", HTMLButtonElement);
  const clear = byId("clear-strokes", HTMLButtonElement);
  /** The strokes that have not been applied yet. */
  const drawn = svg("g", { class: "strokes" });
  let route = "";
  let shown = "";

  /** @param {string} kind @param {string} colour @returns {import("./viewer/viewer.js").Brush} */
  const brush = (kind, colour) => ({
    radius: () => size.valueAsNumber / 4,
    stroke(from, to) {
      const lineWidth = size.valueAsNumber / 2;
      const d = pathBetween(from, to);
      Object.assign(pen, { strokeStyle: colour, lineWidth, lineCap: "round" });
      pen.stroke(new Path2D(d));
      const line = svg("path", { d, class: kind });
      line.style.strokeWidth = `${lineWidth}px`;
      drawn.append(line);
      viewer.showOnMatte("strokes", drawn);
    },
    lift: () => (apply.disabled = clear.disabled = false),
  });

  async function send() {
    /** @type {Blob | null} */
    const body = await new Promise((resolve) => mask.toBlob(resolve));
    await request(`${route}/strokes.png`, { method: "PUT", body });
    apply.disabled = true;
    tools.putDown();
  }

  tools.add(byId("mark-object", HTMLButtonElement), brush("object", "#fff"));
  tools.add(byId("mark-table", HTMLButtonElement), brush("table", "#000"));
  apply.onclick = () => attempt(send);
  clear.onclick = () => {
    pen.clearRect(0, 0, mask.width, mask.height);
    drawn.replaceChildren();
    clear.disabled = true;
    attempt(send);
  };
  keep.onchange = () => attempt(() => post(`${route}/table`, { keep: keep.checked }));

  return {
    /** @param {string} path The shot's route. @param {{width: number, height: number}} matte @param {import("./api.js").ShotSummary} shot */
    async open(path, { width, height }, shot) {
      // A change of the look reloads the matte too, and must not lose what has been drawn.
      if (shown === (shown = `${path} ${shot.shown}`)) return;
      const earlier = shot.strokes
        ? await createImageBitmap(await (await request(`${path}/strokes.png`)).blob())
        : null;
      route = path;
      Object.assign(mask, { width, height });
      if (earlier) pen.drawImage(earlier, 0, 0, width, height);
      drawn.replaceChildren();
      apply.disabled = true;
      clear.disabled = !earlier;
      keep.checked = !!shot.tableKept;
    },
  };
}
