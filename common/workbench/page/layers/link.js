// The Link tab: a burst's frames and every layer between them and the chips, in the order in which they are made.

import { bitCells, byteCells } from "./cells.js";
import { badge, el, fill } from "../shell/dom.js";
import { wrongIn } from "./lineage.js";
import { errorList, findingItem } from "./error_list.js";
import { counted, holdsChips, isGood, layerOf, overlaps, positions, twinOf, verdictWords, widthOf } from "./scene.js";
import { causeOf, flipsIn, inputOf, layersUp, titleOf } from "./story.js";
import { Strips } from "./strip.js";

/** @import { Layer, Range, Scene } from "./scene.js" */

const shownFrames = 4;
const listedNotes = 4;

/** @param {Scene} scene */
function legend(scene) {
  /** @type {Record<string, string>} */
  const words = { flag: scene.flag_name, stuffing: "stuffing, padding" };
  const roles = ["payload", "flag", "stuffing", "check", "parity"];
  return el(
    "p",
    { class: "legend" },
    roles.map((role) => el("span", { class: "cell", "data-role": role }, words[role] ?? role)),
    el("span", { class: "cell wrong" }, "× wrong"),
    el("span", { class: "cell" }, "↯ flipped"),
  );
}

/** @type {(scene: Scene, layer: Layer) => string} */
function summary(scene, layer) {
  const width = widthOf(scene, layer);
  const size = Math.min(layer.size, layerOf(scene, layer.twin)?.size ?? Infinity);
  const scheme = (layer.scheme === "channel" ? inputOf(scene, layer) : layer).scheme;
  const kept = layer.bits.length < size ? `the first ${layer.bits.length / width} kept` : "";
  const wrong = new Set(wrongIn(scene, layer).map((at) => Math.floor(at / width))).size;
  const facts = [scheme !== "none" && scheme, counted(size / width, holdsChips(layer) ? "chip" : "bit"), kept];
  return [...facts, wrong > 0 && `${wrong} wrong`].filter(Boolean).join(", ");
}

/** @param {HTMLElement} root @param {import("./error_list.js").Context} context */
export function mount(root, context) {
  const { side, follow } = context;
  const strips = new Strips(follow);
  const errors = errorList(context);
  const choose = el("button", { type: "button", onclick: () => draw(firstFrame + shownFrames) });
  const key = el("div");
  root.append(key, el("p", {}, choose), strips.element, errors.element);
  /** @type {Scene} */
  let scene;
  let firstFrame = 0;

  const frames = () => (side === "tx" ? scene.sent_frames : scene.frames.map((frame) => frame.at));

  /** A finding that leads to its cause. @param {Layer} layer @param {Range} at @param {string} text */
  const finding = (layer, at, text) =>
    findingItem(follow, { layer, at }, [text], () => {
      const cause = causeOf(scene, layer.name, at);
      if (cause) follow.reveal(cause.layer.name, cause.at);
      else follow.pin(layer.name, at);
    });

  /** What the decoder that reads this layer said of it. @param {Layer} layer */
  function findings(layer) {
    const notes = scene.rx[scene.rx.indexOf(layer) + 1]?.notes ?? [];
    const items = notes.slice(0, listedNotes).map(({ kind, at, text }) => {
      const place = positions(holdsChips(layer) ? "Chip" : "Bit", at, widthOf(scene, layer));
      const lead = kind === "mended" ? "corrected" : kind === "failed" ? "✗ beyond repair" : `✗ ${kind}`;
      return finding(layer, at, `${place}, ${lead}: ${text}`);
    });
    const more = notes.length > listedNotes && el("li", { class: "note" }, `… and ${notes.length - listedNotes} more`);
    return notes.length > 0 && el("ul", { class: "findings" }, items, more);
  }

  /** @param {Layer} layer */
  function layerStrip(layer) {
    const strip = strips.get(layer.twin ?? layer.name);
    const flips = flipsIn(scene, layer, follow.flips("bit"), follow.flips("chip"));
    strip.show(bitCells(scene, layer, flips), titleOf(layer), summary(scene, layer));
    fill(strip.details, side === "rx" && findings(layer));
    return strip;
  }

  /** @param {Layer} layer @param {Range} at @param {number} index */
  function frameStrip(layer, at, index) {
    const strip = strips.get(`frame ${index % shownFrames}`);
    const frame = side === "rx" ? scene.frames[index] : undefined;
    const verdict = frame && badge(isGood(frame), verdictWords[frame.verdict], { "data-verdict": frame.verdict });
    const note = el("span", {}, verdict, frame ? ` ${frame.text}` : `${positions("bit", at)}, in hex`);
    strip.show(byteCells(scene, layer, at), `Frame ${index}`, note);
    const corrections = frame?.mends.map((text) => finding(layer, at, text)) ?? [];
    fill(strip.details, corrections.length > 0 && el("ul", { class: "findings" }, corrections));
    return strip;
  }

  /** @param {number} first The first frame to show. */
  function draw(first) {
    const all = frames();
    firstFrame = first < all.length ? first : 0;
    choose.hidden = all.length <= shownFrames;
    const last = Math.min(all.length, firstFrame + shownFrames) - 1;
    choose.textContent = `Frames ${firstFrame}–${last} of ${all.length}: show the next`;
    const layer = side === "tx" ? layerOf(scene, scene.information) : twinOf(scene, scene.information);
    const framed = layer
      ? all.slice(firstFrame, firstFrame + shownFrames).map((at, i) => frameStrip(layer, at, firstFrame + i))
      : [];
    const layers = side === "tx" ? scene.tx.slice(1).filter((one) => one.bits) : layersUp(scene);
    strips.arrange([...framed, ...layers.map(layerStrip)]);
  }

  return {
    /** @param {Scene} next */
    show(next) {
      scene = next;
      fill(key, legend(scene));
      const [lit] = follow.rangesIn(scene.information);
      const index = lit ? frames().findIndex((frame) => overlaps(frame, lit)) : -1;
      draw(index >= 0 ? index - (index % shownFrames) : firstFrame);
      errors.show(scene);
    },
  };
}
