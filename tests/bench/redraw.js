// Times the workbench's page under `linklab serve`, and prints a line for groups/workbench.py about each case.

import { test } from "node:test";
import { open, start } from "../browser/support.js";

/** Runs in the page. Gives the time from each change to the frame that shows its last reply, and the gaps between
 * frames while the noise changes at every frame, as it does under a moving slider. */
async function timeChanges(text) {
  const { state } = await import("/shell/state.js");
  const frame = () => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
  let [asked, answered] = [0, 0];
  const [plainFetch, plainJson] = [window.fetch, Response.prototype.json];
  window.fetch = (...given) => (++asked, plainFetch(...given));
  Response.prototype.json = function () {
    if (!this.ok) throw new Error(`${this.url} answered ${this.status}`);
    return plainJson.call(this).finally(() => ++answered);
  };
  async function redraw(changes) {
    const [began, before] = [performance.now(), asked];
    state.set(changes);
    do await frame();
    while (asked === before || answered < asked);
    return performance.now() - began;
  }

  await redraw({ text });
  const [redraws, gaps] = [[], []];
  for (let n = 0; n < 15; ++n) redraws.push(await redraw({ ebn0: 9 + n / 10 }));
  for (let n = 0; n < 90; ++n) {
    const began = performance.now();
    state.set({ ebn0: 11 + n / 100 });
    await frame();
    gaps.push(performance.now() - began);
  }
  return { redraws, gaps };
}

for (const tab of ["application", "link", "physical"]) {
  for (const kib of [1, 64]) {
    test(`${tab} ${kib}`, async (t) => {
      const server = await start(t, "linklab", "serve", "--listen", "127.0.0.1:0");
      const settings = { text: "a", edc: "crc32+hamming74", ebn0: 12, seed: 1, "tx.tab": tab, "rx.tab": tab };
      const page = await open(t, `${server.url}#${new URLSearchParams(settings)}`);
      await page.getByRole("tab", { name: tab, selected: true }).first().waitFor();
      await page.waitForTimeout(500);
      const text = "Every layer of the link, redrawn as a control moves. ".repeat(20 * kib).slice(0, 1024 * kib);
      console.log(`timed ${JSON.stringify({ tab, kib, ...(await page.evaluate(timeChanges, text)) })}`);
    });
  }
}
