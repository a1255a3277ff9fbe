// Numbers as people read them.

const THREE_DIGITS = new Intl.NumberFormat("en", { maximumSignificantDigits: 3 });
const WHOLE = new Intl.NumberFormat("en", { maximumFractionDigits: 0 });

/** @param {number} value */
export function amount(value) {
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-4 || size >= 1e9)) return value.toExponential(1);
  return (size < 1000 ? THREE_DIGITS : WHOLE).format(value);
}

/**
 * An estimate is never shown as certain.
 * @param {number} chance
 */
export function percent(chance) {
  if (chance > 0.99) return ">99%";
  return chance < 0.01 ? "<1%" : `${Math.round(100 * chance)}%`;
}

/**
 * @param {import("./data.js").Column} column
 * @param {import("./data.js").Edge} edge
 */
export function cellText(column, edge) {
  const value = edge.values[column.key];
  if (value === undefined) return "";
  return column.isChance ? percent(value) : amount(value);
}

/**
 * @param {number} count
 * @param {string} noun
 */
export const counted = (count, noun) => `${amount(count)} ${noun}${count === 1 ? "" : "s"}`;
