import { aimView } from "./aim.js";
import { get, post } from "./api.js";
import { calibrateView } from "./calibrate.js";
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
async function attempt(work) {
  refusal = "";
  await work().catch((error) => (refusal = reason(error)));
  await refresh();
}

const views = {
  aim: aimView(),
  calibrate: calibrateView(attempt),
  shoot: shootView(attempt),
  review: reviewView(attempt),
};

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

async function refresh() {
  try {
    /** @type {import("./api.js").State} */
    const state = await get("state");
    const { job, notice } = state;
    if (notice && notice.number !== lastNotice) [refusal, lastNotice] = ["", notice.number];
    byId("rig", HTMLElement).textContent = `${state.rig} · ${state.calibration ? "calibrated" : "not calibrated"}`;
    progress.hidden = cancel.hidden = !job;
    progress.value = job ? job.done / Math.max(1, job.total) : 0;
    if (refusal) say("error", refusal);
    else if (job) say("", `${job.shot ?? "Calibration"} · ${job.activity} ${job.done}/${job.total}. ${job.remark}`);
    else say(notice?.kind ?? "quiet", notice?.text ?? "Aim the camera, calibrate once, then shoot each object.");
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
