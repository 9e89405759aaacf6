// The panel that shows a collection with a tile for each member, and a grid as a grid.

import { byId, html } from "../shared/dom.js";
import { withCommas } from "../shared/text.js";
import { CellTiles } from "./cell_tiles.js";
import { MemberTiles } from "./member_tiles.js";

/** @import { Collection } from "./collections.js" */
/** @import { Focus } from "./focus.js" */
/** @import { TileSource } from "./tile_source.js" */

const LARGEST_TILE = 44;
/** From this size in pixels, tiles have borders, and those of the step are marked. */
const DETAILED_TILE = 7;
const CAPTIONED_TILE = 30;
const MOST_MARKS = 400;
/** Browsers refuse a canvas with a much longer side. */
const LONGEST_SIDE = 16_000;

/** @param {Focus} focus */
export function showTiles(focus) {
  const element = byId("board", HTMLElement);
  /** @type {Collection | null} */
  let shown = null;
  /** @type {Board | null} */
  let board = null;
  focus.watch(() => {
    byId("tiles", HTMLElement).hidden = focus.collection === null;
    if (focus.collection !== shown) {
      shown = focus.collection;
      board = shown && new Board(new (shown.cells ? CellTiles : MemberTiles)(focus, shown));
    }
    board?.draw();
  });
  byId("colour", HTMLElement).addEventListener("change", () => board?.chooseColours());
  byId("columns", HTMLElement).addEventListener("change", () => board?.chooseColumns());
  byId("tiles-in", HTMLElement).addEventListener("click", () => board?.zoom(2));
  byId("tiles-out", HTMLElement).addEventListener("click", () => board?.zoom(0.5));
  element.addEventListener("click", (event) => board?.select(board.tileUnder(event)));
  element.addEventListener("dblclick", () => focus.show(focus.selected));
  element.addEventListener("keydown", (event) => {
    if (event.key === "Enter") focus.show(focus.selected);
    else board?.moveSelection(event);
  });
}

class Board {
  frame = byId("board-frame", HTMLElement);
  element = byId("board", HTMLElement);
  canvas = byId("board-canvas", HTMLCanvasElement);
  colourInput = byId("colour", HTMLSelectElement);
  columnsInput = byId("columns", HTMLInputElement);
  /** The side of a tile, in pixels. */
  side = 1;

  /** @param {TileSource} source */
  constructor(source) {
    const { title, count, width, choices } = source;
    this.source = source;
    // Many tiles, or a grid, stand beside the diagram, and a few in a strip below it.
    const isLarge = count > (width ? 16 : 60);
    byId("model", HTMLElement).classList.toggle("side-by-side", isLarge);
    this.columns = width ?? (isLarge ? Math.ceil(Math.sqrt(count)) : Math.min(count, 20));
    const size = width ? `${width} × ${count / width}` : withCommas(count);
    byId("tiles-title", HTMLElement).replaceChildren(title, html("span", { class: "faint" }, size));
    this.colourInput.replaceChildren(...choices.map((label) => html("option", {}, label)));
    this.#showLegend();
    this.#fit(isLarge);
  }

  chooseColours() {
    this.#showLegend();
    this.draw();
  }

  chooseColumns() {
    const { count } = this.source;
    const wanted = Math.round(this.columnsInput.valueAsNumber) || this.columns;
    this.columns = Math.max(Math.ceil(count / LONGEST_SIDE), Math.min(wanted, count, LONGEST_SIDE));
    this.#fit(byId("model", HTMLElement).classList.contains("side-by-side"));
    this.draw();
  }

  /** @param {number} factor */
  zoom(factor) {
    const { scrollLeft, scrollTop, clientWidth, clientHeight } = this.frame;
    const x = Math.min(scrollLeft + clientWidth / 2, this.element.clientWidth / 2 + scrollLeft);
    const y = Math.min(scrollTop + clientHeight / 2, this.element.clientHeight / 2 + scrollTop);
    this.#resize(this.side * factor, x / this.side, y / this.side);
    this.draw();
  }

  draw() {
    const image = new ImageData(this.canvas.width, this.canvas.height);
    const pixels = image.data;
    this.source.paint((tile, colour) => {
      pixels[4 * tile] = colour[0];
      pixels[4 * tile + 1] = colour[1];
      pixels[4 * tile + 2] = colour[2];
      pixels[4 * tile + 3] = 255;
    });
    this.canvas.getContext("2d")?.putImageData(image, 0, 0);
    const selected = this.source.selectedTile();
    byId("board-marks", HTMLElement).replaceChildren(...this.#marks(selected, pixels));
    byId("selected-tile", HTMLElement).textContent =
      selected === null ? "" : this.source.describe(selected);
  }

  /** @param {MouseEvent} event */
  tileUnder({ clientX, clientY }) {
    const { left, top } = this.element.getBoundingClientRect();
    const [x, y] = [clientX - left, clientY - top].map((pixels) => Math.floor(pixels / this.side));
    return y * this.columns + x;
  }

  /** @param {number} tile */
  select(tile) {
    if (tile >= 0 && tile < this.source.count) this.source.select(tile);
  }

  /** @param {KeyboardEvent} event */
  moveSelection(event) {
    /** @type {Record<string, number | undefined>} */
    const moves = { ArrowLeft: -1, ArrowRight: 1, ArrowUp: -this.columns, ArrowDown: this.columns };
    const move = moves[event.key];
    if (move === undefined) return;
    event.preventDefault();
    const isFilled = (/** @type {number} */ tile) => this.source.describe(tile) !== "";
    const selected = this.source.selectedTile();
    let tile = selected === null ? 0 : selected + move;
    const stride = selected === null ? 1 : move;
    while (tile >= 0 && tile < this.source.count && !isFilled(tile)) tile += stride;
    this.select(tile);
    this.element
      .querySelector(".selected")
      ?.scrollIntoView({ block: "nearest", inline: "nearest" });
  }

  /**
   * The captions of large tiles, and frames round the selected tile and those of this step.
   * @param {number | null} selected
   * @param {Uint8ClampedArray} pixels
   */
  #marks(selected, pixels) {
    const { source, side, columns } = this;
    const active = side >= DETAILED_TILE ? source.activeTiles() : new Set();
    if (active.size > MOST_MARKS) active.clear();
    const hasCaptions = side >= CAPTIONED_TILE && source.count <= MOST_MARKS;
    const tiles = new Set(hasCaptions ? Array(source.count).keys() : active);
    if (selected !== null) tiles.add(selected);
    return [...tiles].map((tile) => {
      const mark = html("span", {}, hasCaptions ? source.caption(tile) : "");
      mark.classList.toggle("selected", tile === selected);
      mark.classList.toggle("active", active.has(tile));
      mark.classList.toggle("dark", pixels[4 * tile + 1] < 150);
      mark.style.left = `${(tile % columns) * side}px`;
      mark.style.top = `${Math.floor(tile / columns) * side}px`;
      return mark;
    });
  }

  #showLegend() {
    const entries = this.source
      .chooseColours(this.colourInput.selectedIndex)
      .map(({ colour, label }) =>
        html("span", {}, html("i", { style: `background: rgb(${colour.join(" ")})` }), label),
      );
    byId("legend", HTMLElement).replaceChildren(...entries);
  }

  /**
   * Shows all tiles, or the part in which something happens if they would be too small.
   * @param {boolean} hasFixedHeight A strip has none: it is as high as its tiles.
   */
  #fit(hasFixedHeight) {
    const { columns, frame } = this;
    const rows = Math.ceil(this.source.count / columns);
    this.columnsInput.value = String(columns);
    [this.canvas.width, this.canvas.height] = [columns, rows];
    const height = hasFixedHeight ? frame.clientHeight : 2.5 * LARGEST_TILE;
    /** @type {(columns: number, rows: number) => number} */
    const sideFor = (columns, rows) => Math.min(frame.clientWidth / columns, height / rows);
    const busy = sideFor(columns, rows) >= 3 ? [] : this.source.busyTiles();
    if (busy.length === 0) {
      this.#resize(sideFor(columns, rows), columns / 2, rows / 2);
      return;
    }
    const xs = Int32Array.from(busy, (tile) => tile % columns).sort();
    const ys = Int32Array.from(busy, (tile) => tile / columns).sort();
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
    this.element.style.setProperty("--side", `${this.side}px`);
    this.element.style.width = `${this.canvas.width * this.side}px`;
    this.element.style.height = `${this.canvas.height * this.side}px`;
    this.element.classList.toggle("detailed", this.side >= DETAILED_TILE);
    const { clientWidth, clientHeight } = this.frame;
    this.frame.scrollTo(x * this.side - clientWidth / 2, y * this.side - clientHeight / 2);
  }
}
