// What the two real processes add to a bench: sending, the receiver's presence, and the transmissions that arrive.

import { post } from "./api.js";
import { bench } from "./bench.js";
import { el, fill } from "./dom.js";
import { commandLine } from "./share.js";
import { isSetting, state } from "./state.js";

/** @import { Registry } from "./api.js" */
/** @typedef {{key: string, number: number, time_ms: number, peer: string, intact: boolean, preview: string}} Entry */

const retryDelay = 1000; // ms

/**
 * Follows the program's events. A hidden page lets go of its stream, since a browser allows only six for each server.
 * @param {(data: any) => void} heard
 * @param {() => void} lost
 */
function followEvents(heard, lost) {
  /** @type {EventSource | undefined} */
  let source;
  function connect() {
    source?.close();
    if (document.hidden) return;
    source = new EventSource("/api/events");
    source.onmessage = (event) => heard(JSON.parse(event.data));
    source.onerror = () => {
      source?.close();
      lost();
      setTimeout(connect, retryDelay);
    };
  }
  document.addEventListener("visibilitychange", connect);
  connect();
}

function presenceBadge() {
  const element = el("span", { id: "presence", class: "badge", role: "status" }, "Connecting…");
  /** @type {(isThere: boolean, text: string) => void} */
  const show = (isThere, text) => {
    element.className = `badge ${isThere ? "good" : "bad"}`;
    fill(element, isThere ? "● " : "○ ", text);
  };
  return { element, show };
}

/** @param {Registry} registry */
export function transmitterWindow(registry) {
  const button = el("button", { id: "send", type: "button", class: "primary", onclick: send }, "Send");
  const hint = el("span", { class: "note" }, "or Enter. Shift+Enter: a new line.");
  const view = bench(registry, el("div", { class: "action" }, button, hint));
  const presence = presenceBadge();

  async function send() {
    const settings = state.settings();
    try {
      const scene = await post("/api/send", settings);
      if (JSON.stringify(settings) === JSON.stringify(state.settings())) view.showReal(scene.id);
      view.spendFlips();
    } catch (error) {
      view.showError(/** @type {import("./api.js").ApiError} */ (error));
    }
  }
  view.element.querySelector("textarea")?.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || event.shiftKey || event.isComposing) return;
    event.preventDefault();
    send();
  });

  followEvents(
    ({ connected, reason }) => {
      if (connected === undefined) return;
      presence.show(connected, `Receiver ${registry.address} is ${connected ? "connected" : "away"}`);
      presence.element.title = reason;
    },
    () => presence.show(false, "linklab-tx does not answer"),
  );
  return { header: presence.element, main: view.element };
}

/** @param {Entry} entry */
function historyOption({ key, number, time_ms: time, peer, intact, preview }) {
  const verdict = intact ? "✓ intact" : "✗ damaged";
  const text = `${number} · ${new Date(time).toLocaleTimeString()} · ${verdict} · ${preview || "nothing delivered"}`;
  return el("option", { value: key, title: `from ${peer}` }, text);
}

/** @param {Registry} registry */
export function receiverWindow(registry) {
  const own = commandLine("", registry.fixed);
  const hint = "These controls replay a transmission in this window. They do not change the link.";
  const view = bench(registry, el("p", { class: "note" }, hint, own && ` This receiver always applies${own}.`));
  const presence = presenceBadge();
  const list = el("select", { id: "history" });
  const live = el("input", { id: "live", type: "checkbox", checked: true });
  const kept = el("span", { id: "history-note", class: "note" });
  /** @type {Entry[]} */
  let entries = [];
  let isFirstEvent = true;
  let opening = false;

  /** @param {string | undefined} key */
  async function open(key) {
    if (key === undefined) return;
    const reply = await post("/api/received", { key }, "received").catch(view.showError);
    if (!reply) return;
    const cleared = Object.fromEntries(Object.keys(state.settings()).map((name) => [name, null]));
    opening = true;
    view.showReal(reply.id, { ...cleared, ...reply.settings, "rx.shown": key });
    opening = false;
  }

  function listHistory() {
    const shown = entries.find((entry) => entry.key === state.get("rx.shown"));
    const none = entries.length === 0 ? "None yet. Meanwhile, here is an example." : "Pick one…";
    fill(list, !shown && el("option", { value: "" }, none), entries.map(historyOption).reverse());
    list.value = shown?.key ?? "";
  }

  /** A link names a transmission, or else settings to replay. Without either, the newest is shown. */
  function firstKey() {
    const linked = entries.find((entry) => entry.key === state.get("rx.shown"));
    const settings = Object.entries(state.settings());
    const isExample = settings.every(([name, value]) => registry.start[name] === value);
    return (linked ?? (isExample ? entries.at(-1) : undefined))?.key;
  }

  list.addEventListener("change", () => {
    live.checked = list.value === entries.at(-1)?.key;
    open(list.value || undefined);
  });
  live.addEventListener("change", () => live.checked && open(entries.at(-1)?.key));
  state.subscribe((changed) => {
    if (!opening && changed.some(isSetting)) state.set("rx.shown", null);
    if (changed.includes("rx.shown")) listHistory();
  });
  followEvents(
    ({ count, history }) => {
      const isNew = history.at(-1)?.key !== entries.at(-1)?.key;
      entries = history;
      presence.show(true, `Listening on ${registry.address}`);
      fill(kept, count > entries.length && `Only the last ${entries.length} of ${count} are kept.`);
      listHistory();
      if (isFirstEvent) open(firstKey());
      else if (isNew && live.checked) open(entries.at(-1)?.key);
      isFirstEvent = false;
    },
    () => {
      presence.show(false, "linklab-rx does not answer");
      entries = []; // a restarted receiver will not have them
      listHistory();
    },
  );

  const label = el("label", { for: list.id, class: "title" }, "Transmissions");
  view.results.prepend(el("div", { class: "history card" }, label, list, el("label", {}, live, " Follow live"), kept));
  return { header: presence.element, main: view.element };
}
