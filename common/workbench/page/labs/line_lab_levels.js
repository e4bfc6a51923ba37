// The line-code lab's last tab: from levels back to bits.

import { counted } from "../layers/scene.js";
import { badge, el } from "../shell/dom.js";
import { figureBox, levelSign, svgDownload, table } from "./lab_parts.js";

/**
 * @typedef {{bits: string, levels: number[], violations: {chip: number, rule: string}[], svg: string}} Decoding
 * @typedef {{line_code: string, exact: boolean, bits: string, first_difference: number, violation?: number,
 *   explanation: string}} Match
 * @typedef {{levels: number[], found: Match[], svg: string}} Identification
 */

const listedViolations = 10;

const tasks = {
  mark: "Mark them as an answer for the bits",
  decode: "Decode them",
  identify: "Find the code that makes them from the bits",
  guess: "Find every code that allows them",
};

/** @type {(good: boolean, verdict: string, words: string) => HTMLElement} */
const verdictLine = (good, verdict, words) =>
  el("p", { "data-verdict": good ? "good" : "bad" }, badge(good, `${good ? "✓" : "✗"} ${verdict}`), " ", words);

/** @type {(levels: number[], faults: (number | undefined)[]) => HTMLElement} */
function chipStrip(levels, faults) {
  const marked = new Set(faults);
  const chips = levels.map((level, chip) =>
    el(marked.has(chip) ? "mark" : "span", { "data-chip": chip }, el("small", {}, chip), levelSign(level)),
  );
  return el("div", { class: "lab-chips mono", tabindex: 0, role: "group", "aria-label": "Chips, by number" }, chips);
}

/** @param {Decoding} decoding */
function decodingParts({ bits, levels, violations }) {
  const count = violations.length;
  const verdict = count === 0 ? "No rule is broken" : counted(count, "violation");
  const rules = violations.slice(0, listedViolations).map(({ chip, rule }) => `Chip ${chip} breaks the rule: ${rule}.`);
  if (count > listedViolations) rules.push(`There are ${count - listedViolations} more.`);
  return [
    verdictLine(count === 0, verdict, `The levels read as ${bits || "no bits"}.`),
    count > 0 && el("ul", {}, rules.map((rule) => el("li", {}, rule))),
    chipStrip(levels, violations.map(({ chip }) => chip)),
  ];
}

/** @type {(identification: Identification, marking: boolean) => HTMLElement[]} */
function identificationParts({ levels, found }, marking) {
  const [best] = found;
  if (!best.exact) {
    return [
      verdictLine(false, marking ? "Wrong" : "No match", `The nearest is ${best.line_code}. ${best.explanation}`),
      chipStrip(levels, [best.first_difference, best.violation]),
    ];
  }
  const rows = found.map(({ line_code, bits }) => [line_code, el("code", {}, bits)]);
  return [
    verdictLine(true, marking ? "Right" : "Found", "These codes and conventions send exactly those levels:"),
    table("Matches", ["Code", "Bits"], rows),
  ];
}

/**
 * @param {import("./line_lab.js").Form} form
 * @returns {import("./line_lab.js").View}
 */
export function levelsView(form) {
  const code = form.text("code", "Code");
  const hasCode = () => ["mark", "decode"].includes(form.get("task"));
  form.follow(["task"], () => (code.hidden = !hasCode()));
  return {
    about: "Paste levels, such as +0-+ or 1 0 -1 1. Marking accepts any convention that the code's name leaves open.",
    controls: [
      form.text("levels", "Levels"),
      el("div", { class: "lab-row lab-wide" }, form.choice("task", "What to do with them", tasks), code),
    ],
    question: () => ({
      command: form.get("task") === "decode" ? "decode" : "identify",
      params: {
        "line-code": hasCode() ? form.get("code") : undefined,
        bits: ["mark", "identify"].includes(form.get("task")) ? form.get("bits") : undefined,
        levels: form.get("levels"),
      },
      codeControl: "code",
    }),
    /** @param {Decoding | Identification} reply */
    draw: (reply) => ({
      parts: [
        ...("found" in reply ? identificationParts(reply, form.get("task") === "mark") : decodingParts(reply)),
        figureBox("The given levels, over what the code sends", reply.svg).element,
      ],
      downloads: [svgDownload("Download figure", "levels", reply.svg)],
    }),
  };
}
