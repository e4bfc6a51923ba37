// The Physical tab: the chips and the signal over one stretch of time, then the constellation, eye and spectrum.

import { get } from "../shell/api.js";
import { el, fill } from "../shell/dom.js";
import { counted, layerOf, rangeAt } from "../layers/scene.js";
import { chipLength } from "./signal.js";
import { Charts, figureOf } from "./signal_charts.js";
import { chipRows, lightRanges, paintChips, paintSamples } from "./signal_painters.js";
import { Plot } from "./signal_plot.js";
import { clamp, Zoom } from "./signal_zoom.js";

/** @import { Scene } from "../layers/scene.js" */
/** @import { Overview, Stretch } from "./signal.js" */
/** @import { Context } from "../layers/error_list.js" */
/** @typedef {{from: number, to: number, columns: number}} Asked */

const words = {
  tx: {
    chips: ["Baseband", "Bits stand above their chips, and any B or V below."],
    samples: ["Signal sent", "The carrier, if there is one. Lines mark the symbols."],
  },
  rx: {
    samples: ["Signal received", "Noisy, under the clean line. ▲ is a decision."],
    chips: ["Chips decided", "Under their bits. ✕ is wrong, and ! a violation."],
  },
};

const help =
  "Drag to pan, and pinch or Ctrl+scroll to zoom. Click a chip to flip it. " +
  "Keys: ← → pan, + − zoom, Shift+← → point, Enter clicks.";

class PhysicalView {
  /** @type {Scene | undefined} */ #wanted;
  /** @type {{scene: Scene, overview: Overview, stretch: Stretch, asked: Asked} | undefined} */ #shown;
  /** @type {unknown} The pin that was last brought into view. */ #seenPin;
  #wantsCloseLook = false;
  #loading = false;
  #awaitsFrame = false;
  #error = el("p", { class: "error", role: "alert" });
  #position = el("span", { class: "note", "data-zoom": "position" });
  #nextWrong = el("button", { type: "button", "data-zoom": "wrong", onclick: () => this.#pinNextWrong() });

  /** @param {HTMLElement} root @param {Context} context */
  constructor(root, { side, follow }) {
    this.side = side;
    this.follow = follow;
    this.zoom = new Zoom(() => this.#moved());
    this.charts = new Charts(side, follow);
    const [chipsTitle = "", chipsNote = ""] = words[side].chips;
    const [samplesTitle = "", samplesNote = ""] = words[side].samples;
    this.chips = new Plot("chips", `${chipsTitle}. ${help}`, { levels: true });
    this.samples = new Plot("samples", `${samplesTitle}. ${help}`);
    const waves = [figureOf(chipsTitle, chipsNote, this.chips), figureOf(samplesTitle, samplesNote, this.samples)];
    const tools = [...this.zoom.buttons(), side === "rx" && this.#nextWrong, this.#position];
    this.element = el(
      "div",
      { class: "signal", "data-physical": side },
      el("div", { class: "signal-tools", role: "group", "aria-label": "Zoom and pan" }, tools),
      this.#error,
      side === "tx" ? waves : waves.reverse(),
      el("p", { class: "note" }, help),
      this.charts.element,
    );
    fill(root, this.element);
    this.#attach(this.chips);
    this.#attach(this.samples);
    this.#wantsCloseLook = follow.revealing; // the pick that opens this tab for the first time
    follow.subscribe((change) => {
      this.#wantsCloseLook ||= change === "reveal";
      if (change === "pin" || change === "reveal") this.#bringPinIn();
      if (change !== "scene") this.#light();
    });
    // This also tells when the tab is opened again.
    new ResizeObserver(() => {
      this.#bringPinIn();
      this.#moved();
    }).observe(this.element);
  }

  /** @param {Scene} scene */
  show(scene) {
    this.#wanted = scene;
    this.#load();
  }

  get #visible() {
    return this.element.clientWidth > 0;
  }

  /** The layer that a waveform's items belong to, with an item's length in symbols and its count of values.
   * @param {Plot} plot @param {{scene: Scene, overview: Overview}} shown */
  #itemsOf(plot, { scene, overview }) {
    const sends = this.side === "tx";
    if (plot === this.samples)
      return { layer: sends ? "points" : "noisy_points", length: 1, values: overview.dimensions };
    const decided = layerOf(scene, "damaged_chips") ? "damaged_chips" : "soft_chips";
    return { layer: sends ? "chips" : decided, length: chipLength(overview), values: overview.valuesPerChip };
  }

  /** @param {Plot} plot */
  #attach(plot) {
    let cursor = -1; // the time last pointed at
    /** @type {(time: number, click: boolean) => void} */
    const touch = (time, click) => {
      if (!this.#shown) return;
      const { layer, length, values } = this.#itemsOf(plot, this.#shown);
      const range = rangeAt(Math.floor(time / length) * values, values);
      if (time < 0 || range.end > (layerOf(this.#shown.scene, layer)?.size ?? 0)) return;
      cursor = time;
      if (!click) this.follow.point(layer, range);
      else if (plot === this.chips) this.follow.flipAt(layer, range);
      else this.follow.pin(layer, range);
    };
    this.zoom.steer(plot, { hover: (time) => touch(time, false), tap: (time) => touch(time, true) });
    Object.assign(plot.element, { tabIndex: 0, role: "application" });
    plot.area.addEventListener("pointerleave", () => this.follow.clear());
    plot.element.addEventListener("blur", () => this.follow.clear());
    plot.element.addEventListener("keydown", (event) => {
      const way = event.shiftKey ? { ArrowLeft: -1, ArrowRight: 1 }[event.key] : undefined;
      if (!this.#shown || !(way || event.key === "Enter")) return;
      event.preventDefault();
      const { from, to } = this.zoom.view;
      const { length } = this.#itemsOf(plot, this.#shown);
      const inView = cursor >= from && cursor <= to;
      const item = inView ? Math.floor(cursor / length) + (way ?? 0) : Math.ceil(from / length);
      touch((item + 0.5) * length, inView && !way);
      this.zoom.bringIn(item * length, (item + 1) * length);
    });
  }

  #pinNextWrong() {
    if (!this.#shown) return;
    const { layer, values } = this.#itemsOf(this.chips, this.#shown);
    const { wrongChips } = this.#shown.overview;
    const last = this.follow.pinned?.layer === layer ? this.follow.pinned.range.begin / values : -1;
    const chip = wrongChips.find((one) => one > last) ?? wrongChips[0];
    if (chip !== undefined) this.follow.reveal(layer, rangeAt(chip * values, values));
  }

  #bringPinIn() {
    const { pinned, spot, scene } = this.follow;
    const shown = this.#shown;
    if (!shown || shown.scene !== scene || !this.#visible || !pinned || pinned !== spot) return;
    if (pinned === this.#seenPin && !this.#wantsCloseLook) return;
    const ranges = this.#litSamples();
    const [first, last] = [ranges[0], ranges.at(-1)];
    const { samplesPerSymbol } = shown.overview;
    // What was clicked on a waveform is in view already, and must stay under the pointer.
    const clicked = document.activeElement?.matches("[data-plot][tabindex]") && !this.#wantsCloseLook;
    if (first && last && !clicked)
      this.zoom.bringIn(first.begin / samplesPerSymbol, last.end / samplesPerSymbol, this.#wantsCloseLook);
    if (this.#wantsCloseLook && this.side === "rx") requestAnimationFrame(() => this.#scrollToSamples());
    [this.#seenPin, this.#wantsCloseLook] = [pinned, false];
  }

  #scrollToSamples() {
    this.samples.element.scrollIntoView({ block: "nearest" });
    this.element.firstElementChild?.scrollIntoView({ block: "nearest" });
  }

  #litSamples() {
    return this.follow.rangesIn(this.side === "tx" ? "samples" : "noisy_samples");
  }

  /** What is at hand is redrawn at once, while anything better is fetched. */
  #moved() {
    if (!this.#visible) return;
    this.#load();
    if (this.#awaitsFrame) return;
    this.#awaitsFrame = true;
    requestAnimationFrame(() => {
      this.#awaitsFrame = false;
      this.#drawWaves();
    });
  }

  /** The view with a margin at each side, so that a drag has something to show. @returns {Asked} */
  #toAsk() {
    const { from, to, span } = this.zoom.view;
    const asked = { from: Math.max(from - span / 2, 0), to: to + span / 2 };
    const pixels = this.element.clientWidth * devicePixelRatio;
    return { ...asked, columns: clamp(Math.round((pixels * (asked.to - asked.from)) / span), 1, 8192) };
  }

  #isStale() {
    if (!this.#shown || this.#shown.scene !== this.#wanted) return true;
    const [has, needs] = [this.#shown.asked, this.#toAsk()];
    const { from, to, span } = this.zoom.view;
    const sharpness = has.columns / (has.to - has.from) / (needs.columns / (needs.to - needs.from));
    return has.from > Math.max(from - span / 4, 0) || has.to < to + span / 4 || sharpness < 0.9 || sharpness > 1.5;
  }

  /** One request at a time, and each answer is drawn, so a moving slider neither piles up work nor starves the view. */
  async #load() {
    if (this.#loading) return;
    this.#loading = true;
    while (this.#wanted && this.#visible && this.#isStale()) {
      const scene = this.#wanted;
      try {
        await this.#fetch(scene);
        this.#error.textContent = "";
      } catch (error) {
        this.#error.textContent = /** @type {Error} */ (error).message;
        if (scene === this.#wanted) break;
      }
    }
    this.#loading = false;
  }

  /** @param {Scene} scene */
  async #fetch(scene) {
    const which = { id: scene.id, burst: scene.burst, side: this.side };
    const asked = this.#toAsk();
    const known = this.#shown?.scene === scene ? this.#shown.overview : undefined;
    const [overview, stretch] = await Promise.all([
      known ?? get("/api/signal", which),
      get("/api/signal/window", { ...which, ...asked }),
    ]);
    this.#shown = { scene, overview, stretch, asked };
    if (!known) {
      this.zoom.fit(overview);
      this.charts.show(overview);
      this.#nextWrong.disabled = overview.wrongChips.length === 0;
      this.#nextWrong.textContent = `Next wrong chip (${overview.wrongChips.length})`;
      this.#nextWrong.title = "Bits flipped after the line decoder leave the signal alone, so they are not counted.";
      this.#bringPinIn();
    }
    this.#drawWaves();
    this.element.dataset.scene = String(scene.id);
  }

  #drawWaves() {
    if (!this.#shown) return;
    const { overview, stretch } = this.#shown;
    const { from, to } = this.zoom.view;
    const time = { label: "Time", unit: "s", si: true, min: from * overview.period, max: to * overview.period };
    const volts = { label: "Signal", unit: "V", min: -1.15 * overview.peak, max: 1.15 * overview.peak };
    this.chips.show(time, { label: "Level", unit: "V", ...chipRows }, (pen) => paintChips(pen, overview, stretch));
    this.samples.show(time, volts, (pen) => paintSamples(pen, overview, stretch));
    const { symbols, allSymbols } = overview;
    const kept = symbols < allSymbols ? `, the start of ${allSymbols.toLocaleString("en")}` : "";
    this.#position.textContent =
      symbols === 0
        ? "The message is empty."
        : `${Math.round(from)} to ${Math.round(to)} of ${counted(symbols, "symbol")}${kept}`;
    this.#light();
  }

  #light() {
    if (!this.#shown || !this.#visible) return;
    const { overview } = this.#shown;
    /** @param {Plot} plot @param {import("../layers/scene.js").Range[]} ranges @param {number} perSymbol */
    const light = (plot, ranges, perSymbol) => {
      plot.light((pen) => lightRanges(pen, ranges, overview.period / perSymbol));
      plot.element.dataset.lit = ranges.map(({ begin, end }) => `${begin}-${end}`).join();
    };
    const { layer } = this.#itemsOf(this.chips, this.#shown);
    light(this.chips, this.follow.rangesIn(layer), overview.valuesPerSymbol);
    light(this.samples, this.#litSamples(), overview.samplesPerSymbol);
    this.charts.light();
  }
}

/** @param {HTMLElement} root @param {Context} context @returns {{show(scene: Scene): void}} */
export const mount = (root, context) => new PhysicalView(root, context);
