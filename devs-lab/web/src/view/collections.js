// What can be shown as tiles: an array, a population, or an atomic model whose state is a grid.

import { NONE } from "./tree.js";

/** @import { Run } from "./run.js" */

/**
 * @typedef {object} Collection
 * @property {number} holder The coupled model that has the field.
 * @property {string} name The field's name.
 * @property {number[]} members
 * @property {{ rows: number, columns: number } | null} cells The size of the grid that is the state
 *   of the one member, if it is the cells that are shown.
 */

/**
 * The grid in a component's state, if it has the fields `rows`, `columns` and `cells`.
 * @type {(run: Run, component: number) => Collection | null}
 */
export function cellsOf(run, component) {
  const fields = run.fields(run.transitions.of(component)[0] ?? NONE);
  const [rows, columns] = [Number(fields.get("rows")), Number(fields.get("columns"))];
  if (!(rows >= 1 && columns >= 1 && fields.get("cells")?.startsWith("[("))) return null;
  const [holder, name] = [run.tree.parents[component], run.tree.fieldName(component)];
  return { holder, name, members: [component], cells: { rows, columns } };
}

/** @type {(collection: Collection | null) => number} */
export function countOf(collection) {
  if (!collection) return 0;
  return collection.cells
    ? collection.cells.rows * collection.cells.columns
    : collection.members.length;
}

/**
 * The largest collection in a model, outside other collections.
 * @type {(run: Run, model: number) => Collection | null}
 */
export function largestCollection(run, model) {
  /** @type {Collection | null} */
  let largest = null;
  const pending = [model];
  for (const holder of pending) {
    const found = [cellsOf(run, holder)];
    for (const [name, members] of run.tree.fields(holder)) {
      if (run.tree.indices[members[0]] === NONE) pending.push(members[0]);
      else found.push({ holder, name, members, cells: null });
    }
    for (const collection of found)
      if (countOf(collection) > countOf(largest)) largest = collection;
  }
  return largest;
}
