// The recorded run: its steps, the events of each, and what a component is like after any step.

import { decoded, firstAbove, Groups } from "./columns.js";
import { NONE, Tree } from "./tree.js";

/** @import { Data } from "./data.js" */

export class Run {
  /** @param {Data} data */
  constructor(data) {
    this.data = data;
    this.tree = new Tree(data);
    this.times = data.steps.time;
    this.lastStep = this.times.length - 1;
    /** For each step, the number of the first event after it. */
    this.ends = decoded(data.steps.end);
    this.kinds = decoded(data.events.kind);
    this.components = decoded(data.events.component);
    this.ports = decoded(data.events.port);
    this.values = decoded(data.events.value);
    this.nexts = decoded(data.events.next);

    const { size } = this.tree;
    this.events = new Groups(this.components, size);
    const withState = this.components.map((c, event) => (this.hasState(event) ? c : NONE));
    this.transitions = new Groups(withState, size);
    /** For each component, the first step after which it is there, and the first when it is not. */
    this.joins = new Int32Array(size).fill(this.times.length, data.componentsAtStart);
    this.leaves = new Int32Array(size).fill(this.times.length);
    for (let event = this.ends[0]; event < this.kinds.length; event++) {
      const kind = this.kind(event);
      if (kind === "joined") this.joins[this.components[event]] = this.stepOf(event);
      if (kind === "left") this.leaves[this.components[event]] = this.stepOf(event);
    }
    // With `--path`, a member may be there only for what is inside it, and then shares its stay.
    for (let id = size - 1; id > 0 && data.isFiltered; id--) {
      const parent = this.tree.parents[id];
      const isUntraced = this.events.of(parent).length === 0;
      if (isUntraced) this.joins[parent] = Math.min(this.joins[parent], this.joins[id]);
      const isInCollection = this.tree.indices[id] !== NONE;
      if (isUntraced && !isInCollection) this.leaves[parent] = this.leaves[id];
    }

    /** A run in which no time passes is laid out by its steps. */
    this.hasDuration = this.times[this.lastStep] > this.times[0];
    /** Where each step stands on the timeline. */
    this.positions = this.hasDuration ? this.times : this.times.map((_, step) => step);
    this.start = this.positions[0];
    this.end = this.hasDuration ? data.end : Math.max(this.lastStep, 1);
  }

  /** @param {number} event */
  kind(event) {
    return this.data.kinds[this.kinds[event]];
  }

  /** @param {number} event */
  isMessage(event) {
    return this.ports[event] !== NONE;
  }

  /** @param {number} event */
  hasState(event) {
    return this.nexts[event] !== NONE;
  }

  /** @param {number} event A message. */
  port(event) {
    return this.data.texts[this.ports[event]];
  }

  /** @param {number} event A message. */
  message(event) {
    return this.data.texts[this.values[event]];
  }

  /**
   * The names and values of the state's fields.
   * @param {number} event A transition, or `NONE`.
   */
  fields(event) {
    const { states, texts } = this.data;
    const state = event === NONE ? [] : states[this.values[event]];
    /** @type {Map<string, string>} */
    const fields = new Map();
    for (let at = 0; at < state.length; at += 2) fields.set(texts[state[at]], texts[state[at + 1]]);
    return fields;
  }

  /** @param {number} event A transition. */
  nextEvent(event) {
    const time = this.data.texts[this.nexts[event]];
    return time === "inf" ? "passive" : `next event at ${time}`;
  }

  /** @param {number} event */
  stepOf(event) {
    return firstAbove(this.ends, event);
  }

  /**
   * The events of a step. The initial states of step 0 are not counted as events.
   * @param {number} step
   */
  eventsOf(step) {
    const first = this.ends[Math.max(step - 1, 0)];
    return Array.from({ length: this.ends[step] - first }, (_, n) => first + n);
  }

  /**
   * The event that gave a component the state that it has after a step, or `NONE`.
   * @param {number} component
   * @param {number} step
   */
  transitionAt(component, step) {
    return this.transitions.lastBefore(component, this.ends[step]);
  }

  /**
   * @param {number} component
   * @param {number} step
   */
  isPresent(component, step) {
    return this.joins[component] <= step && step < this.leaves[component];
  }

  /**
   * The nearest step before or after this one in which something happens in a component, or `NONE`.
   * @param {number} component
   * @param {number} step
   * @param {1 | -1} direction
   */
  nearestStepOf(component, step, direction) {
    const { parents } = this.tree;
    let event = direction > 0 ? this.ends[step] : this.ends[Math.max(step - 1, 0)] - 1;
    for (; event >= this.ends[0] && event < this.kinds.length; event += direction) {
      let holder = this.components[event];
      while (holder > component) holder = parents[holder];
      if (holder === component) return this.stepOf(event);
    }
    return NONE;
  }
}
