import { changes, counted, post } from "./api.js";
import { byId, html } from "./dom.js";
import { filmstrip } from "./filmstrip.js";
import { unfinishedList } from "./unfinished.js";
import { upload } from "./upload.js";

/** The first of "vase", "vase 2", "vase 3"… that is free. @param {string} name @param {string[]} taken @param {number} longest */
function freeName(name, taken, longest) {
  const [, stem, digits] = /^(.*?)(\d{0,9})$/s.exec(name) ?? [];
  for (let n = Number(digits || 1) + 1; taken.includes(name); n++) {
    const ending = `${digits ? "" : " "}${String(n).padStart(digits.length, "0")}`;
    name = `${stem.slice(0, longest - ending.length)}${ending}`;
  }
  return name;
}

/** @param {number} seconds */
const duration = (seconds) => (seconds < 90 ? `${seconds} s` : `${Math.round(seconds / 60)} min`);

/** Gives the function that fills the list of sequences. */
function sequenceList(/** @type {HTMLSelectElement} */ list) {
  const changed = changes();
  /** @type {import("./api.js").SequenceSummary[]} */
  let sequences = [];

  function describe() {
    sessionStorage.setItem("sequence", list.value);
    byId("about-sequence", HTMLElement).textContent = sequences.find((s) => s.name === list.value)?.description ?? "";
  }

  list.onchange = describe;
  return (/** @type {import("./api.js").State} */ state) => {
    if (!changed((sequences = state.sequences))) return;
    const option = (/** @type {import("./api.js").SequenceSummary} */ { name, frames, seconds }) =>
      html("option", { value: name }, `${name} · ${counted(frames, "frame")} · about ${duration(seconds)}`);
    list.replaceChildren(...sequences.map(option));
    const wanted = [sessionStorage.getItem("sequence"), state.sequence];
    list.value = wanted.find((name) => sequences.some((s) => s.name === name)) ?? "standard";
    describe();
  };
}

/** @param {import("./api.js").Attempt} attempt */
export function shootView(attempt) {
  const name = byId("name", HTMLInputElement);
  const sequence = byId("sequence", HTMLSelectElement);
  const start = byId("shoot-start", HTMLButtonElement);
  const spin = byId("spin-start", HTMLButtonElement);
  const play = byId("play", HTMLButtonElement);
  const files = byId("files", HTMLInputElement);
  const showSequences = sequenceList(sequence);
  const showFrames = filmstrip();
  const showUnfinished = unfinishedList(attempt, chooseFiles);
  const [shotsChanged, framesChanged] = [changes(), changes()];
  /** The attempt that the next files are added to; or else null, for one under the name in the field. @type {string | null} */
  let addingTo = null;
  let isUploading = false;
  let isStarting = false;

  /** @param {string | null} earlier */
  function chooseFiles(earlier) {
    addingTo = earlier;
    files.click();
  }

  /** @param {string} route @param {object} body */
  async function begin(route, body) {
    if (isStarting) return;
    isStarting = true;
    // Some browsers leave the focus in the field, where the next shortcut would be typed.
    name.blur();
    await attempt(() => post(route, { sequence: sequence.value, ...body }));
    isStarting = false;
  }

  name.value = sessionStorage.getItem("name") ?? "Object 1";
  name.oninput = () => sessionStorage.setItem("name", name.value);
  start.onclick = () => begin("shoot", { name: name.value.trim(), spin: false });
  spin.onclick = () => begin("shoot", { name: name.value.trim(), spin: true });
  play.onclick = () => begin("play", {});
  byId("upload", HTMLButtonElement).onclick = () => chooseFiles(null);
  files.onchange = () => {
    const chosen = [...(files.files ?? [])];
    const earlier = addingTo;
    [files.value, addingTo] = ["", null];
    if (chosen.length === 0) return;
    isUploading = true;
    attempt(() => upload(earlier ?? name.value.trim(), chosen, earlier !== null).finally(() => (isUploading = false)));
  };

  return async (/** @type {import("./api.js").State} */ state, /** @type {boolean} */ shown) => {
    start.disabled = spin.disabled = play.disabled = !!state.job;
    byId("simulated", HTMLElement).hidden = !state.rig.startsWith("simulated");
    spin.hidden = !state.turntable;
    spin.textContent = `Spin · ${state.turntable} shots`;
    showSequences(state);
    // An upload that lacks frames keeps its name in the field. A spin's shots are its name and a number.
    const closed = state.shots.filter((shot) => !shot.uploaded || shot.taken === shot.frames);
    const names = closed.flatMap((shot) => [shot.name, shot.name.replace(/-\d+$/, "")]);
    if (!state.job && shotsChanged(names))
      sessionStorage.setItem("name", (name.value = freeName(name.value, names, name.maxLength)));

    showUnfinished(state, isUploading);
    const current = state.shots.find((shot) => shot.name === (state.job ?? state.notice)?.shot);
    if (shown && current && framesChanged([current.name, current.created, current.taken]))
      await showFrames(current.name, current.created ?? "");
  };
}
