import { aimView } from "./aim.js";
import { get, post } from "./api.js";
import { calibrateView } from "./calibrate.js";
import { devicesPanel } from "./devices.js";
import { byId, enableShortcuts, reason } from "./dom.js";
import { reviewView } from "./review.js";
import { shootView } from "./shoot.js";
import { statusLine } from "./status.js";

const status = statusLine();
const cancel = byId("cancel", HTMLButtonElement);

/** A refusal stays up until the next action, or until a job ends. */
let refusal = "";
let lastNotice = 0;
/** Answers may overtake each other, and an older state must not replace a newer. */
const turns = { asked: 0, shown: 0 };

/** @type {import("./api.js").Attempt} */
async function attempt(work, isOwn = false) {
  if (!isOwn) refusal = "";
  await work().catch((error) => (refusal = reason(error)));
  await refresh();
}

const views = {
  aim: aimView(),
  calibrate: calibrateView(attempt),
  shoot: shootView(attempt),
  review: reviewView(attempt),
};

const showDevices = devicesPanel(attempt);

function currentView() {
  const wanted = location.hash.slice(1).split("/")[0];
  return Object.hasOwn(views, wanted) ? wanted : "aim";
}

function showView() {
  for (const name of Object.keys(views)) {
    byId(`${name}-view`, HTMLElement).hidden = name !== currentView();
    document
      .querySelector(`nav a[href="#${name}"]`)
      ?.setAttribute("aria-current", name === currentView() ? "page" : "false");
  }
}

async function refresh() {
  try {
    const turn = ++turns.asked;
    /** @type {import("./api.js").State} */
    const state = await get("state");
    if (turn < turns.shown) return;
    turns.shown = turn;
    const { notice } = state;
    if (notice && notice.number !== lastNotice) [refusal, lastNotice] = ["", notice.number];
    byId("rig", HTMLElement).textContent = `${state.rig} · ${state.calibration ? "calibrated" : "not calibrated"}`;
    status.show(state, refusal);
    await showDevices(state);
    await Promise.all(Object.entries(views).map(([name, update]) => update(state, name === currentView())));
  } catch (error) {
    status.fail(reason(error));
  }
}

cancel.onclick = () => attempt(() => post("cancel"));
byId("dismiss", HTMLButtonElement).onclick = () => attempt(() => post("dismiss"));
addEventListener("hashchange", () => {
  showView();
  refresh();
});
// The token is in a cookie by now, and need not stay in the address bar.
history.replaceState(null, "", location.pathname + location.hash);
enableShortcuts();
showView();
for (;;) {
  await refresh();
  await new Promise((resolve) => setTimeout(resolve, cancel.hidden ? 1000 : 300));
}
