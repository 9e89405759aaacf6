// The page of one run. In `shop`, job n comes at time 2n, goes to machine n % 2, and is done at
// time 2n + 3.

import assert from "node:assert/strict";
import { before, test } from "node:test";
import { click, HOSTILE, open, reportOpeningTime, shell, texts } from "./browser.js";

/** @import { Page } from "playwright-core" */

before(() => shell("page_subjects view shop --out shop.html"));

/** @param {Page} page */
const time = (page) => page.locator("#time").inputValue();

/** @type {(page: Page, time: number) => Promise<void>} */
async function goToTime(page, time) {
  await page.locator("#time").fill(String(time));
  await page.locator("#time").blur();
}

/** @type {(page: Page, ...keys: string[]) => Promise<void>} */
async function press(page, ...keys) {
  for (const key of keys) await page.keyboard.press(key);
}

/**
 * The tiles as rows of text, with `#` for a dark tile, `.` for a pale one and a space for none.
 * @param {Page} page
 */
function picture(page) {
  return page.locator("#board-canvas").evaluate((/** @type {HTMLCanvasElement} */ canvas) => {
    const { width, height } = canvas;
    // Chromium logs a hint if one canvas is read twice.
    const copy = new OffscreenCanvas(width, height).getContext("2d");
    copy?.drawImage(canvas, 0, 0);
    const pixels = copy?.getImageData(0, 0, width, height).data ?? [];
    /** @param {number} at */
    const letter = (at) => (pixels[4 * at + 3] === 0 ? " " : pixels[4 * at] < 128 ? "#" : ".");
    return Array.from({ length: height }, (_, y) =>
      Array.from({ length: width }, (_, x) => letter(y * width + x)).join(""),
    );
  });
}

test("clicks step through the run, and show messages on their couplings", async (t) => {
  const page = await open(t, "shop.html");
  assert.deepEqual(await texts(page, ".box .name"), ["source", "cell", "spare"]);
  await click(page, "Next step");
  assert.equal(await time(page), "2");
  assert.deepEqual(await texts(page, ".arrow.active title"), ["source.job -> cell.job"]);
  assert.deepEqual(await texts(page, ".messages text"), ["1"]);
  await click(page, "source");
  assert.deepEqual(await texts(page, "#state td"), ["1", "2.0", "false"]);
  assert.deepEqual(await texts(page, "#state .changed th"), ["sent"]);
  assert.deepEqual(await texts(page, "#selected-facts"), ["Source · next event at 4"]);

  await click(page, "cell");
  assert.deepEqual(await texts(page, "#breadcrumbs > *"), ["shop", "cell"]);
  await goToTime(page, 7.5);
  assert.equal(await time(page), "7");
  assert.deepEqual(await texts(page, ".arrow.active title"), ["machines[..].done -> done"]);
  assert.deepEqual(await texts(page, ".messages text"), ["2"]);
  assert.deepEqual(await picture(page), [".#"]);
  await page.locator("#board").click({ position: { x: 60, y: 10 } });
  assert.deepEqual(await texts(page, "#selected-path"), ["cell.machines[1]"]);
  assert.deepEqual(await texts(page, "#state td, #ports td"), ["Some(3)", "3", "1"]);

  await click(page, "Last step");
  assert.equal(await time(page), "20");
  await click(page, "shop");
  assert.deepEqual(await texts(page, "#breadcrumbs > *"), ["shop"]);
});

test("the keyboard alone steps, searches, opens and closes", async (t) => {
  const page = await open(t, "shop.html");
  await press(page, "ArrowRight", "ArrowRight", "ArrowRight");
  assert.equal(await time(page), "5");
  await press(page, "End", "ArrowLeft");
  assert.equal(await time(page), "19");

  await press(page, "Home", "/");
  await page.keyboard.type("MACH*]");
  assert.equal((await texts(page, "#matches li")).length, 2);
  await press(page, "ArrowDown", "Enter", "]", "]", "]", "[");
  assert.deepEqual(await texts(page, "#selected-path"), ["cell.machines[1]"]);
  assert.equal(await time(page), "5");

  await press(page, "Escape");
  await page.locator("#diagram").focus();
  await press(page, "Tab", "Tab", "Enter");
  assert.deepEqual(await texts(page, "#breadcrumbs > *"), ["shop", "cell"]);
  await press(page, "Tab", "Enter");
  await page.locator("#board").focus();
  await press(page, "ArrowRight");
  assert.deepEqual(await texts(page, "#selected-path"), ["cell.machines[1]"]);
  assert.equal(await time(page), "5");
});

test("it plays to the end, scrubs, and plots a number", async (t) => {
  const page = await open(t, "shop.html");
  await page.locator("#speed").selectOption("60");
  await click(page, "Play");
  await page.getByText("step 18 of 18").waitFor();
  assert.deepEqual(await texts(page, "#play"), ["Play"]);

  const { width = 0 } = (await page.locator("#slider").boundingBox()) ?? {};
  await page.locator("#slider").click({ position: { x: width * 0.525, y: 8 } });
  assert.equal(await time(page), "10");
  await click(page, "source");
  await click(page, "out job");
  const plot = page.locator("#plots .plot").last();
  assert.equal(await plot.locator("code").textContent(), "out job 5");
  await plot.locator("canvas").click({ position: { x: width * 0.125, y: 20 } });
  assert.equal(await plot.locator("code").textContent(), "out job 1");
  await click(page, "Remove source out job");
  assert.equal(await page.getByLabel("Plot of source out job").count(), 0);
});

test("an array that is wired as a grid is drawn as one", async (t) => {
  shell("page_subjects view life --set width=6 --set height=6 --out square.html");
  const square = await open(t, "square.html");
  await goToTime(square, 4);
  const glider = ["......", "..#...", "...#..", ".###..", "......", "......"];
  assert.deepEqual(await picture(square), glider);

  shell("page_subjects view life --set width=6 --set height=24 --out tall.html");
  const tall = await open(t, "tall.html");
  await goToTime(tall, 4);
  assert.deepEqual(await picture(tall), [...glider, ...Array(18).fill("......")]);
});

test("the library's grid is drawn as one, and tells a cell's value", async (t) => {
  shell("page_subjects view grid --set width=6 --set height=5 --out grid.html");
  const page = await open(t, "grid.html");
  await goToTime(page, 4);
  assert.deepEqual(await picture(page), ["......", "..#...", "...#..", ".###..", "......"]);
  await page.locator("#board").focus();
  await press(page, "ArrowDown", "ArrowDown", "ArrowRight", "ArrowRight");
  assert.deepEqual(await texts(page, "#selected-tile"), ["row 1, column 2: true"]);
});

test("members come and go, each with its own type and inside", async (t) => {
  shell("page_subjects view hotel --out hotel.html");
  const page = await open(t, "hotel.html");
  const present = async () => (await texts(page, "#board-marks span")).filter(Boolean).sort();
  assert.deepEqual(await present(), []);
  await goToTime(page, 4);
  assert.deepEqual(await present(), ["0", "1"]);
  assert.deepEqual(await texts(page, ".messages text"), ["guests[1]"]);
  assert.equal((await texts(page, "#plots code"))[0], "guests.len() 2");
  assert.ok((await texts(page, ".box .type")).includes("Guest | Couple"));
  await press(page, "ArrowRight");
  assert.deepEqual(await present(), ["1"]);
  assert.deepEqual(await texts(page, ".arrow.active title"), ["guests[i].bye -> guests.leave(i)"]);
  await page.locator("#board").dblclick({ position: { x: 60, y: 10 } });
  assert.deepEqual(await texts(page, "#breadcrumbs > *"), ["hotel", "guests[1]"]);
  assert.deepEqual(await texts(page, ".box .state"), ["nights: 3.0"]);
  await press(page, "End");
  assert.deepEqual(await texts(page, "#selected-facts"), ["Couple · has left"]);

  shell("page_subjects view hotel --from 4.5 --path 'guests[..].first' --out part.html");
  const part = await open(t, "part.html");
  assert.deepEqual(await picture(part), ["."]);
  await press(part, "End");
  assert.deepEqual(await picture(part), [" "]);
});

test("a user's text stays text, and a fault is shown with what led to it", async (t) => {
  shell('page_subjects view hostile --set "label=$HOSTILE" --out hostile.html', 1);
  const page = await open(t, "hostile.html");
  await press(page, "ArrowRight");
  await click(page, "heckler");
  assert.deepEqual(await texts(page, "#state tr > *"), [HOSTILE, HOSTILE, "__proto__", "1"]);
  assert.deepEqual(await texts(page, ".messages title"), [HOSTILE]);
  for (const selector of ["header > p", ".failure"]) {
    assert.ok((await texts(page, selector))[0].includes(HOSTILE));
  }
  await press(page, "End");
  assert.equal(await time(page), "3");
  assert.equal(await page.locator("img").count(), 0);
  assert.equal(await page.title(), "hostile: one run");
});

test("a long run is cut to 100,000 events, with a command for the next window", async (t) => {
  shell("devs view single-server-queue --until never --seed 3 --out long.html");
  const page = await open(t, "long.html");
  await reportOpeningTime(t, page);
  assert.match((await texts(page, ".notice"))[0], /cut to a window of 1000\d\d events/);
  await press(page, "End");
  const end = await time(page);

  shell(`${(await texts(page, ".notice code"))[0]} --max-events 10`);
  await page.reload();
  assert.equal(await time(page), end);
  assert.match((await texts(page, "header > p"))[0], /seed 3/);
});

test("every level of every bundled model opens", async (t) => {
  const models = ["gpt", "csma-cd", "health-care", "networked-control", "devstone --set depth=3"];
  for (const model of [...models, "ring --path 'nodes[2]:token'", "gpt --until 0"]) {
    shell(`devs view ${model} --max-events 500 --out bundled.html`);
    const page = await open(t, "bundled.html");
    await press(page, "End");
    const coupled = page.locator(".box.coupled[role=button]").first();
    for (let depth = 0; depth < 3 && (await coupled.count()) > 0; depth++) {
      await coupled.press("Enter");
      await press(page, "ArrowLeft");
    }
    assert.ok((await page.locator(".box").count()) > 0, model);
  }
});

test("a model without `Debug` shows its fields", async (t) => {
  shell("page_subjects view room --out room.html");
  const page = await open(t, "room.html");
  await click(page, "lamp");
  assert.deepEqual(await texts(page, "#state tr > *"), ["variant", "Off"]);
  await goToTime(page, 2);
  assert.deepEqual(await texts(page, "#state tr > *"), ["variant", "On", "watts", "40"]);
  await click(page, "clock");
  assert.deepEqual(await texts(page, "#state tr > *"), ["strikes", "2", "case", "_"]);
  assert.deepEqual(await texts(page, "#numbers button"), ["strikes"]);
});
