import { shotRoute, store } from "./api.js";
import { byId, svg } from "./dom.js";
import { Mask, pathBetween, strokeMark } from "./mask.js";

/** @typedef {{garbage: Blob | null, retouch: Blob | null}} Painted */
const kinds = /** @type {const} */ (["garbage", "retouch"]);

/** A tint over what is white in a mask. @param {string} kind @param {HTMLCanvasElement} canvas */
function tint(kind, canvas) {
  const size = { width: canvas.width, height: canvas.height };
  const mask = svg("mask", { id: `${kind}-mask` }, svg("image", { ...size, href: canvas.toDataURL() }));
  return svg("g", {}, mask, svg("rect", { ...size, class: kind, mask: `url(#${kind}-mask)` }));
}

/**
 * The brushes that remove a prop or a lamp's reflection from a shot, and restore either. Each stroke is saved at once.
 * @param {import("./viewer/viewer.js").Viewer} viewer @param {import("./tools.js").Tools} tools @param {import("./history.js").History} history
 */
export function brushes(viewer, tools, history) {
  const masks = { garbage: new Mask("#000"), retouch: new Mask("#000") };
  const size = byId("brush-size", HTMLInputElement);
  const tints = svg("g", { class: "brushed" });
  /** The stroke that is being made. */
  const wet = svg("g", { class: "strokes" });
  let shot = "";
  /** As the server has them. @type {Painted} */
  let painted = { garbage: null, retouch: null };

  function show() {
    viewer.setGarbage(masks.garbage.canvas);
    tints.replaceChildren(...kinds.filter((kind) => painted[kind]).map((kind) => tint(kind, masks[kind].canvas)));
    wet.replaceChildren();
    viewer.showOnMatte("brushed", svg("g", {}, tints, wet));
  }

  /** @param {string} name @param {Painted} next */
  async function send(name, next) {
    for (const kind of kinds) await store(`${shotRoute(name)}/${kind}.png`, next[kind]);
    if (name === shot) painted = next;
  }

  async function repaint() {
    await Promise.all(kinds.map((kind) => masks[kind].load(painted[kind], viewer.matteSize)));
    show();
  }

  /** @param {string} what @param {Painted} before @param {Painted} after @returns {import("./history.js").Step} */
  function step(what, before, after) {
    const name = shot;
    const become = (/** @type {Painted} */ next) => () => send(name, next).then(repaint);
    return { what, shot: name, undo: become(before), redo: become(after) };
  }

  function lift() {
    const coming = Promise.all(kinds.map((kind) => masks[kind].png()));
    history.make(async () => {
      const [garbage, retouch] = await coming;
      const stroke = step("A stroke of the brush", painted, { garbage, retouch });
      await send(shot, { garbage, retouch });
      show();
      return stroke;
    });
  }

  /** @param {string} colour @param {readonly ("garbage" | "retouch")[]} on @returns {import("./viewer/viewer.js").Brush} */
  const brush = (colour, on) => ({
    radius: () => size.valueAsNumber / 2,
    stroke(from, to) {
      const path = pathBetween(from, to);
      for (const kind of on) masks[kind].paint(path, size.valueAsNumber, colour);
      if (on.includes("garbage")) viewer.setGarbage(masks.garbage.canvas);
      else wet.append(strokeMark(path, size.valueAsNumber, "retouch"));
    },
    lift,
  });
  tools.add(byId("brush", HTMLButtonElement), brush("#fff", ["garbage"]));
  tools.add(byId("retouch", HTMLButtonElement), brush("#fff", ["retouch"]));
  tools.add(byId("eraser", HTMLButtonElement), brush("#000", kinds));
  byId("unbrush", HTMLButtonElement).onclick = () =>
    history.do(step("Clearing the brush's marks", painted, { garbage: null, retouch: null }));

  return {
    /** @param {import("./api.js").ShotSummary} summary */
    async open(summary) {
      const route = shotRoute(summary.name);
      const [garbage, retouch] = await Promise.all(
        kinds.map((kind) => Mask.fetch(`${route}/${kind}.png`, summary[kind])),
      );
      [shot, painted] = [summary.name, { garbage, retouch }];
      await repaint();
    },
  };
}
