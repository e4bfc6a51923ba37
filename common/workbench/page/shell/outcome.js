// The line that says how a transmission ended.

import { badge, el, fill } from "./dom.js";
import { counted } from "../layers/scene.js";

/** @import { Scene } from "../layers/scene.js" */

const captions = {
  serve: "",
  tx: "Preview: not sent yet.",
  rx: "Worked out from the controls: this did not come over the link.",
  sent: "Sent. This is the receiver's report.",
  received: "Received. Change a control to replay it differently.",
};

/** @param {Scene["report"]} report */
function facts(report) {
  const noise = report.ebn0_db === null ? "no noise" : `Eb/N0 ${report.ebn0_db.toFixed(1)} dB`;
  return [
    `${counted(report.frames_sent, "frame")} sent`,
    report.frames_corrected > 0 && `${counted(report.frames_corrected, "frame")} corrected`,
    report.frames_lost > 0 && `${report.frames_lost} rejected or lost`,
    report.frames_undetected > 0 && `${report.frames_undetected} wrong but accepted`,
    `${report.raw_bit_errors} of ${counted(report.raw_bits, "line bit")} wrong`,
    noise,
  ].filter(Boolean);
}

/** @param {Record<string, string>} settings */
function flipFacts(settings) {
  const kinds = [
    ["flip", "bit", "flipped"],
    ["flip-chips", "chip", "flipped"],
    ["drop-chips", "chip", "dropped"],
  ];
  return kinds
    .filter(([name]) => settings[name])
    .map(([name, noun, verb]) => `${counted(settings[name].split(",").length, noun)} ${verb} by hand`);
}

/** @param {import("./api.js").Registry["role"]} role */
export function outcomeBar(role) {
  const summary = el("p", { id: "outcome", class: "card", role: "status" });
  return {
    element: summary,
    /** @param {Scene} scene @param {Record<string, string>} settings */
    show(scene, settings) {
      const { origin, report } = scene;
      const verdict = badge(report.intact, report.intact ? "✓ Intact" : "✗ Damaged");
      const caption = el("strong", {}, captions[origin === "simulated" ? role : origin]);
      const isPreview = role === "tx" && origin === "simulated";
      const warnings = scene.warnings.map((text) => `⚠ ${text}`);
      const words = [...facts(report), ...flipFacts(settings), ...warnings].join(" · ");
      fill(summary, caption, isPreview && el("span", {}, "Expect:"), verdict, el("span", {}, words));
      summary.dataset.origin = origin;
    },
  };
}
