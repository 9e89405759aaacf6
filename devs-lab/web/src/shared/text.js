// Short forms of texts and numbers.

/**
 * @param {string} text
 * @param {number} letters
 */
export function shortened(text, letters) {
  return text.length > letters ? `${text.slice(0, letters - 1)}…` : text;
}

/**
 * As `shortened`, for a path, whose end says most.
 * @param {string} text
 * @param {number} letters
 */
export function endOf(text, letters) {
  return text.length > letters ? `…${text.slice(1 - letters)}` : text;
}

/**
 * @param {number} number
 * @param {number} digits How many are significant.
 */
export function rounded(number, digits) {
  const isPlain = Number.isInteger(number) || !Number.isFinite(number);
  return String(isPlain ? number : Number(number.toPrecision(digits)));
}

/**
 * The text with its long decimal fractions rounded, for places that have little room.
 * @param {string} text
 * @param {number} digits How many are significant, at least.
 */
export function withRoundedNumbers(text, digits = 4) {
  return text.replace(/\d+\.\d{5,}(e-?\d+)?/g, (number) => {
    const wholeDigits = number.indexOf(".");
    return rounded(Number(number), Math.min(Math.max(digits, wholeDigits + digits - 2), 17));
  });
}

/** @param {number} count */
export function withCommas(count) {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ",");
}
