// The cells of a grid that is the state of one atomic model, as tiles. The state's field `cells`
// lists them row by row, as runs of equal values: `[(false, 7), (true, 2)]`.

import { scaleFor } from "./colours.js";
import { numbersIn } from "./numbers.js";

/** @import { Collection } from "./collections.js" */
/** @import { Colour } from "./colours.js" */
/** @import { Focus } from "./focus.js" */
/** @import { TileSource } from "./tile_source.js" */
/** @typedef {{ value: string, start: number, end: number }} Stripe Cells in a row with one value. */

/** About so many letters of states are read to choose the colours. */
const SAMPLED_LETTERS = 1_500_000;

/** @implements {TileSource} */
export class CellTiles {
  /** @type {number | null} */
  #selected = null;
  /** @type {(value: string) => Colour} */
  #colourOf = scaleFor([]).colourOf;

  /**
   * @param {Focus} focus
   * @param {Collection} collection
   */
  constructor(focus, { members: [component], cells }) {
    const { run } = focus;
    this.focus = focus;
    this.component = component;
    this.title = run.tree.path(component);
    this.width = cells?.columns ?? 1;
    this.count = this.width * (cells?.rows ?? 1);
    const texts = Array.from(run.transitions.of(component), (event) => this.#cellsText(event));
    const stride = Math.ceil(texts.reduce((sum, text) => sum + text.length, 0) / SAMPLED_LETTERS);
    this.samples = texts
      .filter((_, n) => n % stride === 0 || n === texts.length - 1)
      .map(stripesIn);
    this.values = [...new Set(this.samples.flat().map((stripe) => stripe.value))];
    const inner = this.values.slice(0, 100).flatMap((value) => [...numbersIn(value).keys()]);
    this.ways = [...new Set(["", ...inner])];
    this.choices = this.ways.map((way) => `value${way}`);
  }

  /** @param {number} choice */
  chooseColours(choice) {
    const way = this.ways[choice];
    /** @param {string} value */
    const chosenPart = (value) => (way ? String(numbersIn(value).get(way) ?? Number.NaN) : value);
    const { colourOf, legend } = scaleFor([...new Set(this.values.map(chosenPart))]);
    this.#colourOf = (value) => colourOf(chosenPart(value));
    return legend;
  }

  /** @param {(tile: number, colour: Colour) => void} paint */
  paint(paint) {
    for (const { value, start, end } of this.#stripesNow()) {
      const colour = this.#colourOf(value);
      for (let tile = start; tile < Math.min(end, this.count); tile++) paint(tile, colour);
    }
  }

  /** Where one value gives way to another. */
  busyTiles() {
    return this.samples.flatMap((stripes) => stripes.slice(1).map((stripe) => stripe.start));
  }

  activeTiles() {
    return new Set();
  }

  selectedTile() {
    return this.#selected;
  }

  /** @param {number} tile */
  select(tile) {
    this.#selected = tile;
    this.focus.select(this.component);
  }

  caption() {
    return "";
  }

  /** @param {number} tile */
  describe(tile) {
    const value = this.#stripesNow().find((stripe) => tile < stripe.end)?.value;
    return `row ${Math.floor(tile / this.width)}, column ${tile % this.width}: ${value}`;
  }

  #stripesNow() {
    const { run, step } = this.focus;
    return stripesIn(this.#cellsText(run.transitionAt(this.component, step)));
  }

  /** @param {number} transition */
  #cellsText(transition) {
    return this.focus.run.fields(transition).get("cells") ?? "";
  }
}

/** @type {(text: string) => Stripe[]} */
function stripesIn(text) {
  /** @type {Stripe[]} */
  const stripes = [];
  let [depth, opening, start] = [0, 0, 0];
  for (const { 0: token, index } of text.matchAll(/"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])'|[()]/g)) {
    if (token === "(" && depth++ === 0) opening = index;
    if (token !== ")" || --depth > 0) continue;
    const comma = text.lastIndexOf(",", index);
    const end = start + Number(text.slice(comma + 1, index));
    stripes.push({ value: text.slice(opening + 1, comma), start, end });
    start = end;
  }
  return stripes;
}
