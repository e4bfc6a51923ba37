// The errors of a burst, each with what came of it. Picking one opens its samples.

import { el, fill } from "../shell/dom.js";
import { faultsOf, outcomeOf } from "./story.js";

/** @typedef {import("./scene.js").Scene} Scene */
/** @typedef {{side: import("./scene.js").Side, follow: import("./follow.js").Follow}} Context */

const listedFaults = 6;

/** @param {Context} context */
export function errorList(context) {
  const { follow } = context;
  const note = el("span", { class: "note" });
  const list = el("ul", { class: "findings", onpointerleave: () => follow.clear() });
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
    const point = () => follow.point("rx", fault.layer.name, fault.at);
    const events = {
      onpointerenter: point,
      onfocus: point,
      onblur: () => follow.clear(),
      onclick: () => follow.reveal("rx", fault.layer.name, fault.at),
    };
    return el(
      "li",
      {},
      el("button", { type: "button", ...events }, el("b", {}, fault.text), ` → ${outcomeOf(scene, fault)}`),
    );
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
    element.hidden = context.side === "tx" || scene.rx.length === 0;
    draw(0);
  }
  return { element, show };
}
