// What the two labs share: controls that live in the state, and the figures and tables that answer them.

import { el, fill, uniqueId } from "../shell/dom.js";
import { state } from "../shell/state.js";

/** @import { Child } from "../shell/dom.js" */
/** @import { Scheme } from "../shell/api.js" */

/**
 * A lab's controls. Each value is kept in the state as "PREFIX.NAME", so a link restores it.
 * @param {string} prefix
 * @param {Record<string, string>} defaults
 */
export function labForm(prefix, defaults) {
  /** @type {Map<string, {input: HTMLElement, error: HTMLElement}>} */
  const controls = new Map();
  /** @param {string} name */
  const get = (name) => state.get(`${prefix}.${name}`) ?? defaults[name] ?? "";
  /** @type {(name: string, value: string | null) => void} */
  const set = (name, value) => state.set(`${prefix}.${name}`, value);
  /** @type {(names: string[], update: () => void) => void} */
  const follow = (names, update) => state.track(names.map((name) => `${prefix}.${name}`), update);

  /**
   * @param {string} name
   * @param {string} label
   * @param {HTMLInputElement | HTMLSelectElement} input
   * @param {string} [hint]
   */
  function field(name, label, input, hint) {
    const error = el("p", { id: uniqueId(), class: "error", role: "alert", "data-error": name });
    input.id = `${prefix}-${name}`;
    input.setAttribute("aria-describedby", error.id);
    input.addEventListener("input", () => set(name, input.value));
    follow([name], () => input.value === get(name) || (input.value = get(name)));
    controls.set(name, { input, error });
    const note = hint && el("p", { class: "note" }, hint);
    return el("div", { class: "lab-field" }, el("label", { for: input.id }, label), input, note, error);
  }

  /** @type {(name: string, label: string, hint?: string) => HTMLElement} */
  const text = (name, label, hint) =>
    field(name, label, el("input", { class: "mono", spellcheck: "false", autocomplete: "off" }), hint);

  /** @type {(name: string, label: string, titles: Record<string, string>) => HTMLElement} */
  function choice(name, label, titles) {
    const options = Object.entries(titles).map(([value, title]) => el("option", { value }, title));
    return field(name, label, el("select", {}, options));
  }

  /**
   * A list of specs: a box to tick for each scheme, and the same list as text, where parameters can be added.
   * @param {string} name
   * @param {string} label
   * @param {Scheme[]} schemes
   * @param {{hint?: string, open?: boolean}} [options]
   */
  function schemeList(name, label, schemes, { hint, open } = {}) {
    const specs = () => get(name).split(",").map((spec) => spec.trim()).filter(Boolean);
    /** @param {{name: string, aliases: string[], summary: string}} scheme */
    function tick(scheme) {
      /** @param {string} spec */
      const isIts = (spec) => [scheme.name, ...scheme.aliases].includes(spec.split(":")[0].toLowerCase());
      const others = () => specs().filter((spec) => !isIts(spec));
      const box = el("input", { type: "checkbox", value: scheme.name });
      box.addEventListener("change", () => set(name, (box.checked ? [...others(), scheme.name] : others()).join(",")));
      follow([name], () => (box.checked = specs().some(isIts)));
      return el("label", { title: scheme.summary }, box, scheme.name);
    }
    const usable = schemes.filter((scheme) => !scheme.parameters.some(({ type }) => type === "file"));
    const canSkip = defaults[name].split(",").includes("none") && !usable.some((scheme) => scheme.name === "none");
    const none = canSkip ? [{ name: "none", aliases: [], summary: "Skip this stage." }] : [];
    const ticks = el("div", { class: "lab-ticks", role: "group", "aria-label": label }, [...none, ...usable].map(tick));
    const folder = el("details", { open }, el("summary", { class: "note" }, `Tick ${label.toLowerCase()}`), ticks);
    return el("div", { "data-list": name }, text(name, label, hint), folder);
  }

  /**
   * Shows a message beside a control, in place of any other. Returns false if there is no such control.
   * @param {string | null | undefined} name
   * @param {string} message
   */
  function complain(name, message) {
    for (const [own, { input, error }] of controls) {
      const text = own === name ? message : "";
      if (error.textContent !== text) error.textContent = text;
      input.setAttribute("aria-invalid", String(text !== ""));
    }
    return controls.has(name ?? "");
  }

  return { get, set, follow, text, choice, schemeList, complain };
}

/**
 * One of the library's figures. The style sheet gives it the theme's colours, and a narrow screen scrolls it.
 * @param {string} label
 * @param {string} [svg]
 */
export function figureBox(label, svg) {
  const element = el("div", { class: "lab-figure", tabindex: 0, role: "group", "aria-label": label });
  let shown = "";
  /** @param {string} text */
  function show(text) {
    if (text !== shown) fill(element, new DOMParser().parseFromString(text, "image/svg+xml").documentElement);
    shown = text;
  }
  if (svg) show(svg);
  return { element, show };
}

/** @type {(label: string, name: string, svg: string) => import("../shell/share.js").Download} */
export const svgDownload = (label, name, svg) => ({
  label,
  name: `${name.replace(/[^\w.-]/g, "_")}.svg`,
  blob: async () => new Blob([svg], { type: "image/svg+xml" }),
});

/**
 * The first cell of each row is its heading.
 * @param {string} label
 * @param {string[]} headings
 * @param {Child[][]} rows
 */
export function table(label, headings, rows) {
  const head = el("tr", {}, headings.map((heading) => el("th", { scope: "col" }, heading)));
  const body = rows.map(([name, ...cells]) =>
    el("tr", {}, el("th", { scope: "row" }, name), cells.map((cell) => el("td", {}, cell))),
  );
  const whole = el("table", {}, el("thead", {}, head), el("tbody", {}, body));
  return el("div", { class: "lab-table", tabindex: 0, role: "group", "aria-label": label }, whole);
}

/** @param {number} level */
export const levelSign = (level) => "-0+"[level + 1];
