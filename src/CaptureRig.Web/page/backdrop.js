// Makes this browser the rig's projector: it draws each frame on the screen's own pixels, and confirms it.
// Televisions have old browsers, so it stands alone, keeps to ES2017, and asks for what came later.
export {};

const part = (/** @type {string} */ id) => /** @type {HTMLElement} */ (document.getElementById(id));
const canvas = /** @type {HTMLCanvasElement} */ (part("frame"));
const isWide = matchMedia("(color-gamut: p3)").matches;
/** A wide screen is driven in its own primaries. A browser that cannot be asked for those leaves the codes alone. */
const colorSpace = isWide ? "display-p3" : "srgb";
const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d", { alpha: false, colorSpace }));
const [welcome, join, trouble] = ["welcome", "join", "trouble"].map(part);
const page = String(Math.random());

/** Milliseconds for the screen to reach its full size, and between two tries at a server that is away. */
const settling = 400;

/** Milliseconds after which a request is taken for lost. The console holds none for more than five seconds. */
const patience = 8000;

/** The console's own refusal. Any other failure is the network's, and passes. */
class Refusal extends Error {}

let drawn = -1;
let isBackdrop = false;

const wait = (/** @type {number} */ milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));
const nextPaint = () => new Promise(requestAnimationFrame);

/** @param {string} route @param {RequestInit} [options] */
async function request(route, options) {
  const asked = fetch(`api/${route}`, Object.assign({ credentials: "same-origin" }, options));
  const response = await Promise.race([asked, wait(patience).then(() => null)]);
  if (!response) throw new Error("The request was lost.");
  if (!response.ok) throw new Refusal((await response.json().catch(() => ({}))).error || response.statusText);
  return response;
}

/** Tells the console how this screen is, and waits for the number of a frame to draw. @param {boolean} joins */
async function report(joins = false) {
  const display = { width: canvas.width, height: canvas.height, gamut: isWide ? "p3" : "srgb" };
  const body = JSON.stringify({ page, display, drawn, joins, awake: !document.hidden });
  return (await request("backdrop", { method: "POST", body })).json();
}

/** Gives the canvas one pixel for each of the screen's. @param {ResizeObserverSize} [told] */
function fit(told) {
  const box = canvas.getBoundingClientRect();
  const [width, height] = [box.width, box.height].map((side) => side * devicePixelRatio);
  // Only the browser knows how it rounds, and not every one tells.
  const isExact = told && Math.abs(told.inlineSize - width) <= 1;
  [canvas.width, canvas.height] = isExact ? [told.inlineSize, told.blockSize] : [Math.round(width), Math.round(height)];
  drawn = -1;
  if (isBackdrop) report().catch(() => {});
}

/** Drawing a picture on a wide canvas would convert its codes, so there they are copied. @param {ImageBitmap} frame */
function paint(frame) {
  if (!isWide) return pen.drawImage(frame, 0, 0);
  const { width, height } = frame;
  const copy = Object.assign(document.createElement("canvas"), { width, height });
  const plain = /** @type {CanvasRenderingContext2D} */ (copy.getContext("2d"));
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

/**
 * The wake lock needs an encrypted connection, so a video plays too. WebKit stays awake only for one that has an
 * unmuted sound track and does not loop. This one is ten seconds of black and silence, and is wound back as it plays.
 */
function makeVideo() {
  const video = document.createElement("video");
  video.setAttribute("playsinline", "");
  video.ontimeupdate = () => video.currentTime > 5 && (video.currentTime = 0);
  fetch("awake.mp4", { credentials: "same-origin" })
    .then(async (response) => (video.src = URL.createObjectURL(await response.blob())))
    .catch(() => {});
  canvas.before(video);
  return video;
}

const video = makeVideo();

function keepAwake() {
  video.play().catch(() => {});
  if (navigator.wakeLock) navigator.wakeLock.request("screen").catch(() => {});
}

/** An iPhone has no full screen for pages, and uses its window. */
async function fillScreen() {
  const root = /** @type {HTMLElement & {webkitRequestFullscreen?: () => void}} */ (document.documentElement);
  if (root.requestFullscreen) await Promise.resolve(root.requestFullscreen({ navigationUI: "hide" })).catch(() => {});
  else if (root.webkitRequestFullscreen) root.webkitRequestFullscreen();
}

async function serve() {
  let wanted = await report(true);
  [isBackdrop, welcome.hidden] = [true, true];
  for (;;) {
    try {
      if (document.hidden) await wait(settling);
      else if (wanted.frame !== drawn) await draw(wanted);
      wanted = await report();
    } catch (error) {
      if (error instanceof Refusal) throw error;
      await wait(settling);
      // Nothing is drawn until the console has said again what it wants.
      wanted = { frame: drawn };
    }
  }
}

join.onclick = async () => {
  if (isBackdrop) return;
  // Both must begin while the press still counts.
  keepAwake();
  await fillScreen();
  await wait(settling);
  await serve().catch((error) => {
    trouble.textContent =
      error instanceof Refusal ? error.message : "The console is not answering. Check that it is still running.";
  });
  [isBackdrop, welcome.hidden] = [false, false];
  video.pause();
};
canvas.onclick = () => {
  keepAwake();
  fillScreen();
};
document.addEventListener("visibilitychange", () => {
  if (!isBackdrop) return;
  report().catch(() => {});
  if (!document.hidden) keepAwake();
});
if (typeof ResizeObserver === "function")
  new ResizeObserver(([entry]) => fit((entry.devicePixelContentBoxSize || [])[0])).observe(canvas);
else {
  addEventListener("resize", () => fit());
  fit();
}
// The token is in a cookie by now, and need not stay in the address bar.
history.replaceState(null, "", location.pathname);
trouble.textContent = "";
join.removeAttribute("disabled");
join.focus();
