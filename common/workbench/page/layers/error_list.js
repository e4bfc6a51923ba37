// The errors of a burst, each with what came of it. Picking one opens its samples.

import { el, fill } from "../shell/dom.js";
import { faultsOf, outcomeOf } from "./story.js";

/** @import { Layer, Range, Scene } from "./scene.js" */
/** @import { Child } from "../shell/dom.js" */
/** @typedef {{side: import("./scene.js").Side, follow: import("./follow.js").Follow}} Context */

const listedFaults = 6;

/**
 * An item of a list of findings. Pointing at it lights its place.
 * @type {(follow: Context["follow"], place: {layer: Layer, at: Range}, words: Child[], onclick: () => void) => Node}
 */
export function findingItem(follow, { layer, at }, words, onclick) {
  const [point, clear] = [() => follow.point(layer.name, at), () => follow.clear()];
  const events = { onclick, onpointerenter: point, onfocus: point, onpointerleave: clear, onblur: clear };
  return el("li", {}, el("button", { type: "button", ...events }, words));
}

/** @param {Context} context */
export function errorList({ side, follow }) {
  const note = el("span", { class: "note" });
  const list = el("ul", { class: "findings" });
  const more = el("button", { type: "button", onclick: () => draw(first + listedFaults) }, "Next errors");
  const element = el(
    "section",
    { class: "strip", "data-errors": true },
    el("header", {}, el("h3", {}, "Errors"), note, more),
    list,
  );
  /** @type {Scene} */
  let scene;
  /** @type {import("./story.js").Fault[]} */
  let faults = [];
  let first = 0;

  /** @param {import("./story.js").Fault} fault */
  function item(fault) {
    const words = [el("b", {}, fault.text), ` → ${outcomeOf(scene, fault)}`];
    return findingItem(follow, fault, words, () => follow.reveal(fault.layer.name, fault.at));
  }

  /** @param {number} from */
  function draw(from) {
    first = from < faults.length ? from : 0;
    more.hidden = faults.length <= listedFaults;
    const shown = faults.slice(first, first + listedFaults);
    const part = more.hidden ? faults.length : `${first + 1}–${first + shown.length} of ${faults.length}`;
    note.textContent =
      faults.length === 0 ? "None in this burst." : `${part} in this burst. Pick one to see its samples.`;
    fill(list, shown.map(item));
  }

  /** @param {Scene} next */
  function show(next) {
    scene = next;
    faults = faultsOf(scene);
    element.hidden = side === "tx" || scene.rx.length === 0;
    draw(0);
  }
  return { element, show };
}
