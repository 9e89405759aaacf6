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

const QUOTED = /"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])'/;
const NUMBER = /-?\d+(?:\.\d+)?(?:e-?\d+)?(?![\w.])/;
const TOKEN = new RegExp(
  `${QUOTED.source}|(${NUMBER.source})|([\\p{L}\\p{N}_]+)(: )?|[[(){},]`,
  "gu",
);
const STARTS_WITH_NUMBER = new RegExp(`^ ?(${NUMBER.source}|true|false)`);
const PUNCTUATION = new RegExp(`${QUOTED.source}|[[\\](){},]`, "g");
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
  /** @type {{ way: string, commas: number }[]} */
  const open = [];
  let way = "";
  TOKEN.lastIndex = 0;
  for (let match = TOKEN.exec(text); match; match = TOKEN.exec(text)) {
    const [token, number, word, colon] = match;
    const around = open.at(-1);
    if (token === "[") {
      TOKEN.lastIndex = readList(text, TOKEN.lastIndex, way, numbers);
    } else if (token === "(" || token === "{") {
      open.push({ way, commas: 0 });
    } else if (token === ")" || token === "}") {
      open.pop();
    } else if (around && token === ",") {
      way = `${around.way}.${++around.commas}`;
    } else if (colon) {
      way = `${around?.way ?? ""}.${word}`;
    } else if (token === "Some" || token === "None") {
      numbers.set(`${way}.is_some()`, Number(token === "Some"));
    } else if ((number || token === "true" || token === "false") && !numbers.has(way)) {
      numbers.set(way, numberOfToken(token));
    }
  }
  return numbers;
}

/** @param {string} token A number or a boolean. */
function numberOfToken(token) {
  return token === "true" ? 1 : Number(token) || 0;
}

/**
 * Adds the numbers of the list whose elements begin at `start`, and gives where it ends.
 * @type {(text: string, start: number, way: string, numbers: Map<string, number>) => number}
 */
function readList(text, start, way, numbers) {
  let [depth, count, element] = [0, 0, start];
  PUNCTUATION.lastIndex = start;
  while (PUNCTUATION.test(text)) {
    const end = PUNCTUATION.lastIndex - 1;
    const mark = text[end];
    if ("[({".includes(mark)) depth++;
    if ("])}".includes(mark)) depth--;
    if (depth > 0 || (depth === 0 && mark !== ",")) continue;
    const number = count < LIST_ELEMENTS && STARTS_WITH_NUMBER.exec(text.slice(element, end));
    if (number) numbers.set(`${way}[${count}]`, numberOfToken(number[1]));
    if (depth < 0) {
      // `StateView::generic_list` ends a long list with how many it has left out.
      const more = /^ \.\. (\d+) more$/.exec(text.slice(element, end));
      numbers.set(`${way}.len()`, count + Number(more ? more[1] : end > start));
      return end + 1;
    }
    [count, element] = [count + 1, end + 1];
  }
  return text.length;
}

/**
 * Every number in a component's states and messages, and the sizes of its populations.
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
  const own = [...all.values()].sort((a, b) => Number(a.isMessage) - Number(b.isMessage));
  return [...populationSizes(run, component), ...own];
}

/**
 * How many members each population of a coupled model has.
 * @type {(run: Run, component: number) => Series[]}
 */
function populationSizes(run, component) {
  const fields = run.tree.sketch(component).blocks.slice(1);
  const populations = fields.filter(({ collection }) => collection?.kind === "population");
  return populations.map(({ name }) => {
    const changes = new Int32Array(run.lastStep + 2);
    for (const member of run.tree.fields(component).get(name) ?? []) {
      changes[run.joins[member]]++;
      changes[run.leaves[member]]--;
    }
    const steps = [...run.times.keys()].filter((step) => step === 0 || changes[step] !== 0);
    let size = 0;
    const values = steps.map((step) => {
      size += changes[step];
      return size;
    });
    return { component, name: `${name}.len()`, isMessage: false, steps, values };
  });
}
