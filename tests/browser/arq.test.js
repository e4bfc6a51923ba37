// The ARQ lab: losing a transmission by a click, playing, and following damage down to the samples.

import assert from "node:assert/strict";
import { test } from "node:test";
import { download, linkOf, linkTo, open, screenshots, sees, serve, setting, settled, shell } from "./support.js";

const server = await serve(null);

async function openLab(t, settings = {}) {
  const named = Object.entries(settings).map(([name, value]) => [`arq.${name}`, value]);
  const link = linkTo(server, { "page.tab": "arq-lab", ...Object.fromEntries(named) });
  const page = await open(t, link, { allow: /status of 400/ });
  await settled(page);
  return page;
}

const framesSent = async (page) =>
  (await page.locator(".trip.data").evaluateAll((all) => all.map((one) => /\d+/.exec(one.ariaLabel)[0]))).join(" ");

async function click(page, trip) {
  await page.locator(`[data-trip=${trip}]`).first().click({ force: true });
  await settled(page);
}

test("a click loses a transmission or brings it back, and the link and the command give the same", async (t) => {
  const page = await openLab(t, { timeout: "1.6" });
  assert.equal(await framesSent(page), "0 1 2 3 4 5 2 3 4 5");
  await screenshots(page, "arq-lab");
  await page.selectOption("#arq-arq", "selective-repeat");
  await settled(page);
  await click(page, "data-2");
  assert.equal(await framesSent(page), "0 1 2 3 4 5");
  await page.press("[data-trip=reply-1]", "Enter");
  await settled(page);
  assert.equal(await framesSent(page), "0 1 2 3 4 1 5");
  assert.equal(await setting(page, "arq.lose-acks"), "1");

  const other = await open(t, await linkOf(page));
  await settled(other);
  assert.equal(await framesSent(other), "0 1 2 3 4 1 5");
  const command = await page.locator("#arq-lab [data-share=command]").innerText();
  assert.equal(JSON.parse(shell(`${command} --json`)).duplicates, 1);
  assert.match(await download(page, "sequence.svg"), /resend frame 1/);
});

test("it steps and plays, and both windows slide", async (t) => {
  const page = await openLab(t, { arq: "selective-repeat", timeout: "1.6", step: 0 });
  const cells = (name, which) => page.locator(`[data-window=${name}] ${which}`).allInnerTexts();
  assert.deepEqual(await cells("sender", ".inside"), ["0", "1", "2", "3"]);
  assert.deepEqual(await cells("sender", "[data-look=waiting]"), ["0"]);
  while (!(await page.innerText("#arq-moment")).includes("keep frame 4")) await page.click("#arq-next");
  assert.deepEqual(await cells("sender", ".inside"), ["2", "3", "4", "5"]);
  assert.deepEqual(await cells("receiver", "[data-look=done]"), ["0", "1"]);
  assert.deepEqual(await cells("receiver", "[data-look=waiting]"), ["3", "4"]);
  await screenshots(page, "arq-step");
  await page.click("#arq-play");
  await sees(page, "#arq-moment", "send ACK 4");
});

test("the current moment stays in view, and a narrow screen shows both stations", async (t) => {
  const page = await openLab(t, { text: "x".repeat(200), step: 120 });
  const boxOf = (selector) => page.locator(selector).last().boundingBox();
  const liesInPane = async (selector) => {
    const [pane, part] = [await boxOf(".arq-diagram"), await boxOf(selector)];
    const within = (axis, size) => part[axis] >= pane[axis] && part[axis] <= pane[axis] + pane[size];
    return { x: within("x", "width"), y: within("y", "height") };
  };
  for (const width of [1400, 360]) {
    await page.setViewportSize({ width, height: 800 });
    await page.click("#arq-next");
    assert.deepEqual(await liesInPane(".now"), { x: true, y: true }, `${width}`);
    assert.ok((await liesInPane(".rail")).x, `${width}`);
  }
});

test("a frame or a reply that noise destroyed opens alone, at its wrong chip", async (t) => {
  for (const kind of ["data", "reply"]) {
    const page = await openLab(t, { ebn0: 7.5, return: "noisy", "lose-frames": "", seed: 3 });
    await page.locator(`.trip.${kind}.rejected`).last().press("Enter");
    await sees(page, "[data-physical=rx][data-status=fresh]", /Next wrong chip \(\d\)/);
    await sees(page, "#trail", /rejected|lost/);
    assert.match(await setting(page, "hex"), kind === "data" ? /^000\d.{8}$/ : /^800\d06$/);
    await page.goBack();
    await sees(page, "#arq-outcome", "go-back-n");
  }
});

test("Back returns to the lab at once, before the address bar's delay has passed", async (t) => {
  const page = await openLab(t, { ebn0: 7.5, "lose-frames": "", seed: 3 });
  await page.evaluate(async () => {
    const { state } = await import("/shell/state.js");
    state.watch((changed) => changed.includes("page.tab") && state.get("page.tab") === "ends" && setTimeout(goBack));
    function goBack() {
      history.back();
      window.wentBack = true;
    }
  });
  await page.locator(".trip.data.rejected").last().press("Enter");
  await page.waitForFunction(() => window.wentBack);
  await sees(page, "#arq-outcome", "go-back-n");
});

test("every protocol runs, and a window that is too large is refused beside its control", async (t) => {
  const page = await openLab(t);
  for (const protocol of await page.locator("#arq-arq option").allInnerTexts()) {
    await page.selectOption("#arq-arq", protocol);
    await settled(page);
    await sees(page, "#arq-outcome", protocol === "none" ? /Damaged no ARQ/ : `Intact ${protocol}`);
  }
  await page.fill("#arq-seq-bits", "2");
  await sees(page, "#arq-arq-error", "window <= 2^seq-bits / 2");
  await page.check("#arq-unsafe");
  await page.fill("#arq-lose-frames", "");
  await page.fill("#arq-lose-acks", "0,1,2,3");
  await sees(page, ".arq-diagram", "deliver frame 0 as 4!");
});
