// "Follow a bit": what is pointed at or pinned, and its counterparts in every layer at both ends.
// Layers go by the names in scene.js. Ranges count values as the marks do: samples, coordinates, or chip values.

import { counterparts } from "./lineage.js";
import { holdsChips, layerOf, lineBitsOf, rangeAt } from "./scene.js";
import { state } from "../shell/state.js";

/** @import { Range, Scene } from "./scene.js" */
/** @typedef {{layer: string, range: Range}} Spot */
/** @typedef {"bit" | "chip"} FlipKind */
/** @typedef {"scene" | "point" | "pin" | "reveal" | "clear" | "notice"} Change `reveal` asks for the pin's samples. */

/** The settings that hold positions in the first burst. */
const flipNames = ["flip", "flip-chips", "drop-chips"];
export const hasFlips = () => flipNames.some((name) => state.get(name));

const flipSettings = { bit: "flip", chip: "flip-chips" };
const flipEffects = { serve: "is flipped", tx: "will be flipped in the next send", rx: "is flipped in this replay" };

export class Follow {
  /** @type {Scene | undefined} */ scene;
  /** @type {Spot | undefined} */ pointed;
  /** @type {Spot | undefined} */ pinned;
  /** What the last click did, or why it did nothing. */ notice = "";
  /** True while a `reveal` is being told. */ revealing = false;
  /** @type {Map<string, Range[]>} */ #ranges = new Map();
  /** @type {Set<(change: Change) => void>} */ #listeners = new Set();
  #role;

  /** @param {keyof typeof flipEffects} role */
  constructor(role) {
    this.#role = role;
  }

  /** What is lit: the thing pointed at, or else the pin. */
  get spot() {
    return this.pointed ?? this.pinned;
  }

  /** Call this before the views' `show`. The pin outlasts a change of settings, so that its fate can be watched.
   * @param {Scene} scene */
  show(scene) {
    if (scene === this.scene) return;
    /** @type {(spot: Spot | undefined) => Spot | undefined} */
    const kept = (spot) =>
      spot && scene.burst === this.scene?.burst && spot.range.begin < (layerOf(scene, spot.layer)?.size ?? 0)
        ? spot
        : undefined;
    [this.pointed, this.pinned] = [kept(this.pointed), kept(this.pinned)];
    this.scene = scene;
    this.#tell("scene");
  }

  /** @param {string} layer @param {Range} range */
  point(layer, range) {
    const old = this.pointed;
    if (old?.layer === layer && old.range.begin === range.begin && old.range.end === range.end) return;
    this.pointed = { layer, range };
    this.#tell("point");
  }

  /** @param {string} layer @param {Range} range */
  pin(layer, range) {
    this.pointed = undefined;
    this.pinned = { layer, range };
    this.notice = "";
    this.#tell("pin");
  }

  /** Pins, and asks for the samples to be shown. @param {string} layer @param {Range} range */
  reveal(layer, range) {
    this.pin(layer, range);
    this.revealing = true;
    this.#tell("reveal");
    this.revealing = false;
  }

  /** The pointer has left. The pin, if any, is lit again. */
  clear() {
    if (!this.pointed) return;
    this.pointed = undefined;
    this.#tell("clear");
  }

  unpin() {
    this.pointed = this.pinned = undefined;
    this.notice = "";
    this.#tell("clear");
  }

  /** @param {(change: Change) => void} listener */
  subscribe(listener) {
    this.#listeners.add(listener);
  }

  /** @param {string} layer @returns {Range[]} */
  rangesIn(layer) {
    return this.#ranges.get(layer) ?? [];
  }

  /** Why nothing can be flipped here; empty if it can. */
  get flipRefusal() {
    return this.scene?.burst === 0 ? "" : "Flips reach only the first burst.";
  }

  /** @param {FlipKind} kind */
  flips(kind) {
    return (state.get(flipSettings[kind]) ?? "")
      .split(",")
      .filter((item) => item.trim())
      .map(Number);
  }

  /** Flips a bit on the line or a chip, or undoes that. @param {FlipKind} kind @param {number} index */
  flip(kind, index) {
    this.notice = this.flipRefusal;
    if (!this.notice) {
      const flips = new Set(this.flips(kind));
      const undone = flips.delete(index);
      if (!undone) flips.add(index);
      const what = kind === "bit" ? `Line bit ${index}` : `Chip ${index}`;
      this.notice = undone
        ? `${what} is no longer flipped.`
        : `${what} of the first burst ${flipEffects[this.#role]}. Click again to undo.`;
      state.set({ [flipSettings[kind]]: [...flips].sort((a, b) => a - b).join(",") || null });
    }
    this.#tell("notice");
  }

  /** Pins a bit or chip of any layer, and flips what carries it. @param {string} name @param {Range} range */
  flipAt(name, range) {
    const { scene } = this;
    const layer = scene && layerOf(scene, name);
    if (!scene || !layer) return;
    this.pin(name, range);
    const line = lineBitsOf(scene);
    const carrier = counterparts(scene, name, rangeAt(range.begin)).get(line?.name ?? "")?.[0];
    if (holdsChips(layer)) this.flip("chip", range.begin / scene.chip_width);
    else if (carrier) this.flip("bit", carrier.begin);
  }

  undoFlips() {
    this.notice = "";
    state.set(Object.fromEntries(flipNames.map((name) => [name, null])));
    this.#tell("notice");
  }

  /** @param {Change} change */
  #tell(change) {
    const { scene, spot } = this;
    this.#ranges = scene && spot ? counterparts(scene, spot.layer, spot.range) : new Map();
    for (const listener of this.#listeners) listener(change);
  }
}
