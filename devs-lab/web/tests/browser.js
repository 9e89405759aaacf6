// Runs the commands that write pages, and opens the pages in Chromium.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { after } from "node:test";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

/** @import { TestContext } from "node:test" */
/** @import { Page } from "playwright-core" */

const target = process.env.CARGO_TARGET_DIR ?? resolve(import.meta.dirname, "../../../target");
/** Where `devs` and `page_subjects` are. */
export const PATH = [join(target, "debug"), join(target, "debug/examples"), process.env.PATH].join(
  delimiter,
);
/** The same text as in `tests/examples/page_subjects.rs`. */
export const HOSTILE = `</script><!--<script><img src=x onerror="document.title='hacked'">&amp;'`;
export const folder = mkdtempSync(join(tmpdir(), "devs-pages-"));

const onPath = PATH.split(delimiter).map((directory) => join(directory, "chromium"));
const browser = await chromium.launch({
  executablePath: process.env.CHROMIUM ?? onPath.find((path) => existsSync(path)),
  args: ["--disable-gpu", "--disable-quic"],
});
after(async () => {
  await browser.close();
  rmSync(folder, { recursive: true });
});

/**
 * Runs a line of shell in the folder of the tests, and gives its standard error.
 * @param {string} command
 * @param {number} status The exit status that it must have.
 */
export function shell(command, status = 0) {
  const env = { ...process.env, PATH, HOSTILE };
  const options = { cwd: folder, env, maxBuffer: 1e8 };
  const result = spawnSync("sh", ["-c", command], { ...options, encoding: "utf8" });
  assert.equal(result.status, status, result.stderr);
  return result.stderr;
}

/**
 * Opens a file of that folder. The test fails if the page logs anything, throws, opens a dialog or
 * asks for anything but itself.
 * @param {TestContext} test
 * @param {string} file
 */
export async function open(test, file) {
  const page = await browser.newPage({ viewport: { width: 1280, height: 800 }, offline: true });
  const url = pathToFileURL(join(folder, file)).href;
  /** @type {string[]} */
  const complaints = [];
  page.on("console", (message) => complaints.push(message.text()));
  page.on("pageerror", (error) => complaints.push(error.stack ?? error.message));
  page.on("dialog", (dialog) => complaints.push(dialog.message()));
  page.on("request", (request) => request.url() === url || complaints.push(request.url()));
  test.after(async () => {
    await page.close();
    assert.deepEqual(complaints, []);
  });
  await page.goto(url);
  assert.deepEqual(complaints, []);
  return page;
}

/** @type {(page: Page, selector: string) => Promise<string[]>} */
export function texts(page, selector) {
  return page.locator(selector).allTextContents();
}

/** @type {(page: Page, name: string) => Promise<void>} */
export function click(page, name) {
  return page.getByRole("button", { name, exact: true }).first().click();
}

/**
 * Says how long the page took from the request to its first frame. It is reported, not asserted.
 * @type {(test: TestContext, page: Page) => Promise<void>}
 */
export async function reportOpeningTime(test, page) {
  const milliseconds = await page.evaluate(
    () => new Promise((done) => requestAnimationFrame(() => done(Math.round(performance.now())))),
  );
  test.diagnostic(`opened in ${milliseconds} ms`);
}
