import { changes } from "./api.js";
import { byId, html } from "./dom.js";

const hint = "Aim the camera, calibrate once, then shoot each object.";

/** @param {import("./api.js").Job} job */
const worded = ({ title, activity, done, total, remark }) => `${title} · ${activity} ${done}/${total}. ${remark}`;

/** The page's foot: one line, with its details folded away, and the progress of any work. */
export function statusLine() {
  const status = byId("status", HTMLElement);
  const line = byId("status-line", HTMLElement);
  const earlier = byId("earlier-error", HTMLElement);
  const details = byId("status-details", HTMLDetailsElement);
  const dismiss = byId("dismiss", HTMLButtonElement);
  const progress = byId("progress", HTMLProgressElement);
  const detailsChanged = changes();

  /** @param {string} kind @param {string} text @param {import("./api.js").Notice | null} [notice] Whose details go with it. */
  function say(kind, text, notice) {
    status.className = kind;
    if (line.textContent !== text) line.textContent = text;
    dismiss.hidden = kind !== "error" && !notice?.text;
    if (!detailsChanged(notice)) return;
    Object.assign(earlier, { hidden: !notice?.earlierError, textContent: notice?.earlierError ?? "" });
    Object.assign(details, { hidden: !notice?.label, open: false });
    details.children[0].textContent = notice?.label ?? "";
    details.children[1].replaceChildren(...(notice?.details ?? []).map((detail) => html("li", {}, detail)));
  }

  return {
    /** @param {string} text */
    fail: (text) => say("error", text),

    /** A refusal comes first, and then a job on the rig. Work in the background follows the last news. @param {import("./api.js").State} state @param {string} refusal */
    show({ job, backlog, notice }, refusal) {
      const work = job ?? backlog;
      progress.hidden = byId("cancel", HTMLElement).hidden = !work;
      progress.value = work ? work.done / Math.max(1, work.total) : 0;
      const news = [notice?.text, backlog && worded(backlog)].filter(Boolean).join(" · ");
      if (refusal) say("error", refusal);
      else if (job) say("", worded(job));
      else say(notice?.kind ?? "quiet", news || hint, notice);
    },
  };
}
