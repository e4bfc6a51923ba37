// What went wrong in a burst, and what came of it.

import { counterparts, wrongIn } from "./lineage.js";
import {
  holdsChips, lineBitsOf, overlaps, positions, rangeAt, touches, twinOf, verdictWords, widthOf,
} from "./scene.js";

/** @import { Layer, Range, Scene } from "./scene.js" */
/** @typedef {{layer: Layer, at: Range, text: string}} Fault */

/** @type {Record<string, string | undefined>} */
const titles = {
  message: "Message",
  checked: "With its check",
  framed: "Framed",
  coded: "Codewords",
  scrambled: "Scrambled",
  chips: "Chips",
  soft_chips: "Chips decided",
  damaged_chips: "Chips decided",
  line_bits: "Line bits",
  damaged_bits: "Line bits",
  descrambled: "Descrambled",
  corrected: "Corrected",
  delivered: "Delivered",
};

/** @type {(layer: Layer) => string} */
export const titleOf = (layer) => titles[layer.kind] ?? layer.name;

/** @type {(scene: Scene) => Layer[]} The receiver's bits and chips, each after any flips. */
export const layersUp = (scene) =>
  scene.rx.filter((layer, i) => layer.twin && titles[layer.kind] && scene.rx[i + 1]?.twin !== layer.twin);

/** @type {(scene: Scene, layer: Layer) => Layer} The layer in which a receiver's layer's notes lie. */
export const inputOf = (scene, layer) => scene.rx[scene.rx.indexOf(layer) - 1];

/** @type {(scene: Scene) => Fault[]} Each bit or chip that is the first to be wrong: by noise, or by a flip. */
export function faultsOf(scene) {
  return scene.rx.flatMap((layer) => {
    const width = widthOf(scene, layer);
    const noun = holdsChips(layer) ? "Chip" : "Line bit";
    /** @type {(at: Range, cause: string) => Fault} */
    const fault = (at, cause) => ({ layer, at, text: `${positions(noun, at, width)} ${cause}` });
    const flips = layer.notes.filter((note) => note.kind === "flipped").map((note) => fault(note.at, note.text));
    if (layer.kind !== "soft_chips") return flips;
    const misread = new Set(wrongIn(scene, layer).map((at) => at - (at % width)));
    return [...misread].map((at) => fault(rangeAt(at, width), "misread"));
  });
}

/** @type {(scene: Scene, name: string, range: Range) => Fault | undefined} The first there. */
export function causeOf(scene, name, range) {
  const all = counterparts(scene, name, range);
  return faultsOf(scene).find((fault) => touches(all.get(fault.layer.name) ?? [], fault.at));
}

/** @type {(scene: Scene, all: Map<string, Range[]>, layer: Layer) => import("./scene.js").Note[]} A decoder's notes. */
export function notesOn(scene, all, layer) {
  const ranges = all.get(inputOf(scene, layer)?.name) ?? [];
  return layer.notes.filter((note) => note.kind !== "flipped" && touches(ranges, note.at));
}

/** @type {(scene: Scene, all: Map<string, Range[]>) => import("./scene.js").Frame | undefined} */
export function frameOf(scene, all) {
  const ranges = all.get(scene.information) ?? [];
  return scene.frames.find((frame) => touches(ranges, frame.at));
}

/** @type {(scene: Scene, all: Map<string, Range[]>) => boolean} On a corrector's filler, without spreading past it. */
export function isOnPadding(scene, all) {
  const coded = scene.tx.filter((layer) => layer.kind === "coded").pop();
  const [at, ...others] = all.get(coded?.name ?? "") ?? [];
  if (!coded || !at || others.length > 0 || !/^S+$/.test(coded.roles?.slice(at.begin, at.end) ?? "")) return false;
  return twinOf(scene, coded.name)?.bits[at.end] === coded.bits[at.end] || at.end === coded.size;
}

/** @type {(scene: Scene, fault: Fault) => string} */
export function outcomeOf(scene, fault) {
  const all = counterparts(scene, fault.layer.name, fault.at);
  if (!fault.text.endsWith("dropped") && isOnPadding(scene, all)) return "it fell on padding, and did no harm";
  const notes = scene.rx.flatMap((layer) => notesOn(scene, all, layer).slice(0, 1));
  const frame = frameOf(scene, all);
  return [...notes.map((note) => note.text), frame ? verdictWords[frame.verdict] : "no frame found here"].join(" → ");
}

/** @type {(scene: Scene, layer: Layer, lineBits: number[], chips: number[]) => Range[]} Where the user's flips lie. */
export function flipsIn(scene, layer, lineBits, chips) {
  if (scene.burst > 0 || layer.side === "rx") return [];
  if (holdsChips(layer)) return chips.map((chip) => rangeAt(chip * scene.chip_width));
  const line = lineBitsOf(scene).name;
  return lineBits.flatMap((bit) => {
    // A parity bit comes from several bits above it, and none of those is flipped.
    const ranges = counterparts(scene, line, rangeAt(bit)).get(layer.name) ?? [];
    return ranges.length === 1 && ranges[0].end - ranges[0].begin === 1 ? ranges : [];
  });
}

/** @type {(scene: Scene, all: Map<string, Range[]>) => string} Such as "frame 0, bits 8–15". */
export function placeInFrame(scene, all) {
  const ranges = all.get(scene.information) ?? [];
  const index = scene.sent_frames.findIndex((frame) => ranges[0] && overlaps(frame, ranges[0]));
  if (index < 0) return "";
  const origin = scene.sent_frames[index].begin;
  const within = { begin: ranges[0].begin - origin, end: ranges[ranges.length - 1].end - origin };
  return `frame ${index}, ${positions("bit", within)}`;
}
