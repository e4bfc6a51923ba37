import assert from "node:assert/strict";
import { test } from "node:test";
import { linkTo, open, screenshots, serve, settled } from "./support.js";

const server = await serve(null);

test("the receiver's Link tab shows the wrong bits falling with each iteration", async (t) => {
  const text = "Each check tells its bits what the others make of them. ".repeat(5);
  const link = { text, "max-payload": 400, "line-code": "none", modulation: "qpsk", ebn0: 2.2, seed: 1 };
  const tabs = { "tx.tab": "link", "rx.tab": "link" };
  const page = await open(t, linkTo(server, { ...link, ...tabs, edc: "crc32+ldpc" }));
  await settled(page);
  const chart = page.locator(".iterations figure >> visible=true");
  assert.equal(await chart.count(), 1);
  assert.match(await chart.innerText(), /The slowest, bits \d+-\d+: \d\d → .* → 0\./);
  await chart.scrollIntoViewIfNeeded();
  await screenshots(page, "iterations");

  await page.goto(linkTo(server, { ...link, ...tabs, edc: "crc32+conv" }));
  await settled(page);
  assert.equal(await chart.count(), 0);
});
