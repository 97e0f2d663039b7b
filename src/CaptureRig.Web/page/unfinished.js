import { changes, counted, post, shotRoute } from "./api.js";
import { byId, html } from "./dom.js";

/**
 * The list of spins, shots and uploads that need something more, each with what can be done about it.
 * @param {import("./api.js").Attempt} attempt
 * @param {(name: string) => void} addTo Asks for more files to upload under a name.
 */
export function unfinishedList(attempt, addTo) {
  const changed = changes();

  /** @param {string} label @param {() => unknown} onclick */
  const button = (label, onclick) => Object.assign(html("button", {}, label), { onclick });
  /** @param {string} label @param {string} route @param {object} [body] */
  const command = (label, route, body) => button(label, () => attempt(() => post(route, body)));
  /** @param {string} name @param {string} detail @param {HTMLElement[]} buttons */
  const entry = (name, detail, ...buttons) =>
    html(
      "div",
      { class: "entry" },
      html("span", {}, name),
      html("small", {}, detail),
      html("div", { class: "row" }, ...buttons),
    );

  /** @param {import("./api.js").ShotSummary} shot */
  function ofShot({ name, taken, frames, missing, uploaded }) {
    const isWhole = taken === frames;
    const next =
      uploaded && !isWhole
        ? button("Add photographs", () => addTo(name))
        : command(isWhole ? "Solve" : "Resume", "resume", { name });
    const detail = `${taken} of ${counted(frames, "frame")}${isWhole ? "" : `; it lacks ${missing}`}`;
    return entry(name, detail, next, command("Throw away", `${shotRoute(name)}/discard`));
  }

  /** @param {import("./api.js").State["uploads"][0]} upload */
  function ofUpload({ name, files, refused }) {
    const listed = `${files.slice(0, 3).join(", ")}${files.length > 3 ? "…" : ""}`;
    const detail = `An upload of ${counted(files.length, "file")} (${listed}). ${refused ?? "It has not been imported."}`;
    const imports = refused ? [] : [command("Import", "import", { name })];
    return entry(
      name,
      detail,
      ...imports,
      button("Add files", () => addTo(name)),
      command("Throw away", "discard-upload", { name }),
    );
  }

  /** @param {import("./api.js").State["spins"][0]} spin */
  const ofSpin = ({ name, position, steps }) =>
    entry(name, `A spin, at shot ${position + 1} of ${steps}`, command("Resume", "resume", { name }));

  return (
    /** @type {import("./api.js").State} */ { job, shots, spins, uploads },
    /** @type {boolean} */ isUploading,
  ) => {
    const unsolved = shots.filter((shot) => !shot.solved && !shot.waiting && shot.frames > 0);
    const isBusy = !!job || isUploading;
    if (!changed(isBusy || [spins, unsolved, uploads])) return;
    const entries = isBusy ? [] : [...spins.map(ofSpin), ...unsolved.map(ofShot), ...uploads.map(ofUpload)];
    byId("unfinished-title", HTMLElement).hidden = entries.length === 0;
    byId("unfinished", HTMLElement).replaceChildren(...entries);
  };
}
