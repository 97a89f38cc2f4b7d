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

// One machine feeds another, with fixed times, so the state at any instant is known.
const DECISION = `
stages: [cut, {name: weld, machines: $welders}]
factors: {welders: [1, 2]}
decide: [welders]
jobs: [{id: A, times: [10, 40]}, {id: B, times: [10, 30]}, {id: C, times: [10, 20]}]
policies: [listed, spt]
`;

// The page must stay quiet, and ask for nothing but itself.
async function opened(context, scenario, options = {}) {
  const folder = mkdtempSync(join(tmpdir(), "shopsim-"));
  writeFileSync(join(folder, "shop.yaml"), scenario);
  execFileSync(process.env.SHOPSIM ?? "shopsim", ["run", join(folder, "shop.yaml"), "--out", folder]);
  const browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium" });
  const page = await browser.newPage({ offline: true, ...options });
  const [address, complaints, requests] = [pathToFileURL(join(folder, "report.html")).href, [], []];
  context.after(async () => {
    await browser.close();
    rmSync(folder, { recursive: true });
    assert.deepEqual(complaints, []);
    assert.deepEqual(requests.filter((url) => !url.startsWith("data:")), [address]);
  });
  page.on("console", (message) => complaints.push(message.text()));
  page.on("pageerror", (error) => complaints.push(error.message));
  page.on("request", (request) => requests.push(request.url()));
  await page.goto(address);
  return page;
}

const states = (page, stage) => page.locator(`[data-stage="${stage}"] .machine`).evaluateAll((nodes) => nodes.map((node) => node.dataset.state));
const queue = (page, stage) => page.textContent(`[data-stage="${stage}"] .count`);
const hand = async (page) => Number(await page.locator(".hand").first().getAttribute("x1"));

test("the schedules answer to hover and zoom, and names stay text", async (context) => {
  const page = await opened(context, SCENARIO);
  assert.equal(await page.textContent("h1"), "R&D <b>");
  assert.equal(await page.locator("img, b, i").count(), 0);

  const bar = page.locator(`#charts rect[data-job="${NASTY}"]`).first();
  await bar.hover();
  assert.ok((await page.textContent("#tooltip")).startsWith(`Job ${NASTY}\na<i>: processing`));
  assert.equal(await page.locator(".lit").count(), await page.locator(`[data-job="${NASTY}"]`).count());
  await page.hover("h1");
  assert.ok((await page.locator(".lit").count()) === 0 && (await page.isHidden("#tooltip")));

  const charts = page.locator("#charts svg");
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
});

test("the page opens on the chosen design, and any other can be picked", async (context) => {
  const page = await opened(context, DECISION);
  assert.match(await page.locator("#cell option:checked").textContent(), /2/);
  assert.equal((await states(page, "weld")).length, 2);
  await page.selectOption("#cell", { index: 0 });
  assert.equal((await states(page, "weld")).length, 1);
  for (const [policy, order] of [["spt", "CBA"], ["listed", "ABC"]]) {
    await page.selectOption("#policy", policy);
    assert.match(await page.textContent("#details caption"), new RegExp(policy));
    assert.equal((await page.locator("#sheets table").first().locator("td:first-child").allTextContents()).join(""), order);
  }
});

test("the replay shows the floor at the slider's time, and moves the schedule's line", async (context) => {
  const page = await opened(context, DECISION);
  await page.selectOption("#cell", { index: 0 });
  await page.selectOption("#policy", "listed");
  let before = -1;
  // The run takes 100, so the slider counts tenths.
  for (const [time, cut, weld, queues] of [[5, "processing", "idle", "20"], [35, "idle", "processing", "02"], [90, "idle", "processing", "00"]]) {
    await page.fill("#clock", String(10 * time));
    assert.deepEqual([await states(page, "cut"), await states(page, "weld")], [[cut], [weld]]);
    assert.equal((await queue(page, "cut")) + (await queue(page, "weld")), queues);
    assert.ok((await hand(page)) > before);
    before = await hand(page);
  }
  await page.fill("#clock", "0");
  await page.click("#play");
  await page.waitForSelector("#moving circle");
  await page.click("#play");
  const stopped = await page.inputValue("#clock");
  await page.waitForTimeout(200);
  assert.ok(stopped > 0 && (await page.inputValue("#clock")) === stopped);
  await page.selectOption("#speed", "16");
  await page.click("#play");
  await page.waitForFunction(() => document.getElementById("play").textContent === "Play");
  assert.equal(await page.inputValue("#clock"), "1000");
});

test("the keyboard alone walks the schedule and runs the replay", async (context) => {
  const page = await opened(context, DECISION);
  await page.selectOption("#policy", "listed");
  await page.locator("#charts svg").first().focus();
  for (const key of ["ArrowRight", "ArrowRight", "Enter"]) await page.keyboard.press(key);
  assert.match(await page.textContent("#tooltip"), /^Job B\ncut: processing\n10 to 20/);
  assert.match(await page.textContent("#now"), /^10 /);
  await page.focus("#play");
  await page.keyboard.press("Space");
  assert.equal(await page.getAttribute("#play", "aria-pressed"), "true");
});

test("with reduced motion nothing glides, and print leaves out the controls", async (context) => {
  const page = await opened(context, DECISION, { reducedMotion: "reduce" });
  await page.evaluate(() => new MutationObserver((changes) => (window.hasGlided ||= changes.some((change) => change.addedNodes.length))).observe(document.getElementById("moving"), { childList: true }));
  await page.click("#play");
  await page.waitForFunction(() => document.getElementById("clock").value > 200);
  assert.ok(!(await page.evaluate(() => window.hasGlided)));
  await page.emulateMedia({ media: "print" });
  assert.ok((await page.isHidden("#play")) && (await page.isVisible("#map svg")));
});
