// The page's one state, which its link holds whole in the URL's fragment. Controls write it, and views only read it.
// A setting has its flag's name ("line-code"), or is a table's contents ("file:NAME"). What belongs to a view has a dot
// in its name ("rx.tab", "line-lab.bits").

/** @typedef {Record<string, string | number | null | undefined>} Changes */

const addressDelay = 200; // ms; browsers limit how often a page may rewrite its address

/** @param {string} address */
const readFragment = (address) => new Map(new URLSearchParams(new URL(address).hash.slice(1)));

const values = readFragment(location.href);
/** @type {Set<(changed: string[]) => void>} */
const listeners = new Set();
let timer = 0;

/** @param {string} name */
export const isSetting = (name) => name.startsWith("file:") || !name.includes(".");

export const state = {
  /** @param {string} name */
  get: (name) => values.get(name),

  /** @param {Changes} changes null removes a value */
  set(changes) {
    const changed = [];
    for (const [name, given] of Object.entries(changes)) {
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

  /**
   * Makes the changes in a new entry of the browser's history, so that Back undoes them. Both addresses are written at
   * once, since Back between two equal ones tells the page nothing.
   * @param {Changes} changes
   */
  advance(changes) {
    history.replaceState(null, "", state.link());
    state.set(changes);
    history.pushState(null, "", state.link());
  },

  /** The changes that remove these values. @param {(name: string) => boolean} chosen @returns {Changes} */
  without: (chosen) => Object.fromEntries([...values.keys()].filter(chosen).map((name) => [name, null])),

  /** Calls `update` now, and after every change. @param {(changed: string[]) => void} update given their names */
  watch(update) {
    listeners.add(update);
    update([]);
  },

  /** The message, link and channel, as the parameters of a request. */
  settings: () => Object.fromEntries([...values].filter(([name]) => isSetting(name))),

  link: () => `${location.origin}/#${new URLSearchParams([...values])}`,
};

addEventListener("hashchange", ({ newURL }) =>
  state.set({ ...state.without(() => true), ...Object.fromEntries(readFragment(newURL)) }),
);
