// The Application tab: the text and its bits, as sent or as delivered.

import { bitCells, characterCells } from "./cells.js";
import { el, fill } from "../shell/dom.js";
import { errorList } from "./error_list.js";
import { counted, layerOf, textOf, visible } from "./scene.js";
import { flipsIn } from "./story.js";
import { Strips } from "./strip.js";

/** @import { Scene } from "./scene.js" */

/** Sets the rest of the message around the burst's characters.
 * @param {HTMLElement} row @param {import("./scene.js").Excerpt} excerpt */
function surround(row, { before, here, after, first, size }) {
  const plain = (/** @type {string} */ hex) => textOf(hex).replace(/[^\P{C}\n]/gu, visible);
  const ends = first + (before.length + here.length + after.length) / 2 >= size;
  if (before) row.prepend(el("span", { class: "around" }, (first > 0 ? "… " : "") + plain(before)));
  if (after) row.append(el("span", { class: "around" }, plain(after) + (ends ? "" : " …")));
  const group = row.querySelector(".group");
  if (before && group instanceof HTMLElement) requestAnimationFrame(() => (row.scrollTop = group.offsetTop - 32));
}

/** @param {HTMLElement} root @param {import("./error_list.js").Context} context */
export function mount(root, context) {
  const { side, follow } = context;
  const summary = el("p", { class: "note" });
  const strips = new Strips(follow);
  const errors = errorList(context);
  root.append(summary, strips.element, errors.element);

  /** @param {Scene} scene @param {import("./scene.js").Layer} layer */
  function showMessage(scene, layer) {
    const [text, bits] = [strips.get("text"), strips.get("bits")];
    const excerpt = side === "tx" ? scene.sent : scene.delivered;
    const characters = characterCells(scene, layer);
    const size = layer.size === 0 ? "Nothing of this burst was delivered." : counted(excerpt.size, "byte");
    text.show(characters, side === "tx" ? "Text sent" : "Text delivered", size);
    text.row.dataset.message = side;
    surround(text.row, excerpt);

    /** @param {import("./scene.js").Range} byte */
    function caption({ begin }) {
      const index = characters.indexOf(begin);
      return index >= 0 && characters.cell(index).at.begin === begin ? characters.cell(index).text : "";
    }
    const flips = flipsIn(scene, layer, follow.flips("bit"), []);
    bits.show({ ...bitCells(scene, layer, flips), caption }, "Its bits", "UTF-8, highest bit first");
    return layer.size === 0 ? [text] : [text, bits];
  }

  return {
    /** @param {Scene} scene */
    show(scene) {
      const layer = layerOf(scene, side === "tx" ? "message" : "delivered");
      fill(
        summary,
        !layer && (scene.burst_count === 0 ? "The message is empty." : "This burst is too long for a window to keep."),
      );
      strips.arrange(layer ? showMessage(scene, layer) : []);
      errors.show(scene);
    },
  };
}
