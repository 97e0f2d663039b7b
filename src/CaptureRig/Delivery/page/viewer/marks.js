import { svg } from "../dom.js";

/** The wipe's edge, with what is on each side. @param {number} edge @param {number} height */
export function wipeMarks(edge, height) {
  const label = { y: height / 22, "font-size": height / 40 };
  return [
    svg("line", { x1: edge, x2: edge, y2: height }),
    svg("text", { ...label, x: edge - height / 60, "text-anchor": "end" }, "refraction"),
    svg("text", { ...label, x: edge + height / 60 }, "plain alpha"),
  ];
}

/**
 * A line from the pointer to where a lobe looks, and its footprint there.
 * @param {import("./matte.js").Lobe} lobe @param {{x: number, y: number}} pointer
 * @param {{scale: number, x: number, y: number}} mapping @param {number} smallest The least radius that can be seen.
 */
export function lobeMark(lobe, pointer, { scale, x, y }, smallest) {
  const [cx, cy] = [lobe.x * scale + x + 0.5, lobe.y * scale + y + 0.5];
  const [rx, ry] = [lobe.major, lobe.minor].map((sigma) => Math.max(smallest, 2 * sigma * scale));
  return svg(
    "g",
    { opacity: 0.4 + lobe.share },
    svg("line", { x1: pointer.x, y1: pointer.y, x2: cx, y2: cy }),
    svg("ellipse", { cx, cy, rx, ry, transform: `rotate(${(lobe.angle * 180) / Math.PI} ${cx} ${cy})` }),
  );
}

/** @param {import("./matte.js").Lobe[]} lobes */
export function describeLobes(lobes) {
  const places = lobes.map((lobe) => `${lobe.x.toFixed(1)}, ${lobe.y.toFixed(1)} (${Math.round(100 * lobe.share)}%)`);
  return places.length ? `sees ${places.join(" + ")}` : "is opaque";
}
