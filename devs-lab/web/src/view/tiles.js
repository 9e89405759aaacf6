// The panel that shows an array or a population with a tile for each member, and a grid as a grid.

import { byId, html } from "../shared/dom.js";
import { withCommas } from "../shared/text.js";
import { colourChoices, colouring } from "./colours.js";
import { gridWidth } from "./grid.js";

/** @import { Focus } from "./focus.js" */
/** @import { Collection } from "./tree.js" */

const LARGEST_TILE = 44;
/** From this size in pixels, tiles have borders, and those of the step are marked. */
const DETAILED_TILE = 7;
const NUMBERED_TILE = 30;
const MOST_MARKS = 400;

/** @param {Focus} focus */
export function showTiles(focus) {
  const panel = byId("tiles", HTMLElement);
  const board = byId("board", HTMLElement);
  /** @type {Tiles | null} */
  let tiles = null;
  focus.watch(() => {
    panel.hidden = focus.collection === null;
    if (focus.collection !== tiles?.collection) {
      tiles = focus.collection && new Tiles(focus, focus.collection);
    }
    tiles?.draw();
  });
  byId("colour", HTMLElement).addEventListener("change", () => tiles?.chooseColours());
  byId("columns", HTMLElement).addEventListener("change", () => tiles?.chooseColumns());
  byId("tiles-in", HTMLElement).addEventListener("click", () => tiles?.zoom(2));
  byId("tiles-out", HTMLElement).addEventListener("click", () => tiles?.zoom(0.5));
  board.addEventListener("click", (event) => tiles?.click(event));
  board.addEventListener("dblclick", () => focus.show(focus.selected));
  board.addEventListener("mousemove", (event) => tiles?.point(event));
  board.addEventListener("keydown", (event) => tiles?.press(event));
}

class Tiles {
  frame = byId("board-frame", HTMLElement);
  board = byId("board", HTMLElement);
  canvas = byId("board-canvas", HTMLCanvasElement);
  colourInput = byId("colour", HTMLSelectElement);
  columnsInput = byId("columns", HTMLInputElement);
  /** The side of a tile, in pixels. */
  side = 1;

  /**
   * @param {Focus} focus
   * @param {Collection} collection
   */
  constructor(focus, collection) {
    const { run } = focus;
    const { holder, name, members } = collection;
    this.focus = focus;
    this.collection = collection;
    this.tileOf = tilesOfMembers(focus, members);
    this.count = this.tileOf.reduce((a, b) => Math.max(a, b)) + 1;
    this.choices = colourChoices(run, members);
    this.colouring = colouring(run, members, this.choices[0]);
    const width = gridWidth(run, collection);
    this.columns = width ?? Math.min(this.count, Math.max(8, Math.ceil(Math.sqrt(this.count))));

    byId("tiles", HTMLElement).classList.toggle("grid", width !== null && this.count > 16);
    const path = holder === 0 ? name : `${run.tree.path(holder)}.${name}`;
    const size = width ? `${width} × ${this.count / width}` : withCommas(members.length);
    byId("tiles-title", HTMLElement).replaceChildren(path, html("span", { class: "faint" }, size));
    this.colourInput.replaceChildren(...this.choices.map(({ label }) => html("option", {}, label)));
    this.#showLegend();
    this.#fit();
  }

  chooseColours() {
    const choice = this.choices[this.colourInput.selectedIndex];
    this.colouring = colouring(this.focus.run, this.collection.members, choice);
    this.#showLegend();
    this.draw();
  }

  chooseColumns() {
    // Browsers refuse a canvas with a very long side.
    const [least, most] = [Math.ceil(this.count / 16_000), Math.min(this.count, 16_000)];
    const wanted = Math.round(this.columnsInput.valueAsNumber) || this.columns;
    this.columns = Math.max(least, Math.min(wanted, most));
    this.#fit();
    this.draw();
  }

  /** @param {number} factor */
  zoom(factor) {
    const { scrollLeft, scrollTop, clientWidth, clientHeight } = this.frame;
    const [x, y] = [scrollLeft + clientWidth / 2, scrollTop + clientHeight / 2];
    this.#resize(this.side * factor, x / this.side, y / this.side);
    this.draw();
  }

  draw() {
    const { run, step } = this.focus;
    const image = new ImageData(this.canvas.width, this.canvas.height);
    const pixels = image.data;
    this.collection.members.forEach((member, position) => {
      if (!run.isPresent(member, step)) return;
      const [colour, at] = [this.colouring.colourOf(position, step), this.tileOf[position] * 4];
      pixels[at] = colour[0];
      pixels[at + 1] = colour[1];
      pixels[at + 2] = colour[2];
      pixels[at + 3] = 255;
    });
    this.canvas.getContext("2d")?.putImageData(image, 0, 0);
    byId("board-marks", HTMLElement).replaceChildren(...this.#marks());
  }

  /** @param {MouseEvent} event */
  click(event) {
    const member = this.#memberUnder(event);
    if (member !== undefined) this.focus.select(member);
  }

  /** @param {MouseEvent} event */
  point(event) {
    const member = this.#memberUnder(event);
    this.board.title = member === undefined ? "" : this.focus.run.tree.label(member);
  }

  /** @param {KeyboardEvent} event */
  press(event) {
    /** @type {Record<string, number | undefined>} */
    const moves = { ArrowLeft: -1, ArrowRight: 1, ArrowUp: -this.columns, ArrowDown: this.columns };
    const move = moves[event.key];
    if (event.key === "Enter") this.focus.show(this.focus.selected);
    if (move === undefined) return;
    event.preventDefault();
    const position = this.collection.members.indexOf(this.focus.selected);
    const member = this.#memberOn(position < 0 ? 0 : this.tileOf[position] + move);
    if (member !== undefined) this.focus.select(member);
    this.board.querySelector(".selected")?.scrollIntoView({ block: "nearest", inline: "nearest" });
  }

  /** @param {MouseEvent} event */
  #memberUnder({ clientX, clientY }) {
    const { left, top } = this.board.getBoundingClientRect();
    const [x, y] = [clientX - left, clientY - top].map((pixels) => Math.floor(pixels / this.side));
    return this.#memberOn(y * this.columns + x);
  }

  /** @param {number} tile */
  #memberOn(tile) {
    const { run, step } = this.focus;
    const { members } = this.collection;
    return members.find((member, n) => this.tileOf[n] === tile && run.isPresent(member, step));
  }

  /** The numbers of large tiles, and frames round the selected one and those of this step. */
  #marks() {
    const { run, step, selected } = this.focus;
    const { holder, members } = this.collection;
    const { parents, indices } = run.tree;
    /** @param {number} component */
    const memberHolding = (component) => {
      let at = component;
      while (at > holder && parents[at] !== holder) at = parents[at];
      return at;
    };
    const events = this.side >= DETAILED_TILE ? run.eventsOf(step) : [];
    const acting = events.filter((event) => this.count <= 64 || run.kind(event) === "output");
    const active = new Set(acting.map((event) => memberHolding(run.components[event])));
    if (active.size > MOST_MARKS) active.clear();
    const isNumbered = this.side >= NUMBERED_TILE && this.count <= MOST_MARKS;
    const chosen = memberHolding(selected);
    /** @type {HTMLElement[]} */
    const marks = [];
    members.forEach((member, position) => {
      const isMarked = isNumbered || member === chosen || active.has(member);
      if (!isMarked || !run.isPresent(member, step)) return;
      const mark = html("span", {}, isNumbered ? String(indices[member]) : "");
      mark.classList.toggle("selected", member === chosen);
      mark.classList.toggle("active", active.has(member));
      mark.classList.toggle("dark", this.colouring.colourOf(position, step)[1] < 150);
      const tile = this.tileOf[position];
      mark.style.left = `${(tile % this.columns) * this.side}px`;
      mark.style.top = `${Math.floor(tile / this.columns) * this.side}px`;
      marks.push(mark);
    });
    return marks;
  }

  #showLegend() {
    const entries = this.colouring.legend.map(({ colour, label }) =>
      html("span", {}, html("i", { style: `background: rgb(${colour.join(" ")})` }), label),
    );
    byId("legend", HTMLElement).replaceChildren(...entries);
  }

  /** Shows all tiles, or the part in which something happens if they would be too small. */
  #fit() {
    const { run } = this.focus;
    const rows = Math.ceil(this.count / this.columns);
    this.columnsInput.value = String(this.columns);
    [this.canvas.width, this.canvas.height] = [this.columns, rows];
    const { clientWidth, clientHeight } = this.frame;
    /** @type {(columns: number, rows: number) => number} */
    const sideFor = (columns, rows) => Math.min(clientWidth / columns, clientHeight / rows);
    const { starts } = run.events;
    const busy = this.collection.members.flatMap((member, position) =>
      starts[member + 1] - starts[member] > 1 ? this.tileOf[position] : [],
    );
    if (sideFor(this.columns, rows) >= 4 || busy.length === 0) {
      this.#resize(sideFor(this.columns, rows), this.columns / 2, rows / 2);
      return;
    }
    const xs = Int32Array.from(busy, (tile) => tile % this.columns).sort();
    const ys = Int32Array.from(busy, (tile) => tile / this.columns).sort();
    const [left, right, top, bottom] = [xs[0], xs[xs.length - 1], ys[0], ys[ys.length - 1]];
    const side = Math.min(sideFor(right - left + 3, bottom - top + 3), 16);
    this.#resize(side, (left + right + 1) / 2, (top + bottom + 1) / 2);
  }

  /**
   * @param {number} side
   * @param {number} x The column to put in the middle.
   * @param {number} y The row to put in the middle.
   */
  #resize(side, x, y) {
    this.side = side >= 2 ? Math.min(Math.floor(side), LARGEST_TILE) : Math.max(side, 0.1);
    this.board.style.setProperty("--side", `${this.side}px`);
    this.board.style.width = `${this.canvas.width * this.side}px`;
    this.board.style.height = `${this.canvas.height * this.side}px`;
    this.board.classList.toggle("detailed", this.side >= DETAILED_TILE);
    const { clientWidth, clientHeight } = this.frame;
    this.frame.scrollTo(x * this.side - clientWidth / 2, y * this.side - clientHeight / 2);
  }
}

/**
 * Gives each member a tile for its whole stay. One that joins takes the tile of one that has left.
 * @param {Focus} focus
 * @param {number[]} members In the order in which they join.
 */
function tilesOfMembers({ run }, members) {
  const leavers = members.map((_, position) => position);
  const leaving = leavers.filter((position) => run.leaves[members[position]] <= run.lastStep);
  leaving.sort((a, b) => run.leaves[members[a]] - run.leaves[members[b]]);
  const tiles = new Int32Array(members.length);
  let [count, reused] = [0, 0];
  members.forEach((member, position) => {
    const isFree =
      reused < leaving.length && run.leaves[members[leaving[reused]]] <= run.joins[member];
    tiles[position] = isFree ? tiles[leaving[reused++]] : count++;
  });
  return tiles;
}
