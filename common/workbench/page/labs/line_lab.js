// The line-code lab: the same bits in several codes, and what each code does to random bits.

import { post, registry } from "../shell/api.js";
import { el, fill } from "../shell/dom.js";
import { figureBox, labForm, levelSign, svgDownload, table } from "./lab_parts.js";
import { levelsView } from "./line_lab_levels.js";
import { commandLine, shareBar } from "../shell/share.js";
import { tabs } from "../shell/tabs.js";

/**
 * @typedef {ReturnType<typeof labForm>} Form
 * @typedef {import("../shell/dom.js").Child} Child
 *
 * @typedef {object} View one of the lab's tabs
 * @property {Child[]} [controls] beside those that all tabs share
 * @property {string} about
 * @property {() => Question} question
 * @property {(reply: any) => {parts: Child[], downloads: import("../shell/share.js").Download[]}} draw
 *
 * @typedef {object} Question
 * @property {string} command of `linklab`, and its route
 * @property {Record<string, string | undefined>} params
 * @property {Record<string, string>} [outputs] more flags for the command line
 * @property {string} [codeControl] the control that gave --line-code
 *
 * @typedef {object} Analysis
 * @property {string} line_code
 * @property {number} rate
 * @property {number | null} longest_run
 * @property {number} changes_per_bit
 * @property {number} bandwidth
 * @property {number} mean_level
 * @property {number} error_detection
 * @property {number} error_multiplication
 * @property {boolean} polarity_proof
 * @property {string[]} states
 * @property {string} [svg]
 */

const example = {
  bits: "1011 0000 0000 0110",
  "line-code": "nrz-polar,manchester,ami,hdb3",
  p1: "0.5",
  task: "mark",
  code: "hdb3",
  levels: "+0-+ 000+ 000+ 0-+0",
};

/** @type {(form: Form) => View} */
const waveformsView = (form) => ({
  about: "The same bits in each code. A receiver keeps time by the changes of level, so look for long flat stretches.",
  question: () => ({
    command: "encode",
    params: { "line-code": form.get("line-code"), bits: form.get("bits") },
    outputs: { plot: "waveforms.svg" },
  }),
  /** @param {{svg: string, codes: {line_code: string, levels: number[], pulses?: string}[]}} reply */
  draw({ svg, codes }) {
    const rows = codes.map(({ line_code, levels, pulses }) => [
      line_code,
      el("code", {}, levels.map(levelSign).join("")),
      pulses,
    ]);
    return {
      parts: [figureBox("Waveforms", svg).element, table("Levels", ["Code", "Levels", "Pulses"], rows)],
      downloads: [svgDownload("Download figure", "waveforms", svg)],
    };
  },
});

/** @param {number} value */
const short = (value) => String(Number(value.toPrecision(3)));

/** @type {Record<string, (code: Analysis) => string>} */
const comparison = {
  Code: (code) => code.line_code,
  "Bits per chip": (code) => short(code.rate),
  "Longest run (bit periods)": (code) => (code.longest_run === null ? "endless" : short(code.longest_run)),
  "Changes per bit": (code) => short(code.changes_per_bit),
  "90% band (bit rates)": (code) => short(code.bandwidth),
  "Mean level (V)": (code) => short(code.mean_level),
  "Chip errors seen": (code) => `${Math.round(100 * code.error_detection)}%`,
  "Wrong bits per chip error": (code) => short(code.error_multiplication),
  "Survives inversion": (code) => (code.polarity_proof ? "yes" : "no"),
};

/** @type {(form: Form, outputs: Record<string, string>) => Question} */
const analysisQuestion = (form, outputs) => ({
  command: "analyze",
  params: { "line-code": form.get("line-code"), p1: form.get("p1") },
  outputs,
});

/** @type {(form: Form) => View} */
const spectraView = (form) => ({
  about: "What each code does to random bits. Power at frequency 0 is lost in a transformer; a wide band costs cable.",
  question: () => analysisQuestion(form, { plot: "spectra.svg" }),
  /** @param {{svg: string, codes: Analysis[]}} reply */
  draw({ svg, codes }) {
    const rows = codes.map((code) => Object.values(comparison).map((cell) => cell(code)));
    return {
      parts: [table("Comparison", Object.keys(comparison), rows), figureBox("Spectra", svg).element],
      downloads: [svgDownload("Download figure", "spectra", svg)],
    };
  },
});

/** @type {(form: Form) => View} */
const statesView = (form) => ({
  about: "Each encoder as a machine: a state is what it must remember, and every input takes it along one arrow.",
  question: () => analysisQuestion(form, { diagram: "states.svg" }),
  /** @param {{codes: Analysis[]}} reply */
  draw({ codes }) {
    const pictures = codes.map(({ line_code, states, svg }) =>
      svg
        ? figureBox(`States of ${line_code}`, svg).element
        : el("p", {}, `${line_code} has ${states.length} states, too many to draw. --diagram FILE.dot holds them all.`),
    );
    return {
      parts: [el("div", { class: "lab-gallery" }, pictures)],
      downloads: codes.flatMap(({ line_code, svg }) =>
        svg ? [svgDownload(`Download ${line_code}`, `states-${line_code}`, svg)] : [],
      ),
    };
  },
});

/**
 * Puts a view in its panel, and returns a function that brings it up to date.
 * @param {HTMLElement} panel
 * @param {View} view
 * @param {Form} form
 */
function mountView(panel, view, form) {
  const answer = el("div", { class: "lab-answer" });
  const error = el("p", { class: "error", role: "alert" });
  const share = shareBar();
  fill(panel, el("p", { class: "note" }, view.about), view.controls, error, answer, share.element);

  /** @type {(message: string, control?: string | null) => void} */
  function complain(message, control) {
    error.textContent = form.complain(control, message) ? "" : message;
    answer.setAttribute("aria-busy", "false");
    answer.hidden = message !== "";
  }

  return async () => {
    const { command, params, outputs, codeControl = "line-code" } = view.question();
    const line = commandLine(`linklab ${command}`, { ...params, ...outputs });
    answer.setAttribute("aria-busy", "true");
    try {
      const { parts, downloads } = view.draw(await post(`/api/line-lab/${command}`, params, "line-lab"));
      fill(answer, parts);
      share.show({ command: line, downloads });
      complain("");
    } catch (thrown) {
      const { message, control } = /** @type {import("../shell/api.js").ApiError} */ (thrown);
      share.show({ command: line });
      complain(message, control === "line-code" ? codeControl : control);
    }
  };
}

/** @param {HTMLElement} root */
export async function mount(root) {
  const { schemes } = await registry();
  const codes = schemes.filter((scheme) => scheme.kind === "line-code");
  const form = labForm("line-lab", example);
  const views = [
    { name: "waveforms", title: "Waveforms", view: waveformsView(form) },
    { name: "spectra", title: "Spectra", view: spectraView(form) },
    { name: "states", title: "States", view: statesView(form) },
    { name: "levels", title: "Levels", view: levelsView(form) },
  ];

  /** @type {(() => void) | undefined} */
  let refresh;
  const { list, panels } = tabs("line-lab.tab", "Line-code lab", views, (name) => {
    refresh = refreshers[views.findIndex((view) => view.name === name)];
    refresh();
  });
  /** @type {(() => void)[]} */
  const refreshers = views.map(({ view }, i) => mountView(panels[i], view, form));
  form.follow(Object.keys(example), () => refresh?.());

  const hint = "Add a convention, as in hdb3:parity=odd, or chain two, as in 4b5b+mlt3.";
  const controls = el(
    "div",
    { class: "card lab-controls" },
    el("h2", {}, "Line codes"),
    form.text("bits", "Bits"),
    form.schemeList("line-code", "Codes", codes, { hint, open: matchMedia("(min-width: 60rem)").matches }),
    form.text("p1", "Chance of a 1", "For the spectra and the states."),
  );
  fill(root, el("div", { class: "lab", id: "line-lab" }, controls, el("div", { class: "card" }, list, panels)));
}
