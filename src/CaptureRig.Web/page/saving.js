import { post, request } from "./api.js";
import { byId, html } from "./dom.js";

/** Fetches a file, so that a refusal is shown and not saved, and hands it to the browser. @param {string} route */
async function download(route) {
  const response = await request(route);
  const [, name = ""] = /filename\*=UTF-8''([^;]+)/i.exec(response.headers.get("content-disposition") ?? "") ?? [];
  const href = URL.createObjectURL(await response.blob());
  html("a", { href, download: decodeURIComponent(name) }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/**
 * Save, Save all and the downloads.
 * @param {import("./api.js").Attempt} attempt @param {() => Promise<unknown>} saved Ends when the server has every change.
 * @returns {(route: string) => void} Is told the route of the shot in review.
 */
export function saveControls(attempt, saved) {
  const links = [...document.querySelectorAll("a[data-file]")];
  let route = "";

  /** @param {Element} control @param {() => Promise<unknown>} work */
  function onPress(control, work) {
    control.addEventListener("click", async (event) => {
      event.preventDefault();
      if (control.ariaBusy) return;
      control.ariaBusy = "true";
      await saved();
      await attempt(work);
      control.ariaBusy = null;
    });
  }

  for (const link of links) onPress(link, () => download(`${route}/${link.getAttribute("data-file")}`));
  onPress(byId("save", HTMLButtonElement), () => download(`${route}/picture`));
  onPress(byId("save-all", HTMLButtonElement), () => post("save-all").then(() => download("pictures.zip")));
  return (shown) => {
    route = shown;
    for (const link of links) link.setAttribute("href", `api/${route}/${link.getAttribute("data-file")}`);
  };
}
