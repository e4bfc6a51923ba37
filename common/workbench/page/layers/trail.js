// The trail: one thing's whole way down the transmitter and up the receiver, whichever tabs are open.

import { bitCells, cellAttributes, characterCells } from "./cells.js";
import { el, fill } from "../shell/dom.js";
import { counterparts, wrongIn } from "./lineage.js";
import {
  holdsChips, isGood, layerOf, positions, rangeAt, roleOf, roleWords, touches, verdictWords, widthOf,
} from "./scene.js";
import { frameOf, inputOf, isOnPadding, layersUp, notesOn, placeInFrame, titleOf } from "./story.js";

/** @import { Layer, Range, Scene } from "./scene.js" */
/** @import { Child } from "../shell/dom.js" */

const mostCells = 16;

/** @type {(name: string, title: string, value: Child | Child[], note: string, mood?: string) => HTMLElement} */
const step = (name, title, value, note, mood) =>
  el(
    "li",
    { "data-step": name, class: mood },
    el("b", {}, title),
    el("span", { class: "value" }, value),
    el("small", { title: note }, note),
  );

/** @type {(ranges: Range[]) => Range} */
const span = (ranges) => ({ begin: ranges[0].begin, end: ranges[ranges.length - 1].end });

class Way {
  /** @param {Scene} scene @param {Map<string, Range[]>} all */
  constructor(scene, all) {
    this.scene = scene;
    this.all = all;
  }

  down() {
    const { scene } = this;
    const layers = scene.tx.filter(
      (layer) => layer.bits && (layer.name === scene.information || !/^(checked|framed)$/.test(layer.kind)),
    );
    return [
      this.#character("message", "Character"),
      ...layers.map((layer) => this.#bits(layer)),
      this.#point("points", "Symbol"),
    ];
  }

  up() {
    const { scene } = this;
    if (scene.rx.length === 0)
      return [step("unknown", "Receiver", "?", "It damages the signal in its own way: see its window.")];
    const layers = layersUp(scene).flatMap((layer) => [
      layer.kind === "corrected" ? this.#syndrome(layer) : undefined,
      this.#bits(layer),
    ]);
    return [
      this.#point("noisy_points", "Received point"),
      ...layers,
      this.#verdict(),
      this.#character("delivered", "Delivered"),
    ];
  }

  /** @param {string} name @param {string} title */
  #character(name, title) {
    const layer = layerOf(this.scene, name);
    const ranges = this.all.get(name) ?? [];
    /** @type {(value: string, note: string, mood?: string) => HTMLElement} */
    const show = (value, note, mood) => step(`${name}-character`, title, value, note, mood);
    if (!layer || ranges.length === 0) {
      const lost = name === "delivered" && (this.all.get("message") ?? []).length > 0;
      return lost ? show("none", "lost on the way", "bad") : show("none", "added by the link");
    }
    const cells = characterCells(this.scene, layer);
    const first = cells.indexOf(ranges[0].begin);
    if (first < 0) return undefined;
    const last = Math.max(first, cells.indexOf(span(ranges).end - 1));
    const shown = Array.from({ length: Math.min(4, last - first + 1) }, (_, i) => cells.cell(first + i));
    const text = `“${shown.map((cell) => cell.text).join("")}${last - first >= 4 ? "…" : ""}”`;
    if (shown.some((cell) => cell.wrong)) return show(text, "✗ not as sent", "bad");
    const burst = this.scene.burst_count > 1 ? ` of burst ${this.scene.burst}` : "";
    return show(text, positions("byte", span(ranges), 8) + burst);
  }

  /** @param {Layer} layer */
  #bits(layer) {
    const { scene, all } = this;
    const ranges = all.get(layer.name) ?? [];
    const cells = bitCells(scene, layer);
    if (ranges.length === 0 || !cells.group || cells.indexOf(ranges[0].begin) >= cells.count) return undefined;
    const lit = span(ranges);
    const begin = Math.max(cells.indexOf(cells.group(lit.begin).begin), cells.indexOf(lit.begin) - mostCells + 2);
    const end = Math.min(cells.count, cells.indexOf(cells.group(lit.end - 1).end));
    // Where every cell would be lit, their roles' colours say more.
    const whole = ranges.length === 1 && cells.indexOf(lit.begin) === begin && cells.indexOf(lit.end) >= end;
    const drawn = Array.from({ length: Math.min(mostCells, end - begin) }, (_, i) => {
      const cell = cells.cell(begin + i);
      const element = el("span", cellAttributes(cell), cell.text);
      element.classList.toggle("lit", !whole && touches(ranges, cell.at));
      return element;
    });
    const place = positions(holdsChips(layer) ? "chip" : "bit", lit, widthOf(scene, layer));
    const value = [...drawn, end - begin > mostCells && "…"];
    const role = roleOf(layer.roles?.[lit.begin]);
    if (layer.name === scene.information)
      return step("frame", "In the frame", value, `${placeInFrame(scene, all)}: ${roleWords(scene, role)}`);
    if (layer.kind === "message") return step(layer.name, "Its bits", value, place);
    if (layer.side === "tx") return step(layer.name, titleOf(layer), value, `${layer.scheme}, ${place}`);
    const broken =
      holdsChips(layer) &&
      scene.rx.flatMap((one) => notesOn(scene, all, one)).find((note) => note.kind === "violation");
    const wrong = drawn.filter((cell) => cell.classList.contains("wrong")).length;
    const note = broken ? `✗ broken rule: ${broken.text}` : wrong > 0 ? `✗ ${wrong} wrong` : "as sent";
    return step(layer.name, titleOf(layer), value, note, broken || wrong > 0 ? "bad" : undefined);
  }

  /** @param {string} name @param {string} title */
  #point(name, title) {
    const { dimensions } = this.scene;
    const ranges = this.all.get(name) ?? [];
    const values = layerOf(this.scene, name)?.values ?? [];
    if (ranges.length === 0 || ranges[0].begin >= values.length) return undefined;
    const first = ranges[0].begin - (ranges[0].begin % dimensions);
    const numbers = values.slice(first, first + dimensions).map((value) => value.toFixed(2).replace("-", "−"));
    const text = dimensions === 1 ? numbers[0] : `(${numbers.slice(0, 4).join(", ")}${dimensions > 4 ? ", …" : ""})`;
    const more = span(ranges).end > first + dimensions;
    return step(name, title, more ? `${text} …` : text, positions("symbol", span(ranges), dimensions));
  }

  /** @param {Layer} layer */
  #syndrome(layer) {
    if (!this.all.get(inputOf(this.scene, layer).name)?.length) return undefined;
    if (isOnPadding(this.scene, this.all)) return step("syndrome", "Corrector", "ignores it", "it is padding");
    const [note] = notesOn(this.scene, this.all, layer);
    if (!note) return step("syndrome", "Corrector", "no change", "nothing to correct");
    if (note.kind === "failed") return step("syndrome", "Corrector", "✗ gives up", note.text, "bad");
    const data = counterparts(this.scene, inputOf(this.scene, layer).name, note.at).get(layer.name) ?? [];
    const misled = wrongIn(this.scene, layer).some((at) => touches(data, rangeAt(at)));
    return step("syndrome", "Corrector", misled ? "✗ is misled" : "✓ corrects", note.text, misled ? "bad" : "good");
  }

  #verdict() {
    const frame = frameOf(this.scene, this.all);
    if (!frame) return step("verdict", "Frame", "✗ none", "no frame was found here", "bad");
    const note = [...frame.mends.slice(0, 1), frame.text].join("; ");
    return step("verdict", "Frame", verdictWords[frame.verdict], note, isGood(frame) ? "good" : "bad");
  }
}

/**
 * With nothing lit, it shows the first character's way as an example.
 * @param {HTMLElement} root
 * @param {import("./follow.js").Follow} follow
 */
export function mount(root, follow) {
  const down = el("ol", { "aria-label": "Down the transmitter", "data-way": "↓ tx", tabindex: 0 });
  const up = el("ol", { "aria-label": "Up the receiver", "data-way": "↑ rx", tabindex: 0 });
  const notice = el("span", { class: "note", role: "status" });
  const unpin = el("button", { type: "button", hidden: true, onclick: () => follow.unpin() }, "Unpin");
  const undo = el("button", { type: "button", hidden: true, onclick: () => follow.undoFlips() }, "Undo all flips");
  const fold = el("button", { id: "trail-fold", type: "button", "aria-expanded": true, onclick: toggle }, "Fold");
  const heading = el("header", {}, el("h2", {}, "Follow a bit"), notice, unpin, undo, fold);
  const ways = el("div", {}, down, up);
  root.append(el("aside", { id: "trail", "aria-label": "Follow a bit" }, heading, ways));

  function toggle() {
    ways.hidden = !ways.hidden;
    fold.ariaExpanded = String(!ways.hidden);
    fold.textContent = ways.hidden ? "Unfold" : "Fold";
  }

  follow.subscribe(() => {
    const { scene, spot } = follow;
    unpin.hidden = !follow.pinned;
    undo.hidden = follow.flips("bit").length + follow.flips("chip").length === 0;
    const flipping = follow.flipRefusal || "Click a bit or chip to flip it.";
    const hint = `Point at a character, bit, chip or symbol. ${flipping}`;
    if (notice.textContent !== (follow.notice || hint)) notice.textContent = follow.notice || hint;
    const way =
      scene?.tx.length && new Way(scene, counterparts(scene, spot?.layer ?? "message", spot?.range ?? rangeAt(0, 8)));
    fill(down, way ? way.down() : []);
    fill(up, way ? way.up() : []);
  });
}
