// The controls of an option that takes schemes, such as --edc crc:width=16+hamming74: a list and parameters for each.

import { el, fill } from "./dom.js";
import { errorSlot, titleOf, valueInput } from "./fields.js";
import { state } from "./state.js";

/** @import { Scheme } from "./api.js" */
/** @typedef {{kind: string, name: string, values: Map<string, string>}} Stage */

const chainedKinds = ["corrector", "line-code"];

/** @type {(a: string, b: string) => boolean} */
const same = (a, b) => a.toLowerCase() === b.toLowerCase();

/** @type {(schemes: Scheme[], name: string) => Scheme | undefined} */
const named = (schemes, name) =>
  schemes.find((scheme) => [scheme.name, ...scheme.aliases].some((one) => same(one, name)));

/** @type {(kind: string) => Stage} */
const noStage = (kind) => ({ kind, name: "none", values: new Map() });

/**
 * The stages of a spec, with at least one of each kind.
 * @param {string} spec
 * @param {Scheme[]} schemes
 */
function readStages(spec, schemes) {
  const kinds = [...new Set(schemes.map((scheme) => scheme.kind))];
  /** @type {string[]} */
  const pieces = [];
  for (const piece of spec.split("+")) {
    const inValue = pieces.at(-1)?.includes("=") && !named(schemes, piece.split(":")[0]);
    pieces.push(inValue ? `${pieces.pop()}+${piece}` : piece);
  }
  const stages = pieces.map((piece) => {
    const [written, ...settings] = piece.trim().split(":");
    const scheme = named(schemes, written);
    const name = scheme?.aliases_differ ? scheme.aliases.find((alias) => same(alias, written)) : scheme?.name;
    const pairs = settings.map((setting) => setting.split("="));
    const values = new Map(pairs.map(([key, ...rest]) => [key.toLowerCase(), rest.length ? rest.join("=") : "true"]));
    return { kind: scheme?.kind ?? kinds[0], name: name ?? written, values };
  });
  return kinds.flatMap((kind) => {
    const ofKind = stages.filter((stage) => stage.kind === kind);
    return ofKind.length > 0 ? ofKind : [noStage(kind)];
  });
}

/** @param {Stage[]} stages */
function writeStages(stages) {
  const used = stages.filter((stage) => stage.name !== "none" || stage.values.size > 0);
  const specs = used.map(({ name, values }) => [name, ...[...values].map((pair) => pair.join("="))].join(":"));
  return specs.join("+") || "none";
}

/** @type {(stage: Stage, schemes: Scheme[]) => HTMLElement[]} A catalogue's entries come last, in a group. */
function optionsFor(stage, schemes) {
  const ofKind = schemes.filter((one) => one.kind === stage.kind);
  const catalogues = ofKind.filter((one) => one.aliases_differ);
  const names = new Set(["none", ...ofKind.filter((one) => !one.aliases_differ).map((one) => one.name)]);
  if (!catalogues.some((one) => one.aliases.includes(stage.name))) names.add(stage.name);
  const option = (/** @type {string} */ value) => el("option", { value, selected: value === stage.name }, value);
  const groups = catalogues.map((one) => el("optgroup", { label: one.name }, one.aliases.map(option)));
  return [...[...names].map(option), ...groups];
}

/**
 * A table's contents travel with each request, under the name that the spec gives.
 * @param {string} id
 * @param {string} name
 */
function tableInput(id, name) {
  const key = `file:${name}`;
  const text = el("textarea", { id, rows: 6, class: "mono", spellcheck: "false" }, state.get(key));
  text.addEventListener("input", () => state.set(key, text.value));
  const chooser = el("input", { type: "file", "aria-label": "Load the table from a file" });
  chooser.addEventListener("change", async () => {
    for (const file of chooser.files ?? []) state.set(key, (text.value = await textOf(file)));
  });
  return [text, chooser];
}

/**
 * The same encodings as on the command line: UTF-16 shows by its mark, or by the zero byte beside a letter.
 * @param {File} file
 */
async function textOf(file) {
  const bytes = new Uint8Array(await file.arrayBuffer());
  const little = (bytes[0] === 0xff && bytes[1] === 0xfe) || bytes[1] === 0;
  const big = (bytes[0] === 0xfe && bytes[1] === 0xff) || bytes[0] === 0;
  return new TextDecoder(little ? "utf-16le" : big ? "utf-16be" : "utf-8").decode(bytes);
}

/**
 * @param {import("./api.js").Option} option
 * @param {Scheme[]} schemes those that it takes
 */
export function schemeField(option, schemes) {
  const body = el("div");
  const described = { "aria-describedby": `error-${option.name}` };
  /** @type {Stage[]} */
  let stages = [];
  let written = "";

  function write() {
    written = writeStages(stages);
    state.set(option.name, written === option.default ? null : written);
  }

  /** @type {(stage: Stage, parameter: import("./api.js").Parameter, id: string) => HTMLElement} */
  function parameterField(stage, { name, type, choices, help, default: fallback }, id) {
    const label = el("label", { for: id, title: help }, name);
    if (type === "file") {
      if (!stage.values.has(name)) stage.values.set(name, `${stage.name}.txt`);
      return el("div", { class: "field wide" }, label, tableInput(id, stage.values.get(name) ?? ""));
    }
    const kind = { isFlag: type === "flag", choices, fallback };
    const { input, show } = valueInput(kind, { ...described, id, title: help }, (value) => {
      if (value === null) stage.values.delete(name);
      else stage.values.set(name, value);
      write();
    });
    show(stage.values.get(name));
    return el("div", { class: "field" }, label, input);
  }

  /** @type {(stage: Stage, name: string) => void} */
  function choose(stage, name) {
    const scheme = named(schemes, name);
    const tables = Object.entries(scheme?.files ?? {}).filter(([file]) => state.get(`file:${file}`) === undefined);
    state.set(Object.fromEntries(tables.map(([file, contents]) => [`file:${file}`, contents])));
    const example = readStages(scheme?.example ?? name, schemes).find((one) => one.name === name);
    Object.assign(stage, { name, values: example?.values ?? new Map() });
    render();
    write();
  }

  /** @param {Stage} stage */
  function stageFields(stage) {
    const siblings = stages.filter((one) => one.kind === stage.kind);
    const place = siblings.indexOf(stage);
    const id = `control-${stage.kind}${place > 0 ? `-${place + 1}` : ""}`;
    const scheme = named(schemes, stage.name);
    const list = el("select", { ...described, id }, optionsFor(stage, schemes));
    list.addEventListener("change", () => choose(stage, list.value));

    function chain() {
      stages.splice(stages.indexOf(stage) + 1, 0, noStage(stage.kind));
      render(`control-${stage.kind}-${place + 2}`);
    }
    const mayChain = chainedKinds.includes(stage.kind) && stage === siblings.at(-1);
    const open = stage.values.size > 0 || scheme?.parameters.some((parameter) => parameter.type === "file");
    const details =
      scheme &&
      el(
        "details",
        { class: "parameters", open },
        el("summary", {}, scheme.parameters.map((parameter) => parameter.name).join(", ") || "about"),
        el("p", { class: "note" }, scheme.summary),
        scheme.parameters.map((parameter) => parameterField(stage, parameter, `${id}-${parameter.name}`)),
        mayChain && el("button", { type: "button", onclick: chain }, `Add another ${stage.kind.replace("-", " ")}`),
      );
    const label = el("label", { for: id }, place > 0 ? "then" : titleOf({ name: stage.kind }));
    return [el("div", { class: "field" }, label, list), details];
  }

  function render(focusId = body.contains(document.activeElement) ? document.activeElement?.id : undefined) {
    fill(body, stages.flatMap(stageFields));
    if (focusId) document.getElementById(focusId)?.focus();
  }

  /** @param {string[]} changed */
  function follow(changed) {
    const spec = state.get(option.name) ?? option.default;
    const newTable = changed.some((name) => name.startsWith("file:")) && !body.contains(document.activeElement);
    if (spec === written && !newTable) return;
    stages = readStages((written = spec), schemes);
    render();
  }
  state.subscribe(follow);
  follow([]);
  return el("div", {}, body, errorSlot(option.name));
}
