// One end of the link: three tabs, and a bar to share them.

import { url } from "./api.js";
import * as application from "../layers/application.js";
import { el } from "./dom.js";
import * as link from "../layers/link.js";
import * as physical from "../signal/physical.js";
import { commandLine, shareBar } from "./share.js";
import { tabs } from "./tabs.js";

/** @import { Scene } from "../layers/scene.js" */

const layers = [
  { name: "application", title: "Application", module: application },
  { name: "link", title: "Link", module: link },
  { name: "physical", title: "Physical", module: physical },
];

/**
 * @param {Scene} scene
 * @param {string} side
 * @param {string} program
 * @param {Record<string, string>} used the settings that made the scene
 */
function shared(scene, side, program, used) {
  const settings = Object.entries(used);
  const given = settings.filter(([name, value]) => value !== "" || name === "text");
  const figures = ["svg", "png", "pdf"].map((format) => ({
    label: format === "svg" ? "Figure: SVG" : format.toUpperCase(),
    href: url("/api/figure", { id: scene.id, burst: scene.burst, side, format }),
  }));
  const tables = settings
    .filter(([key]) => key.startsWith("file:") && settings.some(([, spec]) => spec.includes(`=${key.slice(5)}`)))
    .map(([key, text]) => ({ label: key.slice(5), name: key.slice(5), blob: async () => new Blob([text]) }));
  const seed = used.seed ?? String(scene.report.seed);
  const command = commandLine(program, { ...Object.fromEntries(given), seed });
  return { command, downloads: [...figures, ...tables] };
}

/**
 * @param {import("../layers/scene.js").Side} side
 * @param {import("../layers/follow.js").Follow} follow
 * @param {string} program how the equivalent command line begins
 */
export function endWindow(side, follow, program) {
  const title = side === "tx" ? "Transmitter" : "Receiver";
  const share = shareBar();
  /** @type {Map<string, {view: {show(scene: Scene): unknown}, drawn?: Scene}>} */
  const mounted = new Map();
  let open = "";
  /** @type {Scene | undefined} */
  let scene;

  function draw() {
    const tab = mounted.get(open);
    if (tab && scene && tab.drawn !== scene) tab.view.show((tab.drawn = scene));
  }

  const { list, panels } = tabs(`${side}.tab`, `${title}'s layers`, layers, (name, panel) => {
    const { module } = layers.find((layer) => layer.name === name) ?? layers[0];
    if (!mounted.has(name)) mounted.set(name, { view: module.mount(panel, { side, follow }) });
    open = name;
    draw();
  });

  const header = el("header", {}, el("h2", {}, title), list);
  const attributes = { class: "window card", "data-side": side, "aria-label": title };
  return {
    element: el("section", attributes, header, panels, share.element),
    /** @param {Scene} next @param {Record<string, string>} settings */
    show(next, settings) {
      scene = next;
      share.show(shared(scene, side, program, settings));
      draw();
    },
  };
}
