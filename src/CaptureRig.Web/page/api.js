/**
 * @typedef {{x: number, y: number}} Share A place, from 0 to 1 across a matte.
 * @typedef {object} ShotSummary
 * @property {string} name
 * @property {string} sequence
 * @property {number} frames
 * @property {number} taken
 * @property {string} [missing]
 * @property {string} [created]
 * @property {string} stamp Changes with anything in the shot.
 * @property {string | null} shown Changes with the matte that is shown.
 * @property {string | null} solved
 * @property {boolean} waiting
 * @property {boolean} [uploaded]
 * @property {boolean} [calibrated]
 * @property {boolean} [leftOut]
 * @property {boolean} [garbage]
 * @property {boolean} [retouch]
 * @property {boolean} [strokes]
 * @property {boolean} [tableKept]
 * @property {boolean} [hasWhite]
 * @property {Share} [white]
 * @property {string | null} [corrected]
 * @property {string[]} [corrections]
 * @property {number | null} selfCheck
 * @property {number | null} colourError
 * @property {string[]} warnings
 * @typedef {{shot: string | null, title: string, activity: string, done: number, total: number, remark: string}} Job
 * @typedef {{kind: string, text: string, label: string, details: string[], earlierError: string | null, shot: string | null, number: number}} Notice
 * @typedef {{name: string, frames: number, seconds: number, description: string}} SequenceSummary
 * @typedef {"over" | "preset" | "pad" | "aspect" | "pixels" | "stand" | "surround" | "light" | "weight" | "softness" | "shadow" | "reflection" | "name"
 *   | "object" | "rotate" | "exposure" | "density" | "glow" | "highlights" | "foot" | "height" | "backgroundBlur" | "profile" | "dpi"} TextKey
 * @typedef {Record<TextKey, string> & {crop: boolean, lineUp: boolean, level: boolean, centre: number[], size: number}} Look
 * @typedef {{rig: string, live: boolean, listens: boolean, calibration: string | null, calibrations: string[], sequences: SequenceSummary[], sequence: string, turntable: number | null,
 *   screen: {width: number, height: number, awake: boolean} | null, job: Job | null, backlog: Job | null, notice: Notice | null,
 *   look: Look, presets: string[], shots: ShotSummary[], spins: {name: string, position: number, steps: number}[],
 *   uploads: {name: string, files: string[], refused: string | null}[], bin: {id: string, name: string, isShot: boolean}[]}} State
 * @typedef {(work: () => Promise<unknown>, isOwn?: boolean) => Promise<void>} Attempt Runs something that the user asked for, or the page's own work, and shows why if it fails.
 */

/** Fetches a route, and throws the server's own words if it refuses. @param {string} route @param {RequestInit} [options] */
export async function request(route, options) {
  const response = await fetch(`api/${route}`, options).catch(() => {
    throw new Error("The console is not answering. Check that it is still running.");
  });
  if (!response.ok) throw new Error((await response.json().catch(() => ({}))).error ?? response.statusText);
  return response;
}

/** @param {string} route */
export const get = async (route) => (await request(route)).json();

/** @param {string} route @param {object} body */
export const post = async (route, body = {}) =>
  (await request(route, { method: "POST", body: JSON.stringify(body) })).json();

/** Stores a file, or without one removes it. @param {string} route @param {Blob | null} body */
export const store = (route, body) => request(route, { method: body ? "PUT" : "DELETE", body });

/** As in "1 frame" and "2 frames". @param {number} count @param {string} noun */
export const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

/** @param {string} name */
export const shotRoute = (name) => `shots/${encodeURIComponent(name)}`;

/** Gives a function that tells whether its value differs from the last one, so that the page is only rebuilt when it must be. */
export function changes() {
  let last = "";
  return (/** @type {unknown} */ value) => last !== (last = JSON.stringify(value));
}
