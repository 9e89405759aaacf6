// The numbers that can be plotted are found in any `Debug` text.

import assert from "node:assert/strict";
import { test } from "node:test";
import { numbersIn } from "../src/view/numbers.js";

test("numbers are named by the way to them", () => {
  /** @type {[string, Record<string, number>][]} */
  const cases = [
    ["-1.5e-7", { "": -1.5e-7 }],
    ["true", { "": 1 }],
    ["inf", {}],
    ["Phase2", {}],
    ['"3 [jobs]"', {}],
    ["(1, 2)", { "": 1, ".1": 2 }],
    ["None", { ".is_some()": 0 }],
    ["Some(Job { created: 1.0, c: '[' })", { ".is_some()": 1, ".created": 1 }],
    ["A { b: B { c: 2 }, d: 3 }", { ".b.c": 2, ".d": 3 }],
    ["[]", { ".len()": 0 }],
    ["[4, 5]", { "[0]": 4, "[1]": 5, ".len()": 2 }],
    ["[Job { a: 1, b: [2] }, Job { a: 3, b: [] }, .. 7 more]", { ".len()": 9 }],
  ];
  for (const [text, numbers] of cases) {
    assert.deepEqual(Object.fromEntries(numbersIn(text)), numbers, text);
  }
});
