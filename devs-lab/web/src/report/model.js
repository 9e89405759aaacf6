// The model's diagram, which opens level by level, with its couplings in words.

import { breadcrumbs, drawLevel, labelOfBlock, makeZoomable } from "../shared/diagram.js";
import { byId, html } from "../shared/dom.js";

/** @import { Sketch } from "../shared/sketch.js" */

/**
 * @param {Sketch} sketch
 * @param {string} model
 */
export function showModel(sketch, model) {
  const frame = byId("diagram", HTMLElement);
  const blocks = sketch.blocks.map((block, id) => {
    const typeName = [block.typeName, ...block.otherTypes].join(" | ");
    return { ...block, name: id === 0 ? model : block.name, typeName };
  });
  let lineage = [0];

  /** @param {number[]} levels The blocks from the root down to the one to open. */
  function open(levels) {
    lineage = levels;
    const level = levels[levels.length - 1];
    const { element, arrows } = drawLevel(sketch, level, (id) => {
      const choose = blocks[id].kind === "open" ? () => open([...levels, id]) : null;
      return { block: blocks[id], lines: 0, choose };
    });
    const hadFocus = byId("model", HTMLElement).contains(document.activeElement);
    frame.replaceChildren(element);
    const crumbs = levels.map((id, depth) => {
      return { name: labelOfBlock(blocks[id]), open: () => open(levels.slice(0, depth + 1)) };
    });
    byId("breadcrumbs", HTMLElement).replaceChildren(...breadcrumbs(crumbs));
    const couplings = arrows.map(({ arrow }) => html("li", {}, html("code", {}, arrow.text)));
    byId("couplings", HTMLElement).replaceChildren(...couplings);
    if (hadFocus) frame.focus({ preventScroll: true });
  }

  frame.addEventListener("keydown", (event) => {
    if (event.key === "Escape" && lineage.length > 1) open(lineage.slice(0, -1));
  });
  makeZoomable(frame);
  open(lineage);
}
