// The Physical tab's charts of the whole burst: the constellation, the eye, the spectrum, and a modem's loops and taps.

import { el } from "../shell/dom.js";
import { counted } from "../shell/words.js";
import { rangeAt } from "../layers/scene.js";
import { lightSymbols, paintConstellation, paintLines, paintSeries } from "./signal_painters.js";
import { Plot } from "./signal_plot.js";

/** @import { ModemChart, Overview } from "./signal.js" */

const mostLit = 256; // symbols
const reach = 20; // pixels, from the pointer to a point

/** @type {(title: string, note: string | HTMLElement, plot: Plot) => HTMLElement} */
export const figureOf = (title, note, plot) =>
  el("figure", {}, el("figcaption", {}, el("h3", {}, title), " ", el("span", { class: "note" }, note)), plot.element);

class Chart {
  #note = el("span");

  /** @param {string} title @param {boolean} grid */
  constructor(title, grid) {
    const name = title.toLowerCase().replace(/\W+/g, "-");
    this.plot = new Plot(name, title, { grid });
    this.element = figureOf(title, this.#note, this.plot);
    this.element.className = `signal-${name}`;
  }

  /**
   * @template {{x: import("./signal.js").Axis, y: import("./signal.js").Axis}} Data
   * @param {Data | undefined} data
   * @param {(data: Data) => string} describe
   * @param {(pen: import("./signal_plot.js").Pen, data: Data) => void} paint
   */
  show(data, describe, paint) {
    this.element.hidden = !data;
    if (!data) return;
    this.#note.textContent = describe(data);
    this.plot.show(data.x, data.y, (pen) => paint(pen, data));
  }
}

/** What the marks of a chart with several series mean. @param {ModemChart} chart */
function keyOf({ series }) {
  const has = (/** @type {RegExp} */ pattern) => series.some(({ label }) => pattern.test(label));
  return (has(/^feedback/) ? " Feedback taps have the other colour." : "") + (has(/, Q$/) ? " ✕ is a tap's Q." : "");
}

/** The charts that only some receivers have. Each is made when it is first needed. */
export class OptionalCharts {
  /** @type {Map<string, Chart>} */ #made = new Map();
  element = el("div", { class: "signal-modem" });

  /** @param {ModemChart[]} charts */
  show(charts) {
    for (const chart of this.#made.values()) chart.element.hidden = true;
    for (const data of charts) {
      const chart = this.#made.get(data.title) ?? new Chart(data.title, data.series[0]?.kind !== "markers");
      this.#made.set(data.title, chart);
      chart.element.classList.toggle("signal-strip", !data.square);
      this.element.append(chart.element);
      chart.show(data, ({ note }) => note + keyOf(data), paintSeries);
    }
  }
}

export class Charts {
  /** @type {Overview | undefined} */ #overview;
  #constellation = new Chart("Constellation", false);
  #spectrum = new Chart("Spectrum", true);
  #before = new OptionalCharts();
  #corrections = new OptionalCharts();
  #eye;

  /** @param {"tx" | "rx"} side @param {import("../layers/follow.js").Follow} follow */
  constructor(side, follow) {
    this.side = side;
    this.follow = follow;
    this.layer = side === "tx" ? "points" : "noisy_points";
    this.#eye = side === "rx" ? new Chart("Eye", true) : undefined;
    const charts = [this.#before, this.#constellation, this.#eye, this.#spectrum, this.#corrections];
    this.element = el("div", { class: "signal-charts" }, charts.map((chart) => chart?.element));
    const { area } = this.#constellation.plot;
    area.addEventListener("pointermove", (event) => this.#touch(event, "point"));
    area.addEventListener("click", (event) => this.#touch(event, "pin"));
    area.addEventListener("pointerleave", () => follow.point());
  }

  /** @param {Overview} overview */
  show(overview) {
    this.#overview = overview;
    const received = this.side === "rx";
    this.#before.show(overview.before ?? []);
    this.#corrections.show(overview.corrections ?? []);
    this.#constellation.show(
      overview.constellation,
      ({ note }) => (received ? `${note} ✕ is wrong.` : `${counted(overview.symbols, "symbol")}, as sent.`),
      (pen, data) => paintConstellation(pen, data, received),
    );
    this.#eye?.show(
      overview.eye,
      ({ note }) => `${note} The wider it opens, the safer the decision.`,
      (pen, data) => paintLines(pen, data, () => ({ stroke: "payload", alpha: data.lines.length > 40 ? 0.3 : 0.6 })),
    );
    /** @param {number} line */
    const style = (line) =>
      !received ? { stroke: "payload", width: 1.5 } : line === 0 ? { stroke: "noisy", width: 3 } : { stroke: "text" };
    this.#spectrum.show(
      overview.spectrum,
      ({ note }) => (received ? `${note} The thin line was sent, and the thick one arrived.` : note),
      (pen, data) => paintLines(pen, data, style),
    );
  }

  light() {
    if (!this.#overview?.constellation) return;
    const { constellation, dimensions, symbols: kept } = this.#overview;
    /** @type {number[]} */
    const symbols = [];
    for (const { begin, end } of this.follow.litIn(this.layer)) {
      const last = Math.min(end / dimensions, kept);
      for (let at = Math.floor(begin / dimensions); at < last && symbols.length < mostLit; ++at) symbols.push(at);
    }
    this.#constellation.plot.light((pen) => lightSymbols(pen, constellation, symbols));
    this.#constellation.plot.element.dataset.lit = symbols.join();
  }

  /** @param {MouseEvent} event @param {"point" | "pin"} action */
  #touch(event, action) {
    if (!this.#overview?.constellation) return;
    const { constellation, dimensions } = this.#overview;
    const { x, y, places } = constellation;
    const { plot } = this.#constellation;
    const at = plot.shareAt(event);
    let nearest = { symbol: -1, distance: reach / plot.area.clientWidth };
    for (let symbol = 0; 2 * symbol < places.length; ++symbol) {
      const across = ((places[2 * symbol] ?? 0) - x.min) / (x.max - x.min);
      const down = (y.max - (places[2 * symbol + 1] ?? 0)) / (y.max - y.min);
      const distance = Math.hypot(across - at.x, down - at.y);
      if (distance < nearest.distance) nearest = { symbol, distance };
    }
    if (nearest.symbol < 0) this.follow.point();
    else this.follow[action]({ layer: this.layer, ...rangeAt(nearest.symbol * dimensions, dimensions) });
  }
}
