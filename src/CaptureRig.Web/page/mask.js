import { request } from "./api.js";
import { html, svg } from "./dom.js";

/** @typedef {import("./viewer/viewer.js").Point} Point */

/** The line from one point to another. It is not quite of no length, so that a click leaves a dot. @param {Point} from @param {Point} to */
export const pathBetween = (from, to) => `M${from.x + 0.5} ${from.y + 0.5}L${to.x + 0.51} ${to.y + 0.5}`;

/** A path as it is drawn over the picture. @param {string} d @param {number} width @param {string} kind */
export function strokeMark(d, width, kind) {
  const line = svg("path", { d, class: kind });
  line.style.strokeWidth = `${width}px`;
  return line;
}

/** A picture of the shown matte's size that is painted on, and stored as a PNG. */
export class Mask {
  canvas = html("canvas");
  #pen = /** @type {CanvasRenderingContext2D} */ (this.canvas.getContext("2d"));
  #ground;

  /** @param {string} ground The colour of what is not painted. */
  constructor(ground) {
    this.#ground = ground;
  }

  /** @param {string} route @param {boolean | undefined} exists */
  static async fetch(route, exists) {
    return exists ? (await request(route)).blob() : null;
  }

  /** @param {Blob | null} png @param {{width: number, height: number}} size */
  async load(png, { width, height }) {
    const picture = png && (await createImageBitmap(png));
    Object.assign(this.canvas, { width, height });
    this.#pen.fillStyle = this.#ground;
    this.#pen.fillRect(0, 0, width, height);
    if (picture) this.#pen.drawImage(picture, 0, 0, width, height);
  }

  /** @param {string} path @param {number} lineWidth @param {string} strokeStyle */
  paint(path, lineWidth, strokeStyle) {
    Object.assign(this.#pen, { strokeStyle, lineWidth, lineCap: "round" });
    this.#pen.stroke(new Path2D(path));
  }

  /** As it is now. @returns {Promise<Blob | null>} Null if nothing on it is lit. */
  png() {
    const { data } = this.#pen.getImageData(0, 0, this.canvas.width, this.canvas.height);
    const isBlank = !data.some((value, n) => value > 0 && n % 4 === (this.#ground === "transparent" ? 3 : 0));
    return new Promise((resolve) => (isBlank ? resolve(null) : this.canvas.toBlob(resolve)));
  }
}
