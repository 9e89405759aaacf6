// What the panel of tiles needs to know of the thing that it shows. Tiles are numbered row by row.

import type { Colour, Legend } from "./colours.js";

export interface TileSource {
  title: string;
  count: number;
  /** The number of columns, if the tiles form a grid. */
  width: number | null;
  /** What the tiles can be coloured by. */
  choices: string[];
  chooseColours(choice: number): Legend;
  /** Gives `paint` each tile that is there at the current step. */
  paint(paint: (tile: number, colour: Colour) => void): void;
  /** Tiles in which something happens during the run. */
  busyTiles(): number[];
  /** The tiles in which something happens at the current step. */
  activeTiles(): Set<number>;
  selectedTile(): number | null;
  select(tile: number): void;
  /** A number to write on a large tile. */
  caption(tile: number): string;
  /** A tile's name and value at the current step. */
  describe(tile: number): string;
}
