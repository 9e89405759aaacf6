// The members of an array or a population as tiles.

import { OTHER, PALE, scaleFor } from "./colours.js";
import { gridWidth } from "./grid.js";
import { NONE, ROOT } from "./tree.js";

/** @import { Collection } from "./collections.js" */
/** @import { Colour } from "./colours.js" */
/** @import { Focus } from "./focus.js" */
/** @import { Run } from "./run.js" */
/** @import { TileSource } from "./tile_source.js" */

const MOST_CHOICES = 60;
/** Among more members than this, only those that send count as active, and not all that receive. */
const FEW_MEMBERS = 64;

/** @implements {TileSource} */
export class MemberTiles {
  /** For each member, the component whose state gives its colour. */
  #sources = new Int32Array();
  /** @type {Colour[]} */
  #colourOfState = [];
  /** The member on each tile, as last painted. */
  #painted = new Int32Array();

  /**
   * @param {Focus} focus
   * @param {Collection} collection
   */
  constructor(focus, collection) {
    const { run } = focus;
    const { holder, name, members } = collection;
    this.focus = focus;
    this.holder = holder;
    this.members = members;
    this.title = holder === ROOT ? name : `${run.tree.path(holder)}.${name}`;
    this.tileOfMember = tilesOfMembers(run, members);
    this.count = this.tileOfMember.reduce((a, b) => Math.max(a, b)) + 1;
    this.width = gridWidth(run, collection);
    this.fields = colourFields(run, members);
    this.choices = this.fields.map(({ inside, name }) => [...inside, name || "state"].join("."));
  }

  /** @param {number} choice */
  chooseColours(choice) {
    const { run } = this.focus;
    const field = this.fields[choice];
    if (!field) return [];
    this.#sources = Int32Array.from(this.members, (member) =>
      field.inside.reduce((at, label) => (at === NONE ? at : run.tree.child(at, label)), member),
    );
    const { positions, starts } = run.transitions;
    /** @type {Map<number, string | undefined>} */
    const values = new Map();
    for (const source of this.#sources) {
      for (let at = starts[source]; at < starts[source + 1]; at++) {
        const state = run.values[positions[at]];
        if (!values.has(state)) values.set(state, run.fields(positions[at]).get(field.name));
      }
    }
    const scale = scaleFor([...new Set(values.values())].filter((value) => value !== undefined));
    this.#colourOfState = new Array(run.data.states.length);
    for (const [state, value] of values) {
      this.#colourOfState[state] = value === undefined ? OTHER : scale.colourOf(value);
    }
    return scale.legend;
  }

  /** @param {(tile: number, colour: Colour) => void} paint */
  paint(paint) {
    const { run, step } = this.focus;
    const unknown = this.fields.length > 0 ? OTHER : PALE;
    this.#painted = new Int32Array(this.count).fill(NONE);
    this.members.forEach((member, n) => {
      if (!run.isPresent(member, step)) return;
      const [tile, source] = [this.tileOfMember[member], this.#sources[n] ?? NONE];
      const event = source === NONE ? NONE : run.transitionAt(source, step);
      this.#painted[tile] = member;
      paint(tile, event === NONE ? unknown : this.#colourOfState[run.values[event]]);
    });
  }

  busyTiles() {
    const { starts } = this.focus.run.events;
    const busy = this.members.filter((member) => starts[member + 1] - starts[member] > 1);
    return busy.map((member) => this.tileOfMember[member]);
  }

  activeTiles() {
    const { run, step } = this.focus;
    const events = run.eventsOf(step);
    const acts = events.filter(
      (event) => this.count <= FEW_MEMBERS || run.kind(event) === "output",
    );
    return new Set(acts.flatMap((event) => this.#tileHolding(run.components[event]) ?? []));
  }

  selectedTile() {
    return this.#tileHolding(this.focus.selected);
  }

  /** @param {number} tile */
  select(tile) {
    const member = this.#memberOn(tile);
    if (member !== undefined) this.focus.select(member);
  }

  /** @param {number} tile */
  caption(tile) {
    const member = this.#memberOn(tile);
    return member === undefined ? "" : String(this.focus.run.tree.indices[member]);
  }

  /** @param {number} tile */
  describe(tile) {
    const member = this.#memberOn(tile);
    return member === undefined ? "" : this.focus.run.tree.label(member);
  }

  /** @param {number} tile */
  #memberOn(tile) {
    return this.#painted[tile] === NONE ? undefined : this.#painted[tile];
  }

  /** @param {number} component */
  #tileHolding(component) {
    const { run, step } = this.focus;
    const member = run.tree.childHolding(this.holder, component);
    const isShown = member !== NONE && this.tileOfMember[member] !== NONE;
    return isShown && run.isPresent(member, step) ? this.tileOfMember[member] : null;
  }
}

/**
 * Gives each member a tile for its whole stay. One that joins takes the tile of one that has left.
 * @param {Run} run
 * @param {number[]} members In the order in which they join.
 * @returns {Int32Array} By component, and `NONE` for all others.
 */
function tilesOfMembers({ tree, joins, leaves, lastStep }, members) {
  const leavers = members.filter((member) => leaves[member] <= lastStep);
  leavers.sort((a, b) => leaves[a] - leaves[b]);
  const tiles = new Int32Array(tree.size).fill(NONE);
  let [count, reused] = [0, 0];
  for (const member of members) {
    const isFree = reused < leavers.length && leaves[leavers[reused]] <= joins[member];
    tiles[member] = isFree ? tiles[leavers[reused++]] : count++;
  }
  return tiles;
}

/**
 * The fields of the members, or of components inside them, with the most telling first.
 * @type {(run: Run, members: number[]) => { inside: string[], name: string }[]}
 */
function colourFields(run, members) {
  const { tree, events, transitions } = run;
  const busyness = (/** @type {number} */ one) => events.starts[one + 1] - events.starts[one];
  const busiest = members.reduce((a, b) => (busyness(b) > busyness(a) ? b : a));
  const fields = [];
  const pending = [{ component: busiest, inside: /** @type {string[]} */ ([]) }];
  for (const { component, inside } of pending) {
    if (fields.length >= MOST_CHOICES) break;
    for (const child of tree.children.of(component).subarray(0, MOST_CHOICES)) {
      pending.push({ component: child, inside: [...inside, tree.label(child)] });
    }
    const states = Array.from(transitions.of(component).subarray(0, 200), (e) => run.fields(e));
    for (const name of states[0]?.keys() ?? []) {
      // A value that comes back is a condition, and says more than a counter does.
      const values = states.map((state) => state.get(name));
      const changes = values.filter((value, n) => n === 0 || value !== values[n - 1]);
      const merit = Number(changes.length > 1) + Number(new Set(changes).size < changes.length);
      fields.push({ inside, name, merit });
    }
  }
  // A cell's first field is its value, even where the busiest cell happens to keep it.
  if (fields[0]?.inside.length === 0 && members.length > FEW_MEMBERS) fields[0].merit = 2;
  return fields.sort((a, b) => b.merit - a.merit);
}
