import { hint, html } from "../dom.js";

/** Pixels of the screen that turn the object once round. */
const dragPerTurn = 600;

/**
 * Lets the viewer's object be dragged round, through views that were shot on a turntable.
 * @param {import("./viewer.js").Viewer} viewer @param {(() => Promise<import("./matte.js").Matte>)[]} views
 */
export function addSpin(viewer, views) {
  const angle = html("input", { type: "range", min: 0, max: views.length - 1, value: 0 });
  const turns = html("button", { "aria-pressed": "true", "aria-keyshortcuts": "R" }, "Drag turns", hint("R"));
  /** @type {Promise<import("./matte.js").Matte>[]} */
  const read = [];
  let position = 0;

  async function show() {
    const wanted = angle.valueAsNumber;
    const matte = await (read[wanted] ??= views[wanted]());
    if (wanted === angle.valueAsNumber) viewer.setMatte(matte);
  }

  /** @param {number} pixels */
  function turn(pixels) {
    position += (pixels / dragPerTurn) * views.length;
    const view = ((Math.round(position) % views.length) + views.length) % views.length;
    if (view === angle.valueAsNumber) return;
    angle.valueAsNumber = view;
    show();
  }

  angle.oninput = () => {
    position = angle.valueAsNumber;
    show();
  };
  turns.onclick = () => {
    viewer.onTurn = viewer.onTurn ? null : turn;
    turns.ariaPressed = String(!!viewer.onTurn);
  };
  viewer.onTurn = turn;
  viewer.addControls(turns, html("label", {}, "Turn", angle));
}
