import assert from "node:assert/strict";
import { before, test } from "node:test";
import { open, screenshots, start, until } from "./support.js";

let server;
before(async () => (server = await start(null, "linklab", "serve", "--listen", "127.0.0.1:0")));

const visit = (t, settings) =>
  open(t, `${server.url}#${new URLSearchParams({ text: "Hi~", sigma: 0, seed: 1, ...settings })}`);
const links = { "tx.tab": "link", "rx.tab": "link" };
const row = (page, layer, cells = "bits") => page.locator(`[data-layer=${layer}][data-cells=${cells}] .cells:visible`);
const cell = (page, layer, at, cells) => row(page, layer, cells).locator(`[data-at="${at}"]`);
const lit = (page, layer, cells) =>
  row(page, layer, cells)
    .locator(".lit")
    .evaluateAll((all) => all.map((one) => Number(one.dataset.at)));
const says = (page, step, text) => page.locator(`#trail [data-step=${step}]`, { hasText: text }).waitFor();
const from = (first, count) => Array.from({ length: count }, (_, i) => first + i);

test("a soft decoder that gets only hard bits is named", async (t) => {
  const page = await visit(t, { edc: "conv+rs" });
  await page.locator("#outcome", { hasText: "conv gets only hard bits from rs" }).waitFor();
  assert.doesNotMatch(await (await visit(t, { edc: "rs+conv" })).locator("#outcome").innerText(), /hard bits/);
});

test("a character lights its counterparts, and a flipped bit is corrected", async (t) => {
  const page = await visit(t, { edc: "crc8+hamming74", "line-code": "manchester", "rx.tab": "link" });
  // Behind the flag, "i" is the frame's third byte: two codewords of 8 bits, and two chips for each of those.
  await cell(page, "message", 1, "characters").hover();
  assert.deepEqual(await lit(page, "message"), from(8, 8));
  assert.deepEqual(await lit(page, "line_bits"), from(32, 16));
  assert.deepEqual(await lit(page, "soft_chips"), from(64, 32));
  assert.deepEqual(await lit(page, "corrected"), from(16, 8));
  await says(page, "delivered-character", "“i”");

  await cell(page, "message", 9).click();
  await says(page, "syndrome", "syndrome 101: flip position 5 (d2)");
  await says(page, "verdict", "corrected");
  assert.deepEqual(await lit(page, "damaged_bits"), [37]);
  await screenshots(page, "follow-corrected");

  await cell(page, "message", 9).click();
  await says(page, "verdict", "✓ ok");
});

test("by keyboard, a flip fails the check, and a flipped flag loses the frame", async (t) => {
  const page = await visit(t, { edc: "crc32", ...links });
  await row(page, "framed").focus();
  for (const key of ["ArrowDown", "ArrowRight"]) await page.keyboard.press(key);
  assert.deepEqual(await lit(page, "chips"), [9]);
  await page.keyboard.press("Enter");
  await says(page, "verdict", "the check does not match");
  await says(page, "delivered-character", "lost");
  await screenshots(page, "follow-rejected");

  for (const key of ["Enter", "Home", "Enter"]) await page.keyboard.press(key);
  await says(page, "verdict", "flag");
  await until(() => new URLSearchParams(new URL(page.url()).hash.slice(1)).get("flip") === "0");
});

test("a damaged burst is found, and its error leads to the samples", async (t) => {
  const page = await visit(t, {
    text: "<b>a long way</b> ".repeat(8),
    "max-payload": 8,
    edc: "crc32",
    sigma: 1.4,
    modulation: "ask",
  });
  await page.getByRole("button", { name: "Next damaged" }).click();
  await until(() => /view\.burst=/.test(page.url()));
  await screenshots(page, "follow-bursts");
  await page.setViewportSize({ width: 1280, height: 720 });
  await page.click("[data-side=rx] [data-tab=link]");
  await page.locator("[data-errors]:visible li button", { hasText: "misread" }).first().click();
  await page.locator("[data-panel=physical]:visible").waitFor();
  await says(page, "soft_chips", "1 wrong");
  await page.locator("[data-physical=rx][data-scene]").waitFor();
  await until(async () => {
    const { y, height } = await page.locator("[data-physical=rx] [data-plot=samples]").boundingBox();
    return y >= 0 && y + height <= (await page.locator("#trail").boundingBox()).y + 1;
  });
});
