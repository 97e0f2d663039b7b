// The exported page's entry point. Its matte and picture are inside it, in base 64.
import { byId, enableShortcuts, html, reason } from "../dom.js";
import { readMatte } from "./matte.js";
import { Viewer } from "./viewer.js";

/** @param {string} id */
function embedded(id) {
  const text = atob(byId(id, HTMLScriptElement).text);
  return new Blob([new Uint8Array(text.length).map((_, i) => text.charCodeAt(i))]);
}

try {
  const viewer = new Viewer(document.body);
  await viewer.setBackground(embedded("background"));
  viewer.setMatte(await readMatte(embedded("matte")));
  enableShortcuts();
} catch (error) {
  document.body.replaceChildren(html("p", { class: "error" }, reason(error)));
}
