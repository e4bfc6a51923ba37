// The experiment lab: `linklab sweep`, with its curve drawn as the points come in.

import { get, post, registry, request, url } from "../shell/api.js";
import { el, fill } from "../shell/dom.js";
import { figureBox, labForm, svgDownload, table } from "./lab_parts.js";
import { commandLine, shareBar } from "../shell/share.js";

/**
 * @typedef {ReturnType<typeof labForm>} Form
 * @typedef {Record<string, any>} Point a row of the results, by column
 * @typedef {{running: boolean, ending: string, points: number, finished: number, share_of_point: number, svg: string,
 *   records: Point[]}} Progress
 */

const pollDelay = 200; // ms

const example = {
  modulation: "ask,bpsk",
  edc: "none,hamming74",
  "line-code": "none",
  framing: "none",
  level: "ebn0",
  range: "0:1:12",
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
const levels = { ebn0: "Eb/N0 (dB)", snr: "SNR (dB)", sigma: "Noise σ (V)", "flip-rate": "Flip rate" };
const engines = { auto: "automatic", waveform: "every sample", symbol: "symbols only", rare: "rare errors" };

/** @param {Form} form */
function sweepSettings(form) {
  const names = Object.keys(example).filter((name) => name !== "level" && name !== "range");
  const given = names.map((name) => [name, form.get(name)]).filter(([, value]) => value !== "" && value !== "none");
  const level = Object.hasOwn(levels, form.get("level")) ? form.get("level") : example.level;
  return Object.fromEntries([...given, [level, form.get("range")]]);
}

/** @type {(form: Form, schemes: import("../shell/api.js").Scheme[]) => HTMLElement[]} */
const controls = (form, schemes) => [
  ...Object.entries(lists).map(([option, label]) =>
    form.schemeList(option, label, schemes.filter((scheme) => scheme.option === option)),
  ),
  el(
    "div",
    { class: "lab-row" },
    form.choice("level", "Vary", levels),
    form.text("range", "Start:step:stop"),
    form.text("max-errors", "Most frame errors"),
    form.text("max-bits", "Most bits"),
    form.text("max-payload", "Frame size (bytes)"),
    form.text("seed", "Seed"),
    form.choice("engine", "Engine", engines),
  ),
];

/** @param {number | null} rate */
const rateText = (rate) => (rate === null ? "–" : rate === 0 ? "0" : rate.toExponential(2));

/** @param {Point[]} points */
function resultsTable(points) {
  const columns = Object.keys(lists).map((option) => option.replace("-", "_"));
  const varied = columns.filter((column, i) => i === 0 || points.some((point) => point[column] !== points[0][column]));
  const rows = points.map((point) => [
    varied.map((column) => point[column]).join(" · "),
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
function statusText({ running, ending, finished, points }) {
  return `${running ? "Running." : ending || "Done."} ${finished} of ${points} points are finished.`;
}

function resultsView() {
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
    fill(numbers, resultsTable(progress.records));
    const blob = async () => (await request("GET", "/api/experiment/csv", { id })).blob();
    const csv = { label: "Download CSV", name: "sweep.csv", blob };
    share.show({ command, downloads: [csv, svgDownload("Download figure", "sweep", progress.svg)] });
  }
  return { status, bar, share, show, parts: [figure.element, folder, share.element] };
}

/** @param {HTMLElement} root */
export async function mount(root) {
  const { schemes } = await registry();
  const form = labForm("experiment", example);
  const results = resultsView();
  const error = el("p", { class: "error", role: "alert", id: "experiment-error" });
  const startButton = el("button", { class: "primary", id: "experiment-start" }, "Start");
  const stopButton = el("button", { type: "button", id: "experiment-stop", disabled: true, onclick: stop }, "Stop");
  const command = () => commandLine("linklab sweep", { ...sweepSettings(form), csv: "sweep.csv", plot: "sweep.svg" });
  /** @type {number | undefined} */
  let running;
  let starting = false;

  /** @type {(thrown: {message: string, control?: string | null}) => void} */
  function complain({ message, control }) {
    const name = control && control in levels ? "range" : control;
    error.textContent = form.complain(name, message) ? "" : message;
  }

  /** @type {(id: number, line: string) => Promise<void>} */
  async function watch(id, line) {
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
    starting = true;
    await stop();
    const line = command();
    const started = await post("/api/experiment", sweepSettings(form)).catch(complain);
    starting = false;
    if (!started) return;
    complain({ message: "" });
    form.set("idle", null);
    await watch(started.id, line).catch(complain);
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
  left.append(el("p", { class: "note" }, about), ...controls(form, schemes));
  const top = el("div", { class: "lab-run" }, startButton, stopButton, results.bar, results.status);
  const right = el("div", { class: "card" }, top, error, results.parts);
  fill(root, el("form", { class: "lab", id: "experiment", onsubmit }, left, right));
  results.share.show({ command: command() });
  if (!form.get("idle")) start();
}
