// Colours the members of a collection by one field of their states.

import { rounded, shortened } from "../shared/text.js";
import { numbersIn } from "./numbers.js";
import { NONE } from "./tree.js";

/** @import { Run } from "./run.js" */

/**
 * @typedef {[number, number, number]} Colour Red, green and blue.
 * @typedef {{ inside: string[], field: string, label: string }} Choice A field of the members, or
 *   of a component inside each of them.
 *
 * @typedef {object} Colouring
 * @property {(position: number, step: number) => Colour} colourOf By position among the members.
 * @property {{ colour: Colour, label: string }[]} legend
 */

/** @type {Colour} */
const PALE = [226, 232, 241];
/** @type {Colour} */
const DEEP = [23, 68, 148];
/** @type {Colour} */
const OTHER = [140, 140, 140];
/** After the first two, Okabe and Ito's colours, which the colour-blind can tell apart. */
const CATEGORIES = /** @type {Colour[]} */ ([
  PALE,
  DEEP,
  [230, 159, 0],
  [0, 158, 115],
  [204, 121, 167],
  [86, 180, 233],
  [213, 94, 0],
  [240, 228, 66],
]);
const MOST_CHOICES = 60;

/**
 * The fields to choose from. Those that change during the run come first.
 * @param {Run} run
 * @param {number[]} members
 */
export function colourChoices(run, members) {
  const { tree } = run;
  const changes = (/** @type {number} */ member) => run.events.of(member).length;
  const busiest = members.reduce((a, b) => (changes(b) > changes(a) ? b : a));
  /** @type {(Choice & { varies: boolean })[]} */
  const choices = [];
  const pending = [{ component: busiest, inside: /** @type {string[]} */ ([]) }];
  for (const { component, inside } of pending) {
    if (choices.length >= MOST_CHOICES) break;
    for (const child of tree.children.of(component).subarray(0, MOST_CHOICES)) {
      pending.push({ component: child, inside: [...inside, tree.label(child)] });
    }
    const states = Array.from(run.transitions.of(component).subarray(0, 500), (e) => run.fields(e));
    for (const [field, first] of states[0] ?? []) {
      const varies = states.some((state) => state.get(field) !== first);
      choices.push({ inside, field, label: [...inside, field || "state"].join("."), varies });
    }
  }
  // A cell's first field is its value, even where the busiest cell happens to keep it.
  if (choices[0]?.inside.length === 0 && members.length > MOST_CHOICES) choices[0].varies = true;
  return choices.sort((a, b) => Number(b.varies) - Number(a.varies));
}

/**
 * @param {Run} run
 * @param {number[]} members
 * @param {Choice | undefined} choice
 * @returns {Colouring}
 */
export function colouring(run, members, choice) {
  if (!choice) return { colourOf: () => PALE, legend: [] };
  const sources = members.map((member) =>
    choice.inside.reduce((at, label) => (at === NONE ? at : run.tree.child(at, label)), member),
  );
  const { positions, starts } = run.transitions;
  /** @type {Map<number, string | undefined>} */
  const valueOfState = new Map();
  for (const source of sources) {
    for (let at = starts[source]; at < starts[source + 1]; at++) {
      const state = run.values[positions[at]];
      if (valueOfState.has(state)) continue;
      valueOfState.set(state, run.fields(positions[at]).get(choice.field));
    }
  }
  const values = [...new Set(valueOfState.values())].filter((value) => value !== undefined);
  const { colourOfValue, legend } = numberScale(values) ?? categoryScale(values);
  /** @type {Colour[]} */
  const colourOfState = new Array(run.data.states.length);
  for (const [state, value] of valueOfState) {
    colourOfState[state] = value === undefined ? OTHER : colourOfValue(value);
  }
  /** @type {Colouring["colourOf"]} */
  const colourOf = (position, step) => {
    const event = sources[position] === NONE ? NONE : run.transitionAt(sources[position], step);
    return event === NONE ? OTHER : colourOfState[run.values[event]];
  };
  return { colourOf, legend };
}

/** @typedef {{ colourOfValue: (value: string) => Colour, legend: Colouring["legend"] }} Scale */

/**
 * From pale to deep, for numbers and for lists by their length.
 * @param {string[]} values
 * @returns {Scale | null}
 */
function numberScale(values) {
  /** @param {string} value */
  const numberOf = (value) =>
    value.startsWith("[") ? (numbersIn(value).get(".len()") ?? Number.NaN) : Number(value);
  const numbers = values.filter((value) => !/^(-?inf|NaN)$/.test(value)).map(numberOf);
  if (numbers.length === 0 || !numbers.every(Number.isFinite)) return null;
  const low = numbers.reduce((a, b) => Math.min(a, b));
  const high = numbers.reduce((a, b) => Math.max(a, b));
  /** @type {(number: number) => Colour} */
  const shade = (number) => {
    if (!Number.isFinite(number)) return OTHER;
    const share = high > low ? (number - low) / (high - low) : 0;
    const mixed = (/** @type {number} */ n) => Math.round(PALE[n] + (DEEP[n] - PALE[n]) * share);
    return [mixed(0), mixed(1), mixed(2)];
  };
  const distinct = [...new Set(numbers)].sort((a, b) => a - b);
  const marks = distinct.length <= 5 ? distinct : [low, (low + high) / 2, high];
  return {
    colourOfValue: (value) => shade(numberOf(value)),
    legend: marks.map((number) => ({ colour: shade(number), label: rounded(number, 4) })),
  };
}

/**
 * A colour for each value, or for each variant if there are too many values.
 * @param {string[]} values
 * @returns {Scale}
 */
function categoryScale(values) {
  const isFew = values.length <= CATEGORIES.length && !values.includes("None");
  const categoryOf = (/** @type {string} */ value) => (isFew ? value : value.split(/[ ({]/)[0]);
  const isBlank = (/** @type {string} */ name) => Number(name === "false" || name === "None");
  const names = [...new Set(values.map(categoryOf))].sort((a, b) => isBlank(b) - isBlank(a));
  const colours = new Map(names.slice(0, CATEGORIES.length).map((n, at) => [n, CATEGORIES[at]]));
  const legend = [...colours].map(([name, colour]) => ({ colour, label: shortened(name, 20) }));
  if (names.length > colours.size) legend.push({ colour: OTHER, label: "other" });
  return { colourOfValue: (value) => colours.get(categoryOf(value)) ?? OTHER, legend };
}
