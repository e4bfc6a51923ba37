/** @typedef {Node | string | number | false | null | undefined} Child */
/** @typedef {Record<string, string | number | boolean | null | undefined | ((event: any) => unknown)>} Attributes */

/**
 * Makes an element. Strings become text nodes, so they are never read as markup. A function listens to the event that
 * its name gives (`onclick`). `true` sets an empty attribute; `false`, null and undefined leave one out.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} [attributes]
 * @param {...(Child | Child[])} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function el(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name.slice(2), value);
    else if (typeof value === "boolean" && name.startsWith("aria-")) element.setAttribute(name, String(value));
    else if (isShown(value)) element.setAttribute(name, value === true ? "" : String(value));
  }
  fill(element, ...children);
  return element;
}

/**
 * Replaces an element's children.
 * @param {Element} element
 * @param {...(Child | Child[])} children
 */
export function fill(element, ...children) {
  const shown = children.flat().filter(isShown);
  element.replaceChildren(...shown.map((child) => (child instanceof Node ? child : String(child))));
}

/** @param {unknown} value */
const isShown = (value) => value !== false && value !== null && value !== undefined;

/** @type {(good: boolean, text: string, attributes?: Attributes) => HTMLElement} */
export const badge = (good, text, attributes) =>
  el("span", { class: `badge ${good ? "good" : "bad"}`, ...attributes }, text);

let lastId = 0;

/** An id that no other element has. */
export const uniqueId = () => `id-${++lastId}`;
