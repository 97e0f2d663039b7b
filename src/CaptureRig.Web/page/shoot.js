import { changes, get, post, shotRoute } from "./api.js";
import { byId, html } from "./dom.js";
import { upload } from "./upload.js";

/** The first of "vase", "vase 2", "vase 3"… that is free. @param {string} name @param {string[]} taken */
function freeName(name, taken) {
  const [, stem, digits] = /^(.*?)(\d*)$/s.exec(name) ?? [];
  for (let n = Number(digits || 1) + 1; taken.includes(name); n++)
    name = `${stem}${digits ? "" : " "}${String(n).padStart(digits.length, "0")}`;
  return name;
}

/** @param {number} seconds */
const duration = (seconds) => (seconds < 90 ? `${seconds} s` : `${Math.round(seconds / 60)} min`);

/** @param {import("./api.js").Attempt} attempt */
export function shootView(attempt) {
  const name = byId("name", HTMLInputElement);
  const sequence = byId("sequence", HTMLSelectElement);
  const start = byId("shoot-start", HTMLButtonElement);
  const strip = byId("filmstrip", HTMLElement);
  const latest = byId("latest", HTMLImageElement);
  const [sequencesChanged, shotsChanged, unfinishedChanged, framesChanged, stripChanged] = [
    changes(),
    changes(),
    changes(),
    changes(),
    changes(),
  ];
  /** @type {import("./api.js").SequenceSummary[]} */
  let sequences = [];

  function describe() {
    sessionStorage.setItem("sequence", sequence.value);
    byId("about-sequence", HTMLElement).textContent =
      sequences.find((s) => s.name === sequence.value)?.description ?? "";
  }

  /** @param {string} source */
  function enlarge(source) {
    [latest.src, latest.hidden, byId("unshot", HTMLElement).hidden] = [source, false, true];
  }

  /** @param {string} shot */
  async function showFrames(shot) {
    /** @type {{frames: {label: string, taken: boolean, retakes: number}[]}} */
    const { frames } = await get(shotRoute(shot));
    if (stripChanged(shot))
      strip.replaceChildren(
        ...frames.map((_, i) =>
          html("li", {}, html("button", { disabled: "", "aria-label": `Frame ${i + 1}, not taken` }), `${i + 1}`),
        ),
      );
    /** @type {HTMLElement | undefined} */
    let newest;
    frames.forEach(({ label, taken, retakes }, i) => {
      if (!taken || strip.children[i].querySelector("img")) return;
      const source = `api/${shotRoute(shot)}/frames/${i + 1}`;
      newest = html(
        "button",
        { title: label },
        html("img", { src: source, alt: `Frame ${i + 1}, ${label}`, loading: "lazy" }),
      );
      newest.onclick = () => enlarge(source);
      strip.children[i].replaceWith(
        html(
          "li",
          { class: retakes ? "retaken" : "" },
          newest,
          retakes ? `${i + 1} · retaken ${retakes}×` : `${i + 1}`,
        ),
      );
    });
    newest?.click();
    newest?.scrollIntoView({ inline: "center", block: "nearest" });
  }

  name.value = sessionStorage.getItem("name") ?? "Object 1";
  name.oninput = () => sessionStorage.setItem("name", name.value);
  sequence.onchange = describe;
  const spin = byId("spin-start", HTMLButtonElement);
  const play = byId("play", HTMLButtonElement);
  const files = byId("files", HTMLInputElement);
  /** @param {boolean} isSpin */
  function shoot(isSpin) {
    // Some browsers leave the focus in the field, where the next shortcut would be typed.
    name.blur();
    attempt(() => post("shoot", { name: name.value.trim(), sequence: sequence.value, spin: isSpin }));
  }

  /** @param {string} shot @param {string} verb @param {string} detail */
  function resumeButton(shot, verb, detail) {
    const parts = [html("span", {}, shot), html("span", { class: "blue" }, verb), html("small", {}, detail)];
    return Object.assign(html("button", {}, ...parts), {
      onclick: () => attempt(() => post("resume", { name: shot })),
    });
  }

  /** @param {import("./api.js").State} state */
  function showUnfinished({ job, shots, spins }) {
    const unsolved = shots.filter((shot) => !shot.solved && !shot.waiting && shot.frames > 0);
    const entries = [
      ...spins.map((each) => [each.name, "Resume", `a spin, at shot ${each.position + 1} of ${each.steps}`]),
      ...unsolved.map((shot) => [
        shot.name,
        shot.taken < shot.frames ? "Resume" : "Solve",
        `${shot.taken} of ${shot.frames} frames`,
      ]),
    ].filter(() => !job);
    if (!unfinishedChanged(entries)) return;
    byId("unfinished-title", HTMLElement).hidden = entries.length === 0;
    byId("unfinished", HTMLElement).replaceChildren(
      ...entries.map(([shot, verb, detail]) => resumeButton(shot, verb, detail)),
    );
  }

  start.onclick = () => shoot(false);
  spin.onclick = () => shoot(true);
  play.onclick = () => attempt(() => post("play", { sequence: sequence.value }));
  byId("upload", HTMLButtonElement).onclick = () => files.click();
  files.onchange = () => {
    const chosen = [...(files.files ?? [])];
    files.value = "";
    if (chosen.length > 0) attempt(() => upload(name.value.trim(), chosen));
  };

  return async (/** @type {import("./api.js").State} */ state, /** @type {boolean} */ shown) => {
    start.disabled = spin.disabled = play.disabled = !!state.job;
    spin.hidden = !state.turntable;
    spin.textContent = `Spin · ${state.turntable} shots`;
    if (sequencesChanged((sequences = state.sequences))) {
      sequence.replaceChildren(
        ...sequences.map((s) =>
          html("option", { value: s.name }, `${s.name} · ${s.frames} frames · about ${duration(s.seconds)}`),
        ),
      );
      const wanted = [sessionStorage.getItem("sequence"), state.sequence];
      sequence.value = wanted.find((name) => sequences.some((s) => s.name === name)) ?? "standard";
      describe();
    }
    // A spin's shots are its name and a number.
    const names = state.shots.flatMap((shot) => [shot.name, shot.name.replace(/-\d+$/, "")]);
    if (!state.job && shotsChanged(names)) sessionStorage.setItem("name", (name.value = freeName(name.value, names)));

    showUnfinished(state);
    const current = state.shots.find((shot) => shot.name === (state.job ?? state.notice)?.shot);
    if (shown && current && framesChanged([current.name, current.taken])) await showFrames(current.name);
  };
}
