// Opens a report in headless Chromium. SHOPSIM and CHROMIUM name the two programs.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const NASTY = "</script><img src=x>";
const SCENARIO = `
name: R&D <b>
stages: [{name: "a<i>", setup: {change: 1}}, {name: b, buffer: 0, closed: [[12, 13]]}]
jobs:
  - {id: "${NASTY}", times: [[4, 6], 5], due: 9}
  - {id: second, times: [2, [6, 8]], due: 40}
policies: [listed, johnson]
`;

test("the report is quiet, and its schedules answer to hover and zoom", async (context) => {
  const folder = mkdtempSync(join(tmpdir(), "shopsim-"));
  writeFileSync(join(folder, "shop.yaml"), SCENARIO);
  execFileSync(process.env.SHOPSIM ?? "shopsim", ["run", join(folder, "shop.yaml"), "--out", folder]);
  const browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium" });
  context.after(() => browser.close().then(() => rmSync(folder, { recursive: true })));
  const page = await browser.newPage({ offline: true });
  const [address, complaints, requests] = [pathToFileURL(join(folder, "report.html")).href, [], []];
  page.on("console", (message) => complaints.push(message.text()));
  page.on("pageerror", (error) => complaints.push(error.message));
  page.on("request", (request) => requests.push(request.url()));
  await page.goto(address);
  assert.equal(await page.textContent("h1"), "R&D <b>");
  assert.equal(await page.locator("img, b, i").count(), 0);

  const bar = page.locator('#gantt rect[data-job="0"]').first();
  await bar.hover();
  assert.ok((await page.textContent("#tooltip")).startsWith(`Job ${NASTY}\na<i>: processing`));
  assert.equal(await page.locator(".lit").count(), await page.locator('[data-job="0"]').count());
  await page.hover("h1");
  assert.ok((await page.locator(".lit").count()) === 0 && (await page.isHidden("#tooltip")));

  const charts = page.locator("#gantt svg");
  const ticks = async (chart) => (await charts.nth(chart).locator(".tick").allTextContents()).map(Number);
  const whole = await ticks(0);
  const zooms = {
    button: () => page.click("#zoom-in"),
    async drag() {
      await charts.first().hover({ position: { x: 300, y: 30 } });
      await page.mouse.down();
      await charts.first().hover({ position: { x: 450, y: 30 } });
      await page.mouse.up();
    },
    async wheel() {
      await charts.first().hover({ position: { x: 500, y: 30 } });
      await page.keyboard.down("Control");
      await page.mouse.wheel(0, -100);
      await page.keyboard.up("Control");
      await page.waitForFunction(() => document.querySelector(".tick").textContent !== "0");
    },
  };
  for (const [name, zoom] of Object.entries(zooms)) {
    await zoom();
    assert.ok((await ticks(0))[0] > whole[0], name);
    assert.deepEqual(await ticks(1), await ticks(0));
    await page.click("#zoom-reset");
    assert.deepEqual(await ticks(0), whole);
  }
  assert.deepEqual(complaints, []);
  assert.deepEqual(requests.filter((url) => !url.startsWith("data:")), [address]);
});
