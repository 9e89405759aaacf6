// Finds how many columns an array has, if its elements form a grid.

/** @import { Run } from "./run.js" */
/** @import { Collection } from "./collections.js" */

/** So many receivers are enough to tell one width from another. */
const SAMPLED_RECEIVERS = 3000;

/**
 * The width at which most messages go to a neighbour. Among equally good widths it is the one
 * nearest to a square.
 * @param {Run} run
 * @param {Collection} collection
 * @returns {number | null} Null if it is no grid.
 */
export function gridWidth(run, { holder, name, members }) {
  const { blocks, arrows } = run.tree.sketch(holder);
  const block = blocks.findIndex((block, id) => id > 0 && block.name === name);
  if (blocks[block].collection?.kind !== "array") return null;
  const size = members.length;
  const side = Math.sqrt(size);
  const isCoupledToItself = arrows.some(
    ({ from, to }) => from.block === block && to.block === block,
  );
  if (!isCoupledToItself) return Number.isInteger(side) && side > 2 ? side : null;
  const widths = [];
  for (let low = Math.floor(side); low >= 2; low--) {
    if (size % low === 0) widths.push(size / low, low);
  }
  const steps = exchanges(run, holder, name);
  const scores = widths.map((width) => neighbourlyReceivers(steps, width, size / width));
  const best = Math.max(...scores);
  // In a line or a ring, the neighbours in a single row explain the messages as well.
  const isLine = neighbourlyReceivers(steps, size, 1) >= best;
  if (isLine) return Number.isInteger(side) ? side : null;
  return widths[scores.indexOf(best)];
}

/** @typedef {{ senders: Set<number>, receivers: Set<number> }} Exchange Indices, in one step. */

/** @type {(run: Run, holder: number, name: string) => Exchange[]} */
function exchanges(run, holder, name) {
  const { tree } = run;
  const steps = [];
  for (let step = 1, sampled = 0; step <= run.lastStep && sampled < SAMPLED_RECEIVERS; step++) {
    /** @type {Exchange} */
    const exchange = { senders: new Set(), receivers: new Set() };
    for (const event of run.eventsOf(step)) {
      const component = run.components[event];
      const isCell = tree.parents[component] === holder && tree.fieldName(component) === name;
      if (!isCell || !run.isMessage(event)) continue;
      exchange[run.kind(event) === "input" ? "receivers" : "senders"].add(tree.indices[component]);
    }
    if (exchange.senders.size === 0) continue;
    steps.push(exchange);
    sampled += exchange.receivers.size;
  }
  return steps;
}

/**
 * How many receivers lie next to a sender of their step, on a torus of this shape.
 * @type {(steps: Exchange[], width: number, height: number) => number}
 */
function neighbourlyReceivers(steps, width, height) {
  let count = 0;
  for (const { senders, receivers } of steps) {
    for (const receiver of receivers) {
      const [x, y] = [(receiver % width) + width, Math.floor(receiver / width) + height];
      /** @type {(dx: number, dy: number) => boolean} */
      const hasSent = (dx, dy) => senders.has(((y + dy) % height) * width + ((x + dx) % width));
      if ([-1, 0, 1].some((dy) => hasSent(-1, dy) || hasSent(0, dy) || hasSent(1, dy))) count++;
    }
  }
  return count;
}
