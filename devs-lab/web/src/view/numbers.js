// Finds the numbers in what Rust's `Debug` prints, and follows them through the run.

/** @import { Run } from "./run.js" */

/**
 * @typedef {object} Series One number of a component over time.
 * @property {number} component
 * @property {string} name Such as `served`, `waiting.len()` or `out done.created`.
 * @property {boolean} isMessage A message has its value for an instant, and a state keeps it.
 * @property {number[]} steps
 * @property {number[]} values NaN where a state lacks the number.
 */

const TOKEN =
  /"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])'|\.\. (?<more>\d+) more|(?<number>-?\d+(?:\.\d+)?(?:e-?\d+)?(?![\w.]))|(?<word>[\p{L}\p{N}_]+)(?<colon>: )?|[[\](){},]/gu;
/** A list is followed by its length, and by this many of its first elements if they are numbers. */
const LIST_ELEMENTS = 3;
const MOST_SERIES = 40;
const LONGEST_VALUE = 2000;

/**
 * The numbers in a value, by the way to them: `Job { sizes: [2.5] }` has `.sizes[0]` and
 * `.sizes.len()`. Booleans count as 0 and 1, and so does whether an `Option` holds something.
 * Of several numbers in one place, such as those of a polynomial, the first counts.
 * @param {string} text
 */
export function numbersIn(text) {
  /** @type {Map<string, number>} */
  const numbers = new Map();
  /** @type {{ bracket: string, way: string, count: number, isEmpty: boolean }[]} */
  const open = [];
  let [way, lists] = ["", 0];
  for (const { 0: token, groups = {} } of text.matchAll(TOKEN)) {
    const around = open.at(-1);
    if ("])}".includes(token)) {
      if (around?.bracket === "[" && lists === 1) {
        numbers.set(`${around.way}.len()`, around.isEmpty ? 0 : around.count + 1);
      }
      if (open.pop()?.bracket === "[") lists--;
      continue;
    }
    if (around) around.isEmpty = false;
    if ("[({".includes(token)) {
      open.push({ bracket: token, way, count: 0, isEmpty: true });
      if (token === "[") lists++;
    } else if (around && token === ",") {
      around.count++;
      way = `${around.way}.${around.count}`;
    } else if (around && groups.more) {
      around.count += Number(groups.more) - 1;
    } else if (groups.colon) {
      way = `${around?.way ?? ""}.${groups.word}`;
    } else if (lists === 0 && (token === "Some" || token === "None")) {
      numbers.set(`${way}.is_some()`, Number(token === "Some"));
    } else if (groups.number || token === "true" || token === "false") {
      const number = groups.number ? Number(token) : Number(token === "true");
      if (lists === 0 && !numbers.has(way)) numbers.set(way, number);
      else if (lists === 1 && around?.bracket === "[" && around.count < LIST_ELEMENTS) {
        const element = `${around.way}[${around.count}]`;
        if (!numbers.has(element)) numbers.set(element, number);
      }
    }
  }
  return numbers;
}

/**
 * Every number in a component's states and messages.
 * @param {Run} run
 * @param {number} component
 * @param {number} events How many of its events to read.
 */
export function seriesOf(run, component, events = Infinity) {
  /** @type {Map<string, Series>} */
  const all = new Map();
  /** @type {Map<string, Map<string, number>>} */
  const known = new Map();
  for (const event of run.events.of(component).subarray(0, events)) {
    const isMessage = run.isMessage(event);
    if (!isMessage && !run.hasState(event)) continue;
    const step = run.stepOf(event);
    const direction = run.kind(event) === "input" ? "in" : "out";
    const values = isMessage
      ? [[`${direction} ${run.port(event)}`, run.message(event)]]
      : run.fields(event);
    /** @type {Map<string, number>} */
    const found = new Map();
    for (const [name, text] of values) {
      // Only the cells of a grid are not cut short, and they are no number.
      if (text.length > LONGEST_VALUE) continue;
      const numbers = known.get(text) ?? numbersIn(text);
      known.set(text, numbers);
      for (const [way, number] of numbers) found.set((name || "state") + way, number);
    }
    for (const name of found.keys()) {
      if (all.has(name) || all.size >= MOST_SERIES) continue;
      all.set(name, { component, name, isMessage, steps: [], values: [] });
    }
    for (const series of all.values()) {
      if (series.isMessage !== isMessage || (isMessage && !found.has(series.name))) continue;
      const value = found.get(series.name) ?? Number.NaN;
      if (!isMessage && Object.is(value, series.values.at(-1))) continue;
      series.steps.push(step);
      series.values.push(value);
    }
  }
  return [...all.values()].sort((a, b) => Number(a.isMessage) - Number(b.isMessage));
}
