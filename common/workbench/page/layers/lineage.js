// Chains the marks that the stages left, so that a stretch of one layer is found in all the others.

import { layerOf, rangeAt } from "./scene.js";

/** @import { Layer, Range, Scene } from "./scene.js" */
/** @typedef {{unit: boolean, input: Range, output: Range}} Join */

/** @type {(ranges: Range[]) => Range[]} In order, and with neighbours joined. */
function merged(ranges) {
  /** @type {Range[]} */
  const all = [];
  for (const range of ranges.sort((a, b) => a.begin - b.begin)) {
    const last = all.at(-1);
    if (last && last.end >= range.begin) last.end = Math.max(last.end, range.end);
    else if (range.end > range.begin) all.push({ ...range });
  }
  return all;
}

/** @type {(layer: Layer, range: Range, end: "input" | "output") => Join[]} The joins with `range` at that end. */
export function joinsAt(layer, range, end) {
  const found = [];
  for (let i = 0; i < layer.joins.length; i += 6) {
    const [unit, inBegin = 0, inSize = 0, outBegin = 0, outSize = 0, count = 0] = layer.joins.slice(i, i + 6);
    const [begin, size] = end === "input" ? [inBegin, inSize] : [outBegin, outSize];
    if (size === 0) continue;
    const stop = Math.min(count, Math.ceil((range.end - begin) / size));
    for (let n = Math.max(0, Math.floor((range.begin - begin) / size)); n < stop; ++n) {
      const input = rangeAt(inBegin + n * inSize, inSize);
      found.push({ unit: unit === 1, input, output: rangeAt(outBegin + n * outSize, outSize) });
    }
  }
  return found;
}

/** @type {(layer: Layer, join: Join) => number[] | undefined} Where a codeword shows its data bits, if it does. */
function dataPlaces(layer, { input, output }) {
  if (layer.kind !== "coded") return undefined;
  const places = [];
  for (let at = output.begin; at < output.end; ++at) if ((layer.roles?.[at] ?? "") >= "a") places.push(at);
  return places.length === input.end - input.begin && places.length < output.end - output.begin ? places : undefined;
}

/** @type {(layer: Layer, join: Join, range: Range, down: boolean) => Range[]} */
function cross(layer, join, range, down) {
  const [from, to] = down ? [join.input, join.output] : [join.output, join.input];
  const begin = Math.max(range.begin, from.begin);
  const end = Math.min(range.end, from.end);
  if (!join.unit) return [rangeAt(to.begin + begin - from.begin, end - begin)];
  const places = begin === from.begin && end === from.end ? undefined : dataPlaces(layer, join);
  if (!places) return [to];
  if (down) return places.slice(begin - from.begin, end - from.begin).map((at) => rangeAt(at));
  // A parity bit stands for all of its codeword's data.
  const data = places.flatMap((at, i) => (begin <= at && at < end ? [rangeAt(to.begin + i)] : []));
  return data.length === end - begin ? data : [to];
}

/** @type {(layer: Layer, ranges: Range[], down: boolean) => Range[]} Through the stage that wrote `layer`. */
const through = (layer, ranges, down) =>
  merged(
    ranges.flatMap((range) =>
      joinsAt(layer, range, down ? "input" : "output").flatMap((join) => cross(layer, join, range, down)),
    ),
  );

/**
 * What `range` of a layer came from and became, by layer name. A receiver's layer takes the positions of its twin:
 * going through the symbols instead would smear one bit over its neighbours.
 * @type {(scene: Scene, name: string, range: Range) => Map<string, Range[]>}
 */
export function counterparts(scene, name, range) {
  /** @type {Map<string, Range[]>} */
  const all = new Map();
  const layer = layerOf(scene, name);
  if (!layer) return all;
  const home = layer.source ?? layer.twin ?? name;
  all.set(home, layer.source ? through(layer, [range], false) : [range]);
  const start = scene.tx.findIndex((one) => one.name === home);
  /** @type {(from: Layer | undefined, to: Layer | undefined, down: boolean) => void} */
  const step = (from, to, down) => {
    if (from && to) all.set(to.name, through(down ? to : from, all.get(from.name) ?? [], down));
  };
  for (let i = start; i > 0; --i) step(scene.tx[i], scene.tx[i - 1], false);
  for (let i = start + 1; i < scene.tx.length; ++i) step(scene.tx[i - 1], scene.tx[i], true);
  for (const one of scene.rx) {
    const ranges = all.get(one.source ?? one.twin ?? "") ?? [];
    all.set(one.name, one.source ? through(one, ranges, true) : ranges);
  }
  return all.set(name, [range]);
}

/** @type {(scene: Scene, layer: Layer) => string} What a receiver's layer should hold; "?" where nothing was sent. */
export function truthOf(scene, layer) {
  if (!layer.source) return layerOf(scene, layer.twin)?.bits ?? layer.bits;
  const sent = layerOf(scene, layer.source)?.bits ?? "";
  let truth = "";
  for (const { input, output } of joinsAt(layer, rangeAt(0, layer.bits.length), "output")) {
    truth = truth.padEnd(output.begin, "?") + sent.slice(input.begin, input.end);
  }
  return truth;
}

/** @type {(scene: Scene, layer: Layer) => number[]} Where a receiver's layer differs from the truth. */
export function wrongIn(scene, layer) {
  const truth = truthOf(scene, layer);
  const wrong = [];
  const known = truth === layer.bits ? 0 : Math.min(truth.length, layer.bits.length);
  for (let at = 0; at < known; ++at) if (truth[at] !== layer.bits[at]) wrong.push(at);
  return wrong;
}
