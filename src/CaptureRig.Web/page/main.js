import { aimView } from "./aim.js";
import { get, post } from "./api.js";
import { calibrateView } from "./calibrate.js";
import { devicesPanel } from "./devices.js";
import { byId, enableShortcuts, reason } from "./dom.js";
import { reviewView } from "./review.js";
import { shootView } from "./shoot.js";

const status = byId("status", HTMLElement);
const progress = byId("progress", HTMLProgressElement);
const cancel = byId("cancel", HTMLButtonElement);

/** A refusal stays up until the next action, or until a job ends. */
let refusal = "";
let lastNotice = 0;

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

/** @param {string} kind @param {string} text */
function say(kind, text) {
  status.className = kind;
  if (status.textContent !== text) status.textContent = text;
}

/** A job on the rig comes first; work in the background follows the last news. @param {import("./api.js").State} state @returns {[string, string]} */
function statusOf({ job, backlog, notice }) {
  const worded = (/** @type {import("./api.js").Job} */ { shot, activity, done, total, remark }) =>
    `${shot ?? "Calibration"} · ${activity} ${done}/${total}. ${remark}`;
  if (job) return ["", worded(job)];
  const news = [notice?.text, backlog && worded(backlog)].filter(Boolean).join(" · ");
  return [notice?.kind ?? "quiet", news || "Aim the camera, calibrate once, then shoot each object."];
}

async function refresh() {
  try {
    /** @type {import("./api.js").State} */
    const state = await get("state");
    const { notice } = state;
    const job = state.job ?? state.backlog;
    if (notice && notice.number !== lastNotice) [refusal, lastNotice] = ["", notice.number];
    byId("rig", HTMLElement).textContent = `${state.rig} · ${state.calibration ? "calibrated" : "not calibrated"}`;
    progress.hidden = cancel.hidden = !job;
    progress.value = job ? job.done / Math.max(1, job.total) : 0;
    if (refusal) say("error", refusal);
    else say(...statusOf(state));
    await showDevices(state);
    await Promise.all(Object.entries(views).map(([name, update]) => update(state, name === currentView())));
  } catch (error) {
    say("error", reason(error));
  }
}

cancel.onclick = () => attempt(() => post("cancel"));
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
