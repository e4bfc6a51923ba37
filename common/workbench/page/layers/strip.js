// One layer on the page. It draws only a window of its cells, and moves the window to whatever is being followed.

import { cellAttributes } from "./cells.js";
import { el, fill, uniqueId } from "../shell/dom.js";
import { touches } from "./scene.js";

/** @import { Cells } from "./cells.js" */
/** @import { Follow } from "./follow.js" */

const windowSizes = { bits: 96, bytes: 160, characters: 256 };

class Strip {
  /** @type {Cells | undefined} */ #cells;
  /** @type {{element: HTMLElement, at: import("./scene.js").Range}[]} */ #drawn = [];
  #first = 0;
  #cursor = 0;
  #follow;
  #title = el("h3", { id: uniqueId() });
  #note = el("span", { class: "note" });
  #place = el("span", { class: "note" });
  #back = el("button", { type: "button", "aria-label": "Earlier", onclick: () => this.#turn(-1) }, "‹");
  #on = el("button", { type: "button", "aria-label": "Later", onclick: () => this.#turn(1) }, "›");
  #pager = el("span", { class: "pager" }, this.#place, this.#back, this.#on);

  /** @type {HTMLElement} */
  row = el("div", {
    role: "listbox",
    tabindex: 0,
    "aria-orientation": "horizontal",
    "aria-labelledby": this.#title.id,
    onpointerover: (event) => this.#withCellOf(event, (index) => this.#point(index)),
    onpointerleave: () => this.#follow.clear(),
    onclick: (event) => this.#withCellOf(event, (index) => this.#choose(index, !event.shiftKey)),
    onfocus: () => this.row.matches(":focus-visible") && this.#move(this.#cursor),
    onblur: () => this.#follow.clear(),
    onkeydown: (event) => this.#press(event),
  });
  /** What the layer has to say, under its cells. */
  details = el("div");
  element = el(
    "section",
    { class: "strip" },
    el("header", {}, this.#title, this.#note, this.#pager),
    this.row,
    this.details,
  );

  /** @param {Follow} follow */
  constructor(follow) {
    this.#follow = follow;
  }

  /** @param {Cells} cells @param {string} title @param {import("../shell/dom.js").Child} note */
  show(cells, title, note) {
    this.#cells = cells;
    this.#title.textContent = title;
    fill(this.#note, note);
    this.row.className = `cells ${cells.kind}`;
    this.row.style.minHeight = "";
    Object.assign(this.element.dataset, { layer: cells.layer.name, cells: cells.kind });
    this.#draw(this.#first);
    this.light();
  }

  light() {
    const cells = this.#cells;
    if (!cells) return;
    const ranges = this.#follow.rangesIn(cells.layer.name);
    const index = ranges.length > 0 ? cells.indexOf(ranges[0].begin) : -1;
    if (index >= 0 && index < cells.count && !this.#drawn.some(({ at }) => touches(ranges, at))) {
      // A strip that shrank would pull the page from under the pointer.
      if (this.#follow.pointed) this.row.style.minHeight = `${this.row.offsetHeight}px`;
      this.#draw(index - (index % (this.#size / 2)));
    }
    for (const { element, at } of this.#drawn) {
      const lit = touches(ranges, at);
      if (lit !== element.classList.contains("lit")) element.ariaSelected = String(element.classList.toggle("lit"));
    }
  }

  get #size() {
    return windowSizes[this.#cells?.kind ?? "bits"];
  }

  /** @param {number} wanted The first cell. The window is widened to whole groups. */
  #draw(wanted) {
    const cells = this.#cells;
    if (!cells) return;
    this.#first = Math.max(0, Math.min(wanted, cells.count - this.#size));
    const end = Math.min(cells.count, this.#first + this.#size);
    if (cells.group && cells.count > 0)
      this.#first = cells.indexOf(cells.group(cells.cell(this.#first).at.begin).begin);
    this.#drawn = [];
    const groups = [];
    let index = this.#first;
    while (index < end) {
      const group = cells.group?.(cells.cell(index).at.begin);
      const stop = Math.min(cells.count, Math.max(index + 1, group ? cells.indexOf(group.end) : end));
      const members = [];
      while (index < stop) members.push(this.#drawCell(cells, index++));
      const caption = group && cells.caption?.(group);
      groups.push(el("span", { class: "group", role: "presentation", "data-caption": caption }, members));
    }
    fill(this.row, groups);
    this.#pager.hidden = this.#first === 0 && index >= cells.count;
    this.#place.textContent = `${this.#first}–${index - 1} of ${cells.count}`;
    this.#back.disabled = this.#first === 0;
    this.#on.disabled = index >= cells.count;
    if (!this.#drawn[this.#cursor - this.#first]) this.#cursor = this.#first;
    this.#markCursor();
  }

  /** @param {Cells} cells @param {number} index */
  #drawCell(cells, index) {
    const cell = cells.cell(index);
    const label = cell.wrong ? `${cell.label}, wrong` : cell.label;
    const element = el(
      "span",
      { ...cellAttributes(cell), role: "option", "aria-label": label, "data-at": index },
      cell.text,
    );
    this.#drawn.push({ element, at: cell.at });
    return element;
  }

  #markCursor() {
    const id = `${this.#title.id}-${this.#cursor}`;
    this.row.querySelector("[id]")?.removeAttribute("id");
    this.#drawn[this.#cursor - this.#first]?.element.setAttribute("id", id);
    if (this.#drawn.length > 0) this.row.setAttribute("aria-activedescendant", id);
    else this.row.removeAttribute("aria-activedescendant");
  }

  /** @param {number} direction */
  #turn(direction) {
    this.#draw(this.#first + direction * this.#size);
  }

  /** @param {Event} event @param {(index: number) => void} action */
  #withCellOf({ target }, action) {
    if (target instanceof HTMLElement && target.dataset.at) action(Number(target.dataset.at));
  }

  /** @param {number} index */
  #point(index) {
    const cells = this.#cells;
    if (cells) this.#follow.point(cells.layer.name, cells.cell(index).at);
  }

  /** @param {number} index @param {boolean} flip */
  #choose(index, flip) {
    const cells = this.#cells;
    if (!cells?.count) return;
    this.#cursor = index;
    this.#markCursor();
    if (flip && cells.kind === "bits") this.#follow.flipAt(cells.layer.name, cells.cell(index).at);
    else this.#follow.pin(cells.layer.name, cells.cell(index).at);
  }

  /** @param {number} wanted */
  #move(wanted) {
    if (!this.#cells?.count) return;
    const index = Math.max(0, Math.min(wanted, this.#cells.count - 1));
    if (!this.#drawn[index - this.#first]) this.#draw(index - this.#size / 2);
    this.#cursor = index;
    this.#markCursor();
    this.#point(index);
  }

  /** @param {KeyboardEvent} event */
  #press(event) {
    const [size, all] = [this.#size, Infinity];
    const arrows = { ArrowLeft: -1, ArrowRight: 1, ArrowUp: -8, ArrowDown: 8 };
    const step = { ...arrows, PageUp: -size, PageDown: size, Home: -all, End: all }[event.key];
    if (step) this.#move(this.#cursor + step);
    else if (event.key === "Enter" || event.key === " ") this.#choose(this.#cursor, event.key === "Enter");
    else if (event.key === "Escape") this.#follow.unpin();
    else return;
    event.preventDefault();
  }
}

/** Strips that last from scene to scene, so that the keyboard's place and each window survive a flip. */
export class Strips {
  /** @type {Map<string, Strip>} */ #known = new Map();
  element = el("div");
  #follow;

  /** @param {Follow} follow */
  constructor(follow) {
    this.#follow = follow;
    follow.subscribe((change) => {
      if (change === "scene") return;
      for (const strip of this.#known.values()) if (strip.element.isConnected) strip.light();
    });
  }

  /** @param {string} key */
  get(key) {
    const strip = this.#known.get(key) ?? new Strip(this.#follow);
    this.#known.set(key, strip);
    return strip;
  }

  /** @param {Strip[]} strips */
  arrange(strips) {
    const wanted = strips.map((strip) => strip.element);
    for (const old of [...this.element.children]) if (!wanted.some((one) => one === old)) old.remove();
    wanted.forEach(
      (one, i) => one === this.element.children[i] || this.element.insertBefore(one, this.element.children[i]),
    );
  }
}
