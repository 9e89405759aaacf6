// Places boxes in columns from left to right, and routes arrows between them.
//
// It is the layered method of Sugiyama, Tagawa and Toda. An arrow takes a waypoint in each column
// that it passes, so it never crosses a box.

/**
 * @typedef {{ width: number, height: number, edge?: "left" | "right" }} Size
 * @typedef {{ box: number, y: number }} End The height is measured from the top of the box.
 * @typedef {{ from: End, to: End, isFeedback: boolean }} Link
 * @typedef {{ x: number, y: number }} Place
 * @typedef {{ path: string, label: Place }} Route
 *
 * @typedef {object} Item A box or a waypoint.
 * @property {number} column
 * @property {number} height
 * @property {number} top
 * @property {{ other: Item, offset: number }[]} pulls Each asks for `other.top + offset` as the top.
 */

const COLUMN_GAP = 56;
const ROW_GAP = 16;
const U_TURN = 40;
const SWEEPS = 12;

/**
 * @param {Size[]} sizes
 * @param {Link[]} links Without those marked as feedback, they form no loop.
 * @returns {{ places: Place[], routes: Route[], width: number, height: number }}
 */
export function layOut(sizes, links) {
  /** @type {Item[]} */
  const boxes = columnsOf(sizes, links).map((column, box) => {
    return { column, height: sizes[box].height, top: 0, pulls: [] };
  });
  const waypoints = links.map((link) => waypointsOf(link, boxes));
  const items = [...boxes, ...waypoints.flat()];
  const count = Math.max(0, ...boxes.map((box) => box.column + 1));
  const columns = Array.from({ length: count }, (_, n) => items.filter((i) => i.column === n));
  arrange(columns);

  const widths = columns.map((_, column) =>
    Math.max(0, ...sizes.filter((_, box) => boxes[box].column === column).map((s) => s.width)),
  );
  const margin = links.some((link) => link.isFeedback) ? U_TURN : ROW_GAP;
  const lefts = [margin];
  for (const width of widths) lefts.push(lefts[lefts.length - 1] + width + COLUMN_GAP);
  const highest = items.reduce((top, item) => Math.min(top, item.top), Infinity);
  for (const item of items) item.top += 2 * ROW_GAP - highest;

  const places = boxes.map(({ column, top }, box) => {
    return { x: lefts[column] + (widths[column] - sizes[box].width) / 2, y: top };
  });
  /** @type {(item: Item, y: number) => Stretch} */
  const across = ({ column, top }, y) => {
    return { left: lefts[column], right: lefts[column] + widths[column], y: top + y };
  };
  const routes = links.map(({ from, to, isFeedback }, link) => {
    const first = across(boxes[from.box], from.y);
    const last = across(boxes[to.box], to.y);
    first.left = places[from.box].x + sizes[from.box].width;
    last.right = places[to.box].x;
    const between = waypoints[link].map((waypoint) => across(waypoint, 0));
    return isFeedback ? routeBack(first, between, last) : routeOn(first, between, last);
  });
  const bottom = items.reduce((y, item) => Math.max(y, item.top + item.height), 0);
  const width = Math.max(lefts[count] - COLUMN_GAP, 0) + margin;
  return { places, routes, width, height: bottom + 2 * ROW_GAP };
}

/**
 * Puts each box to the right of all that send to it.
 * @param {Size[]} sizes
 * @param {Link[]} links
 */
function columnsOf(sizes, links) {
  const forward = links.filter((link) => !link.isFeedback);
  const start = sizes.some((size) => size.edge === "left") ? 1 : 0;
  /** @type {number[]} */
  const columns = sizes.map((size) => (size.edge === "left" ? 0 : start));
  for (let hasMoved = true; hasMoved; ) {
    hasMoved = false;
    for (const { from, to } of forward) {
      if (columns[to.box] > columns[from.box]) continue;
      columns[to.box] = columns[from.box] + 1;
      hasMoved = true;
    }
  }
  const last = Math.max(0, ...columns.filter((_, box) => sizes[box].edge !== "right")) + 1;
  return columns.map((column, box) => {
    if (sizes[box].edge) return sizes[box].edge === "left" ? 0 : last;
    // A source stands next to its first receiver.
    const receivers = forward.filter((link) => link.from.box === box);
    const isSource = receivers.length > 0 && forward.every((link) => link.to.box !== box);
    return isSource ? Math.min(...receivers.map((link) => columns[link.to.box])) - 1 : column;
  });
}

/**
 * Makes a link's waypoints, and lets everything on its way pull towards a straight line.
 * @param {Link} link
 * @param {Item[]} boxes
 */
function waypointsOf({ from, to, isFeedback }, boxes) {
  const [sender, receiver] = [boxes[from.box], boxes[to.box]];
  const distance = receiver.column - sender.column;
  const length = isFeedback ? Math.max(1 - distance, 1) : distance - 1;
  /** @type {Item[]} */
  const waypoints = Array.from({ length }, (_, n) => {
    return { column: sender.column + (isFeedback ? -n : n + 1), height: 0, top: 0, pulls: [] };
  });
  const stops = waypoints.map((item) => ({ item, y: 0 }));
  if (isFeedback) {
    // It turns round below its two ends.
    waypoints[0].pulls.push({ other: sender, offset: sender.height + ROW_GAP });
    waypoints[length - 1].pulls.push({ other: receiver, offset: receiver.height + ROW_GAP });
  } else {
    stops.unshift({ item: sender, y: from.y });
    stops.push({ item: receiver, y: to.y });
  }
  stops.slice(1).forEach((stop, n) => {
    stop.item.pulls.push({ other: stops[n].item, offset: stops[n].y - stop.y });
    stops[n].item.pulls.push({ other: stop.item, offset: stop.y - stops[n].y });
  });
  return waypoints;
}

/**
 * Sweeps to and fro, and moves each item to the mean of what pulls on it.
 * @param {Item[][]} columns
 */
function arrange(columns) {
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    for (const column of sweep % 2 === 0 ? columns : columns.toReversed()) {
      const wanted = column.map((item) => {
        const pulls = item.pulls.filter(({ other }) => sweep > 0 || other.column <= item.column);
        const sum = pulls.reduce((sum, { other, offset }) => sum + other.top + offset, 0);
        return { item, top: pulls.length > 0 ? sum / pulls.length : item.top };
      });
      stack(wanted.sort((a, b) => a.top + a.item.height / 2 - (b.top + b.item.height / 2)));
    }
  }
}

/**
 * Puts items in order as near to the tops that they want as they can be without overlap.
 * @param {{ item: Item, top: number }[]} wanted
 */
function stack(wanted) {
  /** @type {{ items: Item[], top: number, height: number }[]} */
  const groups = [];
  for (const { item, top } of wanted) {
    let group = { items: [item], top, height: item.height + ROW_GAP };
    for (let above = groups.at(-1); above && above.top + above.height > group.top; ) {
      const items = [...above.items, ...group.items];
      const sum = above.top * above.items.length + (group.top - above.height) * group.items.length;
      group = { items, top: sum / items.length, height: above.height + group.height };
      groups.pop();
      above = groups.at(-1);
    }
    groups.push(group);
  }
  for (let { items, top } of groups) {
    for (const item of items) {
      item.top = top;
      top += item.height + ROW_GAP;
    }
  }
}

/** @typedef {{ left: number, right: number, y: number }} Stretch A level part of a route. */

/** @type {(first: Stretch, between: Stretch[], last: Stretch) => Route} */
function routeOn(first, between, last) {
  const stretches = [first, ...between, last];
  const bends = stretches.slice(1).map(({ left, right, y }, n) => {
    const middle = left - COLUMN_GAP / 2;
    return `C${middle} ${stretches[n].y} ${middle} ${y} ${left} ${y}H${right}`;
  });
  return {
    path: `M${first.left} ${first.y}H${first.right}${bends.join("")}`,
    label: { x: first.right + COLUMN_GAP / 2, y: (first.y + stretches[1].y) / 2 },
  };
}

/** @type {(first: Stretch, between: Stretch[], last: Stretch) => Route} */
function routeBack(first, between, last) {
  const [start, end] = [between[0], between[between.length - 1]];
  const bends = between.slice(1).map(({ left, right, y }, n) => {
    const middle = right + COLUMN_GAP / 2;
    return `C${middle} ${between[n].y} ${middle} ${y} ${right} ${y}H${left}`;
  });
  const [east, west] = [first.right + U_TURN, end.left - U_TURN - 8];
  return {
    path:
      `M${first.left} ${first.y}H${first.right}` +
      `C${east} ${first.y} ${east} ${start.y} ${start.right} ${start.y}H${start.left}` +
      `${bends.join("")}C${west} ${end.y} ${west} ${last.y} ${last.left - 8} ${last.y}H${last.right}`,
    label: { x: (start.left + start.right) / 2, y: start.y },
  };
}
