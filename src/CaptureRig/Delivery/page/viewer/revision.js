/**
 * What the viewer changes by itself while a slider moves, until the exact matte comes.
 * @typedef {{exposure: number, density: number, glow: number, highlights: number, degrees: number}} Revision
 */

/** @type {Revision} */
export const unrevised = { exposure: 0, density: 1, glow: 0, highlights: 1, degrees: 0 };

/** The library's Revision, for the shader. */
export const revisionFunctions = `
uniform float exposure, density, glow, highlights;

float largest(vec3 colour) { return max(colour.r, max(colour.g, colour.b)); }

vec3 revisedLight(vec3 own, float guide) {
  own *= 1. - (1. - highlights) * floor(guide) / 255.;
  float bright = largest(own) * exp2(exposure);
  if (exposure <= 0. || bright <= .6) return own * exp2(exposure);
  return own * max(1., (1. - .4 * exp((.6 - bright) / .4)) / largest(own));
}

// How many times as much a pixel lets through at another density.
vec3 deepening(vec3 through, float tint) {
  vec3 share = clamp(through / .92, .002, 1.);
  return mix(vec3(1.), pow(share, vec3(density - 1.)), tint);
}`;

/** Turns a place on the matte. @param {{x: number, y: number}} at @param {import("./matte.js").Turn} turn */
export function turned(at, { degrees, x, y }) {
  const [cos, sin] = [Math.cos((degrees * Math.PI) / 180), Math.sin((degrees * Math.PI) / 180)];
  return { x: x + cos * (at.x - x) - sin * (at.y - y), y: y + sin * (at.x - x) + cos * (at.y - y) };
}
