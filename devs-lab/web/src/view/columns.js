// Long lists of whole numbers: reading, grouping and searching them.

/** @import { Column } from "./data.js" */

/** @param {Column} column */
export function decoded(column) {
  let length = 0;
  for (const entry of column) length += typeof entry === "number" ? 1 : entry[1];
  const numbers = new Int32Array(length);
  let [at, number] = [0, 0];
  for (const entry of column) {
    const isSingle = typeof entry === "number";
    for (let count = isSingle ? 1 : entry[1]; count > 0; count--) {
      number += isSingle ? entry : entry[0];
      numbers[at++] = number;
    }
  }
  return numbers;
}

/** The positions in a list, grouped by the key that stands at each. */
export class Groups {
  /**
   * @param {Int32Array} keys A negative key belongs to no group.
   * @param {number} count All keys are below it.
   */
  constructor(keys, count) {
    this.starts = new Int32Array(count + 1);
    for (let at = 0; at < keys.length; at++) if (keys[at] >= 0) this.starts[keys[at] + 1]++;
    for (let key = 0; key < count; key++) this.starts[key + 1] += this.starts[key];
    this.positions = new Int32Array(this.starts[count]);
    const next = this.starts.slice();
    for (let at = 0; at < keys.length; at++) {
      if (keys[at] >= 0) this.positions[next[keys[at]]++] = at;
    }
  }

  /** @param {number} key */
  of(key) {
    return this.positions.subarray(this.starts[key], this.starts[key + 1]);
  }

  /**
   * The group's last position before `limit`, or -1.
   * @param {number} key
   * @param {number} limit
   */
  lastBefore(key, limit) {
    const start = this.starts[key];
    const end = firstAbove(this.positions, limit - 1, start, this.starts[key + 1]);
    return end > start ? this.positions[end - 1] : -1;
  }
}

/**
 * Where the first number above `limit` stands in an ascending list, or else where the list ends.
 * @param {ArrayLike<number>} numbers
 * @param {number} limit
 */
export function firstAbove(numbers, limit, start = 0, end = numbers.length) {
  let [low, high] = [start, end];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (numbers[middle] > limit) high = middle;
    else low = middle + 1;
  }
  return low;
}
