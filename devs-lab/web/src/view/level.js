// The panel with the diagram: one level of the model, with its states and the step's messages.

import { BOX_LETTERS, breadcrumbs, drawLevel, makeZoomable } from "../shared/diagram.js";
import { byId, svg } from "../shared/dom.js";
import { endOf, shortened, withCommas, withRoundedNumbers } from "../shared/text.js";
import { drawMessages } from "./messages.js";
import { numbersIn } from "./numbers.js";
import { NONE } from "./tree.js";

/** @import { Box, Drawing } from "../shared/diagram.js" */
/** @import { Focus } from "./focus.js" */

const STATE_LINES = 4;

/** @param {Focus} focus */
export function showLevel(focus) {
  const frame = byId("diagram", HTMLElement);
  const messages = svg("g", { class: "messages" });
  /** @type {{ level: number, drawing: Drawing } | null} */
  let shown = null;
  let selected = NONE;
  makeZoomable(frame);
  focus.watch(() => {
    const { tree } = focus.run;
    if (shown?.level !== focus.level) {
      const drawing = drawLevel(tree.sketch(focus.level), 0, (block) => boxFor(focus, block));
      shown = { level: focus.level, drawing };
      drawing.element.append(messages);
      const hadFocus = frame.contains(document.activeElement);
      frame.replaceChildren(drawing.element);
      if (hadFocus) frame.focus();
      const levels = tree.lineage(focus.level).map((level) => {
        return { name: tree.label(level), open: () => focus.show(level) };
      });
      byId("breadcrumbs", HTMLElement).replaceChildren(...breadcrumbs(levels));
    }
    updateBoxes(focus, shown.drawing);
    messages.replaceChildren(...drawMessages(focus, shown.drawing));
    if (selected !== focus.selected) {
      frame.querySelector(".selected")?.scrollIntoView({ block: "nearest", inline: "nearest" });
    }
    selected = focus.selected;
  });
}

/**
 * The components that a block of the level stands for. Block 0 is the level itself.
 * @param {Focus} focus
 * @param {number} block
 */
function componentsOfBlock({ run: { tree }, level }, block) {
  if (block === 0) return [level];
  return tree.fields(level).get(tree.sketch(level).blocks[block].name) ?? [];
}

/**
 * The sketch is of the first model of this type, so what may differ is taken from the components.
 * @param {Focus} focus
 * @param {number} id
 * @returns {Box}
 */
function boxFor(focus, id) {
  const { run } = focus;
  const declared = run.tree.sketch(focus.level).blocks[id];
  const members = componentsOfBlock(focus, id);
  const collection = declared.collection && { ...declared.collection };
  if (collection?.kind === "array" && !run.data.isFiltered) collection.len = members.length;
  if (members.length === 0) {
    return { block: { ...declared, collection, kind: "absent" }, lines: 0, choose: null };
  }
  const types = new Set(members.map((member) => run.tree.block(member).typeName));
  const { kind } = run.tree.block(members[0]);
  const name = id === 0 ? run.tree.label(focus.level) : declared.name;
  const block = { ...declared, name, collection, kind, typeName: [...types].join(" | ") };
  if (collection) {
    const lines = collection.kind === "population" ? 1 : 0;
    return { block, lines, choose: () => focus.showCollection(name) };
  }
  const fields = run.fields(run.transitionAt(members[0], run.lastStep));
  return { block, lines: Math.min(fields.size, STATE_LINES), choose: () => focus.show(members[0]) };
}

/** @type {(focus: Focus, drawing: Drawing) => void} */
function updateBoxes(focus, { boxes }) {
  const { run, level, step } = focus;
  const { tree } = run;
  /** @param {number} component */
  const fieldHolding = (component) => {
    const child = tree.childHolding(level, component);
    return child === NONE ? null : tree.fieldName(child);
  };
  const active = new Set(run.eventsOf(step).map((event) => fieldHolding(run.components[event])));
  for (const [id, { group, lines }] of boxes) {
    const { name, collection } = tree.sketch(level).blocks[id];
    group.classList.toggle("active", active.has(name));
    group.classList.toggle("selected", fieldHolding(focus.selected) === name);
    if (lines.length === 0) continue;
    const members = componentsOfBlock(focus, id);
    const texts = collection
      ? [`${withCommas(members.filter((member) => run.isPresent(member, step)).length)} present`]
      : [...run.fields(run.transitionAt(members[0], step))].map(([name, value]) =>
          name ? `${endOf(name, BOX_LETTERS - 7)}: ${inBrief(value)}` : value,
        );
    lines.forEach((line, n) => {
      line.textContent = shortened(withRoundedNumbers(shortened(texts[n] ?? "", 200)), BOX_LETTERS);
    });
  }
}

/**
 * A box has no room for a list of structs, so it shows how long the list is.
 * @param {string} value
 */
function inBrief(value) {
  const length = /^\[\p{L}.*[({]/u.test(value) && numbersIn(value).get(".len()");
  return length ? `[${length} ${length === 1 ? "item" : "items"}]` : value;
}
