// The exported page's entry point. Its mattes and picture are inside it, in base 64.
import { enableShortcuts, html, reason } from "../dom.js";
import { readMatte } from "./matte.js";
import { addSpin } from "./spin.js";
import { Viewer } from "./viewer.js";

/** Gives a function for each that unpacks it. @param {string} kind */
function embedded(kind) {
  return [...document.querySelectorAll(`script.${kind}`)].map((script) => () => {
    const text = atob(script.textContent ?? "");
    return new Blob([new Uint8Array(text.length).map((_, i) => text.charCodeAt(i))]);
  });
}

try {
  const viewer = new Viewer(document.body);
  const views = embedded("matte").map((unpack) => () => readMatte(unpack()));
  const layout = JSON.parse(await embedded("layout")[0]().text());
  await viewer.setBackground(embedded("background")[0](), layout);
  viewer.setPlace(layout);
  viewer.setMatte(await views[0]());
  if (views.length > 1) addSpin(viewer, views);
  enableShortcuts();
} catch (error) {
  document.body.replaceChildren(html("p", { class: "error" }, reason(error)));
}
