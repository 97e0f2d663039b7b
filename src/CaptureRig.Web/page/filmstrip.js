import { changes, get, shotRoute } from "./api.js";
import { byId, html } from "./dom.js";

/** Gives the function that shows a shot's frames as they come in, with the latest enlarged. */
export function filmstrip() {
  const strip = byId("filmstrip", HTMLElement);
  const latest = byId("latest", HTMLImageElement);
  const stripChanged = changes();

  /** @param {string} source */
  function enlarge(source) {
    [latest.src, latest.hidden, byId("unshot", HTMLElement).hidden] = [source, false, true];
  }

  /** @param {string} shot @param {string} created Tells it from an earlier shot of that name. */
  async function showFrames(shot, created) {
    /** @type {{frames: {label: string, taken: boolean, retakes: number}[]}} */
    const { frames } = await get(shotRoute(shot));
    if (stripChanged([shot, created]))
      strip.replaceChildren(
        ...frames.map((_, i) =>
          html("li", {}, html("button", { disabled: "", "aria-label": `Frame ${i + 1}, not taken` }), `${i + 1}`),
        ),
      );
    /** @type {HTMLElement | undefined} */
    let newest;
    frames.forEach(({ label, taken, retakes }, i) => {
      if (!taken || strip.children[i].querySelector("img")) return;
      const source = `api/${shotRoute(shot)}/frames/${i + 1}?${encodeURIComponent(created)}`;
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

  return showFrames;
}
