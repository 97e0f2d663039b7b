import { changes, post, shotRoute } from "./api.js";
import { corrections } from "./corrections.js";
import { byId } from "./dom.js";
import { History } from "./history.js";
import { lookControls, slid } from "./look.js";
import { preview } from "./preview.js";
import { saveControls } from "./saving.js";
import { addressOf, shotList, showThumbnails } from "./shots.js";
import { Tools } from "./tools.js";
import { Viewer } from "./viewer/viewer.js";

/** @param {boolean} hasShot */
function showPanels(hasShot) {
  byId("unsolved", HTMLElement).hidden = hasShot;
  for (const panel of document.querySelectorAll(".of-shot, .viewer")) panel.toggleAttribute("hidden", !hasShot);
}

/** @param {import("./api.js").Attempt} attempt */
export function reviewView(attempt) {
  const history = new History(attempt, (shot) => (location.hash = addressOf(shot)));
  const look = lookControls(history, (key) => parts?.picture.slide(key));
  const showShots = shotList(history);
  const saveFrom = saveControls(attempt, () => {
    look.flush();
    return history.saved();
  });
  const [shotChanged, placeChanged] = [changes(), changes()];
  /** They need WebGL, which a phone that only uploads may lack. @type {ReturnType<typeof build> | undefined} */
  let parts;
  let loading = Promise.resolve();
  let route = "";

  /** @param {() => Promise<unknown>} work */
  const inTurn = (work) => (loading = loading.then(() => attempt(work, true)));

  function build() {
    const viewer = new Viewer(byId("viewer", HTMLElement));
    [viewer.onPlace, viewer.onPicture] = [look.place, look.choosePicture];
    const tools = new Tools(viewer);
    tools.addPicker(byId("pick-object", HTMLButtonElement), (place) =>
      attempt(async () => look.save({ object: String((await post(`${route}/object`, place)).object) })),
    );
    return { viewer, tools, picture: preview(viewer, inTurn), correct: corrections(viewer, tools, history) };
  }

  /** @param {import("./api.js").State} state @param {import("./api.js").ShotSummary} shot */
  function show(state, shot) {
    const { viewer, tools, picture, correct } = (parts ??= build());
    const { centre, size } = state.look;
    if (look.show(state)) viewer.setLight(slid("weight"), slid("softness"), false);
    if (placeChanged([centre, size]) && !look.isMoving) inTurn(async () => viewer.setPlace({ centre, size }));
    picture.show(state, shot, tools.isInHand);
    if (shotChanged([shot.name, shot.stamp, tools.isInHand]))
      inTurn(async () => {
        saveFrom((route = shotRoute(shot.name)));
        showPanels(true);
        await correct(shot);
      });
    picture.showRest(state, shot);
  }

  byId("revise", HTMLDetailsElement).ontoggle = () => attempt(async () => {}, true);
  return (/** @type {import("./api.js").State} */ state, /** @type {boolean} */ shown) => {
    if (!shown) return;
    const viewable = state.shots.filter((shot) => shot.shown);
    const current = viewable.find((shot) => location.hash === addressOf(shot.name)) ?? viewable.at(0);
    showShots(state, current);
    if (current) show(state, current);
    else if (shotChanged(null)) showPanels(false);
    loading.then(showThumbnails);
  };
}
