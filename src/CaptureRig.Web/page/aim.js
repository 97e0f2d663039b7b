import { post } from "./api.js";
import { byId, hint, pointIn, reason, svg } from "./dom.js";

/**
 * @typedef {{width: number, height: number, picture: string, loupe: string, histogram: number[], backdrop: number[][],
 *   markers: {seen: boolean, outline: number[][]}[], blur: number | null, blurLimit: number, white: number, exposed: boolean, peeked: boolean, advice: string | null}} Glimpse
 */

const loupeSide = 128;

export function aimView() {
  const live = byId("live", SVGSVGElement);
  const button = byId("look", HTMLButtonElement);
  const check = byId("check-exposure", HTMLButtonElement);
  const verdict = byId("verdict", HTMLElement);
  const picture = svg("image");
  const marks = svg("g");
  live.append(picture, marks);
  let fires = false;
  let spot = { x: 0.5, y: 0.5 };
  let [streams, wanted, paused, looking, placed] = [false, false, false, false, false];

  /** @param {string} kind @param {string} text */
  function judge(kind, text) {
    verdict.className = kind;
    if (verdict.textContent !== text) verdict.textContent = text;
  }

  /** @param {Glimpse} glimpse */
  function show({ width, height, histogram, blur, ...glimpse }) {
    live.setAttribute("viewBox", `0 0 ${width} ${height}`);
    for (const [name, value] of Object.entries({ href: glimpse.picture, width, height }))
      picture.setAttribute(name, String(value));
    marks.replaceChildren(
      svg("polygon", { class: "backdrop", points: glimpse.backdrop.join(" ") }),
      ...glimpse.markers.map((marker) =>
        svg("polygon", { class: marker.seen ? "seen" : "unseen", points: marker.outline.join(" ") }),
      ),
      svg("rect", {
        x: spot.x * width - loupeSide / 2,
        y: spot.y * height - loupeSide / 2,
        width: loupeSide,
        height: loupeSide,
      }),
    );
    // Until it is moved, the loupe is on a marker, whose edges show the focus best.
    const corners = glimpse.markers.find((marker) => marker.seen)?.outline;
    if (!placed && corners) [spot, placed] = [{ x: corners[2][0] / width, y: corners[2][1] / height }, true];

    const heights = histogram.map((share) => Math.sqrt(share / Math.max(...histogram)));
    byId("histogram", SVGSVGElement).replaceChildren(
      ...heights.map((h, x) =>
        svg("rect", { x, y: 1 - h, width: 0.9, height: h, class: x === heights.length - 1 ? "clipped" : "" }),
      ),
    );
    byId("exposure", HTMLElement).textContent =
      `${blur === null ? "" : `White is at ${Math.round(100 * glimpse.white)}%. `}Clipping shows red.`;
    byId("focus", HTMLMeterElement).value =
      blur === null ? 0 : glimpse.blurLimit ** 2 / (glimpse.blurLimit ** 2 + blur ** 2);
    byId("blur", HTMLElement).textContent =
      blur === null
        ? "No markers to measure."
        : `Blur is ${blur.toFixed(2)} px. Keep it under ${glimpse.blurLimit.toFixed(1)}.`;
    Object.assign(byId("loupe", HTMLImageElement), { src: glimpse.loupe, hidden: false });
    const ready = glimpse.peeked
      ? "Aim and focus are right. A live view may brighten itself, so check the exposure."
      : "Ready.";
    judge(glimpse.advice ? "warning" : "ok", glimpse.advice ?? ready);
    if (glimpse.peeked) check.hidden = false;
  }

  function label() {
    const text = !streams ? "Take a test picture" : paused ? "Start the live view" : "Pause the live view";
    if (button.firstChild?.textContent !== text) button.replaceChildren(text, hint("L"));
  }

  async function look() {
    if (looking) return;
    looking = true;
    try {
      do {
        /** @type {Glimpse} */
        const glimpse = await post("aim", spot);
        show(glimpse);
        // A camera that turns out to have no live view must not go on firing.
        if (glimpse.exposed) [streams, fires] = [false, true];
        await new Promise((resolve) => setTimeout(resolve, 60));
      } while (streams && wanted && !paused && !document.hidden);
    } catch (error) {
      // A job that took the rig meanwhile is no fault of the camera's.
      await new Promise((resolve) => setTimeout(resolve, 1200));
      paused ||= wanted;
      if (wanted) judge("error", reason(error));
      if (wanted && streams) check.hidden = false;
    }
    looking = false;
    label();
  }

  button.onclick = () => {
    paused = streams && !paused;
    label();
    if (!paused) look();
  };
  check.onclick = async () => {
    paused = true;
    label();
    while (looking) await new Promise((resolve) => setTimeout(resolve, 60));
    await post("aim", { ...spot, exposes: true }).then(show, (error) => judge("error", reason(error)));
  };
  live.onclick = (event) => {
    const [at, box] = [pointIn(live, event), live.viewBox.baseVal];
    if (!box?.width) return;
    [spot, placed] = [
      { x: Math.min(1, Math.max(0, at.x / box.width)), y: Math.min(1, Math.max(0, at.y / box.height)) },
      true,
    ];
  };

  return (/** @type {import("./api.js").State} */ state, /** @type {boolean} */ shown) => {
    [streams, wanted, button.disabled] = [state.live && !fires, shown && !state.job, !!state.job];
    label();
    if (state.job) judge("quiet", "The camera is busy.");
    else if (verdict.className === "quiet")
      judge("quiet", streams ? "Opening the camera…" : "Take a test picture to check the aim.");
    if (streams && wanted && !paused && !document.hidden) look();
  };
}
