/**
 * A matte, laid out for textures.
 * `pixels` has eight floats for each pixel: F's red, green and blue, the first lobe; the lobe count (−1 where clear), confidence, error, and its guide.
 * The guide is −1 where a revision changes nothing; or else a lamp's share of F in whole 255ths, plus half of how coloured the glass is.
 * `lobes` has eight for each lobe: T's red, green and blue, the footprint's angle; the source's offset in x and y, the major and minor axes.
 * `strays` has eight bytes for each pixel: how its light is shared out by how far it strays. `light` is 0 if it has none, 1 for flags and 2 for strips.
 * The pixels start at `left` and `top` of the `frame`, which is the shot's matte, and have been turned by `turn`.
 * @typedef {{degrees: number, x: number, y: number}} Turn Clockwise, about a place on the frame.
 * @typedef {{width: number, height: number, left: number, top: number, frame: {width: number, height: number}, turn: Turn, checked: boolean, light: number, pixels: Float32Array, lobes: Float32Array, strays: Uint8Array}} Matte
 * @typedef {{share: number, x: number, y: number, major: number, minor: number, angle: number}} Lobe
 */

/** Lobes in each row of their texture. */
export const lobesPerRow = 1024;

/** Where the packed halves go: F, confidence, error and the lobe count; and T, the axes and the angle. */
const pixelSlots = [0, 1, 2, 5, 6, 4];
const lobeSlots = [0, 1, 2, 6, 7, 3];

/** @param {number} bits */
function fromHalf(bits) {
  const [exponent, fraction] = [(bits >> 10) & 31, bits & 1023];
  return (bits >> 15 ? -1 : 1) * (exponent ? 1024 + fraction : 2 * fraction) * 2 ** (exponent - 25);
}

/** @param {number} glint @param {number} tint */
const guideOf = (glint, tint) => (tint < 0 ? -1 : Math.round(255 * glint) + tint / 2);

/** Reads what the server's ViewerData packs. @param {Blob} packed @returns {Promise<Matte>} */
export async function readMatte(packed) {
  const data = new DataView(
    await new Response(packed.stream().pipeThrough(new DecompressionStream("gzip"))).arrayBuffer(),
  );
  const halves = Float32Array.from({ length: 65536 }, (_, bits) => fromHalf(bits));
  let at = 0;
  const int = () => data.getInt32((at += 4) - 4, true);
  const float = () => data.getFloat32((at += 4) - 4, true);
  const half = () => halves[data.getUint16((at += 2) - 2, true)];

  const [width, height, pixelCount, lobeCount, checked, light, guided] = Array.from({ length: 7 }, int);
  const [left, top] = [int(), int()];
  const frame = { width: int(), height: int() };
  const turn = { degrees: float(), x: float(), y: float() };
  const strays = new Uint8Array(8 * width * height);
  const pixels = new Float32Array(8 * width * height);
  const lobes = new Float32Array(8 * lobesPerRow * Math.ceil((lobeCount + 1) / lobesPerRow));
  for (let i = 0; i < pixels.length; i += 8) {
    pixels[i + 4] = -1;
    pixels[i + 5] = 1;
  }
  for (let n = 0, lobe = 0; n < pixelCount; n++) {
    const pixel = 8 * int();
    for (const slot of pixelSlots) pixels[pixel + slot] = half();
    if (guided) pixels[pixel + 7] = guideOf(half(), half());
    for (let step = 0; light > 0 && step < 8; step++) strays[pixel + step] = data.getUint8(at++);
    pixels[pixel + 3] = lobe;
    for (const end = lobe + pixels[pixel + 4]; lobe < end; lobe++) {
      lobes[8 * lobe + 4] = float();
      lobes[8 * lobe + 5] = float();
      for (const slot of lobeSlots) lobes[8 * lobe + slot] = half();
    }
  }
  return { width, height, left, top, frame, turn, checked: checked === 1, light, pixels, lobes, strays };
}

/** A pixel's lobes, or null where there is no object. @param {Matte} matte @param {number} x @param {number} y */
export function lobesAt({ width, height, left, top, pixels, lobes }, x, y) {
  const [column, row] = [x - left, y - top];
  const at = 8 * (row * width + column);
  if (column < 0 || row < 0 || column >= width || row >= height || pixels[at + 4] < 0) return null;
  return Array.from({ length: pixels[at + 4] }, (_, n) => {
    const [r, g, b, angle, dx, dy, major, minor] = lobes.subarray(8 * (pixels[at + 3] + n));
    return { share: (r + g + b) / 3, x: x + dx, y: y + dy, major, minor, angle };
  });
}
