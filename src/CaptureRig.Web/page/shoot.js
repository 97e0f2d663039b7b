import { changes, get, post, shotRoute } from "./api.js";
import { byId, html } from "./dom.js";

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
  start.onclick = () => attempt(() => post("shoot", { name: name.value.trim(), sequence: sequence.value }));

  return async (/** @type {import("./api.js").State} */ state, /** @type {boolean} */ shown) => {
    start.disabled = !!state.job;
    if (sequencesChanged((sequences = state.sequences))) {
      sequence.replaceChildren(
        ...sequences.map((s) =>
          html("option", { value: s.name }, `${s.name} · ${s.frames} frames · about ${duration(s.seconds)}`),
        ),
      );
      sequence.value = sequences.find((s) => s.name === sessionStorage.getItem("sequence"))?.name ?? "phase";
      describe();
    }
    const names = state.shots.map((shot) => shot.name);
    if (!state.job && shotsChanged(names)) sessionStorage.setItem("name", (name.value = freeName(name.value, names)));

    const unfinished = state.job ? [] : state.shots.filter((shot) => !shot.solved && shot.frames > 0);
    if (unfinishedChanged(unfinished)) {
      byId("unfinished-title", HTMLElement).hidden = unfinished.length === 0;
      byId("unfinished", HTMLElement).replaceChildren(
        ...unfinished.map((shot) =>
          Object.assign(
            html(
              "button",
              {},
              html("span", {}, shot.name),
              html("span", { class: "blue" }, shot.taken < shot.frames ? "Resume" : "Solve"),
              html("small", {}, `${shot.taken} of ${shot.frames} frames`),
            ),
            { onclick: () => attempt(() => post("resume", { name: shot.name })) },
          ),
        ),
      );
    }
    const current = state.shots.find((shot) => shot.name === (state.job ?? state.notice)?.shot);
    if (shown && current && framesChanged([current.name, current.taken])) await showFrames(current.name);
  };
}
