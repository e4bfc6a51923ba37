// The ARQ lab: two stations on a line, in time. The server runs the exchange, and the page plays it back.

import { fetchFile, post } from "../shell/api.js";
import { badge, el, fill } from "../shell/dom.js";
import { refusalBanner } from "../shell/fields.js";
import { Query } from "../shell/query.js";
import { commandLine, figureDownloads, shareBar } from "../shell/share.js";
import { isSetting, state } from "../shell/state.js";
import { inPageWords } from "../shell/words.js";
import { arqControls } from "./arq_controls.js";
import { sequenceDiagram } from "./arq_diagram.js";
import { player } from "./arq_player.js";

/**
 * @typedef {object} Trip One transmission. Times are in seconds.
 * @property {"data" | "ack" | "nak"} kind
 * @property {string} label
 * @property {number} transmission its place in its own direction
 * @property {"arrive" | "lost" | "rejected"} outcome
 * @property {number} start
 * @property {number} seconds its line time
 * @property {number} end
 * @property {Record<string, string>} [replay] for one that was rejected, the settings that show it alone
 *
 * @typedef {object} Moment One event, in words.
 * @property {number} time
 * @property {"sender" | "receiver"} station
 * @property {string} event
 * @property {Trip["kind"]} kind
 * @property {number | null} frame
 * @property {number} window_start at that station, afterwards
 * @property {number[]} held the frames that wait at the receiver
 * @property {string} words
 *
 * @typedef {object} Exchange The reply of /api/arq, which also has the fields of a report.
 * @property {boolean} intact
 * @property {boolean} gave_up
 * @property {number} frames_sent
 * @property {number} [window]
 * @property {number} receiver_window
 * @property {string[]} words
 * @property {string[]} warnings
 * @property {boolean} is_whole if not, the two lists hold only its start
 * @property {Moment[]} moments
 * @property {Trip[]} trips
 */

const hint =
  "Click a frame or an acknowledgement to lose it, and again to undo that. Click one that noise destroyed to follow " +
  "its wrong bit down to the samples.";

/** Opens the burst alone under "Both ends", at the error that did the harm. @param {Record<string, string>} settings */
async function followDamage(settings) {
  /** @type {import("../layers/scene.js").Scene} */
  const { errors = [] } = await post("/api/scene", settings);
  const spot = (errors.find(({ harmful }) => harmful) ?? errors[0])?.spot;
  const pin = spot && { "view.pin": `${spot.layer}.${spot.begin}.${spot.end}`, "physical.seek": "close" };
  const outdated = state.without((name) => isSetting(name) || /^(view|at|physical)\./.test(name));
  state.advance({ ...outdated, ...settings, ...pin, "rx.tab": "physical", "page.tab": "ends" });
}

/** @param {HTMLElement} root */
export function mountArqLab(root) {
  const controls = arqControls();
  const trouble = refusalBanner("arq-trouble", controls.labels);
  const outcome = el("div", { id: "arq-outcome" });
  const diagram = sequenceDiagram(choose);
  const playback = player(controls.form, diagram.showStep);
  const share = shareBar();
  const answer = el("div", { class: "lab-answer" }, outcome, playback.element, diagram.element, share.element);
  /** @type {Query<Record<string, string>, Exchange>} */
  const query = new Query((settings) => post("/api/arq", settings), draw);
  /** @type {unknown} */
  let drawn;

  /** @param {Trip} trip */
  function choose(trip) {
    if (query.status !== "fresh") return; // the numbers may mean other transmissions by now
    if (trip.replay) followDamage(trip.replay).catch((error) => trouble.show(error));
    else controls.toggleLoss(trip);
  }

  function draw() {
    answer.dataset.status = query.status;
    answer.hidden = !query.answer;
    trouble.show(query.error, query.error?.control);
    if (!query.answer || query.answer === drawn) return;
    const { question, reply } = (drawn = query.answer);
    const [protocol, ...figures] = reply.words;
    const verdict = reply.gave_up ? "The sender gave up" : reply.intact ? "Intact" : "Damaged";
    const notes = [...reply.warnings.map((text) => `⚠ ${inPageWords(text, controls.labels)}`), hint];
    if (!reply.is_whole) notes.push("Only the start of this long exchange is drawn.");
    fill(
      outcome,
      el("p", {}, badge(reply.intact && !reply.gave_up, verdict), " ", el("b", {}, protocol)),
      el("p", {}, figures.join("; ")),
      notes.map((text) => el("p", { class: "note" }, text)),
    );
    diagram.show(reply, controls.isListed);
    playback.show(reply);
    /** @param {string} format */
    const figure = (format) => fetchFile("POST", "/api/arq", { ...question, format });
    share.show(commandLine("linklab run", question), figureDownloads("sequence", figure));
  }

  const results = el("div", { class: "card lab-results" }, answer);
  fill(root, el("div", { class: "lab", id: "arq-lab" }, trouble.element, controls.element, results));
  state.watch(() => query.ask(controls.settings()));
}
