// Writes as many names as fit without covering one another.

import { data } from "./data.js";

/** @typedef {{ x: number, y: number, radius: number }} Disc */
/** @typedef {{ left: number, top: number, right: number, bottom: number }} Box */

const LINE_HEIGHT = 15;
const LONGEST_NAME = 26;
/** A canvas has at most one name for this many square pixels. */
const AREA_PER_NAME = 5000;

const shortNames = data.nodes.map(({ name }) => {
  const letters = [...name];
  return letters.length > LONGEST_NAME ? `${letters.slice(0, LONGEST_NAME - 1).join("")}…` : name;
});

/** @type {(a: Box, b: Box) => boolean} */
const overlap = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;

/**
 * The places for a name: below its node, above it, to its right, to its left, and askew.
 * @param {Disc} disc
 * @param {number} width
 * @returns {Box[]}
 */
function placesAround({ x, y, radius }, width) {
  const corners = [
    [x - width / 2, y + radius + 1],
    [x - width / 2, y - radius - 1 - LINE_HEIGHT],
    [x + radius + 1, y - LINE_HEIGHT / 2],
    [x - radius - 1 - width, y - LINE_HEIGHT / 2],
    [x - radius, y + radius + 1],
    [x + radius - width, y + radius + 1],
    [x + radius - width, y - radius - 1 - LINE_HEIGHT],
  ];
  return corners.map(([left, top]) => ({ left, top, right: left + width, bottom: top + LINE_HEIGHT }));
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {Disc[]} discs
 * @param {number[]} nodes Those to name, the most important first.
 * @param {Disc[]} heads The heads of arrows, which a name avoids if it can.
 * @param {{ width: number, height: number }} size
 */
export function writeNames(pen, discs, nodes, heads, { width, height }) {
  /** @param {Box} box */
  const isInside = (box) => box.left >= 0 && box.top >= 0 && box.right <= width && box.bottom <= height;
  /** @param {Disc} disc */
  const boxOf = ({ x, y, radius }) => ({
    left: x - radius,
    top: y - radius,
    right: x + radius,
    bottom: y + radius,
  });
  const named = nodes
    .filter((node) => isInside(boxOf(discs[node])))
    .slice(0, (width * height) / AREA_PER_NAME);
  const dots = named.map((node) => boxOf(discs[node]));
  const headBoxes = heads.map(boxOf);
  /** @param {Box} box */
  const hidden = (box) => headBoxes.filter((head) => overlap(box, head)).length;
  /** @type {Box[]} */
  const taken = [];

  pen.font = `12px ${getComputedStyle(pen.canvas).fontFamily}`;
  Object.assign(pen, { textBaseline: "middle", lineJoin: "round", lineWidth: 3.5 });
  Object.assign(pen, { strokeStyle: "#ffffffe6", fillStyle: "#1b2733" });
  for (const node of named) {
    const name = shortNames[node];
    const places = placesAround(discs[node], pen.measureText(name).width + 6);
    const free = places.filter((box) => isInside(box) && !taken.some((other) => overlap(box, other)));
    free.sort((a, b) => hidden(a) - hidden(b));
    const best = free.find((box) => !dots.some((dot) => overlap(box, dot))) ?? (taken.length < 5 && free[0]);
    if (!best) continue;
    taken.push(best);
    pen.strokeText(name, best.left + 3, best.top + LINE_HEIGHT / 2);
    pen.fillText(name, best.left + 3, best.top + LINE_HEIGHT / 2);
  }
}
