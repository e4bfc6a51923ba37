// The controls, the outcome and the windows, kept in step with the state.

import { get, post } from "./api.js";
import { burstPicker } from "./bursts.js";
import { controls, messageForms } from "./controls.js";
import { el, fill } from "./dom.js";
import { endWindow } from "./end_window.js";
import { Follow, hasFlips } from "../layers/follow.js";
import { outcomeBar } from "./outcome.js";
import { shellWord } from "./share.js";
import { isSetting, state } from "./state.js";
import * as trail from "../layers/trail.js";

/** @import { Scene } from "../layers/scene.js" */

/**
 * @param {import("./api.js").Registry} registry
 * @param {HTMLElement | null} action goes under the message
 */
export function bench(registry, action) {
  const { role, start } = registry;
  /** @type {import("../layers/scene.js").Side[]} */
  const sides = role === "serve" ? ["tx", "rx"] : [role];
  const program = role === "tx" ? `linklab-tx --connect ${shellWord(registry.address)}` : "linklab run";
  const follow = new Follow(role);
  const panel = controls(registry, action);
  const outcome = outcomeBar(role);
  const bursts = burstPicker();
  const trouble = el("p", { id: "trouble", class: "error card", role: "alert" });
  const windows = sides.map((side) => endWindow(side, follow, program));
  const ends = el("div", { class: "ends" }, ...windows.map((end) => end.element));
  const results = el("div", { class: "results" }, trouble, outcome.element, bursts.element, ends);
  const element = el("div", { class: "bench" }, panel.element, results);
  trail.mount(element, follow);

  /** @type {number | undefined} The scene of a real transmission, while the settings are still its own. */
  let real;
  let realSettings = state.settings();
  let asked = 0;
  let adopting = false;

  /** @param {import("./api.js").ApiError} [error] */
  function showError(error) {
    const beside = panel.showError(error);
    fill(trouble, error && (beside ? "A setting is wrong: its control says why." : error.message));
  }

  /** @param {Scene} scene @param {Record<string, string>} settings those that made it */
  function show(scene, settings) {
    if (scene.origin !== "sent") panel.showNoise(scene); // the receiver may have used a level of its own
    follow.show(scene);
    outcome.show(scene, settings);
    bursts.show(scene);
    for (const end of windows) end.show(scene, settings);
  }

  async function refresh() {
    const ticket = ++asked;
    const burst = state.get("view.burst") ?? 0;
    results.setAttribute("aria-busy", "true");
    const settings = real ? realSettings : state.settings();
    const reply = real
      ? get("/api/scene", { id: real, burst }, "scene")
      : post("/api/scene", { ...settings, burst }, "scene");
    const error = await reply.then(
      (scene) => show(scene, settings),
      (failure) => failure,
    );
    showError(error);
    results.classList.toggle("stale", Boolean(error));
    results.setAttribute("aria-busy", String(ticket !== asked));
  }

  /** A page with no settings gets the worked example, and one with no message gets the example's. */
  function completeSettings() {
    if (messageForms.some((name) => state.get(name) !== undefined)) return;
    const isBare = Object.keys(state.settings()).length === 0;
    const missing = Object.entries(start).filter(([name]) => isBare || messageForms.includes(name));
    quietly(() => state.set(Object.fromEntries(missing)));
  }

  /** Changes the state without the effects that a user's change has. @param {() => void} change */
  function quietly(change) {
    adopting = true;
    change();
    adopting = false;
  }

  /** A flip is a position, which another message or link gives another meaning. @param {string} name */
  const movesBits = (name) =>
    messageForms.includes(name) || name.startsWith("file:") || registry.link.some((option) => option.name === name);

  state.subscribe((changed) => {
    if (adopting) return;
    if (changed.some(isSetting)) real = undefined;
    if (!changed.some((name) => isSetting(name) || name === "view.burst")) return;
    if (hasFlips() && changed.some(movesBits) && !state.isRestoring()) quietly(() => follow.undoFlips());
    completeSettings();
    refresh();
  });
  follow.subscribe((change) => change === "reveal" && state.set(`${sides.at(-1)}.tab`, "physical"));
  completeSettings();
  refresh();

  return {
    element,
    results,
    showError,

    /**
     * Shows a real transmission, until a setting changes.
     * @param {number} id its scene
     * @param {import("./state.js").Changes} [changes] what the state needs in order to describe it
     */
    showReal(id, changes = {}) {
      quietly(() => state.set({ ...changes, "view.burst": null }));
      [real, realSettings] = [id, state.settings()];
      refresh();
    },

    /** A send uses its flips up. A real transmission stays in view, with the flips that it had. */
    spendFlips() {
      if (real) quietly(() => follow.undoFlips());
      else follow.undoFlips();
    },
  };
}
