// A layer as cells: its bits or chips, its bytes, or its characters. Strips and the trail draw these.

import { joinsAt, truthOf } from "./lineage.js";
import {
  charactersOf, glyph, holdsChips, layerOf, overlaps, rangeAt, roleOf, roleWords, visible, widthOf,
} from "./scene.js";

/** @import { Layer, Range, Scene } from "./scene.js" */

/**
 * @typedef {object} Cell
 * @property {Range} at
 * @property {string} text
 * @property {string} label For a screen reader.
 * @property {string} [role]
 * @property {boolean} wrong
 * @property {string} [sign] A small mark above it.
 */

/**
 * @typedef {object} Cells
 * @property {Layer} layer
 * @property {"bits" | "bytes" | "characters"} kind Only bits and chips can be flipped.
 * @property {number} count
 * @property {(index: number) => Cell} cell
 * @property {(position: number) => number} indexOf
 * @property {(position: number) => Range} [group] The cells that stay together.
 * @property {(group: Range) => string} [caption]
 */

const longestGroup = 32;

/** @type {(scene: Scene, layer: Layer) => number} How many values the eye should take in at once. */
function groupSize(scene, layer) {
  const before = scene.tx[scene.tx.indexOf(layer) - 1];
  const [unit, , inSize = 1, , outSize = 1] = layer.joins;
  const width = widthOf(scene, layer);
  if (layer.kind === "scrambled") return groupSize(scene, before);
  if (layer.kind === "chips" && (!unit || inSize === 1)) return groupSize(scene, before) * (unit ? outSize : width);
  return unit && outSize >= 3 * width && outSize <= longestGroup * width ? outSize : 8 * width;
}

/** @type {(scene: Scene, layer: Layer) => (position: number) => Range} The byte or codeword around a position. */
function grouping(scene, layer) {
  const sent = layerOf(scene, layer.twin) ?? layer;
  const size = layer.source ? 8 : groupSize(scene, sent);
  return (position) => {
    const word = sent.kind === "coded" ? joinsAt(sent, rangeAt(position), "output")[0]?.output : undefined;
    const fits = word && word.end - word.begin >= 3 && word.end - word.begin <= longestGroup;
    return fits ? word : rangeAt(position - (position % size), size);
  };
}

/** @type {(scene: Scene, layer: Layer) => string} At the receiver, the frames are coloured as it read them. */
function rolesOf(scene, layer) {
  if (layer.side === "rx" && layer === scene.rx.at(-2)) return scene.field_roles;
  return (layerOf(scene, layer.twin) ?? layer).roles ?? "d".repeat(layer.bits.length);
}

/** @type {(scene: Scene, layer: Layer) => (range: Range) => boolean} */
function wrongness(scene, layer) {
  const truth = truthOf(scene, layer);
  return ({ begin, end }) => end <= truth.length && truth.slice(begin, end) !== layer.bits.slice(begin, end);
}

/** @type {(scene: Scene, layer: Layer, flipped?: Range[]) => Cells} */
export function bitCells(scene, layer, flipped = []) {
  const width = widthOf(scene, layer);
  const roles = rolesOf(scene, layer);
  const isWrong = wrongness(scene, layer);
  const pulses = new Map(layer.notes.filter((note) => note.kind === "substitution").map((n) => [n.at.begin, n.text]));
  const length = Math.min(layer.bits.length, layerOf(scene, layer.twin)?.size ?? Infinity);
  /** @param {number} index */
  function cell(index) {
    const at = rangeAt(index * width, width);
    const [text, role, wrong] = [glyph(scene, layer, at.begin), roleOf(roles[at.begin]), isWrong(at)];
    const flip = flipped.some((range) => overlaps(range, at));
    const place = `${holdsChips(layer) ? "chip" : "bit"} ${index}`;
    const label = `${place}: ${text}, ${roleWords(scene, role)}${flip ? ", flipped" : ""}`;
    return { at, text, role, wrong, label, sign: flip ? "↯" : pulses.get(at.begin) };
  }
  const indexOf = (/** @type {number} */ position) => Math.floor(position / width);
  return { layer, kind: "bits", count: indexOf(length), cell, indexOf, group: grouping(scene, layer) };
}

/** @type {(scene: Scene, layer: Layer, frame: Range) => Cells} One frame in hex. Its fields never share a cell. */
export function byteCells(scene, layer, frame) {
  const roles = rolesOf(scene, layer).toLowerCase();
  const isWrong = wrongness(scene, layer);
  /** @type {Range[]} */
  const pieces = [];
  for (let at = frame.begin; at < Math.min(frame.end, layer.bits.length); ++at) {
    const last = pieces.at(-1);
    if (last && at - last.begin < 8 && roles[at] === roles[last.begin]) ++last.end;
    else pieces.push(rangeAt(at));
  }
  /** @param {number} index */
  function cell(index) {
    const at = pieces[index];
    const bits = layer.bits.slice(at.begin, at.end);
    const text = bits.length === 8 ? parseInt(bits, 2).toString(16).padStart(2, "0") : `${bits}₂`;
    const role = roleOf(roles[at.begin]);
    return { at, text, role, wrong: isWrong(at), label: `${text}, ${roleWords(scene, role)}` };
  }
  return { layer, kind: "bytes", count: pieces.length, cell, indexOf: indexAmong(pieces) };
}

/** @type {(scene: Scene, layer: Layer) => Cells} The text of `message` or `delivered`. */
export function characterCells(scene, layer) {
  const characters = charactersOf((layer.side === "tx" ? scene.sent : scene.delivered).here);
  const isWrong = wrongness(scene, layer);
  /** @param {number} index */
  function cell(index) {
    const { text, at } = characters[index];
    return { at, text: visible(text), wrong: isWrong(at), label: `character ${index}: ${visible(text)}` };
  }
  const indexOf = indexAmong(characters.map(({ at }) => at));
  return { layer, kind: "characters", count: characters.length, cell, indexOf };
}

/** @type {(pieces: Range[]) => (position: number) => number} -1 where no piece holds the position. */
const indexAmong = (pieces) => (position) => pieces.findIndex(({ begin, end }) => begin <= position && position < end);

/** @type {(cell: Cell) => Record<string, string | undefined>} What layers.css draws a cell by. */
export const cellAttributes = (cell) => ({
  class: cell.wrong ? "cell wrong" : "cell",
  "data-role": cell.role,
  "data-sign": cell.sign ?? (cell.wrong ? "×" : undefined),
});
