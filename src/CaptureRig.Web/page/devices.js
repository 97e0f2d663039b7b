import { changes, get, post } from "./api.js";
import { byId } from "./dom.js";

/**
 * The codes by which a tablet becomes the backdrop, and a phone opens the console.
 * @param {import("./api.js").Attempt} attempt
 */
export function devicesPanel(attempt) {
  const listensChanged = changes();
  const leave = byId("screen-leave", HTMLButtonElement);
  leave.onclick = () => attempt(() => post("backdrop/leave"));

  return async (/** @type {import("./api.js").State} */ { screen, listens, job }) => {
    [leave.hidden, leave.disabled] = [!screen, !!job];
    byId("screen", HTMLElement).textContent = screen
      ? `The backdrop is a browser's screen of ${screen.width} × ${screen.height}${screen.awake ? "" : ", which is asleep"}.`
      : "";
    if (!listensChanged(listens)) return;
    [byId("codes", HTMLElement).hidden, byId("unheard", HTMLElement).hidden] = [!listens, listens];
    for (const name of listens ? ["backdrop", "console"] : []) {
      byId(`qr-${name}`, HTMLImageElement).src = `api/qr/${name}.png`;
      byId(`address-${name}`, HTMLElement).textContent = (await get(`qr/${name}`)).address;
    }
  };
}
