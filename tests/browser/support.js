// Starts our programs and a headless Chromium for a test file, and stops them after it.
//
//   test("...", async (t) => {
//     const server = await start(t, "linklab", "serve", "--listen", "127.0.0.1:0");
//     const page = await open(t, server.url);
//   });
//
// LINKLAB_BIN is the programs' folder, CHROMIUM the browser, and LINKLAB_SCREENSHOTS a folder for screenshots.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import { after } from "node:test";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";

export const patience = 30_000;

export const bin = process.env.LINKLAB_BIN ?? fileURLToPath(new URL("../../build/bin", import.meta.url));

/** Runs a shell command line with our programs on the PATH, and returns what it printed. */
export function shell(command, options = {}) {
  const env = { ...process.env, PATH: bin + path.delimiter + process.env.PATH };
  return execFileSync("sh", ["-c", command], { encoding: "utf8", timeout: patience, env, ...options });
}

/** Polls until `check` gives something true, and returns that. */
export async function until(check, what = String(check)) {
  for (const deadline = Date.now() + patience; Date.now() < deadline; ) {
    const found = await check();
    if (found) return found;
    await new Promise((resolve) => setTimeout(resolve, 25));
  }
  assert.fail(`gave up waiting for ${what}`);
}

const running = new Set();

/**
 * Starts a program, and waits until it has logged its page's address. It is stopped after the test `t`, or after the
 * file if `t` is null. `logged(pattern)` waits for a match in its output, and `stop()` gives its exit code or signal.
 */
export async function start(t, program, ...args) {
  const child = spawn(path.join(bin, program), args, { stdio: ["pipe", "pipe", "pipe"] });
  await once(child, "spawn");
  let output = "";
  let ended = false;
  for (const stream of [child.stdout, child.stderr]) stream.setEncoding("utf8").on("data", (text) => (output += text));
  const closed = once(child, "close").finally(() => (ended = true));

  async function stop() {
    running.delete(stop);
    child.kill("SIGTERM");
    const timer = setTimeout(() => child.kill("SIGKILL"), patience);
    const [code, signal] = await closed;
    clearTimeout(timer);
    assert.notEqual(signal, "SIGKILL", `${program} did not stop when asked`);
    return code ?? signal;
  }
  running.add(stop);
  t?.after(stop);

  const logged = (pattern) =>
    until(() => output.match(pattern) ?? (ended && assert.fail(`${program} ended:\n${output}`)), String(pattern));
  const [, url] = await logged(/open (http:\/\/\S+\/)/);
  return { url, child, logged, stop, output: () => output };
}

export const serve = (t, address = "127.0.0.1:0") => start(t, "linklab", "serve", "--listen", address);

/** A receiver and a transmitter, each with a window. The flags and `address` are the receiver's. */
export async function startBothEnds(t, ...flags) {
  const anyPort = "127.0.0.1:0";
  const receiver = await start(t, "linklab-rx", "--quiet", "--listen", anyPort, "--web", anyPort, ...flags);
  const [, address] = await receiver.logged(/listening on (\S+)/);
  return { receiver, address, transmitter: await start(t, "linklab-tx", "--connect", address, "--web", anyPort) };
}

/** The path of the first of these programs that is on the PATH. */
export function findProgram(...names) {
  const folders = (process.env.PATH ?? "").split(path.delimiter);
  return names.flatMap((name) => folders.map((folder) => path.join(folder, name))).find(existsSync);
}

function findChromium() {
  const found = process.env.CHROMIUM ?? findProgram("chromium", "chromium-browser", "google-chrome");
  return found ?? assert.fail("found no Chromium: run `scripts/setup browser`, or set CHROMIUM to its path");
}

let browser;

after(async () => {
  await (await browser)?.close();
  await Promise.all([...running].map((stop) => stop()));
});

/**
 * Opens a page, which is closed after the test. A script error, a console error or a breach of the content security
 * policy fails the test, unless it matches `allow`: a test of bad input allows /status of 400/.
 */
export async function open(t, url, { width = 1400, height = 900, dark = false, allow = null } = {}) {
  browser ??= chromium.launch({ executablePath: findChromium(), args: ["--disable-gpu", "--disable-quic"] });
  const context = await (await browser).newContext({
    viewport: { width, height },
    colorScheme: dark ? "dark" : "light",
    permissions: ["clipboard-read", "clipboard-write"],
  });
  context.setDefaultTimeout(patience);
  await context.addInitScript(() =>
    addEventListener("securitypolicyviolation", (e) => console.error(`CSP: ${e.violatedDirective} ${e.blockedURI}`)),
  );

  const page = await context.newPage();
  const faults = [];
  // A program may be stopped before its page is closed, and that is no fault of the page.
  const note = (text) => allow?.test(text) || /net::ERR_(CONNECTION|INCOMPLETE|EMPTY)/.test(text) || faults.push(text);
  page.on("pageerror", (error) => note(error.stack ?? error.message));
  page.on("console", (message) => message.type() === "error" && note(`${message.text()} ${message.location().url}`));
  t.after(async () => {
    await context.close();
    assert.deepEqual(faults, [], "the page reported errors");
  });
  await page.goto(url);
  return page;
}

export const linkTo = (server, state) => `${server.url}#${new URLSearchParams(state)}`;

export const sees = (page, selector, hasText) =>
  page.locator(`${selector} >> visible=true`).filter({ hasText }).first().waitFor();

/** Waits until, for a few frames on end, nothing in sight waits for the server. A view hides until its first answer. */
export const settled = (page) =>
  page.evaluate(async (deadline) => {
    const isBusy = () =>
      !document.querySelector("main") ||
      [...document.querySelectorAll("[data-status=pending], [data-status=late]")].some((one) =>
        one.parentElement.checkVisibility(),
      ) ||
      /^(Starting|Running)/.test(document.querySelector("#experiment-status")?.textContent);
    for (let quiet = 0; quiet < 3; quiet = isBusy() ? 0 : quiet + 1) {
      if (Date.now() > deadline) throw new Error("the page did not settle");
      await new Promise(requestAnimationFrame);
    }
  }, Date.now() + patience);

/** The link that holds the state as it is now. The address bar follows a little later. */
export const linkOf = (page) => page.evaluate(async () => (await import("/shell/state.js")).state.link());

/** Pastes a link into an open tab. */
export async function paste(page, link) {
  await page.evaluate((address) => {
    history.replaceState(null, "", "#before");
    location.href = address;
    return new Promise((resolve) => addEventListener("hashchange", () => resolve(), { once: true }));
  }, link);
  await settled(page);
}

export const setting = async (page, name) => new URLSearchParams(new URL(await linkOf(page)).hash.slice(1)).get(name);

/** Presses a download's button, and gives the file. */
export async function download(page, name) {
  const button = page.locator(`[data-file="${name}"] >> visible=true`);
  const [file] = await Promise.all([page.waitForEvent("download"), button.click()]);
  return readFileSync(await file.path(), "utf8");
}

/** Where LINKLAB_SCREENSHOTS is set, saves the page there at three widths, light and dark. */
export async function screenshots(page, name) {
  const folder = process.env.LINKLAB_SCREENSHOTS;
  if (!folder) return;
  const before = page.viewportSize();
  for (const width of [360, 1024, 1920]) {
    await page.setViewportSize({ width, height: 900 });
    for (const colorScheme of ["dark", "light"]) {
      await page.emulateMedia({ colorScheme });
      await page.waitForTimeout(300);
      await page.screenshot({ path: path.join(folder, `${name}-${width}-${colorScheme}.png`), fullPage: true });
    }
  }
  await page.setViewportSize(before);
}
