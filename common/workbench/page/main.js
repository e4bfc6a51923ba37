import { registry } from "./shell/api.js";
import { bench } from "./shell/bench.js";
import { el } from "./shell/dom.js";
import { receiverWindow, transmitterWindow } from "./shell/live.js";
import { tabs } from "./shell/tabs.js";
import { themePicker } from "./shell/theme.js";

/** @typedef {{name: string, title: string, mount: (root: HTMLElement) => Promise<unknown>}} Page */

/** @type {(name: string, title: string, file: string) => Page} A lab is loaded when it is first opened. */
const lab = (name, title, file) => ({ name, title, mount: async (root) => (await import(file)).mount(root) });

/** @param {import("./shell/api.js").Registry} known */
function wholeWorkbench(known) {
  /** @type {Page[]} */
  const pages = [
    { name: "ends", title: "Both ends", mount: async (root) => root.append(bench(known, null).element) },
    lab("line-lab", "Line-code lab", "./labs/line_lab.js"),
    lab("experiment-lab", "Experiment lab", "./labs/experiment_lab.js"),
  ];
  const waiting = new Map(pages.map((page) => [page.name, page]));
  const { list, panels } = tabs("page.tab", "Workbench", pages, (name, panel) => {
    waiting.get(name)?.mount(panel);
    waiting.delete(name);
  });
  return { header: list, main: panels };
}

const layouts = {
  serve: { title: "workbench", make: wholeWorkbench },
  tx: { title: "transmitter", make: transmitterWindow },
  rx: { title: "receiver", make: receiverWindow },
};

const theme = themePicker();
registry().then(
  (known) => {
    const { title, make } = layouts[known.role];
    const { header, main } = make(known);
    const name = el("h1", {}, el("img", { src: "/icon.svg", alt: "" }), "linklab ", el("span", {}, title));
    document.title = `linklab ${title}`;
    document.body.append(el("header", { class: "masthead" }, name, header, theme), el("main", {}, main));
  },
  (error) => document.body.append(el("p", { class: "error card" }, error.message)),
);
