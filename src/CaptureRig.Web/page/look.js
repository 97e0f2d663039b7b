import { changes, post, request } from "./api.js";
import { byId, html } from "./dom.js";

/** The look's keys that are typed or chosen. @type {("preset" | "pad" | "aspect" | "pixels" | "surround" | "stand" | "light" | "name")[]} */
const textKeys = ["preset", "pad", "aspect", "pixels", "surround", "stand", "light", "name"];

/** Those that are set with a slider, and what each is by default. @type {["weight" | "softness" | "shadow" | "reflection", string][]} */
const sliderKeys = [
  ["weight", "0.5"],
  ["softness", "0.5"],
  ["shadow", "0"],
  ["reflection", "0"],
];

/** How long the glass must rest before its place is saved, in milliseconds. */
const rest = 300;

/**
 * The controls of the one look that all shots share. The server keeps it.
 * @param {import("./api.js").Attempt} attempt
 * @param {(weight: number, softness: number, isDragged: boolean) => void} onLight Is told while the light's sliders move.
 */
export function lookControls(attempt, onLight) {
  const fields = textKeys.map((key) => /** @type {HTMLInputElement} */ (byId(`look-${key}`, HTMLElement)));
  const crop = byId("look-crop", HTMLInputElement);
  const lineUp = byId("look-line-up", HTMLInputElement);
  const sliders = sliderKeys.map(([key]) => byId(`look-${key}`, HTMLInputElement));
  const [weight, softness] = sliders;
  const showLight = (isDragged = false) => onLight(weight.valueAsNumber, softness.valueAsNumber, isDragged);
  const colour = byId("look-colour", HTMLInputElement);
  const changed = changes();
  /** @type {Partial<import("./api.js").Look>} */
  let look = {};
  let saving = Promise.resolve();
  /** @type {{timer: number, save: () => void} | null} */
  let resting = null;

  /** @param {Partial<import("./api.js").Look>} change */
  function save(change) {
    saving = saving.then(() =>
      attempt(async () => post("look", { ...look, ...change }).then(() => Object.assign(look, change))),
    );
  }

  /** Saves the glass's place now, if that is still to do. */
  function flush() {
    clearTimeout(resting?.timer);
    resting?.save();
    resting = null;
  }

  // A new cut starts with the glass in its middle.
  const centred = { centre: [0.5, 0.5], size: 1 };
  textKeys.forEach((key, n) => {
    fields[n].onchange = () => save({ [key]: fields[n].value, ...(key === "preset" ? centred : {}) });
  });
  crop.onchange = () => save({ crop: crop.checked, ...centred });
  lineUp.onchange = () => save({ lineUp: lineUp.checked, ...centred });
  sliderKeys.forEach(([key], n) => (sliders[n].onchange = () => save({ [key]: sliders[n].value })));
  weight.oninput = softness.oninput = () => showLight(true);
  colour.onchange = () => save({ over: colour.value });
  byId("look-white", HTMLButtonElement).onclick = () => save({ over: "white" });
  byId("look-black", HTMLButtonElement).onclick = () => save({ over: "black" });
  byId("look-landscape", HTMLButtonElement).onclick = () => save({ over: "" });

  return {
    /** @param {import("./api.js").State} state */
    show(state) {
      if (!changed(state.look)) return;
      look = { ...state.look };
      const presets = byId("look-preset", HTMLSelectElement);
      if (presets.length === 1) presets.append(...state.presets.map((name) => html("option", {}, name)));
      textKeys.forEach((key, n) => {
        if (document.activeElement !== fields[n]) fields[n].value = state.look[key];
      });
      sliderKeys.forEach(([key, usual], n) => {
        if (!sliders[n].matches(":active")) sliders[n].value = state.look[key] || usual;
      });
      showLight();
      byId("light-controls", HTMLElement).hidden = !state.look.light.endsWith("field");
      crop.checked = state.look.crop;
      lineUp.checked = state.look.lineUp;
      if (/^#[0-9a-f]{6}$/i.test(state.look.over)) colour.value = state.look.over;
    },

    /** @param {import("./viewer/viewer.js").Place} place */
    place(place) {
      clearTimeout(resting?.timer);
      resting = { timer: setTimeout(flush, rest), save: () => save(place) };
    },

    /** @param {File} file */
    choosePicture(file) {
      saving = saving.then(() =>
        attempt(() => request(`look/${encodeURIComponent(file.name)}`, { method: "PUT", body: file })),
      );
    },

    showLight,

    get isMoving() {
      return resting !== null;
    },

    /** Ends when the server has every change. */
    saved() {
      flush();
      return saving;
    },
  };
}
