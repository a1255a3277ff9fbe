// The chart of a check: bars for what happened, and a line for what the model expects.

import { svg } from "./dom.js";
import { amount } from "./format.js";

/**
 * @typedef {object} Axes
 * @property {string} across
 * @property {string} up
 * @property {{ at: number, label: string }[]} ticks `at` runs from 0 to 1.
 * @property {boolean} isLogarithmic Whether counts are on a logarithmic scale.
 */

const FRAME = { width: 340, height: 230, left: 44, right: 330, top: 30, bottom: 190 };

/**
 * The counts that get a grid line, and the share of the height for any count.
 * @param {number} most
 * @param {boolean} isLogarithmic
 * @returns {[number[], (count: number) => number]}
 */
function countScale(most, isLogarithmic) {
  if (isLogarithmic) {
    const marks = Array.from({ length: Math.floor(Math.log10(most)) + 1 }, (_, power) => 10 ** power);
    return [marks, (count) => Math.log1p(2 * count) / Math.log1p(2 * most)];
  }
  const power = 10 ** Math.floor(Math.log10(most / 4));
  const step = power * ([1, 2, 5].find((factor) => most / (factor * power) <= 5) ?? 10);
  return [
    Array.from({ length: Math.floor(most / step) + 1 }, (_, index) => index * step),
    (count) => count / most,
  ];
}

/**
 * @param {import("./data.js").Bin[]} bins
 * @param {Axes} axes
 */
export function histogram(bins, { across, up, ticks, isLogarithmic }) {
  const { width, height, left, right, top, bottom } = FRAME;
  const most = 1.05 * Math.max(1, ...bins.flatMap((bin) => [bin.observed, bin.expected]));
  const [marks, share] = countScale(most, isLogarithmic);
  /** @param {number} at */
  const x = (at) => left + at * (right - left);
  /** @param {number} count */
  const y = (count) => bottom - share(count) * (bottom - top);
  const step = (right - left) / bins.length;

  const grid = marks.flatMap((count) => [
    svg("line", { class: "grid", x1: left, x2: right, y1: y(count), y2: y(count) }),
    svg("text", { x: left - 6, y: y(count) + 4, "text-anchor": "end" }, amount(count)),
  ]);
  const bars = bins.map(({ observed, expected }, index) => {
    const shape = {
      x: left + index * step + 0.5,
      y: y(observed),
      width: step - 1,
      height: bottom - y(observed),
    };
    const figures = `Real: ${amount(observed)}. Model: ${amount(expected)}.`;
    return svg("rect", { class: "observed", ...shape }, svg("title", {}, figures));
  });
  const points = bins.map(({ expected }, index) => `${left + (index + 0.5) * step},${y(expected)}`).join(" ");
  const labels = ticks.flatMap(({ at, label }) => [
    svg("line", { class: "axis", x1: x(at), x2: x(at), y1: bottom, y2: bottom + 4 }),
    svg(
      "text",
      { x: Math.min(x(at), width - 3 * label.length), y: bottom + 16, "text-anchor": "middle" },
      label,
    ),
  ]);
  return svg(
    "svg",
    { viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": `${up} by ${across.toLowerCase()}` },
    ...grid,
    ...bars,
    svg("polyline", { class: "expected", points }),
    svg("line", { class: "axis", x1: left, x2: right, y1: bottom, y2: bottom }),
    ...labels,
    svg("text", { x: (left + right) / 2, y: height - 5, "text-anchor": "middle" }, across),
    svg("text", { x: 0, y: 16 }, up),
    svg("rect", { class: "observed", x: right - 112, y: 7, width: 12, height: 10 }),
    svg("text", { x: right - 96, y: 16 }, "Real"),
    svg("polyline", { class: "expected", points: `${right - 56},12 ${right - 40},12` }),
    svg("text", { x: right - 35, y: 16 }, "Model"),
  );
}
