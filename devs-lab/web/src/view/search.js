// Finds a component by its path.

import { byId, html } from "../shared/dom.js";
import { NONE, ROOT } from "./tree.js";

/** @import { Focus } from "./focus.js" */
/** @import { Tree } from "./tree.js" */

const MOST_MATCHES = 30;

/** @param {Focus} focus */
export function showSearch(focus) {
  const { tree } = focus.run;
  const input = byId("search", HTMLInputElement);
  const list = byId("matches", HTMLElement);
  /** @type {number[]} */
  let matches = [];
  let current = 0;

  /** @param {number} component */
  const choose = (component) => {
    input.value = "";
    input.blur();
    focus.show(component);
  };
  const draw = () => {
    const options = matches.map((component, n) => {
      const option = html(
        "li",
        { id: `match-${n}`, role: "option", "aria-selected": String(n === current) },
        tree.path(component),
        html("span", { class: "faint" }, tree.block(component).typeName),
      );
      // A click would come only after the input has lost the focus and the list is gone.
      option.addEventListener("mousedown", () => choose(component));
      return option;
    });
    const nothing = html("li", { class: "faint" }, "No path matches.");
    list.replaceChildren(...(options.length > 0 ? options : [nothing]));
    list.hidden = input.value.trim() === "" || document.activeElement !== input;
    input.setAttribute("aria-expanded", String(!list.hidden));
    input.setAttribute("aria-activedescendant", `match-${current}`);
    options[current]?.scrollIntoView({ block: "nearest" });
  };
  input.addEventListener("input", () => {
    [matches, current] = [matchingComponents(tree, input.value.trim()), 0];
    draw();
  });
  input.addEventListener("focus", draw);
  input.addEventListener("blur", draw);
  input.addEventListener("keydown", (event) => {
    if (event.key === "Escape") input.blur();
    if (event.key === "Enter" && !list.hidden && matches.length > 0) choose(matches[current]);
    if (event.key !== "ArrowDown" && event.key !== "ArrowUp") return;
    event.preventDefault();
    const move = event.key === "ArrowDown" ? 1 : -1;
    current = Math.max(0, Math.min(current + move, matches.length - 1));
    draw();
  });
}

/**
 * The component of exactly this path, and then those whose paths contain the query. Letter case is
 * ignored, `*` stands for any text, and `[..]` for any index.
 * @type {(tree: Tree, query: string) => number[]}
 */
function matchingComponents(tree, query) {
  if (query === "") return [];
  const exact = query
    .split(".")
    .reduce((at, label) => (at === NONE ? at : tree.child(at, label)), ROOT);
  const parts = query.toLowerCase().replaceAll("[..]", "[*]").split("*");
  const matches = exact === NONE ? [] : [exact];
  const paths = [""];
  for (let id = 1; id < tree.size && matches.length < MOST_MATCHES; id++) {
    const [parent, label] = [tree.parents[id], tree.label(id).toLowerCase()];
    paths.push(parent === ROOT ? label : `${paths[parent]}.${label}`);
    let end = 0;
    const isMatch = parts.every((part) => {
      const start = paths[id].indexOf(part, end);
      end = start + part.length;
      return start >= 0;
    });
    if (isMatch && id !== exact) matches.push(id);
  }
  return matches;
}
