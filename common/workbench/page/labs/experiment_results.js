// What the experiment lab shows of a sweep.

import { fetchFile } from "../shell/api.js";
import { el, fill } from "../shell/dom.js";
import { fold } from "../shell/fields.js";
import { commandLine, figureDownloads, shareBar } from "../shell/share.js";
import { state } from "../shell/state.js";
import { inPageWords, titleOf } from "../shell/words.js";
import { figureBox, table } from "./lab_parts.js";

/** @import { Option } from "../shell/registry.js" */
/** @import { Point, SweepRun } from "./sweep_run.js" */

const schemeColumns = ["modulation", "edc", "line_code", "framing"];

/** @param {number | null} rate */
const rateText = (rate) => (rate === null ? "–" : rate === 0 ? "0" : rate.toExponential(2).replace("-", "−"));

/** @type {(points: Point[], axes: Option[]) => HTMLElement} */
function resultsTable(points, axes) {
  /** @param {string} column */
  const varies = (column) => points.some((point) => point[column] !== points[0][column]);
  const level = axes.find(({ column }) => column === points[0]?.level);
  const schemes = schemeColumns.filter((column, i) => i === 0 || varies(column));
  const others = axes.filter((axis) => axis.group !== "noise" && varies(axis.column) && axis !== level);
  const hasFrameTheory = points.some((point) => point.fer_theory !== null);
  const rows = points.map((point) => [
    [...schemes.map((c) => point[c]), ...others.map(({ name, column }) => `${name} ${point[column]}`)].join(" · "),
    point[point.level],
    point.bits.toLocaleString("en"),
    point.ber > 0 ? rateText(point.ber) : `< ${rateText(point.ber_high)}`,
    `${rateText(point.ber_low)} to ${rateText(point.ber_high)}`,
    rateText(point.ber_theory),
    rateText(point.fer),
    ...(hasFrameTheory ? [rateText(point.fer_theory)] : []),
  ]);
  const rates = ["Bit error rate", "95% interval", "Theory", "Frame error rate"];
  if (hasFrameTheory) rates.push("Its theory");
  return table("Points", ["Link", level ? titleOf(level) : "Level", "Bits", ...rates], rows);
}

/** @type {(run: SweepRun | undefined, labels: Record<string, string>) => string} */
function statusText(run, labels) {
  if (run?.error) return `⚠ ${inPageWords(run.error.message, labels)}${run.isActive ? " Trying again…" : ""}`;
  if (!run?.progress) return run ? "Starting…" : "Choose links and a range, and start.";
  const { running, ending, finished, points, warnings } = run.progress;
  const words = `${running ? "Running." : ending || "Done."} ${finished} of ${points} points are finished.`;
  return [words, ...warnings.map((warning) => inPageWords(warning, labels))].join(" ⚠ ");
}

/** @param {Option[]} axes @param {Record<string, string>} labels the controls', by their flags' names */
export function resultsView(axes, labels) {
  const status = el("span", { id: "experiment-status" });
  const bar = el("progress", { value: 0, max: 1, "aria-label": "Progress of the sweep" });
  const staleWords = "The controls have changed, and this is still the earlier sweep. Press Start to run the new one.";
  const stale = el("p", { id: "experiment-stale", class: "badge", role: "status" }, staleWords);
  const figure = figureBox("Error rate curves");
  const numbers = el("div");
  const folder = fold("numbers", () => false, el("summary", {}, "The numbers"), numbers);
  const share = shareBar();
  const answer = el("div", { id: "experiment-answer" }, figure.element, folder.element, share.element);
  state.watch(folder.update);
  let version = "";

  /** @param {SweepRun | undefined} run @param {boolean} isStale */
  function show(run, isStale) {
    const progress = run?.progress;
    fill(status, statusText(run, labels));
    bar.value = progress ? (progress.finished + progress.share_of_point) / progress.points : 0;
    stale.hidden = !run || !isStale;
    answer.hidden = !progress;
    answer.dataset.status = run?.error ? "failed" : isStale ? "stale" : "fresh";
    figure.show(progress?.svg);
    // Making the rest anew at every poll would take the selection from the user.
    const now = [run?.id, progress?.finished, progress?.running].join();
    if (!run || !progress || now === version) return;
    version = now;
    fill(numbers, resultsTable(progress.records, axes));
    const csv = {
      label: "Download CSV",
      name: "sweep.csv",
      blob: () => fetchFile("GET", "/api/experiment/csv", { id: run.id }),
    };
    const figures = figureDownloads("sweep", (format) =>
      fetchFile("GET", "/api/experiment/figure", { id: run.id, format }),
    );
    share.show(commandLine("linklab sweep", { ...run.settings, csv: "sweep.csv", plot: "sweep.svg" }), [
      csv,
      ...figures,
    ]);
  }
  return { status, bar, show, parts: [stale, answer] };
}
