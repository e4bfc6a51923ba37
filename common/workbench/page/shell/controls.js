// The panel of controls. It is made from the registry, so a new scheme or option appears by itself.

import { el, fill } from "./dom.js";
import { errorSlot, optionField, setOption } from "./fields.js";
import { hasFlips } from "../layers/follow.js";
import { schemeField } from "./scheme_field.js";
import { state } from "./state.js";

export const messageForms = ["text", "hex", "bits"];

const linkNames = ["framing", "max-payload", "edc", "scrambler", "line-code", "modulation", "timing"];
const channelNames = ["ebn0", "sigma", "flip-rate", "seed"];
const slider = { min: -5, max: 25, step: 0.5 }; // dB

/** @type {(value: number, unit: string) => string} Rounding must not turn 0 dB into 4e-15. */
const levelText = (value, unit) => String(Number((unit === "dB" ? Number(value.toFixed(9)) : value).toPrecision(4)));

function messageField() {
  const options = messageForms.map((value) => el("option", { value }, value));
  const form = el("select", { id: "control-form", "aria-label": "How the message is written" }, options);
  const text = el("textarea", { id: "control-text", rows: 2, "aria-describedby": "error-text", spellcheck: "false" });
  const write = () => state.set({ text: null, hex: null, bits: null, [form.value]: text.value });
  text.addEventListener("input", write);
  form.addEventListener("change", write);
  state.track(messageForms, () => {
    form.value = messageForms.find((name) => state.get(name) !== undefined) ?? "text";
    if (text.value !== state.get(form.value)) text.value = state.get(form.value) ?? "";
  });
  const heading = el("div", { class: "field" }, el("label", { for: text.id, class: "title" }, "Message"), form);
  return el("div", { class: "message" }, heading, text, errorSlot("text"));
}

/** @param {import("../layers/scene.js").Scene} scene */
function expectation({ report: { ber_theory: rate }, tx }) {
  const isCorrected = tx.some((layer) => layer.kind === "coded") && state.get("corrector-position") !== "inside";
  const lead = `Expected bit error rate${isCorrected ? " after correction" : ""}`;
  if (rate === null && hasFlips()) return "No error rate is given while you have flips: theory covers only the noise.";
  if (rate === null) return "No exact error rate is known for this link.";
  if (rate === 0) return `${lead}: 0.`;
  const odds = rate > 1e-9 ? ` (1 in ${Number((1 / rate).toPrecision(2)).toLocaleString("en")})` : "";
  return `${lead}: ${rate.toExponential(1)}${odds}.`;
}

/**
 * @param {import("./api.js").Registry} registry
 * @param {HTMLElement | null} action goes under the message
 */
export function controls(registry, action) {
  /** @type {Map<string, HTMLElement>} */
  const fields = new Map();
  /** @type {Map<string, (value: string | undefined) => void>} */
  const boxes = new Map();
  for (const option of [...registry.link, ...registry.channel]) {
    const schemes = registry.schemes.filter((scheme) => scheme.option === option.name);
    const plain = schemes.length === 0 && optionField(option);
    fields.set(option.name, plain ? plain.element : schemeField(option, schemes));
    if (plain) boxes.set(option.name, plain.show);
  }

  const level = el("input", { id: "noise-slider", type: "range", ...slider, "aria-label": "Eb/N0 in dB" });
  level.addEventListener("input", () => setOption("ebn0", level.value));
  const expected = el("p", { id: "expected-rate", class: "note" });
  const reseed = () => state.set("seed", Math.floor(Math.random() * 1e6));
  const cableNames = registry.channel.filter((option) => option.group === "cable").map((option) => option.name);
  const rarer = [...fields.keys()].filter((name) => ![...linkNames, ...channelNames, ...cableNames].includes(name));
  const roomy = matchMedia("(min-width: 900px)").matches;

  /** @type {(title: string, open: boolean, ...children: (HTMLElement | undefined)[]) => HTMLElement} */
  const section = (title, open, ...children) =>
    el("details", { open, "data-section": title }, el("summary", { class: "title" }, title), children);
  const element = el(
    "aside",
    { class: "controls card", "aria-label": "Controls" },
    messageField(),
    action,
    section(
      "Channel",
      roomy,
      el("div", { class: "slider note" }, "noisy", level, "clean"),
      ...channelNames.flatMap((name) => [fields.get(name), name === "sigma" ? expected : undefined]),
      el("button", { type: "button", onclick: reseed }, "New noise"),
    ),
    section("Link", roomy, ...linkNames.map((name) => fields.get(name))),
    section("Cable and clock", false, ...cableNames.map((name) => fields.get(name))),
    section("More", false, ...rarer.map((name) => fields.get(name))),
  );

  return {
    element,

    /** Shows the noise level in the units that were not set. @param {import("../layers/scene.js").Scene} scene */
    showNoise(scene) {
      const { report } = scene;
      // Es is a symbol's samples times their mean power, and N0 is twice sigma squared.
      const esn0 = report.snr_db === null ? null : report.snr_db + 10 * Math.log10(scene.samples_per_symbol / 2);
      const levels = new Map(Object.entries({ ...report, esn0_db: esn0 }));
      for (const { name, column, unit } of registry.channel.filter((option) => option.group === "noise")) {
        const value = levels.get(column);
        boxes.get(name)?.(state.get(name) ?? (typeof value === "number" ? levelText(value, unit) : ""));
      }
      if (document.activeElement !== level) level.value = String(report.ebn0_db ?? slider.max);
      fill(expected, expectation(scene));
    },

    /**
     * Puts an error beside its control, in place of any other. Returns false if it belongs to none.
     * @param {import("./api.js").ApiError} [error]
     */
    showError(error) {
      const id = `error-${messageForms.includes(error?.control ?? "") ? "text" : error?.control}`;
      for (const slot of element.querySelectorAll(".error")) fill(slot, slot.id === id && error?.message);
      for (const input of element.querySelectorAll("[aria-describedby]")) {
        input.setAttribute("aria-invalid", String(input.getAttribute("aria-describedby") === id));
      }
      const slot = document.getElementById(id);
      slot?.closest("[data-section]")?.setAttribute("open", "");
      return slot !== null;
    },
  };
}
