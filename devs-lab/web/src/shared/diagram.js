// Draws one level of a model: the components of a coupled model, its own ports and its couplings.

import { button, byId, html, svg } from "./dom.js";
import { layOut } from "./layout.js";
import { shortened } from "./text.js";

/** @import { Arrow, Block, Port, PortRef, Sketch } from "./sketch.js" */
/** @import { Place, Size } from "./layout.js" */

/**
 * @typedef {object} Box How a page wants a component drawn.
 * @property {Block} block
 * @property {number} lines How many lines to leave free for its state.
 * @property {(() => void) | null} choose What a click on it does.
 *
 * @typedef {object} Drawing
 * @property {SVGSVGElement} element
 * @property {number} width
 * @property {(Place & { width: number, height: number })[]} areas What boxes and ports cover.
 * @property {Map<number, { group: SVGGElement, lines: SVGTextElement[] }>} boxes By block.
 * @property {{ arrow: Arrow, group: SVGGElement, label: Place }[]} arrows
 */

/** How many letters fit in a line of a box. */
export const BOX_LETTERS = 21;
const LETTER_WIDTH = 6.7;
const HEADING_HEIGHT = 40;
const LINE_HEIGHT = 16;
const OWN_PORT_HEIGHT = 22;

/**
 * @param {Sketch} sketch
 * @param {number} level The block to open. One without components is drawn itself.
 * @param {(block: number) => Box} boxOf
 * @returns {Drawing}
 */
export function drawLevel(sketch, level, boxOf) {
  const { kind, children, inputs, outputs } = sketch.blocks[level];
  const ids = kind === "open" ? children : [level];
  const boxes = ids.map(boxOf);
  const ownPorts = kind === "open" ? [...inputs, ...outputs] : [];
  /** @type {Size[]} */
  const ownSizes = ownPorts.map((port, n) => {
    const width = port.name.length * LETTER_WIDTH + 22;
    return { width, height: OWN_PORT_HEIGHT, edge: n < inputs.length ? "left" : "right" };
  });
  const sizes = [...boxes.map(sizeOfBox), ...ownSizes];

  /** @param {PortRef} port */
  const end = ({ block, isInput, position }) =>
    block === level
      ? { box: ids.length + (isInput ? 0 : inputs.length) + position, y: OWN_PORT_HEIGHT / 2 }
      : { box: ids.indexOf(block), y: heightOfPort(position) };
  const arrows = sketch.arrows.filter((arrow) => arrow.owner === level);
  const links = arrows.map(({ from, to, isFeedback }) => {
    return { from: end(from), to: end(to), isFeedback };
  });
  const { places, routes, width, height } = layOut(sizes, links);

  const drawnArrows = arrows.map((arrow, n) => {
    return { arrow, group: drawArrow(arrow, routes[n].path), label: routes[n].label };
  });
  const drawnBoxes = boxes.map((box, n) => drawBox(box, sizes[n], places[n]));
  const element = svg(
    "svg",
    { class: "diagram", viewBox: `0 0 ${width} ${height}`, role: "group", "aria-label": "Diagram" },
    arrowHead(),
    ...drawnArrows.map(({ group }) => group),
    ...ownPorts.map((port, n) => drawOwnPort(port, ownSizes[n], places[ids.length + n])),
    ...drawnBoxes.map(({ group }) => group),
  );
  element.style.setProperty("--width", `${width}px`);
  element.style.setProperty("--height", `${height}px`);
  const areas = sizes.map(({ width, height }, n) => ({ ...places[n], width, height }));
  const boxesById = new Map(ids.map((id, n) => [id, drawnBoxes[n]]));
  return { element, width, areas, boxes: boxesById, arrows: drawnArrows };
}

/**
 * Lets the buttons `diagram-in` and `diagram-out` zoom the diagrams that a frame holds.
 * @param {HTMLElement} frame
 */
export function makeZoomable(frame) {
  let zoom = 1;
  /** @param {number} factor */
  const zoomBy = (factor) => () => {
    zoom = Math.max(1 / 16, Math.min(zoom * factor, 4));
    frame.style.setProperty("--zoom", String(zoom));
  };
  byId("diagram-in", HTMLElement).addEventListener("click", zoomBy(Math.SQRT2));
  byId("diagram-out", HTMLElement).addEventListener("click", zoomBy(Math.SQRT1_2));
}

/**
 * The way from the root to the level that is shown, with a button for each level above it.
 * @param {{ name: string, open: () => void }[]} levels
 */
export function breadcrumbs(levels) {
  return levels.map(({ name, open }, n) =>
    n + 1 < levels.length
      ? button(name, open, { class: "link" })
      : html("span", { "aria-current": "location" }, name),
  );
}

/**
 * Such as `stations[0..3]`.
 * @param {Block} block
 */
export function labelOfBlock({ name, collection }) {
  if (!collection) return name;
  return collection.kind === "array" ? `${name}[0..${collection.len}]` : `${name}[..]`;
}

/** @param {number} position */
function heightOfPort(position) {
  return HEADING_HEIGHT + 4 + (position + 0.5) * LINE_HEIGHT;
}

/** @param {Box} box */
function sizeOfBox({ block, lines }) {
  const longest = (/** @type {Port[]} */ ports) => Math.max(0, ...ports.map((p) => p.name.length));
  const letters = Math.max(
    labelOfBlock(block).length * 1.25 + 3,
    Math.min(block.typeName.length, BOX_LETTERS),
    longest(block.inputs) + longest(block.outputs) + 3,
    lines > 0 ? BOX_LETTERS : 12,
  );
  const rows = Math.max(block.inputs.length, block.outputs.length);
  const height = HEADING_HEIGHT + 8 + (rows + lines) * LINE_HEIGHT + (lines > 0 ? 8 : 0);
  return { width: Math.ceil(letters * LETTER_WIDTH) + 20, height };
}

/** @type {(box: Box, size: Size, place: Place) => { group: SVGGElement, lines: SVGTextElement[] }} */
function drawBox({ block, lines, choose }, { width, height }, { x, y }) {
  const label = labelOfBlock(block);
  const isCoupled = block.kind === "open" || block.kind === "closed";
  const group = svg("g", {
    class: `box ${isCoupled ? "coupled" : block.kind}`,
    transform: `translate(${x} ${y})`,
    "aria-label": label,
  });
  group.append(svg("title", {}, [label, block.typeName, block.remark].join("\n").trim()));
  for (const shift of block.collection ? [8, 4, 0] : [0]) {
    group.append(svg("rect", { x: shift, y: -shift, width, height, rx: 7 }));
  }
  group.append(
    svg("text", { class: "name", x: 10, y: 18 }, label),
    svg("text", { class: "type", x: 10, y: 33 }, shortened(block.typeName, BOX_LETTERS)),
    svg("path", { class: "rule", d: `M0 ${HEADING_HEIGHT}H${width}` }),
    ...block.inputs.map((port, n) => drawPort(port, 0, heightOfPort(n))),
    ...block.outputs.map((port, n) => drawPort(port, width, heightOfPort(n))),
  );
  const top = height - 4 - lines * LINE_HEIGHT;
  const texts = Array.from({ length: lines }, (_, n) =>
    svg("text", { class: "state", x: 10, y: top + 11 + n * LINE_HEIGHT }),
  );
  if (lines > 0)
    group.append(svg("path", { class: "rule", d: `M0 ${top - 4}H${width}` }), ...texts);
  if (choose) {
    if (isCoupled) {
      group.append(svg("path", { class: "opener", d: `M${width - 21} 14h12m-6-6v12` }));
    }
    actAsButton(group, choose);
  }
  return { group, lines: texts };
}

/** @type {(group: SVGGElement, action: () => void) => void} */
function actAsButton(group, action) {
  group.setAttribute("role", "button");
  group.setAttribute("tabindex", "0");
  group.addEventListener("click", action);
  group.addEventListener("keydown", (event) => {
    if (event.key === "Enter") action();
  });
}

/** @type {(port: Port, x: number, y: number) => SVGGElement} */
function drawPort(port, x, y) {
  const place = x === 0 ? { x: 10, "text-anchor": "start" } : { x: x - 10, "text-anchor": "end" };
  return svg(
    "g",
    { class: "port" },
    titleOfPort(port),
    svg("circle", { cx: x, cy: y, r: 3 }),
    svg("text", { ...place, y: y + 4 }, port.name),
  );
}

/** @type {(port: Port, size: Size, place: Place) => SVGGElement} */
function drawOwnPort(port, { width, height }, { x, y }) {
  return svg(
    "g",
    { class: "own-port", transform: `translate(${x} ${y})` },
    titleOfPort(port),
    svg("rect", { width, height, rx: height / 2 }),
    svg("text", { x: width / 2, y: 15, "text-anchor": "middle" }, port.name),
  );
}

/** @param {Port} port */
function titleOfPort({ name, typeName }) {
  return svg("title", {}, typeName ? `${name}: ${typeName}` : name);
}

/** @type {(arrow: Arrow, path: string) => SVGGElement} */
function drawArrow(arrow, path) {
  return svg(
    "g",
    { class: "arrow" },
    svg("title", {}, arrow.text),
    svg("path", { class: "reach", d: path }),
    svg("path", { class: "line", d: path, "marker-end": "url(#arrow-head)" }),
  );
}

function arrowHead() {
  const size = { markerWidth: 9, markerHeight: 8, markerUnits: "userSpaceOnUse" };
  const head = svg("path", { d: "M0 0L9 4L0 8z" });
  return svg("marker", { id: "arrow-head", refX: 11, refY: 4, ...size }, head);
}
