// Labelled controls for single options.

import { el } from "./dom.js";
import { state } from "./state.js";

/** @import { Option } from "./api.js" */

/** @type {Set<string>} The noise levels that have a field. */
const noiseNames = new Set();

/** @param {{name: string, title?: string, unit?: string}} named One without a title is called by its name. */
export const titleOf = ({ name, title, unit }) =>
  (title || name.replaceAll("-", " ").replace(/^./, (c) => c.toUpperCase())) + (unit ? ` (${unit})` : "");

/** @param {string} name */
export const errorSlot = (name) => el("p", { id: `error-${name}`, class: "error", role: "alert" });

/**
 * A checkbox, a list or a text box, all read and written as text. An empty text box stands for its default.
 * @param {{isFlag: boolean, choices: string[], fallback: string}} kind
 * @param {import("./dom.js").Attributes} attributes
 * @param {(value: string | null) => void} changed given null for the default
 */
export function valueInput({ isFlag, choices, fallback }, attributes, changed) {
  const usual = isFlag ? fallback || "false" : fallback;
  const listed = [...new Set([usual, ...choices])].map((value) => el("option", { value }, value));
  const box = el("input", { ...attributes, type: isFlag ? "checkbox" : "text", placeholder: fallback });
  Object.assign(box, { spellcheck: false, autocomplete: "off" });
  const input = !isFlag && choices.length > 0 ? el("select", attributes, listed) : box;
  input.addEventListener("input", () => {
    const value = isFlag ? String(box.checked) : input.value.trim();
    changed(value === "" || value === usual ? null : value);
  });

  /** @param {string | undefined} value */
  function show(value) {
    if (isFlag) box.checked = /^(true|yes|on|1)$/i.test(value ?? usual);
    else if (input !== box || document.activeElement !== box) input.value = value ?? usual;
  }
  return { input, show };
}

/**
 * Setting one noise level drops the others.
 * @param {string} name
 * @param {string | null} value
 */
export function setOption(name, value) {
  const rivals = noiseNames.has(name) ? [...noiseNames].map((rival) => [rival, null]) : [];
  state.set({ ...Object.fromEntries(rivals), [name]: value });
}

/** @param {Option} option */
export function optionField(option) {
  const { name, type, choices, group, help, default: fallback } = option;
  if (group === "noise") noiseNames.add(name);
  const kind = { isFlag: type === "flag", choices, fallback };
  const attributes = { id: `control-${name}`, "aria-describedby": `error-${name}`, title: help };
  const { input, show } = valueInput(kind, attributes, (value) => setOption(name, value));
  state.track([name], () => show(state.get(name)));
  const label = el("label", { for: input.id, title: help }, titleOf(option));
  return { element: el("div", { class: "field" }, label, input, errorSlot(name)), show };
}
