// What the user is looking at. Each panel changes it through these methods, and draws itself anew
// when it has changed.

import { cellsOf, largestCollection } from "./collections.js";
import { firstAbove } from "./columns.js";
import { seriesOf } from "./numbers.js";
import { NONE, ROOT } from "./tree.js";

/** @import { Series } from "./numbers.js" */
/** @import { Run } from "./run.js" */

export class Focus {
  step = 0;
  /** The model whose inside the diagram shows. */
  level = ROOT;
  /** The component that the side panel shows. */
  selected = ROOT;
  /** @type {Series[]} */
  plotted = [];
  /** @type {(() => void)[]} */
  #panels = [];
  /** @type {Map<number, Series[]>} */
  #series = new Map();

  /** @param {Run} run */
  constructor(run) {
    this.run = run;
    /** What is shown as tiles. */
    this.collection = largestCollection(run, ROOT);
  }

  /** @param {() => void} draw Is called now, and after every change. */
  watch(draw) {
    this.#panels.push(draw);
    draw();
  }

  redraw() {
    for (const draw of this.#panels) draw();
  }

  /** @param {number} step */
  goTo(step) {
    this.step = Math.max(0, Math.min(step, this.run.lastStep));
    this.redraw();
  }

  /** @param {number} position A place on the timeline. It goes to the last step up to there. */
  goToPosition(position) {
    this.goTo(firstAbove(this.run.positions, position) - 1);
  }

  /** @param {1 | -1} direction */
  goToEventOfSelected(direction) {
    const step = this.run.nearestStepOf(this.selected, this.step, direction);
    if (step !== NONE) this.goTo(step);
  }

  /** @param {number} component It is selected, and the diagram stays where it is. */
  select(component) {
    this.selected = component;
    this.redraw();
  }

  /** @param {number} component It is selected, and shown open, or else among its neighbours. */
  show(component) {
    const { tree } = this.run;
    const isOpened = component === ROOT || tree.isCoupled(component);
    const level = isOpened ? component : tree.parents[component];
    if (level !== this.level) this.collection = largestCollection(this.run, level);
    this.level = level;
    const cells = cellsOf(this.run, component);
    if (cells && this.collection?.members[0] !== component) this.collection = cells;
    if (!cells && !isOpened && tree.indices[component] !== NONE)
      this.#tile(tree.fieldName(component));
    this.select(component);
  }

  /** @param {string} name A collection of this level. Its first member is selected. */
  showCollection(name) {
    const members = this.#tile(name);
    this.select(members.find((member) => this.run.isPresent(member, this.step)) ?? members[0]);
  }

  goUp() {
    if (this.level !== ROOT) this.show(this.run.tree.parents[this.level]);
  }

  /** @param {number} component Its numbers are found once, and then kept. */
  seriesOf(component) {
    const series = this.#series.get(component) ?? seriesOf(this.run, component);
    this.#series.set(component, series);
    return series;
  }

  /** @param {Series} series */
  togglePlot(series) {
    const others = this.plotted.filter((other) => other !== series);
    this.plotted = this.plotted.includes(series) ? others : [...others, series];
    this.redraw();
  }

  /** @param {string} name */
  #tile(name) {
    const members = this.run.tree.fields(this.level).get(name) ?? [];
    if (this.collection?.members !== members)
      this.collection = { holder: this.level, name, members, cells: null };
    return members;
  }
}
