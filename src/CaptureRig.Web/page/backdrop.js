// Makes this browser the rig's projector: it draws each frame on the screen's own pixels, and confirms it.
import { post, request } from "./api.js";
import { byId, html, reason } from "./dom.js";

const canvas = byId("frame", HTMLCanvasElement);
const isWide = matchMedia("(color-gamut: p3)").matches;
/** A wide screen is driven in its own primaries. A browser that cannot be asked for those leaves the codes alone. */
const colorSpace = isWide ? "display-p3" : "srgb";
const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d", { alpha: false, colorSpace }));
const welcome = byId("welcome", HTMLElement);
const page = String(Math.random());

/** Milliseconds for the screen to reach its full size, and between two tries at a server that is away. */
const settling = 400;

let drawn = -1;
let isBackdrop = false;

const wait = (/** @type {number} */ milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));
const nextPaint = () => new Promise(requestAnimationFrame);

/** Tells the console how this screen is, and waits for the number of a frame to draw. @param {boolean} joins */
function report(joins = false) {
  const display = { width: canvas.width, height: canvas.height, gamut: isWide ? "p3" : "srgb" };
  return post("backdrop", { page, display, drawn, joins, awake: !document.hidden });
}

/** Gives the canvas one pixel for each of the screen's. @param {ResizeObserverEntry[]} entries */
function fit([{ devicePixelContentBoxSize, contentRect }]) {
  const [width, height] = [contentRect.width, contentRect.height].map((side) => side * devicePixelRatio);
  // Only the browser knows how it rounds, and not every one tells.
  const told = devicePixelContentBoxSize?.[0];
  const isExact = told && Math.abs(told.inlineSize - width) <= 1;
  [canvas.width, canvas.height] = isExact ? [told.inlineSize, told.blockSize] : [Math.round(width), Math.round(height)];
  drawn = -1;
  if (isBackdrop) report().catch(() => {});
}

/** Drawing a picture on a wide canvas would convert its codes, so there they are copied. @param {ImageBitmap} frame */
function paint(frame) {
  if (!isWide) return pen.drawImage(frame, 0, 0);
  const { width, height } = frame;
  const plain = /** @type {CanvasRenderingContext2D} */ (html("canvas", { width, height }).getContext("2d"));
  plain.drawImage(frame, 0, 0);
  const codes = pen.createImageData(width, height);
  codes.data.set(plain.getImageData(0, 0, width, height).data);
  pen.putImageData(codes, 0, 0);
}

/** @param {{frame: number, blank: boolean}} wanted */
async function draw({ frame, blank }) {
  const file = blank ? null : await (await request("backdrop/frame.png")).blob();
  pen.fillRect(0, 0, canvas.width, canvas.height);
  if (file) paint(await createImageBitmap(file, { colorSpaceConversion: "none" }));
  // The first is called before this is painted, and the second after.
  await nextPaint();
  await nextPaint();
  drawn = frame;
}

/** The wake lock needs an encrypted connection. Without one, a playing video keeps most screens on. */
async function keepAwake() {
  if (await navigator.wakeLock?.request("screen").catch(() => null)) return;
  const source = html("canvas", { width: 2, height: 2 });
  setInterval(() => source.getContext("2d")?.fillRect(0, 0, 2, 2), 1000);
  const video = Object.assign(html("video", { playsinline: "" }), { muted: true, srcObject: source.captureStream?.() });
  canvas.before(video);
  video.play().catch(() => {});
}

async function serve() {
  let wanted = await report(true);
  [isBackdrop, welcome.hidden] = [true, true];
  for (;;) {
    if (document.hidden) await wait(settling);
    else if (wanted.frame !== drawn) await draw(wanted);
    wanted = await report();
  }
}

byId("join", HTMLButtonElement).onclick = async () => {
  if (isBackdrop) return;
  // An iPhone has no full screen for pages, and uses its window.
  await document.documentElement.requestFullscreen?.({ navigationUI: "hide" }).catch(() => {});
  await keepAwake();
  await wait(settling);
  await serve().catch((error) => (byId("trouble", HTMLElement).textContent = reason(error)));
  [isBackdrop, welcome.hidden] = [false, false];
};
canvas.onclick = () => document.documentElement.requestFullscreen?.({ navigationUI: "hide" }).catch(() => {});
document.addEventListener("visibilitychange", () => {
  if (!isBackdrop) return;
  report().catch(() => {});
  if (!document.hidden) navigator.wakeLock?.request("screen").catch(() => {});
});
new ResizeObserver(fit).observe(canvas);
// The token is in a cookie by now, and need not stay in the address bar.
history.replaceState(null, "", location.pathname);
