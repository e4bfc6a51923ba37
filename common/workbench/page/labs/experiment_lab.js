// The experiment lab: `linklab sweep`, with its curve drawn as the points come in.

import { get, post, registry, request, url } from "../shell/api.js";
import { el, fill } from "../shell/dom.js";
import { titleOf } from "../shell/fields.js";
import { figureBox, labForm, svgDownload, table } from "./lab_parts.js";
import { commandLine, shareBar } from "../shell/share.js";

/** @import { Option, Scheme } from "../shell/api.js" */

/**
 * @typedef {ReturnType<typeof labForm>} Form
 * @typedef {Record<string, any>} Point a row of the results, by column
 * @typedef {{running: boolean, ending: string, points: number, finished: number, share_of_point: number, svg: string,
 *   warnings: string[], records: Point[]}} Progress
 */

const pollDelay = 200; // ms

const example = {
  modulation: "ask,bpsk",
  edc: "none,hamming74",
  "line-code": "none",
  framing: "none",
  level: "ebn0",
  range: "0:1:12",
  held: "ebn0",
  "held-at": "",
  engine: "auto",
  "max-errors": "200",
  "max-bits": "1e6",
  "max-payload": "128",
  seed: "1",
};

const lists = {
  modulation: "Modulations",
  edc: "Detectors and correctors",
  "line-code": "Line codes",
  framing: "Framings",
};
const engines = { auto: "automatic", waveform: "every sample", symbol: "symbols only", rare: "rare errors" };

/** @type {(form: Form, axes: Option[]) => Record<string, string>} */
function sweepSettings(form, axes) {
  const names = Object.keys(example).filter((name) => !["level", "range", "held", "held-at"].includes(name));
  const given = names.map((name) => [name, form.get(name)]).filter(([, value]) => value !== "" && value !== "none");
  /** @param {"level" | "held"} control A link may name an option that there is not. */
  const chosen = (control) => axes.find(({ name }) => name === form.get(control))?.name ?? example[control];
  const held = form.get("held-at") ? [[chosen("held"), form.get("held-at")]] : [];
  return Object.fromEntries([...given, ...held, [chosen("level"), form.get("range")]]);
}

/** @type {(form: Form, schemes: Scheme[], titles: Record<string, string>) => HTMLElement[]} */
const controls = (form, schemes, titles) => [
  ...Object.entries(lists).map(([option, label]) =>
    form.schemeList(option, label, schemes.filter((scheme) => scheme.option === option)),
  ),
  el(
    "div",
    { class: "lab-row" },
    form.choice("level", "Vary", titles),
    form.text("range", "Start:step:stop"),
    form.choice("held", "Also set", titles),
    form.text("held-at", "To", "Optional, such as the noise while the jitter varies."),
    form.text("max-errors", "Most frame errors"),
    form.text("max-bits", "Most bits"),
    form.text("max-payload", "Frame size (bytes)"),
    form.text("seed", "Seed"),
    form.choice("engine", "Engine", engines),
  ),
];

/** @param {number | null} rate */
const rateText = (rate) => (rate === null ? "–" : rate === 0 ? "0" : rate.toExponential(2));

/** @type {(points: Point[], axes: Option[]) => HTMLElement} */
function resultsTable(points, axes) {
  /** @param {string} column */
  const varies = (column) => points.some((point) => point[column] !== points[0][column]);
  const schemes = Object.keys(lists).map((option) => option.replace("-", "_")).filter((c, i) => i === 0 || varies(c));
  const others = axes.filter(({ group, column }) => group !== "noise" && varies(column) && column !== points[0].level);
  const rows = points.map((point) => [
    [...schemes.map((c) => point[c]), ...others.map(({ name, column }) => `${name} ${point[column]}`)].join(" · "),
    point[point.level],
    point.bits.toLocaleString("en"),
    point.ber > 0 ? rateText(point.ber) : `< ${rateText(point.ber_high)}`,
    `${rateText(point.ber_low)} to ${rateText(point.ber_high)}`,
    rateText(point.ber_theory),
    rateText(point.fer),
  ]);
  const headings = ["Link", "Level", "Bits", "Bit error rate", "95% interval", "Theory", "Frame error rate"];
  return table("Points", headings, rows);
}

/** @param {Progress} progress */
function statusText({ running, ending, finished, points, warnings }) {
  const words = `${running ? "Running." : ending || "Done."} ${finished} of ${points} points are finished.`;
  return [words, ...warnings].join(" ⚠ ");
}

/** @param {Option[]} axes */
function resultsView(axes) {
  const status = el("span", { id: "experiment-status" }, "Choose links and a range, and start.");
  const bar = el("progress", { value: 0, max: 1, "aria-label": "Progress of the sweep" });
  const figure = figureBox("Error rate curves");
  const numbers = el("div");
  const folder = el("details", { hidden: true }, el("summary", {}, "The numbers"), numbers);
  const share = shareBar();
  let shown = "";

  /** @type {(id: number, command: string, progress: Progress) => void} */
  function show(id, command, progress) {
    status.textContent = statusText(progress);
    bar.value = (progress.finished + progress.share_of_point) / progress.points;
    figure.show(progress.svg);
    // Rebuilding the rest at every poll would take the focus and the selection from the user.
    const version = [id, progress.finished, progress.running].join();
    if (version === shown) return;
    shown = version;
    folder.hidden = false;
    fill(numbers, resultsTable(progress.records, axes));
    const blob = async () => (await request("GET", "/api/experiment/csv", { id })).blob();
    const csv = { label: "Download CSV", name: "sweep.csv", blob };
    share.show({ command, downloads: [csv, svgDownload("Download figure", "sweep", progress.svg)] });
  }
  return { status, bar, share, show, parts: [figure.element, folder, share.element] };
}

/** @param {HTMLElement} root */
export async function mount(root) {
  const { schemes, channel } = await registry();
  const axes = channel.filter(({ type, group }) => (type === "real" || type === "whole") && group !== "seed");
  const titles = Object.fromEntries(axes.map((option) => [option.name, titleOf(option)]));
  const form = labForm("experiment", example);
  const results = resultsView(axes);
  const error = el("p", { class: "error", role: "alert", id: "experiment-error" });
  const startButton = el("button", { class: "primary", id: "experiment-start" }, "Start");
  const stopButton = el("button", { type: "button", id: "experiment-stop", disabled: true, onclick: stop }, "Stop");
  const settings = () => sweepSettings(form, axes);
  const command = () => commandLine("linklab sweep", { ...settings(), csv: "sweep.csv", plot: "sweep.svg" });
  /** @type {number | undefined} */
  let running;
  let starting = false;

  /** @type {(thrown: {message: string, control?: string | null}) => void} */
  function complain({ message, control }) {
    const isHeld = control === form.get("held") && control !== form.get("level") && form.get("held-at") !== "";
    const name = isHeld ? "held-at" : control && control in titles ? "range" : control;
    error.textContent = form.complain(name, message) ? "" : message;
  }

  /** @type {(id: number, line: string) => Promise<void>} */
  async function poll(id, line) {
    running = id;
    stopButton.disabled = false;
    try {
      for (;;) {
        /** @type {Progress} */
        const progress = await get("/api/experiment", { id });
        if (running !== id) return;
        results.show(id, line, progress);
        if (!progress.running) return;
        await new Promise((resolve) => setTimeout(resolve, pollDelay));
      }
    } finally {
      if (running === id) {
        running = undefined;
        stopButton.disabled = true;
      }
    }
  }

  async function stop() {
    form.set("idle", "1");
    if (running !== undefined) await post("/api/experiment/stop", { id: running }).catch(complain);
  }

  async function start() {
    if (starting) return;
    const [held, value] = [form.get("held"), form.get("held-at")];
    if (value && (held === form.get("level") || /[,:]/.test(value))) {
      form.complain("held-at", "Give one number, for another option than the one that varies.");
      return;
    }
    starting = true;
    await stop();
    const line = command();
    const started = await post("/api/experiment", settings()).catch(complain);
    starting = false;
    if (!started) return;
    complain({ message: "" });
    form.set("idle", null);
    await poll(started.id, line).catch(complain);
  }

  /** @param {Event} event */
  function onsubmit(event) {
    event.preventDefault();
    start();
  }
  addEventListener("pagehide", () => running && navigator.sendBeacon(url("/api/experiment/stop", { id: running })));

  // The seed makes a sweep repeat exactly, so a link restores the curve by running it again, unless it is "idle".
  const oninput = () => form.set("idle", "1");
  const about = "Every combination of the choices is a link. A point ends at the most frame errors or bits.";
  const left = el("div", { class: "card lab-controls", oninput }, el("h2", {}, "Experiment"));
  left.append(el("p", { class: "note" }, about), ...controls(form, schemes, titles));
  left.querySelector("#experiment-level")?.addEventListener("change", () => {
    const option = axes.find(({ name }) => name === form.get("level"));
    form.set("range", option?.typical_range ?? "");
    if (form.get("held") === "ebn0") form.set("held-at", option?.group === "cable" ? form.get("held-at") || "8" : "");
  });
  const top = el("div", { class: "lab-run" }, startButton, stopButton, results.bar, results.status);
  const right = el("div", { class: "card" }, top, error, results.parts);
  fill(root, el("form", { class: "lab", id: "experiment", onsubmit }, left, right));
  results.share.show({ command: command() });
  if (!form.get("idle")) start();
}
