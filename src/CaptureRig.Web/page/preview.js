import { changes, get, request, shotRoute } from "./api.js";
import { byId } from "./dom.js";
import { slid } from "./look.js";
import { readMatte } from "./viewer/matte.js";

/** @typedef {import("./api.js").Look} Look @typedef {import("./api.js").ShotSummary} ShotSummary */

const revisions = /** @type {const} */ (["exposure", "density", "glow", "highlights"]);

/** @param {ShotSummary} shot @param {string} query */
const fetchMatte = async (shot, query = "") =>
  readMatte(await (await request(`${shotRoute(shot.name)}/viewer.bin${query}`)).blob());

/** What decides where the object lies on its matte. @param {Look} look */
const poseOf = ({ object, level, rotate, stand, shadow, reflection }) => [
  object,
  level,
  rotate,
  stand,
  shadow,
  reflection,
];

/** The look's part in the background and the layout. @param {Look} look */
function sceneOf(look) {
  const { over, preset, crop, lineUp, pad, aspect, pixels, foot, height, backgroundBlur } = look;
  return [over, preset, crop, lineUp, pad, aspect, pixels, foot, height, backgroundBlur, poseOf(look)];
}

/** All that the unrevised matte follows from. The viewer adds the flags and the brush itself, but not to a floor. @param {Look} look @param {ShotSummary} shot */
function dressOf(look, shot) {
  const hasFloor = Number(look.shadow) + Number(look.reflection) > 0;
  const isBrushed = hasFloor || look.object || look.level || Number(look.rotate) || shot.retouch;
  const flags = Number(look.reflection) > 0 ? [look.weight, look.softness] : [];
  return [shot.name, shot.shown, isBrushed ? shot.stamp : "", look.surround, look.light, flags, poseOf(look)];
}

/**
 * Keeps the viewer's picture as the server would save it, and follows the sliders while they move.
 * @param {import("./viewer/viewer.js").Viewer} viewer
 * @param {(work: () => Promise<unknown>) => unknown} inTurn Runs one thing at a time, so that a slow shot cannot land on top of the next.
 */
export function preview(viewer, inTurn) {
  const [sceneChanged, marksChanged, matteChanged, bareChanged, warningsChanged] = Array.from({ length: 5 }, changes);
  /** The matte that the viewer can revise by itself, and the turn that it has. @type {{matte: import("./viewer/matte.js").Matte, rotate: number} | null} */
  let bare = null;

  /** @param {ShotSummary} shot */
  async function showScene(shot) {
    const route = shotRoute(shot.name);
    const [layout, background] = await Promise.all([get(`${route}/layout`), request(`${route}/background`)]);
    await viewer.setBackground(await background.blob(), layout);
  }

  /** @param {ShotSummary} shot */
  function showMatte(shot) {
    const coming = fetchMatte(shot);
    // Its fault is shown when its turn comes.
    coming.catch(() => {});
    inTurn(async () => viewer.setMatte(await coming));
  }

  /** @param {Look} look @param {ShotSummary} shot */
  function fetchBare(look, shot) {
    bare = null;
    inTurn(async () => (bare = { matte: await fetchMatte(shot, "?bare"), rotate: Number(look.rotate) }));
  }

  /** @param {ShotSummary} shot */
  async function showWarnings(shot) {
    byId("look-warnings", HTMLElement).textContent = (await get(`${shotRoute(shot.name)}/warnings`)).join(" ");
  }

  return {
    /** @param {import("./api.js").State} state @param {ShotSummary} shot @param {boolean} holdsFrame Whether the brush's marks may not move the picture now. */
    show({ look, shots }, shot, holdsFrame) {
      const framed = look.lineUp ? shots : look.crop || look.preset || look.foot || look.height ? [shot] : [];
      const stamps = framed.map((each) => each.stamp);
      const isReframed = !holdsFrame && marksChanged(stamps);
      if (sceneChanged([shot.name, shot.shown, sceneOf(look)]) || isReframed) inTurn(() => showScene(shot));
      if (matteChanged([dressOf(look, shot), revisions.map((key) => look[key])])) showMatte(shot);
    },

    /** What can wait until the picture is there. @param {import("./api.js").State} state @param {ShotSummary} shot */
    showRest({ look, shots }, shot) {
      if (byId("revise", HTMLDetailsElement).open && bareChanged(dressOf(look, shot))) fetchBare(look, shot);
      const others = look.lineUp ? shots.map((each) => each.shown) : [];
      if (warningsChanged([shot.name, shot.shown, others, sceneOf(look), look.light, look.size]))
        inTurn(() => showWarnings(shot));
    },

    /** @param {import("./look.js").SliderKey} key */
    slide(key) {
      if (key === "weight" || key === "softness") viewer.setLight(slid("weight"), slid("softness"), true);
      else if (key === "backgroundBlur") viewer.tryBlur(slid(key));
      else if (bare && key !== "shadow" && key !== "reflection") {
        const [exposure, density, glow, highlights] = revisions.map(slid);
        viewer.tryRevision(bare.matte, { exposure, density, glow, highlights, degrees: slid("rotate") - bare.rotate });
      }
    },
  };
}
