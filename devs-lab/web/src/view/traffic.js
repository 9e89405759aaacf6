// Tells which couplings carried the messages of a step.
//
// A run records what leaves and reaches each port. A coupling has carried something if its source
// has sent and its destination has received, and, unless it translates, the same value.

/** @import { Arrow, PortRef } from "../shared/sketch.js" */
/** @import { Run } from "./run.js" */

/**
 * @typedef {object} Traffic
 * @property {string[]} messages
 * @property {boolean} isCertain False if another coupling may have brought them instead.
 */

/**
 * @param {Run} run
 * @param {number} level A coupled model.
 * @param {number} step
 * @returns {Map<Arrow, Traffic>}
 */
export function trafficIn(run, level, step) {
  const { blocks, arrows } = run.tree.sketch(level);
  const messages = messagesByPort(run, level, step);
  /** @param {PortRef} port */
  const keyOf = ({ block, isInput, position }) => {
    const { name, inputs, outputs } = blocks[block];
    return portKey(block === 0 ? "" : name, isInput, (isInput ? inputs : outputs)[position].name);
  };
  const candidates = arrows.flatMap((arrow) => {
    const sent = messages.get(keyOf(arrow.from)) ?? [];
    const values = new Set(sent);
    const received = (messages.get(keyOf(arrow.to)) ?? []).filter(
      (message) => arrow.isTranslated || values.has(message) || isMembership(arrow.to),
    );
    return sent.length > 0 && received.length > 0 ? [{ arrow, received }] : [];
  });

  /** @param {PortRef} port */
  function isMembership({ block, isInput, position }) {
    const { collection, inputs } = blocks[block];
    const isPopulation = isInput && collection?.kind === "population";
    return isPopulation && ["join", "leave"].includes(inputs[position].name);
  }

  return new Map(
    candidates.map(({ arrow, received }) => {
      const values = new Set(received);
      const hasRival = candidates.some(
        (other) =>
          other.arrow !== arrow &&
          keyOf(other.arrow.to) === keyOf(arrow.to) &&
          other.received.some((message) => values.has(message)),
      );
      // Of a coupling that always carries, what its source sent is certain in any case.
      const sent = messages.get(keyOf(arrow.from)) ?? [];
      const isCertain = !(hasRival && arrow.isConditional);
      return [arrow, { messages: hasRival ? sent : received, isCertain }];
    }),
  );
}

/** @type {(field: string, isInput: boolean, port: string) => string} */
function portKey(field, isInput, port) {
  return `${field} ${isInput} ${port}`;
}

/**
 * The messages at the ports of a coupled model and of its components. A member that joins or
 * leaves counts as a message to its population.
 * @param {Run} run
 * @param {number} level
 * @param {number} step
 */
function messagesByPort(run, level, step) {
  const { tree } = run;
  /** @type {Map<string, string[]>} */
  const messages = new Map();
  /** @type {(key: string, message: string) => void} */
  const add = (key, message) => {
    if (!messages.get(key)?.push(message)) messages.set(key, [message]);
  };
  for (const event of run.eventsOf(step)) {
    const [component, kind] = [run.components[event], run.kind(event)];
    if (component !== level && tree.parents[component] !== level) continue;
    const field = component === level ? "" : tree.fieldName(component);
    if (run.isMessage(event)) {
      add(portKey(field, kind === "input", run.port(event)), run.message(event));
    } else if (kind === "joined" || kind === "left") {
      add(portKey(field, true, kind === "joined" ? "join" : "leave"), tree.label(component));
    }
  }
  return messages;
}
