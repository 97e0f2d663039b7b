/**
 * @typedef {{name: string, sequence: string, frames: number, taken: number, stamp: string, shown: string | null, solved: string | null, waiting: boolean, garbage?: boolean, corrected?: string | null, corrections?: string[], strokes?: boolean, tableKept?: boolean, selfCheck: number | null, colourError: number | null, warnings: string[]}} ShotSummary
 * @typedef {{shot: string | null, activity: string, done: number, total: number, remark: string}} Job
 * @typedef {{kind: string, text: string, shot: string | null, number: number}} Notice
 * @typedef {{name: string, frames: number, seconds: number, description: string}} SequenceSummary
 * @typedef {{over: string, preset: string, crop: boolean, pad: string, aspect: string, pixels: string, stand: string, surround: string, light: string, weight: string, softness: string, shadow: string, reflection: string, lineUp: boolean, centre: number[], size: number, name: string}} Look
 * @typedef {{rig: string, live: boolean, listens: boolean, calibration: string | null, sequences: SequenceSummary[], sequence: string, turntable: number | null,
 *   screen: {width: number, height: number, awake: boolean} | null, job: Job | null, backlog: Job | null, notice: Notice | null,
 *   look: Look, presets: string[], shots: ShotSummary[], spins: {name: string, position: number, steps: number}[]}} State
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

/** @param {string} name */
export const shotRoute = (name) => `shots/${encodeURIComponent(name)}`;

/** Gives a function that tells whether its value differs from the last one, so that the page is only rebuilt when it must be. */
export function changes() {
  let last = "";
  return (/** @type {unknown} */ value) => last !== (last = JSON.stringify(value));
}
