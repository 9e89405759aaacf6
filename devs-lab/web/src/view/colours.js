// Gives colours to the values of a field.

import { rounded, shortened } from "../shared/text.js";
import { numbersIn } from "./numbers.js";

/**
 * @typedef {[number, number, number]} Colour Red, green and blue.
 * @typedef {{ colour: Colour, label: string }[]} Legend
 * @typedef {{ colourOf: (value: string) => Colour, legend: Legend }} Scale
 */

/** @type {Colour} */
export const PALE = [226, 232, 241];
/** @type {Colour} */
const DEEP = [23, 68, 148];
/** @type {Colour} */
export const OTHER = [140, 140, 140];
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

/** @param {string[]} values The distinct `Debug` texts that the field has in the run. */
export function scaleFor(values) {
  return numberScale(values) ?? categoryScale(values);
}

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
    const share = high > low ? Math.max(0, Math.min((number - low) / (high - low), 1)) : 0;
    const mixed = (/** @type {number} */ n) => Math.round(PALE[n] + (DEEP[n] - PALE[n]) * share);
    return [mixed(0), mixed(1), mixed(2)];
  };
  const distinct = [...new Set(numbers)].sort((a, b) => a - b);
  const marks = distinct.length <= 5 ? distinct : [low, (low + high) / 2, high];
  return {
    colourOf: (value) => shade(numberOf(value)),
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
  return { colourOf: (value) => colours.get(categoryOf(value)) ?? OTHER, legend };
}
