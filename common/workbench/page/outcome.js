// The line that says how a transmission ended.

import { el, fill } from "./dom.js";
import { counted } from "./scene.js";

/** @typedef {import("./scene.js").Scene} Scene */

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
    report.frames_corrected > 0 && `${report.frames_corrected} mended`,
    report.frames_lost > 0 && `${report.frames_lost} rejected or lost`,
    report.frames_undetected > 0 && `${report.frames_undetected} wrong but accepted`,
    `${report.raw_bit_errors} of ${counted(report.raw_bits, "line bit")} wrong`,
    noise,
  ].filter(Boolean);
}

/** @param {import("./api.js").Registry["role"]} role */
export function outcomeBar(role) {
  const summary = el("p", { id: "outcome", class: "card", role: "status" });
  return {
    element: summary,
    /** @param {Scene} scene */
    show(scene) {
      const { origin, report } = scene;
      const [mood, verdict] = report.intact ? ["good", "✓ Intact"] : ["bad", "✗ Damaged"];
      const badge = el("span", { class: `badge ${mood}` }, verdict);
      const caption = el("strong", {}, captions[origin === "simulated" ? role : origin]);
      const isPreview = role === "tx" && origin === "simulated";
      fill(summary, caption, isPreview && el("span", {}, "Expect:"), badge, el("span", {}, facts(report).join(" · ")));
      summary.dataset.origin = origin;
    },
  };
}
