// The plots of numbers over time, above the timeline.

import { button, byId, html } from "../shared/dom.js";
import { rounded } from "../shared/text.js";
import { firstAbove } from "./columns.js";
import { seriesOf } from "./numbers.js";

/** @import { Focus } from "./focus.js" */
/** @import { Series } from "./numbers.js" */
/** @typedef {{ start: number, end: number }} Span A part of the timeline. */

const LINE_COLOUR = "#2160c4";
const CURSOR_COLOUR = "#c2500a";
/** How many components are searched for numbers to plot at first, and how many events of each. */
const SEARCHED_COMPONENTS = 12;
const SEARCHED_EVENTS = 400;

/** @param {Focus} focus */
export function showPlots(focus) {
  const { run } = focus;
  const span = { start: run.start, end: run.end };
  /** @param {number} length The span gets it, with the current step in its middle if it can. */
  const centre = (length) => {
    const start = Math.min(run.positions[focus.step] - length / 2, run.end - length);
    span.start = Math.max(start, run.start);
    span.end = span.start + length;
  };
  /** @param {number} factor */
  const zoom = (factor) => {
    const whole = run.end - run.start;
    centre(Math.max(Math.min((span.end - span.start) * factor, whole), whole * 1e-6));
    focus.redraw();
  };
  byId("plots-in", HTMLElement).addEventListener("click", () => zoom(1 / 3));
  byId("plots-out", HTMLElement).addEventListener("click", () => zoom(3));

  /** @type {Series[] | null} */
  let plotted = null;
  /** @type {ReturnType<typeof plotRow>[]} */
  let rows = [];
  focus.watch(() => {
    if (plotted !== focus.plotted) {
      plotted = focus.plotted;
      rows = plotted.map((series) => plotRow(focus, series, span));
      byId("plots", HTMLElement).replaceChildren(...rows.map((row) => row.element));
      rows.at(-1)?.element.scrollIntoView({ block: "nearest" });
    }
    const position = run.positions[focus.step];
    if (position < span.start || position > span.end) centre(span.end - span.start);
    for (const row of rows) row.draw();
    byId("axis", HTMLElement).replaceChildren(...axisMarks(span));
  });
}

/**
 * What to plot before the user has chosen: numbers of states, best those that go up and down.
 * @param {Focus} focus
 */
export function firstPlots(focus) {
  const { run } = focus;
  const { starts } = run.transitions;
  const candidates = [];
  for (
    let id = 0;
    id < run.data.componentsAtStart && candidates.length < SEARCHED_COMPONENTS;
    id++
  ) {
    const { blocks } = run.tree.sketch(id);
    const hasPopulation = blocks.some(({ collection }) => collection?.kind === "population");
    if (hasPopulation || starts[id + 1] - starts[id] > 2)
      candidates.push(seriesOf(run, id, SEARCHED_EVENTS));
  }
  /** @param {Series} series */
  const merit = ({ name, values }) => {
    const rises = values.some((value, n) => value > values[n - 1]);
    const falls = values.some((value, n) => value < values[n - 1]);
    const isLevel = rises && falls && !values.some(Number.isNaN);
    const isCount = values.every(Number.isInteger) && !name.endsWith(".is_some()");
    const isClock = /timer|sigma|remaining/.test(name);
    return isClock ? 0 : Number(rises || falls) * (1 + 2 * Number(isLevel) + Number(isCount));
  };
  return candidates
    .flatMap((all) => {
      const ofState = all.filter((series) => !series.isMessage && merit(series) > 0);
      return ofState.sort((a, b) => merit(b) - merit(a)).slice(0, 1);
    })
    .sort((a, b) => merit(b) - merit(a))
    .slice(0, 2)
    .flatMap(({ component, name }) => focus.seriesOf(component).filter((s) => s.name === name));
}

/**
 * @param {Focus} focus
 * @param {Series} series
 * @param {Span} span
 */
function plotRow(focus, series, span) {
  const { run } = focus;
  const path = run.tree.path(series.component);
  const title = `${path} ${series.name}`;
  const canvas = html("canvas", { role: "img", "aria-label": `Plot of ${title}` });
  const current = html("strong");
  const range = html("div", { class: "range" });
  const label = html(
    "div",
    { class: "plot-label", title },
    button(path, () => focus.show(series.component), { class: "link" }),
    html("code", {}, series.name, " ", current),
    button("×", () => focus.togglePlot(series), {
      class: "close",
      "aria-label": `Remove ${title}`,
    }),
  );
  /** @param {PointerEvent} event */
  const scrub = ({ buttons, offsetX }) => {
    const share = Math.max(0, Math.min(offsetX / canvas.clientWidth, 1));
    if (buttons === 1) focus.goToPosition(span.start + share * (span.end - span.start));
  };
  canvas.addEventListener("pointerdown", scrub);
  canvas.addEventListener("pointermove", scrub);
  const positions = series.steps.map((step) => run.positions[step]);
  const draw = () => {
    const value = series.values[firstAbove(series.steps, focus.step) - 1];
    current.textContent = Number.isFinite(value) ? rounded(value, 6) : "–";
    const ends = paintSeries(canvas, series, positions, span, run.positions[focus.step]);
    range.replaceChildren(...ends.map((value) => html("span", {}, rounded(value, 3))));
  };
  return { element: html("div", { class: "plot" }, label, range, canvas), draw };
}

/**
 * Draws a state as a staircase and messages as dots. Each column of pixels is drawn once.
 * @param {HTMLCanvasElement} canvas
 * @param {Series} series
 * @param {number[]} positions Where each value stands on the timeline.
 * @param {Span} span
 * @param {number} cursor
 * @returns {number[]} The highest and the lowest value, if there is any.
 */
function paintSeries(canvas, { values, isMessage }, positions, span, cursor) {
  const { clientWidth: width, clientHeight: height } = canvas;
  [canvas.width, canvas.height] = [width * devicePixelRatio, height * devicePixelRatio];
  const pen = canvas.getContext("2d");
  if (!pen) return [];
  pen.scale(devicePixelRatio, devicePixelRatio);
  const first = Math.max(firstAbove(positions, span.start) - 1, 0);
  const end = firstAbove(positions, span.end);
  const shown = values.slice(first, end).filter(Number.isFinite);
  const low = shown.reduce((a, b) => Math.min(a, b), Infinity);
  const high = shown.reduce((a, b) => Math.max(a, b), -Infinity);
  /** @param {number} position */
  const xOf = (position) =>
    Math.round(((position - span.start) / (span.end - span.start)) * (width - 1));
  /** @param {number} value */
  const yOf = (value) =>
    Math.round(high > low ? 5 + ((high - value) / (high - low)) * (height - 11) : height / 2);

  pen.fillStyle = LINE_COLOUR;
  for (let at = first; at < end; ) {
    const x = xOf(positions[at]);
    let [top, bottom] = [Infinity, -Infinity];
    for (at = isMessage ? at : Math.max(at - 1, first); at < end && xOf(positions[at]) <= x; at++) {
      const y = yOf(values[at]);
      if (isMessage) pen.fillRect(x - 1, y - 1, 3, 3);
      else if (Number.isFinite(values[at])) [top, bottom] = [Math.min(top, y), Math.max(bottom, y)];
    }
    if (isMessage) continue;
    pen.fillRect(x, top, 1, bottom - top + 1.5);
    const until = at < end ? xOf(positions[at]) : width;
    if (Number.isFinite(values[at - 1])) pen.fillRect(x, yOf(values[at - 1]), until - x, 1.5);
  }

  pen.fillStyle = CURSOR_COLOUR;
  pen.fillRect(xOf(cursor) - 0.5, 0, 1.5, height);
  return shown.length > 0 ? [high, low] : [];
}

/**
 * Labels at round places.
 * @param {Span} span
 */
function axisMarks({ start, end }) {
  const power = 10 ** Math.floor(Math.log10((end - start) / 8));
  const gap = power * ([1, 2, 5].find((factor) => (end - start) / (power * factor) <= 9) ?? 10);
  return Array.from({ length: 10 }, (_, n) => (Math.ceil(start / gap) + n) * gap)
    .filter((position) => position <= end)
    .map((position) => {
      const left = (100 * (position - start)) / (end - start);
      return html("span", { style: `left: ${left}%` }, rounded(position, 12));
    });
}
