// Every component that the model has at some time of the run. A component is known by its number.

import { decoded, Groups } from "./columns.js";

/** @import { Data } from "./data.js" */

export const ROOT = 0;
export const NONE = -1;

export class Tree {
  /** @type {Map<number, Map<string, number[]>>} */
  #fields = new Map();

  /** @param {Data} data */
  constructor(data) {
    this.data = data;
    this.parents = decoded(data.components.parent);
    this.names = decoded(data.components.name);
    /** The index in an array or the number in a population, or else `NONE`. */
    this.indices = decoded(data.components.index);
    this.sketches = decoded(data.components.sketch);
    this.size = this.parents.length;
    this.children = new Groups(this.parents, this.size);
  }

  /** @param {number} component */
  sketch(component) {
    return this.data.components.sketches[this.sketches[component]];
  }

  /** @param {number} component */
  block(component) {
    return this.sketch(component).blocks[0];
  }

  /** @param {number} component */
  isCoupled(component) {
    return this.block(component).kind === "open";
  }

  /** @param {number} component */
  fieldName(component) {
    return this.data.components.names[this.names[component]];
  }

  /**
   * Such as `stations[2]`. The root has the model's name.
   * @param {number} component
   */
  label(component) {
    if (component === ROOT) return this.data.model;
    const index = this.indices[component];
    return index === NONE ? this.fieldName(component) : `${this.fieldName(component)}[${index}]`;
  }

  /**
   * The components from the root down to this one.
   * @param {number} component
   */
  lineage(component) {
    const lineage = [];
    for (let at = component; at !== NONE; at = this.parents[at]) lineage.push(at);
    return lineage.reverse();
  }

  /** @param {number} component */
  path(component) {
    const labels = this.lineage(component).map((at) => this.label(at));
    return labels.slice(component === ROOT ? 0 : 1).join(".");
  }

  /**
   * The components in each field of a coupled model, by the field's name.
   * @param {number} holder
   */
  fields(holder) {
    let fields = this.#fields.get(holder);
    if (fields) return fields;
    fields = new Map();
    for (const child of this.children.of(holder)) {
      const members = fields.get(this.fieldName(child));
      if (members) members.push(child);
      else fields.set(this.fieldName(child), [child]);
    }
    this.#fields.set(holder, fields);
    return fields;
  }

  /**
   * The component with this label in a coupled model, or `NONE`.
   * @param {number} holder
   * @param {string} label
   */
  child(holder, label) {
    return this.children.of(holder).find((child) => this.label(child) === label) ?? NONE;
  }

  /**
   * The component of a coupled model that is this one or has it inside, or `NONE`.
   * @param {number} holder
   * @param {number} component
   */
  childHolding(holder, component) {
    let child = component;
    while (child > holder && this.parents[child] !== holder) child = this.parents[child];
    return child > holder ? child : NONE;
  }
}
