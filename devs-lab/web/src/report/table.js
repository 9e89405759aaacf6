// Lets the table of results be filtered, sorted and paged.

import { byId, html } from "../shared/dom.js";
import { withCommas } from "../shared/text.js";

/** @import { ReportData } from "./data.js" */

const ROWS_ON_A_PAGE = 100;
const PRINTED_ROWS = 2000;

/** @param {ReportData} data */
export function showTable({ rows, texts, textColumns }) {
  const table = byId("table", HTMLTableElement);
  const headings = [...table.querySelectorAll("thead th")];
  const names = headings.map((heading) => heading.textContent.toLowerCase());
  const [filter, metric] = [byId("filter", HTMLInputElement), byId("metric", HTMLSelectElement)];
  const [previous, next] = ["previous-rows", "next-rows"].map((id) => byId(id, HTMLButtonElement));
  let [shown, first] = [rows, 0];
  /** @type {{ column: number, sign: number } | null} */
  let order = null;

  const draw = (start = first, count = ROWS_ON_A_PAGE) => {
    const page = shown.slice(start, start + count);
    table.tBodies[0].replaceChildren(
      ...page.map((row) => html("tr", {}, ...row.map((cell) => html("td", {}, texts[cell])))),
    );
    const range = `${withCommas(start + 1)} to ${withCommas(start + page.length)}`;
    byId("rows-shown", HTMLElement).textContent =
      page.length > 0 ? `Rows ${range} of ${withCommas(shown.length)}` : "No row matches.";
    previous.disabled = start === 0;
    next.disabled = start + count >= shown.length;
  };
  const choose = () => {
    const tests = filter.value.split(/[\s,]+/).map((term) => rowTest(term, names, texts));
    const isChosen = metric.selectedIndex > 0;
    if (isChosen) tests.push((row) => row[textColumns - 1] === metrics[metric.selectedIndex - 1]);
    shown = rows.filter((row) => tests.every((test) => test(row)));
    if (order) shown.sort(rowOrder(order, texts));
    first = 0;
    draw();
  };

  const metrics = [...new Set(rows.map((row) => row[textColumns - 1]))];
  metric.append(...metrics.map((name) => html("option", {}, texts[name])));
  filter.addEventListener("input", choose);
  metric.addEventListener("change", choose);
  headings.forEach((heading, column) => {
    heading.addEventListener("click", () => {
      order = { column, sign: order?.column === column ? -order.sign : 1 };
      for (const other of headings) other.removeAttribute("aria-sort");
      heading.setAttribute("aria-sort", order.sign > 0 ? "ascending" : "descending");
      choose();
    });
  });
  /** @param {number} pages */
  const turn = (pages) => () => {
    first += pages * ROWS_ON_A_PAGE;
    draw();
  };
  previous.addEventListener("click", turn(-1));
  next.addEventListener("click", turn(1));
  addEventListener("beforeprint", () => draw(0, PRINTED_ROWS));
  addEventListener("afterprint", () => draw());
  draw();
}

/**
 * `name=value` asks for that value in that column, and any other term for a cell that contains it.
 * @type {(term: string, names: string[], texts: string[]) => (row: number[]) => boolean}
 */
function rowTest(term, names, texts) {
  const lowerCase = term.toLowerCase();
  const [name, value] = lowerCase.split(/=(.*)/);
  const column = names.indexOf(name);
  if (value === undefined || column < 0) {
    const matches = texts.map((text) => text.toLowerCase().includes(lowerCase));
    return (row) => row.some((cell) => matches[cell]);
  }
  const matches = texts.map(
    (text) => value === "" || text.toLowerCase() === value || numberIn(text) === numberIn(value),
  );
  return (row) => matches[row[column]];
}

/**
 * Numbers come before texts, in both directions.
 * @type {(order: { column: number, sign: number }, texts: string[]) => (a: number[], b: number[]) => number}
 */
function rowOrder({ column, sign }, texts) {
  const numbers = texts.map(numberIn);
  return ({ [column]: a }, { [column]: b }) => {
    const [aIsText, bIsText] = [Number.isNaN(numbers[a]), Number.isNaN(numbers[b])];
    if (aIsText !== bIsText) return aIsText ? 1 : -1;
    if (!aIsText) return sign * (numbers[a] - numbers[b]);
    return a === b ? 0 : sign * (texts[a] < texts[b] ? -1 : 1);
  };
}

/** @param {string} text */
function numberIn(text) {
  return text === "" ? Number.NaN : Number(text);
}
