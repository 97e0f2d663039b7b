import { changes, get, post, request, shotRoute } from "./api.js";
import { byId, html } from "./dom.js";
import { garbageBrush } from "./garbage.js";
import { lookControls } from "./look.js";
import { tableControls } from "./table.js";
import { Tools } from "./tools.js";
import { readMatte } from "./viewer/matte.js";
import { Viewer } from "./viewer/viewer.js";
import { whitePicker } from "./white.js";

/** @param {import("./api.js").ShotSummary} shot */
const addressOf = (shot) => `#review/${encodeURIComponent(shot.name)}`;

/** @param {import("./api.js").ShotSummary} shot */
function stateOf(shot) {
  if (shot.waiting) return "solving…";
  const colour = shot.colourError === null ? "" : ` · ${shot.colourError.toFixed(1)} ΔE`;
  if (shot.solved) return `${shot.sequence} · ${shot.frames} frames${colour}`;
  return shot.warnings[0] ?? `not solved · ${shot.taken} of ${shot.frames} frames`;
}

/** @param {import("./api.js").ShotSummary} shot @param {boolean} isCurrent */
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
  return Object.assign(button, { disabled: !shot.shown, onclick: () => (location.hash = addressOf(shot)) });
}

function showThumbnails() {
  for (const image of document.querySelectorAll("#shots img:not([src])"))
    image.setAttribute("src", image.getAttribute("data-src") ?? "");
}

/** @param {import("./api.js").ShotSummary} shot */
const fetchMatte = async (shot) => readMatte(await (await request(`${shotRoute(shot.name)}/viewer.bin`)).blob());

/** All that the background and the layout follow from. @param {import("./api.js").State} state @param {import("./api.js").ShotSummary} shot */
function sceneOf({ look, shots }, shot) {
  const { over, preset, crop, lineUp, pad, aspect, pixels, stand, shadow, reflection } = look;
  const framed = lineUp ? shots : crop || preset ? [shot] : [];
  const marks = framed.map((each) => each.stamp);
  return [shot.name, shot.shown, marks, over, preset, crop, lineUp, pad, aspect, pixels, stand, shadow, reflection];
}

/** All that the matte follows from. The viewer adds the flags itself, but not their reflection. @param {import("./api.js").Look} look @param {import("./api.js").ShotSummary} shot */
function dressOf({ stand, surround, light, weight, softness, shadow, reflection }, shot) {
  const marks = Number(shadow) + Number(reflection) > 0 ? shot.stamp : "";
  const flags = Number(reflection) > 0 ? [weight, softness] : [];
  return [shot.name, shot.shown, stand, surround, light, shadow, reflection, marks, flags];
}

/** Fetches a file, so that a refusal is shown and not saved, and hands it to the browser. @param {string} route */
async function download(route) {
  const response = await request(route);
  const [, name = ""] = /filename\*=UTF-8''([^;]+)/i.exec(response.headers.get("content-disposition") ?? "") ?? [];
  const href = URL.createObjectURL(await response.blob());
  html("a", { href, download: decodeURIComponent(name) }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** @param {import("./api.js").Attempt} attempt */
export function reviewView(attempt) {
  const [listChanged, matteChanged, sceneChanged, placeChanged] = [changes(), changes(), changes(), changes()];
  /** @type {{viewer: Viewer, brush: ReturnType<typeof garbageBrush>, table: ReturnType<typeof tableControls>} | undefined} */
  let parts;
  const look = lookControls(attempt, (...light) => parts?.viewer.setLight(...light));
  let loading = Promise.resolve();
  let route = "";

  function build() {
    const viewer = new Viewer(byId("viewer", HTMLElement));
    [viewer.onPlace, viewer.onPicture] = [look.place, look.choosePicture];
    const tools = new Tools(viewer);
    whitePicker(viewer, tools, (place) => attempt(() => post(`${route}/white`, place)));
    return { viewer, brush: garbageBrush(viewer, tools, attempt), table: tableControls(viewer, tools, attempt) };
  }

  /** @param {import("./api.js").ShotSummary} shot */
  async function showScene(shot) {
    const { viewer } = (parts ??= build());
    const at = shotRoute(shot.name);
    const [layout, background] = await Promise.all([get(`${at}/layout`), request(`${at}/background`)]);
    await viewer.setBackground(await background.blob(), layout);
  }

  /** @param {import("./api.js").ShotSummary} shot @param {Promise<import("./viewer/matte.js").Matte>} coming */
  async function showMatte(shot, coming) {
    const { viewer, brush, table } = (parts ??= build());
    const at = shotRoute(shot.name);
    const matte = await coming;
    await brush.saved();
    viewer.setMatte(matte);
    look.showLight();
    await brush.open(`${at}/garbage.png`, matte, !!shot.garbage);
    await table.open(at, matte, shot);
    route = at;
    [byId("unsolved", HTMLElement).hidden, byId("handover", HTMLElement).hidden] = [true, false];
    byId("warnings", HTMLElement).textContent = shot.warnings.join(" ");
    const corrected = byId("corrected", HTMLDetailsElement);
    corrected.hidden = !shot.corrected;
    corrected.children[0].textContent = shot.corrected ?? "";
    corrected.children[1].textContent = shot.corrections?.join(" ") ?? "";
    for (const link of document.querySelectorAll("a[data-file]"))
      link.setAttribute("href", `api/${at}/${link.getAttribute("data-file")}`);
  }

  /** @param {HTMLElement} control @param {() => Promise<unknown>} work */
  function onPress(control, work) {
    control.onclick = async (event) => {
      event.preventDefault();
      if (control.ariaBusy) return;
      control.ariaBusy = "true";
      await Promise.all([look.saved(), parts?.brush.saved()]);
      await attempt(work);
      control.ariaBusy = null;
    };
  }

  for (const link of document.querySelectorAll("a[data-file]"))
    onPress(/** @type {HTMLElement} */ (link), () => download(`${route}/${link.getAttribute("data-file")}`));
  onPress(byId("save", HTMLButtonElement), () => download(`${route}/picture`));
  onPress(byId("save-all", HTMLButtonElement), () => post("save-all").then(() => download("pictures.zip")));

  return (/** @type {import("./api.js").State} */ state, /** @type {boolean} */ shown) => {
    if (!shown) return;
    look.show(state);
    const viewable = state.shots.filter((shot) => shot.shown);
    const current = viewable.find((shot) => location.hash === addressOf(shot)) ?? viewable.at(0);
    if (listChanged([state.shots.map((shot) => ({ ...shot, garbage: false, stamp: "" })), current?.name]))
      byId("shots", HTMLElement).replaceChildren(...state.shots.map((shot) => listed(shot, shot === current)));
    if (!current) return;
    // One at a time, so that a slow shot cannot land on top of the one chosen after it.
    const then = (/** @type {() => Promise<unknown>} */ work) => (loading = loading.then(() => attempt(work, true)));
    const { centre, size } = state.look;
    if (sceneChanged(sceneOf(state, current))) then(() => showScene(current));
    if (matteChanged(dressOf(state.look, current))) {
      const coming = fetchMatte(current);
      // Its fault is shown when its turn comes.
      coming.catch(() => {});
      then(() => showMatte(current, coming));
    }
    // The shot in review goes first.
    loading.then(showThumbnails);
    if (placeChanged([centre, size]) && !look.isMoving) then(async () => parts?.viewer.setPlace({ centre, size }));
  };
}
