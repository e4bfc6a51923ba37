// The controls, the outcome and the windows, kept in step with the state.

import { get, post } from "./api.js";
import { burstPicker } from "./bursts.js";
import { controls, messageForms } from "./controls.js";
import { el, fill } from "./dom.js";
import { endWindow } from "./end_window.js";
import { Follow } from "./follow.js";
import { outcomeBar } from "./outcome.js";
import { shellWord } from "./share.js";
import { isSetting, state } from "./state.js";
import * as trail from "./trail.js";

/** @typedef {import("./scene.js").Scene} Scene */
/** @typedef {ReturnType<typeof bench>} Bench */

/**
 * @param {import("./api.js").Registry} registry
 * @param {HTMLElement | null} action goes under the message
 */
export function bench(registry, action) {
  const { role, start } = registry;
  /** @type {import("./scene.js").Side[]} */
  const sides = role === "serve" ? ["tx", "rx"] : [role];
  const program = role === "tx" ? `linklab-tx --connect ${shellWord(registry.address)}` : "linklab run";
  const follow = new Follow(state, role);
  const panel = controls(registry, action);
  const outcome = outcomeBar(role);
  const bursts = burstPicker();
  const trouble = el("p", { id: "trouble", class: "error card", role: "alert" });
  const windows = sides.map((side) => endWindow(side, follow, program));
  const ends = el("div", { class: "ends" }, ...windows.map((end) => end.element));
  const results = el("div", { class: "results" }, trouble, outcome.element, bursts.element, ends);
  const element = el("div", { class: "bench" }, panel.element, results);
  trail.mount(element, { follow });

  /** @type {number | undefined} The scene of a real transmission, while the settings are still its own. */
  let real;
  let asked = 0;

  /** @param {import("./api.js").ApiError} [error] */
  function showError(error) {
    const beside = panel.showError(error);
    fill(trouble, error && (beside ? "A setting needs mending: its control says why." : error.message));
  }

  /** @param {Scene} scene */
  function show(scene) {
    if (scene.origin !== "sent") panel.showNoise(scene.report); // the receiver may have used a level of its own
    follow.show(scene);
    outcome.show(scene);
    bursts.show(scene);
    for (const end of windows) end.show(scene);
  }

  async function refresh() {
    const ticket = ++asked;
    const burst = state.get("view.burst") ?? 0;
    results.setAttribute("aria-busy", "true");
    const reply = real
      ? get("/api/scene", { id: real, burst }, "scene")
      : post("/api/scene", { ...state.settings(), burst }, "scene");
    const error = await reply.then(show, (failure) => failure);
    showError(error);
    results.classList.toggle("stale", Boolean(error));
    results.setAttribute("aria-busy", String(ticket !== asked));
  }

  /** A page with no settings gets the worked example, and one with no message gets the example's. */
  function completeSettings() {
    if (messageForms.some((name) => state.get(name) !== undefined)) return false;
    const isBare = Object.keys(state.settings()).length === 0;
    state.set(Object.fromEntries(Object.entries(start).filter(([name]) => isBare || messageForms.includes(name))));
    return true;
  }

  let adopting = false;
  state.subscribe((changed) => {
    if (adopting) return;
    if (changed.some(isSetting)) real = undefined;
    if (changed.some((name) => isSetting(name) || name === "view.burst") && !completeSettings()) refresh();
  });
  follow.subscribe((change) => change === "reveal" && state.set(`${sides.at(-1)}.tab`, "physical"));
  if (!completeSettings()) refresh();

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
      adopting = true;
      state.set({ ...changes, "view.burst": null });
      adopting = false;
      real = id;
      refresh();
    },
  };
}
