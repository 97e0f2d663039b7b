import { changes, post, request } from "./api.js";
import { byId, html } from "./dom.js";

/** @typedef {import("./api.js").Look} Look */

/** The look's keys that are typed or chosen. @type {import("./api.js").TextKey[]} */
const textKeys = [
  "preset",
  "pad",
  "aspect",
  "pixels",
  "surround",
  "stand",
  "light",
  "name",
  "foot",
  "height",
  "profile",
  "dpi",
];

/** Those that are set with a slider, and what each is by default. */
const usual = {
  weight: 0.5,
  softness: 0.5,
  shadow: 0,
  reflection: 0,
  exposure: 0,
  density: 1,
  glow: 0,
  highlights: 1,
  rotate: 0,
  backgroundBlur: 0,
};
/** @typedef {keyof typeof usual} SliderKey */
const sliderKeys = /** @type {SliderKey[]} */ (Object.keys(usual));

/** @type {("crop" | "lineUp" | "level")[]} */
const switchKeys = ["crop", "lineUp", "level"];

/** A new cut or place starts with the glass where that puts it. */
const recentring = ["preset", "crop", "lineUp", "foot", "height"];
const centred = { centre: [0.5, 0.5], size: 1 };
const unrevised = { object: "", rotate: "", level: false, exposure: "", density: "", glow: "", highlights: "" };

/** How long the glass must rest before its place is saved, in milliseconds. */
const rest = 300;

/** @param {string} key */
const controlOf = (key) =>
  /** @type {HTMLInputElement} */ (
    byId(`look-${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`, HTMLElement)
  );

/** Where a slider is now. @param {SliderKey} key */
export const slid = (key) => controlOf(key).valueAsNumber;

/**
 * The controls of the one look that all shots share. The server keeps it.
 * @param {import("./history.js").History} history
 * @param {(key: SliderKey) => void} onSlide Is told while a slider moves.
 */
export function lookControls(history, onSlide) {
  const changed = changes();
  /** As the server has it. @type {Look} */
  let look;
  /** @type {{timer: number, save: () => void} | null} */
  let resting = null;
  let unsaved = 0;

  /** @param {Element | null} spared One that is being typed in. */
  function fill(spared) {
    for (const key of textKeys) if (controlOf(key) !== spared) controlOf(key).value = look[key];
    for (const key of switchKeys) controlOf(key).checked = look[key];
    for (const key of sliderKeys) {
      const slider = controlOf(key);
      if (!slider.matches(":active")) slider.value = look[key] || String(usual[key]);
      slider.title = slider.value;
    }
    byId("light-controls", HTMLElement).hidden = !look.light.endsWith("field");
    byId("all-objects", HTMLButtonElement).disabled = !look.object;
    if (/^#[0-9a-f]{6}$/i.test(look.over)) controlOf("colour").value = look.over;
  }

  /** @param {Look} next */
  async function adopt(next) {
    await post("look", next);
    look = next;
  }

  /** @param {() => Promise<unknown>} change Replaces the look, or is refused. @param {string} [key] The field that is then put back. */
  function make(change, key) {
    unsaved++;
    history.make(async () => {
      const before = look;
      try {
        await change();
      } catch (error) {
        fill(key ? null : document.activeElement);
        throw error;
      } finally {
        unsaved--;
      }
      const after = look;
      if (JSON.stringify(after) === JSON.stringify(before)) return;
      return { what: "A change of the look", undo: () => adopt(before), redo: () => adopt(after) };
    });
  }

  /** @param {Partial<Look>} change @param {string} [key] */
  const save = (change, key) => make(() => adopt({ ...look, ...change }), key);

  /** @param {string} key @param {string | boolean} value */
  const set = (key, value) => save({ [key]: value, ...(recentring.includes(key) ? centred : {}) }, key);

  /** Saves the glass's place now, if that is still to do. */
  function flush() {
    clearTimeout(resting?.timer);
    resting?.save();
    resting = null;
  }

  for (const key of [...textKeys, ...sliderKeys]) controlOf(key).onchange = () => set(key, controlOf(key).value.trim());
  for (const key of switchKeys) controlOf(key).onchange = () => set(key, controlOf(key).checked);
  for (const key of sliderKeys) controlOf(key).oninput = () => onSlide(key);
  controlOf("colour").onchange = () => save({ over: controlOf("colour").value });
  for (const [name, over] of Object.entries({ white: "white", black: "black", landscape: "", none: "none" }))
    controlOf(name).onclick = () => save({ over });
  byId("all-objects", HTMLButtonElement).onclick = () => save({ object: "" });
  byId("unrevise", HTMLButtonElement).onclick = () => save(unrevised);

  return {
    /** @param {import("./api.js").State} state @returns {boolean} Whether the controls have changed. */
    show(state) {
      if (unsaved > 0 || !changed(state.look)) return false;
      look = state.look;
      const presets = byId("look-preset", HTMLSelectElement);
      if (presets.length === 1) presets.append(...state.presets.map((name) => html("option", {}, name)));
      fill(document.activeElement instanceof HTMLInputElement ? document.activeElement : null);
      return true;
    },

    /** @param {import("./viewer/viewer.js").Place} place */
    place(place) {
      clearTimeout(resting?.timer);
      resting = { timer: setTimeout(flush, rest), save: () => save(place) };
    },

    /** @param {File} file */
    choosePicture(file) {
      const send = () => request(`look/${encodeURIComponent(file.name)}`, { method: "PUT", body: file });
      make(async () => (look = await (await send()).json()));
    },

    save,
    flush,

    get isMoving() {
      return resting !== null || unsaved > 0;
    },
  };
}
