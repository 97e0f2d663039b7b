import { changes, request, shotRoute } from "./api.js";
import { byId, html } from "./dom.js";
import { garbageBrush } from "./garbage.js";
import { readMatte } from "./viewer/matte.js";
import { Viewer } from "./viewer/viewer.js";

/** @param {import("./api.js").Attempt} attempt */
export function reviewView(attempt) {
  const [listChanged, shotChanged] = [changes(), changes()];
  /** @type {Viewer | undefined} */
  let viewer;
  /** @type {ReturnType<typeof garbageBrush> | undefined} */
  let brush;
  let loading = Promise.resolve();

  /** @param {import("./api.js").ShotSummary} shot */
  async function open(shot) {
    const route = shotRoute(shot.name);
    if (!viewer || !brush) {
      viewer = new Viewer(byId("viewer", HTMLElement));
      brush = garbageBrush(viewer, attempt);
      await viewer.setBackground(await (await request("background.jpg")).blob());
    }
    const matte = await readMatte(await (await request(`${route}/viewer.bin`)).blob());
    viewer.setMatte(matte);
    await brush.open(`${route}/garbage.png`, matte, !!shot.garbage);
    [byId("unsolved", HTMLElement).hidden, byId("handover", HTMLElement).hidden] = [true, false];
    byId("warnings", HTMLElement).textContent = shot.warnings.join(" ");
    for (const link of document.querySelectorAll("a[data-file]"))
      link.setAttribute("href", `api/${route}/${link.getAttribute("data-file")}`);
  }

  return (/** @type {import("./api.js").State} */ state, /** @type {boolean} */ shown) => {
    if (!shown) return;
    const solved = state.shots.filter((shot) => shot.solved);
    const current = solved.find((shot) => location.hash === `#review/${encodeURIComponent(shot.name)}`) ?? solved.at(0);
    if (listChanged([state.shots.map((shot) => ({ ...shot, garbage: false })), current?.name])) {
      byId("shots", HTMLElement).replaceChildren(
        ...state.shots.map((shot) =>
          Object.assign(
            html(
              "button",
              { "aria-pressed": String(shot === current) },
              html("span", {}, shot.name),
              html(
                "span",
                { class: shot.warnings.length ? "warning" : "ok", title: "Self-check" },
                shot.selfCheck === null ? "" : `${shot.selfCheck.toFixed(1)} dB`,
              ),
              html(
                "small",
                {},
                shot.solved
                  ? `${shot.sequence} · ${shot.frames} frames`
                  : (shot.warnings[0] ?? `not solved · ${shot.taken} of ${shot.frames} frames`),
              ),
            ),
            { disabled: !shot.solved, onclick: () => (location.hash = `#review/${encodeURIComponent(shot.name)}`) },
          ),
        ),
      );
    }
    // One at a time, so that a slow shot cannot land on top of the one chosen after it.
    if (current && shotChanged([current.name, current.solved]))
      loading = loading.then(() => attempt(() => open(current)));
  };
}
