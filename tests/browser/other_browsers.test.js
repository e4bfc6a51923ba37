// The main jobs in Firefox and WebKit. Playwright drives only its own builds of those, so these go through WebDriver.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { test } from "node:test";
import { Builder, By, error, Key } from "selenium-webdriver";
import { findFreePort } from "selenium-webdriver/net/portprober.js";
import { findProgram, linkTo, patience, serve, startBothEnds, until } from "./support.js";

const browsers = {
  Firefox: {
    needs: [findProgram("geckodriver"), findProgram("firefox-esr", "firefox")],
    command: ([driver], port) => [driver, "--host", "127.0.0.1", "--port", port],
    capabilities: ([, binary]) => ({ browserName: "firefox", "moz:firefoxOptions": { binary, args: ["-headless"] } }),
  },
  WebKit: {
    needs: [findProgram("WebKitWebDriver"), findProgram("xvfb-run")],
    command: ([driver, display], port) => [display, "--auto-servernum", driver, "--host=127.0.0.1", `--port=${port}`],
    capabilities: () => ({ browserName: "MiniBrowser" }),
  },
};

/** Starts a browser at `address`. `stop` ends it and its driver, whatever state they are in. */
async function launch({ needs, command, capabilities }, address) {
  const port = String(await findFreePort("127.0.0.1"));
  const [program, ...args] = command(needs, port);
  const folder = mkdtempSync(path.join(tmpdir(), "linklab-browser-"));
  // In a group of its own, so that the browser and the display stop with it. WebKit would give the C locale as the
  // user's language, which uPlot refuses.
  const child = spawn(program, args, {
    stdio: "ignore",
    detached: true,
    env: { ...process.env, LC_ALL: "en_US.UTF-8", TMPDIR: folder },
  });
  const closed = once(child, "close");
  async function stop() {
    process.kill(-child.pid, "SIGTERM");
    await closed;
    rmSync(folder, { recursive: true, force: true, maxRetries: 10 });
  }
  try {
    await until(() => fetch(`http://127.0.0.1:${port}/status`).catch(() => false), "the driver");
    const driver = await new Builder()
      .usingServer(`http://127.0.0.1:${port}`)
      .withCapabilities({ ...capabilities(needs), timeouts: { pageLoad: patience } })
      .build();
    await driver.manage().window().setRect({ width: 1280, height: 1000 });
    await driver.get(address);
    return { driver, stop };
  } catch (fault) {
    await stop();
    throw fault;
  }
}

// Now and then WebKit's driver never ends a navigation, and takes no other after it. So each visit has a new browser,
// and one whose page does not load is replaced once.
async function visit(t, browser, address) {
  const { driver, stop } = await launch(browser, address).catch((fault) => {
    if (!(fault instanceof error.TimeoutError)) throw fault;
    t.diagnostic(`${address} did not load in time, so another browser tries`);
    return launch(browser, address);
  });
  t.after(stop);
  await driver.executeScript(() => {
    window.faults = [];
    for (const kind of ["error", "unhandledrejection", "securitypolicyviolation"])
      addEventListener(kind, (event) => window.faults.push(String(event.message ?? event.reason ?? kind)));
  });
  const find = (selector) => until(async () => (await driver.findElements(By.css(selector)))[0], selector);
  const textOf = (selector) =>
    driver.executeScript((one) => [...document.querySelectorAll(one)].map((e) => e.textContent).join(), selector);
  return {
    driver,
    sees: (selector, pattern) => until(async () => pattern.test(await textOf(selector)), `${pattern} in ${selector}`),
    click: async (selector) => (await find(selector)).click(),
    async type(selector, ...keys) {
      const input = await find(selector);
      await driver.executeScript((one) => one.select(), input);
      await input.sendKeys(...keys);
    },
    sawNoFault: async () => assert.deepEqual(await driver.executeScript(() => window.faults), []),
  };
}

for (const [name, browser] of Object.entries(browsers)) {
  const skip = !browser.needs.every(Boolean) && !process.env.CI && "`scripts/test-browser` installs it and its driver";
  test(name, { skip }, async (t) => {
    const server = await serve(t);

    await t.test("a flipped bit is followed, its samples are drawn, and the link restores that", async (inner) => {
      const settings = { text: "Hi", framing: "hdlc", edc: "crc8+hamming74", sigma: 0 };
      const user = await visit(inner, browser, linkTo(server, settings));
      await user.click("[data-layer=message][data-cells=bits] [data-at='9']");
      await user.sees("[data-step=syndrome]", /mended/);
      await user.click("[data-side=rx] [data-errors] li button");
      await user.sees("[data-physical=rx][data-status=fresh]", /of \d+ symbols/);
      await user.sawNoFault();
      await until(async () => /physical\.zoom/.test(await user.driver.getCurrentUrl()));
      const other = await visit(inner, browser, await user.driver.getCurrentUrl());
      await other.sees("[data-step=syndrome]", /mended/);
      await until(() => other.driver.executeScript(() => document.querySelector("[data-plot=samples]")?.dataset.lit));
      await other.sawNoFault();
    });

    await t.test("both labs answer", async (inner) => {
      const user = await visit(inner, browser, linkTo(server, { "page.tab": "line-lab", "experiment.range": "2,4" }));
      await user.type("#line-lab-bits", "10001");
      await user.sees("#line-lab td", /\+000-/);
      await user.click("[data-tab=experiment-lab]");
      await user.sees("#experiment-status", /Done. 8 of 8/);
      await user.sees("#experiment svg", /exact theory/);
      await user.sawNoFault();
    });

    await t.test("a message goes from one window to the other", async (inner) => {
      const { receiver, transmitter } = await startBothEnds(inner);
      const sender = await visit(inner, browser, linkTo(transmitter, { text: "", sigma: 0 }));
      await sender.sees("#presence", /is connected/);
      await sender.type("#control-text", "Across", Key.ENTER);
      await sender.sees("#outcome[data-origin=sent]", /Intact/);
      await sender.sawNoFault();
      const reader = await visit(inner, browser, receiver.url);
      await reader.sees("[data-message=rx]", /^Across$/);
      await reader.sawNoFault();
    });
  });
}
