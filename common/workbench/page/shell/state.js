// All that a link restores, kept in the URL's fragment. A setting has its flag's name ("line-code"), or is a table's
// contents ("file:NAME"). What belongs to a view has a dot in its name ("rx.tab", "line-lab.bits").

/** @typedef {Record<string, string | number | null | undefined>} Changes */

const addressDelay = 200; // ms; browsers limit how often a page may rewrite its address

const readFragment = () => new Map(new URLSearchParams(location.hash.slice(1)));

const values = readFragment();
/** @type {Set<(changed: string[]) => void>} */
const listeners = new Set();
let timer = 0;
let restoring = false;

/** @param {string} name */
export const isSetting = (name) => name.startsWith("file:") || !name.includes(".");

export const state = {
  /** @param {string} name */
  get: (name) => values.get(name),

  /**
   * Either set("seed", 5) or set({ ebn0: 9, sigma: null }). Null removes a value.
   * @param {string | Changes} what
   * @param {string | number | null} [value]
   */
  set(what, value) {
    const changed = [];
    for (const [name, given] of Object.entries(typeof what === "string" ? { [what]: value } : what)) {
      const text = given === null || given === undefined ? undefined : String(given);
      if (text === values.get(name)) continue;
      if (text === undefined) values.delete(name);
      else values.set(name, text);
      changed.push(name);
    }
    if (changed.length === 0) return;
    clearTimeout(timer);
    timer = window.setTimeout(() => history.replaceState(null, "", state.link()), addressDelay);
    for (const listener of [...listeners]) listener(changed);
  },

  /** @param {(changed: string[]) => void} listener is given the names that changed */
  subscribe: (listener) => listeners.add(listener),

  /**
   * Calls `update` now, and whenever one of these values changes.
   * @param {string[]} names
   * @param {() => void} update
   */
  track(names, update) {
    listeners.add((changed) => changed.some((name) => names.includes(name)) && update());
    update();
  },

  /** The message, link and channel, as the parameters of a request. */
  settings: () => Object.fromEntries([...values].filter(([name]) => isSetting(name))),

  /** Whether the change being told comes from a link, and not from a control. */
  isRestoring: () => restoring,

  link: () => `${location.origin}/#${new URLSearchParams([...values])}`,
};

addEventListener("hashchange", () => {
  const removed = [...values.keys()].map((name) => [name, null]);
  restoring = true;
  state.set(Object.fromEntries([...removed, ...readFragment()]));
  restoring = false;
});
