/** A picture in linear light, four floats a pixel. @typedef {{width: number, height: number, light: Float32Array}} Level */

/** Filters rows with [1 3 3 1] / 8 and keeps every second pixel, turning the picture on its side. @param {Level} fine @returns {Level} */
function halveAndTranspose({ width, height, light }) {
  const half = (width + 1) >> 1;
  const coarse = new Float32Array(4 * half * height);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < half; x++) {
      const row = 4 * y * width;
      const a = row + 4 * Math.max(2 * x - 1, 0),
        b = row + 8 * x;
      const c = row + 4 * Math.min(2 * x + 1, width - 1),
        d = row + 4 * Math.min(2 * x + 2, width - 1);
      for (let k = 0; k < 3; k++)
        coarse[4 * (x * height + y) + k] = (light[a + k] + 3 * (light[b + k] + light[c + k]) + light[d + k]) / 8;
    }
  }
  return { width: height, height: half, light: coarse };
}

/** The same levels as the library's Pyramid makes. @param {ImageData} picture */
export function buildPyramid({ width, height, data }) {
  const linear = Float32Array.from({ length: 256 }, (_, code) =>
    code <= 10 ? code / 255 / 12.92 : ((code / 255 + 0.055) / 1.055) ** 2.4,
  );
  const light = new Float32Array(data.length);
  for (let i = 0; i < data.length; i++) light[i] = linear[data[i]];
  /** @type {Level[]} */
  const levels = [{ width, height, light }];
  for (let last = levels[0]; last.width * last.height > 1; levels.push(last))
    last = halveAndTranspose(halveAndTranspose(last));
  return levels;
}
