import { el, fill } from "./dom.js";
import { state } from "./state.js";

/** @param {string} word */
export const shellWord = (word) => (/^[\w%+,./:=@-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);

/**
 * A line for a POSIX shell. The value "true" of `invert` and its like is written as a bare switch.
 * @param {string} program such as "linklab run"
 * @param {Record<string, string | null | undefined>} settings
 */
export function commandLine(program, settings) {
  const words = [program];
  for (const [name, value] of Object.entries(settings)) {
    if (value === null || value === undefined || name.startsWith("file:")) continue;
    if (value === "true" && name !== "text") words.push(`--${name}`);
    else words.push(`--${name}${value.startsWith("-") ? "=" : " "}${shellWord(value)}`);
  }
  return words.join(" ");
}

/**
 * Hands the user a file.
 * @param {Blob} blob
 * @param {string} name
 */
function save(blob, name) {
  const href = URL.createObjectURL(blob);
  el("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** @typedef {{label: string, href: string} | {label: string, name: string, blob: () => Promise<Blob>}} Download */

/** Laying out a long message at each change would make a slider stutter. @param {string} line */
const abridged = (line) => (line.length <= 800 ? line : `${line.slice(0, 300)} … ${line.slice(-300)}`);

/** A bar with the view's link, its command line and its downloads. Put `element` in the page, and call `show`. */
export function shareBar() {
  const command = el("code", { class: "share-command", tabindex: 0, "data-share": "command" });
  let wholeCommand = "";
  const downloads = el("span", { class: "share-downloads" });
  const status = el("span", { class: "note", role: "status" });

  /** @param {string} text */
  async function copy(text) {
    try {
      await navigator.clipboard.writeText(text);
      status.textContent = "Copied.";
    } catch {
      prompt("Copy this:", text); // a page has the clipboard only on localhost or with TLS
    }
  }

  /** @param {Download} item */
  function downloadButton(item) {
    const shared = { class: "button", "data-share": "download" };
    if ("href" in item) return el("a", { ...shared, href: item.href, download: true }, item.label);
    const onclick = () =>
      item.blob().then(
        (blob) => save(blob, item.name),
        (error) => (status.textContent = error.message),
      );
    return el("button", { ...shared, type: "button", onclick }, item.label);
  }

  const element = el(
    "div",
    { class: "share", role: "group", "aria-label": "Share this view" },
    command,
    el("button", { type: "button", onclick: () => copy(wholeCommand) }, "Copy command"),
    el("button", { type: "button", "data-share": "link", onclick: () => copy(state.link()) }, "Copy link"),
    downloads,
    status,
  );
  return {
    element,
    /** @param {{command: string, downloads?: Download[]}} view */
    show(view) {
      wholeCommand = view.command;
      const shown = abridged(wholeCommand);
      command.textContent = shown;
      status.textContent = shown === wholeCommand ? "" : "Shortened here. Copy command gives all of it.";
      fill(downloads, (view.downloads ?? []).map(downloadButton));
    },
  };
}
