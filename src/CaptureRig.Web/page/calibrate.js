import { changes, get, post } from "./api.js";
import { byId, html, svg } from "./dom.js";

/**
 * @typedef {{rig: {display: {width: number, height: number}, backdrop: {x: number, y: number, width: number, height: number}},
 *   figures: {label: string, value: number, unit: string}[], advice: string[], cameraResponse: number[], monitorResponse: number[][],
 *   markerResiduals: number[][], mapResiduals: number[][]}} Calibration
 */

/** @param {string} title @param {string} viewBox @param {Node[]} parts */
const figure = (title, viewBox, parts) =>
  html(
    "figure",
    {},
    html("figcaption", {}, title),
    svg("svg", { viewBox, role: "img", "aria-label": title }, ...parts),
  );

/** Light against code value, with sRGB dashed behind. @param {string} title @param {[string, number[]][]} curves */
function responsePlot(title, curves) {
  const [width, height] = [340, 220];
  const top = Math.max(1, ...curves.flatMap(([, values]) => values));
  const line = (/** @type {string} */ style, /** @type {number[]} */ values) =>
    svg("polyline", {
      class: style,
      points: values.map((v, i) => [(width * i) / (values.length - 1), height * (1 - v / top)]).join(" "),
    });
  const srgb = Array.from({ length: 65 }, (_, i) => (i < 3 ? i / 64 / 12.92 : ((i / 64 + 0.055) / 1.055) ** 2.4));
  return figure(title, `-40 -8 ${width + 56} ${height + 44}`, [
    ...[0, 0.25, 0.5, 0.75, 1].flatMap((t) => [
      svg("line", { x1: t * width, x2: t * width, y2: height }),
      svg("line", { x2: width, y1: t * height, y2: t * height }),
      svg("text", { x: t * width, y: height + 15, "text-anchor": "middle" }, String(Math.round(t * 255))),
      svg("text", { x: -6, y: (1 - t) * height + 4, "text-anchor": "end" }, (t * top).toFixed(2)),
    ]),
    svg("text", { x: width / 2, y: height + 32, "text-anchor": "middle" }, "light against code value; dashed is sRGB"),
    line("reference", srgb),
    ...curves.map(([colour, values]) => line(`curve ${colour}`, values)),
  ]);
}

/** What the lens model leaves, as magnified arrows over the display. @param {Calibration} calibration */
function residualPlot({ rig, markerResiduals, mapResiduals }) {
  const longest = Math.max(0.05, ...[...markerResiduals, ...mapResiduals].map(([, , dx, dy]) => Math.hypot(dx, dy)));
  const gain = rig.display.width / 30 / longest;
  const arrows = (/** @type {string} */ colour, /** @type {number[][]} */ all, /** @type {number} */ size) =>
    svg(
      "g",
      { class: colour },
      ...all.flatMap(([x, y, dx, dy]) => [
        svg("circle", { cx: x, cy: y, r: rig.display.width * size }),
        svg("line", { class: "curve", x1: x, y1: y, x2: x + dx * gain, y2: y + dy * gain }),
      ]),
    );
  return figure(
    `Residuals of the markers (green) and the dense map (blue) · longest ${longest.toFixed(2)} px`,
    `0 0 ${rig.display.width} ${rig.display.height}`,
    [
      svg("rect", rig.display),
      svg("rect", rig.backdrop),
      arrows("blue", mapResiduals, 0.002),
      arrows("green", markerResiduals, 0.005),
    ],
  );
}

/** @param {import("./api.js").Attempt} attempt */
export function calibrateView(attempt) {
  const start = byId("calibrate-start", HTMLButtonElement);
  const changed = changes();
  start.onclick = () => attempt(() => post("calibrate", { stand: byId("with-stand", HTMLInputElement).checked }));

  return async (/** @type {import("./api.js").State} */ state) => {
    start.disabled = !!state.job;
    if (!changed([state.calibration, state.calibrations])) return;
    byId("kept-title", HTMLElement).hidden = state.calibrations.length === 0;
    byId("kept", HTMLElement).replaceChildren(...state.calibrations.map((subject) => html("li", {}, `For ${subject}`)));
    for (const id of ["plots", "figures", "advice"]) byId(id, HTMLElement).hidden = !state.calibration;
    byId("uncalibrated", HTMLElement).hidden = !!state.calibration;
    if (!state.calibration) return;
    /** @type {Calibration} */
    const calibration = await get("calibration");
    const [red, green, blue] = calibration.monitorResponse;
    const plots = byId("plots", HTMLElement);
    plots.replaceChildren(
      responsePlot("Camera response", [["blue", calibration.cameraResponse]]),
      responsePlot("Monitor response", [
        ["red", red],
        ["green", green],
        ["blue", blue],
      ]),
      residualPlot(calibration),
    );
    byId("advice", HTMLElement).textContent = calibration.advice.join(" ");
    byId("figures", HTMLElement).replaceChildren(
      ...calibration.figures.flatMap((f) => [html("dt", {}, f.label), html("dd", {}, `${f.value} ${f.unit}`)]),
    );
  };
}
