// The library's Compositor in two passes: shade on the matte's own grid, then resample that onto the background.
import { revisionFunctions } from "./revision.js";

/** What the viewer can show, in the order of the shader's `mode`. */
export const modes = ["Composite", "Alpha", "Transmittance", "Confusion", "Confidence", "Error"];

export const wholeScreen = `#version 300 es
void main() { gl_Position = vec4(gl_VertexID == 1 ? 3. : -1., gl_VertexID == 2 ? 3. : -1., 0., 1.); }`;

const preamble = `#version 300 es
precision highp float;
precision highp int;
precision highp sampler2D;
uniform sampler2D atlas;
uniform vec2 offset;
uniform float scale;
uniform int mode;
// Above 1, only every so many pixels are drawn, each way.
uniform int stride;
uniform vec4 levels[16];
uniform int topLevel;
// The picture's rows of the object's foot and top, and the blur at that.
uniform vec3 blur;
// A turn that is being tried, and the one that the matte has: cosine, sine and pivot.
uniform vec4 tried, turn;
// Where the pixels start on their frame, and its size.
uniform vec4 frame;

// In pixels of the matte.
float blurAt(float row) { return blur.z * clamp((blur.x - row) / (blur.x - blur.y), 0., 1.) / scale; }

vec2 turned(vec2 at, vec4 by, float way) { return by.zw + mat2(by.x, way * by.y, -way * by.y, by.x) * (at - by.zw); }`;

/** The picture's mean over a footprint, as the library has it. */
const exactAverage = `
float levelVariance(int level) { return exp2(2. * float(level)) * 5. / 12. - .25; }

int probeCount(float variance) { return variance < .02 ? 1 : variance <= .3 ? 2 : int(min(24., ceil(3.5 * sqrt(variance)) + 1.)); }

float probe(int i, int count) { return count < 2 ? 0. : min(2.6, 1.2 * sqrt(float(count - 1))) * (2. * float(i) / float(count - 1) - 1.); }

// The probes' total weight and their spread.
vec2 probeScale(int count) {
  vec2 sum = vec2(0.);
  for (int i = 0; i < count; i++) {
    float t = probe(i, count);
    sum += exp(-t * t / 2.) * vec2(1., t * t);
  }
  return vec2(sum.x, count < 2 ? 1. : sqrt(sum.y / sum.x));
}

vec3 average(vec2 centre, float angle, vec2 sigma) {
  vec2 variance = max(sigma * sigma, 1. / 12.) * scale * scale;
  int level = 0;
  while (level < topLevel && (variance.y >= (level == 0 ? 1. : 2.) * levelVariance(level + 1) || variance.x > 49. * exp2(2. * float(level)))) level++;
  float texel = exp2(-float(level));
  vec2 rest = max(variance - levelVariance(level), 0.) * texel * texel, at = (centre + .5) * texel;
  ivec2 count = ivec2(probeCount(rest.x), probeCount(rest.y));
  vec2 along = probeScale(count.x), across = probeScale(count.y), axis = vec2(cos(angle), sin(angle));
  vec2 u = axis * sqrt(rest.x) / along.y, v = vec2(-axis.y, axis.x) * sqrt(rest.y) / across.y;
  vec3 sum = vec3(0.);
  for (int i = 0; i < count.x; i++) {
    for (int j = 0; j < count.y; j++) {
      vec2 t = vec2(probe(i, count.x), probe(j, count.y));
      vec2 place = levels[level].xy + clamp(at + u * t.x + v * t.y, vec2(.5), levels[level].zw - .5);
      sum += exp(-dot(t, t) / 2.) * textureLod(atlas, place / vec2(textureSize(atlas, 0)), 0.).rgb;
    }
  }
  return sum / (along.x * across.x);
}`;

/** One read of the level that is about as blurred. */
const roughAverage = `
vec3 average(vec2 centre, float angle, vec2 sigma) {
  float level = clamp(floor(log2(max(sigma.x + sigma.y, .5) * scale) + .3), 0., float(topLevel));
  vec4 place = levels[int(level)];
  vec2 at = clamp((centre + .5) * exp2(-level), vec2(.5), place.zw - .5);
  return textureLod(atlas, (place.xy + at) / vec2(textureSize(atlas, 0)), 0.).rgb;
}`;

const shadePass = (/** @type {string} */ average) => `${preamble}
uniform sampler2D pixels, lobes, garbage, strays;
uniform int studio;
uniform vec4 flagged[2];
uniform float wipe;
layout(location = 0) out vec4 light;
layout(location = 1) out vec4 opacity;

${average}
${revisionFunctions}

// The library's Lighting: the share of the backdrop that a pixel keeps, and what it sees of the strips.
vec2 lit(ivec2 pixel) {
  if (studio == 0 || mode != 0) return vec2(1., 0.);
  float found = min(1., dot(texelFetch(strays, ivec2(2 * pixel.x, pixel.y), 0), flagged[0]) + dot(texelFetch(strays, ivec2(2 * pixel.x + 1, pixel.y), 0), flagged[1]));
  float share = found * smoothstep(0., .25, found), strip = share * sqrt(share);
  return studio == 1 ? vec2(1. - .985 * share * (2. - share), 0.) : vec2(1. - strip, .9 * strip);
}

void main() {
  ivec2 pixel = ivec2(gl_FragCoord.xy) * stride;
  vec2 self = vec2(pixel) + frame.xy, source = self, size = frame.zw;
  ivec2 onShot = ivec2(clamp(turned(self, turn, -1.) + .5, vec2(0.), size - 1.));
  vec4 own = texelFetch(pixels, ivec2(2 * pixel.x, pixel.y), 0), facts = texelFetch(pixels, ivec2(2 * pixel.x + 1, pixel.y), 0);
  float kept = facts.x < 0. ? 0. : 1. - clamp((texelFetch(garbage, onShot, 0).r - .06) / .88, 0., 1.);
  bool refracts = mode == 0 && self.x * scale + offset.x < wipe;
  vec3 colour = facts.w < 0. ? own.rgb : revisedLight(own.rgb, facts.w), through = vec3(0.), straight = vec3(0.), deeper = vec3(1.);
  float tint = 2. * fract(max(facts.w, 0.));
  vec2 lighting = lit(pixel);
  for (int n = 0; n < int(facts.x) && kept > 0.; n++) {
    int lobe = int(own.a) + n, perRow = textureSize(lobes, 0).x / 2;
    ivec2 at = ivec2(2 * (lobe % perRow), lobe / perRow);
    vec4 t = texelFetch(lobes, at, 0), spot = texelFetch(lobes, at + ivec2(1, 0), 0);
    if (tint > 0. && spot.xyz != vec3(0.)) {
      if (n == 0) deeper = deepening(t.rgb, tint);
      t.rgb *= deeper;
      colour += glow * tint * t.rgb;
      t.rgb *= 1. - min(1., glow) * tint;
    }
    colour += lighting.y * t.rgb;
    t.rgb *= lighting.x;
    through += t.rgb;
    if (n == 0) source += spot.xy;
    vec2 seen = turned(self + spot.xy, tried, 1.) * scale + offset;
    if (spot.xyz == vec3(0.)) straight += t.rgb;
    else if (refracts) colour += t.rgb * average(seen, t.a, sqrt(spot.zw * spot.zw + blurAt(seen.y) * blurAt(seen.y)));
  }
  float alpha = clamp(1. - dot(through, vec3(1. / 3.)), 0., 1.);
  light = vec4(colour * kept, 0.);
  opacity = vec4((refracts ? 1. - straight : vec3(alpha)) * kept, 0.);
  if (mode == 0) return;

  through = mix(vec3(1.), through, kept);
  vec2 square = floor(source * 24. / size.x);
  float error = facts.z * kept / .1;
  light.rgb = mode == 1 ? vec3(alpha * kept)
    : mode == 2 ? pow(max(through, 0.), vec3(1. / 2.2))
    : mode == 3 ? vec3(source / size, mod(square.x + square.y, 2.) > .5 ? .7 : .35) * min(1., 5. * max(through.r, max(through.g, through.b)))
    : mode == 4 ? vec3(mix(1., facts.y, kept))
    : clamp(vec3(3. * error, 3. * error - 1., 3. * error - 2.) + vec3(0., 0., .18 * kept), 0., 1.);
}`;

const placePass = (/** @type {string} */ average, /** @type {string} */ resample) => `${preamble}
uniform sampler2D light, opacity;
uniform vec2 canvas;
out vec4 colour;

${average}
${resample}

void main() {
  ivec2 pixel = ivec2(gl_FragCoord.x, canvas.y - gl_FragCoord.y) * stride, size = textureSize(light, 0);
  vec2 centre = turned((vec2(pixel) - offset) / scale, tried, -1.) - frame.xy;
  bool isInside = all(greaterThan(centre, vec2(-.5))) && all(lessThan(centre, vec2(size) - .5));
  vec3 added = vec3(0.), hidden = vec3(0.);
  if (isInside) resample(centre, size, added, hidden);
  vec3 behind = texelFetch(atlas, pixel, 0).rgb;
  if (blurAt(float(pixel.y)) > 0.) behind = average(vec2(pixel), 0., vec2(blurAt(float(pixel.y))));
  vec3 linear = clamp(added + (1. - hidden) * behind, 0., 1.);
  vec3 coded = mix(1.055 * pow(linear, vec3(1. / 2.4)) - .055, 12.92 * linear, lessThanEqual(linear, vec3(.0031308)));
  colour = vec4(mode == 0 ? coded : isInside ? added : vec3(.07), 1.);
}`;

const exactResample = `
void resample(vec2 centre, ivec2 size, inout vec3 added, inout vec3 hidden) {
  float reach = clamp(1. / scale, 1., 16.), total = 1e-9;
  for (float y = ceil(centre.y - reach); y <= centre.y + reach; y++) {
    for (float x = ceil(centre.x - reach); x <= centre.x + reach; x++) {
      vec2 tent = 1. - abs(vec2(x, y) - centre) / reach;
      ivec2 at = clamp(ivec2(x, y), ivec2(0), size - 1);
      added += tent.x * tent.y * texelFetch(light, at, 0).rgb;
      hidden += tent.x * tent.y * texelFetch(opacity, at, 0).rgb;
      total += tent.x * tent.y;
    }
  }
  added /= total;
  hidden /= total;
}`;

const roughResample = `
void resample(vec2 centre, ivec2 size, inout vec3 added, inout vec3 hidden) {
  ivec2 at = min(ivec2(centre / float(stride) + .5), (size - 1) / stride);
  added = texelFetch(light, at, 0).rgb;
  hidden = texelFetch(opacity, at, 0).rgb;
}`;

export const exactPasses = [shadePass(exactAverage), placePass(exactAverage, exactResample)];

/** For a slow device, while something is being dragged. */
export const roughPasses = [shadePass(roughAverage), placePass(roughAverage, roughResample)];
