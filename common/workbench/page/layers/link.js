// The Link tab: a burst's frames and every layer between them and the chips, in the order in which they are made.

import { bitCells, byteCells, roleNames, roleWords } from "./cells.js";
import { badge, el, fill } from "../shell/dom.js";
import { errorList, findingItem } from "./error_list.js";
import { touches } from "./scene.js";
import { OptionalCharts } from "../signal/signal_charts.js";
import { state } from "../shell/state.js";
import { Strips } from "./strips.js";
import { inPageWords } from "../shell/words.js";

/** @import { FrameRow, LayerCells, Remarks, Scene } from "./scene.js" */

const shownFrames = 4;

/** @param {Scene} scene */
const legend = (scene) => [
  ...Object.values(roleNames).map((role) => el("span", { class: "cell", "data-role": role }, roleWords(scene, role))),
  el("span", { class: "cell wrong" }, "× wrong"),
  el("span", { class: "cell" }, "↯ flipped"),
];

/** @param {HTMLElement} root @param {import("./follow.js").Context} context */
export function mount(root, context) {
  const { side, follow } = context;
  const placeKey = `at.${side}.frames`;
  const [frameStrips, layerStrips] = [new Strips(context), new Strips(context)];
  const errors = errorList(context);
  const next = el("button", { type: "button", hidden: true, onclick: turn });
  const key = el("p", { class: "legend" });
  const iterations = new OptionalCharts();
  const charts = el("div", { class: "signal iterations" }, iterations.element);
  root.append(key, next, frameStrips.element, layerStrips.element, charts, errors.element);
  /** @type {Scene | undefined} */
  let scene;
  /** @type {FrameRow[]} */
  let frames = [];
  /** @type {LayerCells | undefined} */
  let information;
  let firstFrame = 0;

  function turn() {
    state.set({ [placeKey]: firstFrame + shownFrames < frames.length ? firstFrame + shownFrames : 0 });
  }

  /** Each leads to its cause. @param {Remarks} said */
  function remarkList({ remarks, remark_count: count }) {
    const items = remarks.map(({ text, spot, cause }) =>
      findingItem(follow, spot, [text], () => (cause ? follow.reveal(cause) : follow.pin(spot))),
    );
    const more = count > items.length && el("li", { class: "note" }, `… and ${count - items.length} more`);
    return count > 0 && el("ul", { class: "findings" }, items, more);
  }

  /** @param {boolean} isNew whether the scene is */
  function drawFrames(isNew) {
    const pinned = frames.findIndex(({ at }) => touches(follow.pinnedIn(information?.layer ?? ""), at));
    const wanted = Number(state.get(placeKey) ?? pinned);
    const first = wanted > 0 && wanted < frames.length ? wanted - (wanted % shownFrames) : 0;
    if (!isNew && first === firstFrame) return;
    firstFrame = first;
    const shown = frames.slice(first, first + shownFrames);
    next.hidden = frames.length <= shownFrames;
    fill(next, `${first + 1}–${first + shown.length} of ${frames.length} frames: show the next`);
    const rows = shown.flatMap((frame, i) => {
      if (!scene || !information) return [];
      const verdict =
        frame.verdict && badge(Boolean(frame.good), frame.verdict, { "data-verdict": frame.verdict.slice(2) });
      const cells = byteCells(scene, information, frame.at);
      const strip = frameStrips
        .get(`frame${i}`)
        .show(cells, frame.title, verdict, ` ${inPageWords(frame.note)}`);
      fill(strip.details, remarkList(frame));
      return [strip];
    });
    frameStrips.arrange(rows);
  }
  follow.subscribe(() => drawFrames(false));

  return {
    /** @param {Scene} shown */
    show(shown) {
      if (shown.flag_name !== scene?.flag_name) fill(key, legend(shown));
      const layers = (shown.strips ?? []).filter((strip) => strip.side === side && strip.twin !== "message");
      [scene, frames] = [shown, shown.frame_rows?.[side] ?? []];
      information = layers.find((strip) => strip.twin === shown.information);
      drawFrames(true);
      const rows = layers.map((layer) => {
        const strip = layerStrips.get(layer.twin).show(bitCells(shown, layer), layer.title, layer.note);
        fill(strip.details, remarkList(layer));
        return strip;
      });
      layerStrips.arrange(rows);
      iterations.show(side === "rx" ? shown.iterations : []);
      errors.show(shown);
    },
  };
}
