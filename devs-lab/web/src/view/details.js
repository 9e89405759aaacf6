// The side panel: the selected component's state, ports and numbers, and the events of the step.

import { button, byId, html, refill } from "../shared/dom.js";
import { shortened, withCommas, withRoundedNumbers } from "../shared/text.js";
import { NONE } from "./tree.js";

/** @import { Focus } from "./focus.js" */
/** @import { Run } from "./run.js" */

const LISTED_EVENTS = 100;

/** @param {Focus} focus */
export function showDetails(focus) {
  const { run } = focus;
  byId("previous-of-selected", HTMLElement).addEventListener("click", () => {
    focus.goToEventOfSelected(-1);
  });
  byId("next-of-selected", HTMLElement).addEventListener("click", () => {
    focus.goToEventOfSelected(1);
  });
  const opener = byId("open-selected", HTMLElement);
  opener.addEventListener("click", () => focus.show(focus.selected));

  let [component, plotted] = [NONE, focus.plotted];
  focus.watch(() => {
    const { selected, step } = focus;
    const { typeName, remark } = run.tree.block(selected);
    const transition = run.transitionAt(selected, step);
    const isPresent = run.isPresent(selected, step);
    const absence = step < run.joins[selected] ? "has not joined yet" : "has left";
    const status = transition === NONE ? remark : withRoundedNumbers(run.nextEvent(transition), 7);
    const facts = [typeName, isPresent ? status : absence].filter(Boolean);
    byId("selected-path", HTMLElement).textContent = run.tree.path(selected);
    byId("selected-facts", HTMLElement).textContent = facts.join(" · ");
    opener.hidden = selected === focus.level || !run.tree.isCoupled(selected);
    refill(byId("state", HTMLElement), isPresent ? stateRows(focus, transition) : []);
    refill(byId("ports", HTMLElement), portRows(focus));
    refill(byId("events", HTMLElement), eventItems(focus));

    if (component === selected && plotted === focus.plotted) return;
    [component, plotted] = [selected, focus.plotted];
    const toggles = focus.seriesOf(selected).map((one) =>
      button(one.name, () => focus.togglePlot(one), {
        "aria-pressed": String(plotted.includes(one)),
        "data-key": one.name,
      }),
    );
    refill(byId("numbers", HTMLElement), toggles);
  });
}

/** @type {(name: string, value: string, isNew: boolean) => HTMLElement} */
function detailRow(name, value, isNew) {
  const title = shortened(value, 1000);
  const text = withRoundedNumbers(title, 7);
  const cells = [html("th", { scope: "row" }, name), html("td", { title }, html("div", {}, text))];
  return html("tr", isNew ? { class: "changed" } : {}, ...cells);
}

/** @type {(focus: Focus, transition: number) => HTMLElement[]} */
function stateRows({ run, selected, step }, transition) {
  const before = run.fields(run.transitionAt(selected, Math.max(step - 1, 0)));
  return [...run.fields(transition)].map(([name, value]) =>
    detailRow(name || "state", value, before.get(name) !== value),
  );
}

/**
 * The latest message at each port.
 * @param {Focus} focus
 */
function portRows({ run, selected, step }) {
  const { inputs, outputs } = run.tree.block(selected);
  const events = run.events.of(selected);
  return [...inputs, ...outputs].map(({ name }, n) => {
    const [kind, label] = n < inputs.length ? ["input", `in ${name}`] : ["output", `out ${name}`];
    const latest = events.findLast(
      (event) => event < run.ends[step] && run.kind(event) === kind && run.port(event) === name,
    );
    if (latest === undefined) return detailRow(label, "–", false);
    return detailRow(label, run.message(latest), run.stepOf(latest) === step);
  });
}

/** @param {Focus} focus */
function eventItems(focus) {
  const { run, step } = focus;
  const events = run.eventsOf(step);
  const items = events.slice(0, LISTED_EVENTS).map((event) => {
    const component = run.components[event];
    return html(
      "li",
      {},
      button(run.tree.path(component), () => focus.show(component), {
        class: "link",
        "data-key": event,
      }),
      html("span", { class: "kind" }, run.kind(event)),
      html("code", {}, eventSummary(run, event)),
    );
  });
  const more = events.length - items.length;
  if (more > 0) items.push(html("li", { class: "faint" }, `and ${withCommas(more)} more`));
  if (step === 0) items.push(html("li", { class: "faint" }, "These are the initial states."));
  return items;
}

/**
 * A message with its port, or the fields that a transition has changed.
 * @type {(run: Run, event: number) => string}
 */
function eventSummary(run, event) {
  if (run.isMessage(event)) return withRoundedNumbers(`${run.port(event)} = ${run.message(event)}`);
  if (!run.hasState(event)) return "";
  const before = run.fields(run.transitions.lastBefore(run.components[event], event));
  const changed = [...run.fields(event)].filter(([name, value]) => before.get(name) !== value);
  const texts = changed.map(([name, value]) => (name ? `${name}: ${value}` : value));
  return withRoundedNumbers(shortened(texts.join(", "), 200));
}
