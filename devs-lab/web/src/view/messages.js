// Shows a step's messages on the couplings of the diagram.

import { svg } from "../shared/dom.js";
import { shortened, withCommas, withRoundedNumbers } from "../shared/text.js";
import { trafficIn } from "./traffic.js";

/** @import { Drawing } from "../shared/diagram.js" */
/** @import { Place } from "../shared/layout.js" */
/** @import { Focus } from "./focus.js" */
/** @typedef {Place & { width: number, height: number }} Area */

const MESSAGE_LETTERS = 32;
const MESSAGE_HEIGHT = 18;

/**
 * Marks the couplings that carry something, and gives a label for each.
 * @type {(focus: Focus, drawing: Drawing) => SVGGElement[]}
 */
export function drawMessages({ run, level, step }, drawing) {
  const traffic = trafficIn(run, level, step);
  const taken = [...drawing.areas];
  return drawing.arrows.flatMap(({ arrow, group, label }) => {
    const carried = traffic.get(arrow);
    group.classList.toggle("active", carried !== undefined);
    group.classList.toggle("uncertain", carried?.isCertain === false);
    if (!carried) return [];
    const { messages, isCertain } = carried;
    const first = shortened(withRoundedNumbers(messages[0]), MESSAGE_LETTERS);
    const more = messages.length > 1 ? ` and ${withCommas(messages.length - 1)} more` : "";
    const text = `${isCertain ? "" : "perhaps "}${first}${more}`;
    const area = freeArea(label, text.length * 6.7 + 14, drawing.width, taken);
    taken.push(area);
    const middle = { x: area.x + area.width / 2, y: area.y + area.height / 2 };
    return svg(
      "g",
      {},
      svg("title", {}, messages.slice(0, 20).join("\n")),
      svg("path", { d: `M${label.x} ${label.y}V${middle.y}` }),
      svg("circle", { cx: label.x, cy: label.y, r: 3.5 }),
      svg("rect", { ...area, rx: MESSAGE_HEIGHT / 2 }),
      svg("text", { x: middle.x, y: middle.y + 4, "text-anchor": "middle" }, text),
    );
  });
}

/**
 * The nearest area above or below a place that covers no box and no other label.
 * @type {(place: Place, width: number, drawingWidth: number, taken: Area[]) => Area}
 */
function freeArea(place, width, drawingWidth, taken) {
  const x = Math.max(Math.min(place.x - width / 2, drawingWidth - width), 0);
  const inTheWay = taken.filter((other) => other.x < x + width && x < other.x + other.width);
  for (let tries = 0; ; tries++) {
    const y = place.y - MESSAGE_HEIGHT / 2 + tries * (tries % 2 === 0 ? -2 : 2);
    /** @param {Area} other */
    const isCovered = (other) => other.y < y + MESSAGE_HEIGHT + 3 && y < other.y + other.height + 3;
    if (!inTheWay.some(isCovered)) return { x, y, width, height: MESSAGE_HEIGHT };
  }
}
