import { flaggedShares } from "./light.js";
import { lobesPerRow } from "./matte.js";
import { buildPyramid } from "./pyramid.js";
import { unrevised } from "./revision.js";
import { exactPasses, roughPasses, wholeScreen } from "./shaders.js";

/** In the order of their texture units. */
const textureNames = ["atlas", "pixels", "lobes", "garbage", "strays", "light", "opacity"];

/** As the shader takes it. @param {import("./matte.js").Turn} turn */
const turnVector = ({ degrees, x, y }) => [
  Math.cos((degrees * Math.PI) / 180),
  Math.sin((degrees * Math.PI) / 180),
  x,
  y,
];

/** Draws a matte over a picture with WebGL2. The canvas has the picture's size. */
export class Renderer {
  /** @param {HTMLCanvasElement} canvas */
  constructor(canvas) {
    const gl = canvas.getContext("webgl2", { antialias: false, preserveDrawingBuffer: true });
    if (!gl || !(gl.getExtension("EXT_color_buffer_float") ?? gl.getExtension("EXT_color_buffer_half_float"))) {
      throw new Error(
        "The viewer needs WebGL2 with float colour buffers. Use a current browser, with hardware acceleration on.",
      );
    }
    this.gl = gl;
    this.exact = exactPasses.map((source) => this.#link(source));
    /** @type {WebGLProgram[] | undefined} */
    this.rough = undefined;
    /** A rough picture, before it is enlarged onto the canvas. */
    this.small = { frame: gl.createFramebuffer(), colours: gl.createRenderbuffer() };
    this.textures = textureNames.map(() => gl.createTexture());
    this.target = gl.createFramebuffer();
    this.size = { width: 1, height: 1 };
    /** The shot's matte, and where the pixels that are held start on it. */
    this.frame = { left: 0, top: 0, width: 1, height: 1 };
    this.turn = { degrees: 0, x: 0, y: 0 };
    this.revision = unrevised;
    /** The matte's kind of light, and how much of each step of its strays meets that. */
    this.studio = 0;
    this.flagged = flaggedShares(0.5, 0.5);
    /** Each pyramid level's corner and size in the atlas. @type {number[][]} */
    this.levels = [];
    /** The largest side of a picture that leaves room for its pyramid. */
    this.largestSide = Math.min(3072, gl.getParameter(gl.MAX_TEXTURE_SIZE) >> 1);
  }

  /** @param {ImageData} picture */
  setBackground(picture) {
    const { gl } = this;
    const levels = buildPyramid(picture);
    [gl.canvas.width, gl.canvas.height] = [picture.width, picture.height];
    this.#upload(
      "atlas",
      gl.RGBA16F,
      picture.width + ((picture.width + 1) >> 1),
      picture.height + levels.length,
      null,
      gl.LINEAR,
    );
    gl.bindRenderbuffer(gl.RENDERBUFFER, this.small.colours);
    gl.renderbufferStorage(gl.RENDERBUFFER, gl.RGBA8, picture.width, picture.height);
    gl.bindFramebuffer(gl.FRAMEBUFFER, this.small.frame);
    gl.framebufferRenderbuffer(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.RENDERBUFFER, this.small.colours);
    let top = 0;
    this.levels = levels.map(({ width, height, light }, n) => {
      const [x, y] = n === 0 ? [0, 0] : [picture.width, (top += height) - height];
      gl.texSubImage2D(gl.TEXTURE_2D, 0, x, y, width, height, gl.RGBA, gl.FLOAT, light);
      return [x, y, width, height];
    });
  }

  /** @param {import("./matte.js").Matte} matte */
  setMatte({ width, height, left, top, frame, turn, light, pixels, lobes, strays }) {
    const { gl } = this;
    const rows = lobes.length / 8 / lobesPerRow;
    if (Math.max(2 * width, height, rows) > gl.getParameter(gl.MAX_TEXTURE_SIZE))
      throw new Error(
        "This matte is too large for this device's graphics. Solve it at a smaller scale to view it here.",
      );
    const isNewFrame = frame.width !== this.frame.width || frame.height !== this.frame.height;
    this.size = { width, height };
    this.frame = { left, top, ...frame };
    this.turn = turn;
    this.#upload("pixels", gl.RGBA32F, 2 * width, height, pixels);
    this.#upload("lobes", gl.RGBA32F, 2 * lobesPerRow, rows, lobes);
    this.studio = light;
    this.#bind("strays", gl.NEAREST);
    gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA8, 2 * width, height, 0, gl.RGBA, gl.UNSIGNED_BYTE, strays);
    gl.bindFramebuffer(gl.FRAMEBUFFER, this.target);
    ["light", "opacity"].forEach((name, n) =>
      gl.framebufferTexture2D(
        gl.FRAMEBUFFER,
        gl.COLOR_ATTACHMENT0 + n,
        gl.TEXTURE_2D,
        this.#upload(name, gl.RGBA16F, width, height, null),
        0,
      ),
    );
    gl.drawBuffers([gl.COLOR_ATTACHMENT0, gl.COLOR_ATTACHMENT1]);
    if (isNewFrame) this.setGarbage(new ImageData(frame.width, frame.height));
  }

  /** @param {TexImageSource} mask */
  setGarbage(mask) {
    const { gl } = this;
    this.#bind("garbage", gl.NEAREST);
    gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA8, gl.RGBA, gl.UNSIGNED_BYTE, mask);
  }

  /**
   * @param {{scale: number, x: number, y: number, blur: number[], pivot: {x: number, y: number}}} mapping
   * @param {number} mode
   * @param {number} wipe The column from which plain alpha is shown.
   * @param {number} stride 1 for the exact picture. Otherwise it is a rough one, with pixels so many times as large.
   */
  draw({ scale, x, y, blur, pivot }, mode, wipe, stride) {
    const { gl } = this;
    const programs = stride === 1 ? this.exact : (this.rough ??= roughPasses.map((source) => this.#link(source)));
    const targets = [this.target, stride === 1 ? null : this.small.frame];
    const shrunk = (/** @type {{width: number, height: number}} */ size) =>
      [size.width, size.height].map((side) => Math.ceil(side / stride));
    programs.forEach((program, pass) => {
      const where = (/** @type {string} */ name) => gl.getUniformLocation(program, name);
      const [width, height] = shrunk(pass === 0 ? this.size : gl.canvas);
      gl.bindFramebuffer(gl.FRAMEBUFFER, targets[pass]);
      gl.viewport(0, 0, width, height);
      gl.useProgram(program);
      textureNames.forEach((name, unit) => gl.uniform1i(where(name), unit));
      gl.uniform4fv(where("levels"), this.levels.flat());
      gl.uniform1i(where("topLevel"), this.levels.length - 1);
      gl.uniform2f(where("offset"), x, y);
      gl.uniform2f(where("canvas"), width, height);
      gl.uniform1f(where("scale"), scale);
      gl.uniform1f(where("wipe"), wipe);
      gl.uniform1i(where("mode"), mode);
      gl.uniform1i(where("studio"), this.studio);
      gl.uniform4fv(where("flagged"), this.flagged);
      gl.uniform1i(where("stride"), stride);
      gl.uniform3fv(where("blur"), blur);
      gl.uniform4f(where("frame"), this.frame.left, this.frame.top, this.frame.width, this.frame.height);
      gl.uniform4fv(where("turn"), turnVector(this.turn));
      gl.uniform4fv(where("tried"), turnVector({ degrees: this.revision.degrees, ...pivot }));
      for (const [name, value] of Object.entries(this.revision)) gl.uniform1f(where(name), value);
      gl.drawArrays(gl.TRIANGLES, 0, 3);
    });
    if (stride === 1) return;
    const [width, height] = shrunk(gl.canvas);
    gl.bindFramebuffer(gl.DRAW_FRAMEBUFFER, null);
    gl.blitFramebuffer(0, 0, width, height, 0, 0, gl.canvas.width, gl.canvas.height, gl.COLOR_BUFFER_BIT, gl.NEAREST);
    gl.bindFramebuffer(gl.FRAMEBUFFER, null);
  }

  /** Waits until what was asked for has been drawn. */
  finish() {
    const { gl } = this;
    gl.readPixels(0, 0, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, new Uint8Array(4));
  }

  /** @param {string} name @param {number} filter */
  #bind(name, filter) {
    const { gl } = this;
    const unit = textureNames.indexOf(name);
    gl.activeTexture(gl.TEXTURE0 + unit);
    gl.bindTexture(gl.TEXTURE_2D, this.textures[unit]);
    for (const key of [gl.TEXTURE_MIN_FILTER, gl.TEXTURE_MAG_FILTER]) gl.texParameteri(gl.TEXTURE_2D, key, filter);
    for (const key of [gl.TEXTURE_WRAP_S, gl.TEXTURE_WRAP_T]) gl.texParameteri(gl.TEXTURE_2D, key, gl.CLAMP_TO_EDGE);
    return this.textures[unit];
  }

  /** @param {string} name @param {number} format @param {number} width @param {number} height @param {Float32Array | null} data @param {number} filter */
  #upload(name, format, width, height, data, filter = this.gl.NEAREST) {
    const { gl } = this;
    const texture = this.#bind(name, filter);
    gl.texImage2D(gl.TEXTURE_2D, 0, format, width, height, 0, gl.RGBA, gl.FLOAT, data);
    return texture;
  }

  /** @param {string} fragment */
  #link(fragment) {
    const { gl } = this;
    const program = gl.createProgram();
    [wholeScreen, fragment].forEach((source, n) => {
      const shader = /** @type {WebGLShader} */ (gl.createShader(n === 0 ? gl.VERTEX_SHADER : gl.FRAGMENT_SHADER));
      gl.shaderSource(shader, source);
      gl.compileShader(shader);
      gl.attachShader(program, shader);
    });
    gl.linkProgram(program);
    if (!gl.getProgramParameter(program, gl.LINK_STATUS))
      throw new Error(`This device cannot run the viewer: ${gl.getProgramInfoLog(program)}`);
    return program;
  }
}
