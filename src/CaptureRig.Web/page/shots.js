import { changes, counted, post, shotRoute } from "./api.js";
import { byId, html } from "./dom.js";

/** @typedef {import("./api.js").ShotSummary} ShotSummary */

/** @param {string} name */
export const addressOf = (name) => `#review/${encodeURIComponent(name)}`;

/** @param {ShotSummary} shot */
function stateOf(shot) {
  if (shot.waiting) return "solving…";
  if (!shot.solved) return shot.warnings[0] ?? `not solved · ${shot.taken} of ${counted(shot.frames, "frame")}`;
  const colour = shot.colourError !== null && `${shot.colourError.toFixed(1)} ΔE`;
  const facts = [
    shot.sequence,
    counted(shot.frames, "frame"),
    colour,
    shot.calibrated && "calibrated",
    shot.leftOut && "left out",
  ];
  return facts.filter(Boolean).join(" · ");
}

/** @param {ShotSummary} shot @param {boolean} isCurrent */
function listed(shot, isCurrent) {
  const thumbnail = shot.shown
    ? html("img", { "data-src": `api/${shotRoute(shot.name)}/thumbnail.jpg?${shot.shown}`, alt: "", loading: "lazy" })
    : html("i");
  const selfCheck = shot.selfCheck === null ? "" : `${shot.selfCheck.toFixed(1)} dB`;
  const button = html(
    "button",
    { "aria-pressed": String(isCurrent) },
    thumbnail,
    html("span", {}, shot.name),
    html("span", { class: shot.warnings.length ? "warning" : "ok", title: "Self-check" }, selfCheck),
    html("small", {}, stateOf(shot)),
  );
  return Object.assign(button, { disabled: !shot.shown, onclick: () => (location.hash = addressOf(shot.name)) });
}

/** They are asked for late, so that the shot in review goes first. */
export function showThumbnails() {
  for (const image of document.querySelectorAll("#shots img:not([src])"))
    image.setAttribute("src", image.getAttribute("data-src") ?? "");
}

/** @param {ShotSummary} shot */
function showReport(shot) {
  byId("warnings", HTMLElement).textContent = shot.warnings.join(" ");
  const corrected = byId("corrected", HTMLDetailsElement);
  corrected.hidden = !shot.corrected;
  corrected.children[0].textContent = shot.corrected ?? "";
  corrected.children[1].textContent = shot.corrections?.join(" ") ?? "";
}

/** The list of shots and the bin, and what moves the shot in review. @param {import("./history.js").History} history */
export function shotList(history) {
  const rename = byId("rename", HTMLInputElement);
  const leaveOut = byId("leave-out", HTMLInputElement);
  const bin = byId("bin", HTMLDetailsElement);
  const [listChanged, binChanged, currentChanged] = [changes(), changes(), changes()];
  let name = "";

  /** The earlier changes of that shot can then no longer be undone. @param {string} verb @param {object} [body] */
  async function move(verb, body) {
    const moved = name;
    await post(`${shotRoute(moved)}/${verb}`, body);
    history.forget((step) => step.shot === moved);
  }

  rename.onchange = () => {
    const wanted = rename.value.trim();
    rename.value = name;
    history.make(() => move("rename", { name: wanted }).then(() => location.replace(addressOf(wanted))));
  };
  leaveOut.onchange = () =>
    history.make(() => post(`${shotRoute(name)}/leave-out`, { leftOut: leaveOut.checked }).then(() => {}));
  byId("discard", HTMLButtonElement).onclick = () => history.make(() => move("discard"));

  /** @param {import("./api.js").State["bin"][0]} kept */
  function binned({ id, name, isShot }) {
    const parts = [
      html("span", {}, name),
      html("span", { class: "blue" }, "Put back"),
      html("small", {}, isShot ? "a shot" : "an upload"),
    ];
    const restore = async () => {
      const restored = await post("restore", { id });
      location.hash = isShot ? addressOf(restored.name) : "#shoot";
    };
    return Object.assign(html("button", {}, ...parts), { onclick: () => history.make(restore) });
  }

  return (/** @type {import("./api.js").State} */ state, /** @type {ShotSummary | undefined} */ current) => {
    const entries = state.shots.map((shot) => [shot.name, shot.shown, stateOf(shot), shot === current]);
    if (listChanged(entries))
      byId("shots", HTMLElement).replaceChildren(...state.shots.map((shot) => listed(shot, shot === current)));
    if (binChanged(state.bin)) {
      bin.hidden = state.bin.length === 0;
      bin.children[0].textContent = `Bin (${state.bin.length})`;
      bin.children[1].replaceChildren(...state.bin.map(binned));
    }
    if (!current || !currentChanged([current.name, current.stamp])) return;
    rename.value = name = current.name;
    leaveOut.checked = !!current.leftOut;
    showReport(current);
  };
}
