// `report.html`. In `shop`, `product` is x times y, and 10 jobs are sent by time 20.

import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { click, folder, HOSTILE, open, reportOpeningTime, shell, texts } from "./browser.js";

/** @import { Page } from "playwright-core" */

/** @param {string} file */
const read = (file) => readFileSync(join(folder, file), "utf8");

/** @param {Page} page */
async function firstRow(page) {
  return texts(page, "tbody tr:first-child td");
}

/**
 * Pastes the page's command into a shell, and expects the same page from it.
 * @type {(page: Page, results: string, status?: number) => Promise<void>}
 */
async function assertRepeats(page, results, status = 0) {
  const [command] = await texts(page, "#command");
  const again = `${results}-again`;
  shell(command.replace(/ (run|solve) /, ` $1 --out ${again} `), status);
  assert.equal(read(`${again}/report.html`), read(`${results}/report.html`));
}

test("a report has its table, plots and diagram, by clicks and by keys", async (t) => {
  shell("page_subjects run shop --sweep x=0.1:0.5:0.1 --sweep y=10,-20 --out shop");
  const page = await open(t, "shop/report.html");
  assert.deepEqual(await texts(page, "h2"), [
    "Results",
    "Plots",
    "Curves",
    "Histograms",
    "Model",
    "What was run",
  ]);
  assert.deepEqual(await firstRow(page), ["0.1", "10", "sent", "10"]);
  assert.equal(await page.locator("#plots svg").count(), 2);
  await page.locator("#metric").selectOption("product");
  await click(page, "mean");
  assert.deepEqual(await firstRow(page), ["0.5", "-20", "product", "-10"]);
  await page.keyboard.press("Enter");
  assert.deepEqual(await firstRow(page), ["0.5", "10", "product", "5"]);

  await click(page, "cell");
  assert.deepEqual(await texts(page, ".box .name"), ["machines[0..2]"]);
  assert.ok((await texts(page, "#couplings li")).includes("machines[..].done -> done"));
  await page.keyboard.press("Escape");
  assert.deepEqual(await texts(page, ".box .name"), ["source", "cell", "spare"]);
  for (const key of ["Tab", "Enter"]) await page.keyboard.press(key);
  assert.deepEqual(await texts(page, "#breadcrumbs > *"), ["shop", "cell"]);

  assert.match((await texts(page, "#command"))[0], / --sweep x=0.1:0.5:0.1 --sweep y=10,-20 /);
  await assertRepeats(page, "shop");
});

test("merged shards give the page of a whole run, with differences and curves", async (t) => {
  writeFileSync(join(folder, "cases.csv"), 'scenario,x\nlow,1\n"it\'s ""high"", $x",2\n');
  const run = "page_subjects run shop --scenarios cases.csv --set y=3 --baseline low";
  const options = "--replications 4 --warmup 4 --until 12 --seed 5 --confidence 0.9";
  shell(`${run} ${options} --out whole`);
  for (const shard of [0, 1]) shell(`${run} ${options} --shard ${shard}/2 --out shards/${shard}`);
  shell("page_subjects merge shards --out merged");
  assert.equal(read("merged/report.html"), read("whole/report.html"));

  const page = await open(t, "merged/report.html");
  for (const section of ["differences", "curves", "histograms"]) {
    assert.ok(await page.locator(`#${section} svg`).first().isVisible(), section);
  }
  await page.locator("#filter").fill("x=2 product");
  const row = await firstRow(page);
  assert.deepEqual([row[0], row[3], row[5]], ['it\'s "high", $x', "6", "3"]);
  await assertRepeats(page, "merged");
  const shard = await open(t, "shards/1/report.html");
  assert.match((await texts(shard, ".notice")).join(), /shard 1\/2 alone/);
});

test("a user's text stays text, in warnings and failures too", async (t) => {
  shell('page_subjects run hostile --set "label=$HOSTILE" --until 2 --out hostile');
  const page = await open(t, "hostile/report.html");
  for (const selector of ["header p", "tbody td", "#results dt", "#results dd", "#run dd"]) {
    assert.equal((await texts(page, selector))[0], HOSTILE, selector);
  }
  assert.match((await texts(page, ".notice")).join(), /no finite value .* of undefined/);
  await assertRepeats(page, "hostile");

  shell("page_subjects run hostile --out failed", 1);
  const failed = await open(t, "failed/report.html");
  assert.ok((await texts(failed, ".failure"))[0].includes(HOSTILE));
  for (const opened of [page, failed]) {
    assert.equal(await opened.locator("img").count(), 0);
    assert.equal(await opened.title(), "hostile: results");
  }
});

test("a solved model has a report too, in the long run and at times", async (t) => {
  shell("devs solve load-balancer --sweep balance=0,0.5 --assume-exponential --out solved");
  const page = await open(t, "solved/report.html");
  // By Erlang's formula, a server that is offered a load of 2 loses two jobs in three.
  assert.deepEqual((await firstRow(page)).slice(0, 3), ["0", "loss", "0.6666667"]);
  assert.ok(await page.locator("#plots svg").first().isVisible());
  assert.ok(await page.locator(".box").first().isVisible());
  await assertRepeats(page, "solved");

  shell("devs solve multiprocessor --set processors=2 --at 0.5,1 --out times");
  const times = await open(t, "times/report.html");
  assert.ok((await texts(times, "th")).includes("at"));
  await assertRepeats(times, "times");
});

test("a scenario's name cannot end the file that the command holds", async (t) => {
  writeFileSync(join(folder, "lines.csv"), 'scenario,x\n"one\nEND\ntwo",1\n');
  shell("page_subjects run shop --scenarios lines.csv --out lines");
  await assertRepeats(await open(t, "lines/report.html"), "lines");
});

test("10,000 points can be paged, searched, plotted and printed", async (t) => {
  shell("page_subjects run shop --sweep x=1:100:1 --sweep y=1:100:1 --until 2 --out large");
  const page = await open(t, "large/report.html");
  await reportOpeningTime(t, page);
  await click(page, "Next rows");
  assert.deepEqual(await texts(page, "#rows-shown"), ["Rows 101 to 200 of 20,000"]);
  const figure = page.locator("#plots figure").first();
  const firstPlot = await figure.locator(".plot").innerHTML();
  await figure.locator("select").selectOption({ index: 1 });
  assert.notEqual(await figure.locator(".plot").innerHTML(), firstPlot);

  await page.locator("#filter").fill("x=37 product");
  await click(page, "y");
  await click(page, "y");
  assert.deepEqual(await firstRow(page), ["37", "100", "product", "3700"]);
  await page.locator("#filter").fill("x=37");
  await page.emulateMedia({ media: "print" });
  await page.evaluate(() => dispatchEvent(new Event("beforeprint")));
  assert.equal(await page.locator("tbody tr").count(), 200);
  assert.equal(await page.locator("#filter").isVisible(), false);
});
