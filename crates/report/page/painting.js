// Paints the network on a canvas, which stays quick where thousands of SVG elements would not.

import { data, isGeneral } from "./data.js";
import { writeNames } from "./labels.js";
import { view } from "./view.js";

/** @typedef {import("./labels.js").Disc} Disc */

const COLOURS = { specific: "#3d6f94", general: "#9aa6b1", incoming: "#d55e00", outgoing: "#0072b2" };
/** Only so many of the strongest arrows in sight are painted in full. The others are hairlines. */
export const MOST_FULL_ARROWS = 150;

/** Each node's outgoing strength, as a share of the largest. */
const outflows = (() => {
  const totals = data.nodes.map(() => 0);
  for (const edge of data.edges) totals[edge.source] += edge.strength;
  const largest = Math.max(...totals) || 1;
  return totals.map((total) => total / largest);
})();
const byOutflow = [...outflows.keys()].sort((a, b) => outflows[b] - outflows[a]);
/** The strength of the widest arrows. A few outliers do not make all others thin. */
const widest = data.edges[Math.floor(data.edges.length / 50)]?.strength || 1;

/**
 * @param {import("./camera.js").Camera} camera
 * @returns {Disc[]}
 */
export function discsOf(camera) {
  const size = Math.min(Math.max(camera.scale / 70, 0.28), 1.2);
  return camera
    .project()
    .map(({ x, y }, node) => ({ x, y, radius: size * (4 + 8 * Math.sqrt(outflows[node])) }));
}

/**
 * An arrow bends to its right, so that those of opposite directions stay apart. It arrives going `right` and `down`.
 * @param {Disc} from
 * @param {Disc} to
 */
function courseOf(from, to) {
  const bend = {
    x: (from.x + to.x) / 2 - (to.y - from.y) / 10,
    y: (from.y + to.y) / 2 + (to.x - from.x) / 10,
  };
  const length = Math.hypot(to.x - bend.x, to.y - bend.y) || 1;
  const [right, down] = [(to.x - bend.x) / length, (to.y - bend.y) / length];
  return { bend, length, right, down };
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {Disc} from
 * @param {Disc} to
 * @param {number} width
 */
function paintArrow(pen, from, to, width) {
  const { bend, length, right, down } = courseOf(from, to);
  const head = Math.min(5 + 2.2 * width, length);
  const tip = { x: to.x - right * (to.radius + 1), y: to.y - down * (to.radius + 1) };
  const base = { x: tip.x - right * head, y: tip.y - down * head };
  pen.lineWidth = width;
  pen.beginPath();
  pen.moveTo(from.x, from.y);
  pen.quadraticCurveTo(bend.x, bend.y, base.x, base.y);
  pen.stroke();
  pen.beginPath();
  pen.moveTo(tip.x, tip.y);
  pen.lineTo(base.x - 0.42 * head * down, base.y + 0.42 * head * right);
  pen.lineTo(base.x + 0.42 * head * down, base.y - 0.42 * head * right);
  pen.fill();
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {Disc[]} discs
 * @param {import("./data.js").Edge[]} edges The strongest first.
 * @param {number} zoom
 * @param {number} opacity
 */
function paintEdges(pen, discs, edges, zoom, opacity) {
  for (let rank = edges.length - 1; rank >= 0; rank--) {
    const edge = edges[rank];
    const [from, to] = [discs[edge.source], discs[edge.target]];
    const share = Math.min(edge.strength / widest, 1);
    let colour = isGeneral(edge) ? COLOURS.general : COLOURS.specific;
    if (edge.target === view.selected) colour = COLOURS.incoming;
    if (edge.source === view.selected) colour = COLOURS.outgoing;
    pen.strokeStyle = pen.fillStyle = colour;
    if (rank < MOST_FULL_ARROWS) {
      pen.globalAlpha = Math.min(opacity * (0.7 + 0.3 * share), 1);
      pen.setLineDash(isGeneral(edge) ? [5, 3] : []);
      paintArrow(pen, from, to, 0.7 + 2.8 * zoom * share);
    } else {
      pen.globalAlpha = 0.42 * opacity;
      pen.lineWidth = 0.5;
      pen.beginPath();
      pen.moveTo(from.x, from.y);
      pen.lineTo(to.x, to.y);
      pen.stroke();
    }
  }
  pen.setLineDash([]);
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {import("./camera.js").Camera} camera
 * @param {number | null} hovered
 */
export function paint(pen, camera, hovered) {
  const { width, height } = camera;
  const { selected, matches } = view;
  const discs = discsOf(camera);
  /** @type {(a: Disc, b: Disc) => boolean} */
  const mayShow = (a, b) =>
    Math.max(a.x, b.x) > 0 &&
    Math.max(a.y, b.y) > 0 &&
    Math.min(a.x, b.x) < width &&
    Math.min(a.y, b.y) < height;
  const inSight = view.arrows.filter((edge) => mayShow(discs[edge.source], discs[edge.target]));
  const own = view.arrows.filter((edge) => edge.source === selected || edge.target === selected);
  const linked = (selected === null ? view.arrows : own).flatMap((edge) => [edge.source, edge.target]);
  const bright = matches.size > 0 ? matches : new Set(linked);
  if (selected !== null && matches.size === 0) bright.add(selected);

  pen.clearRect(0, 0, width, height);
  const zoom = Math.min(Math.max(camera.scale / 80, 0.35), 1);
  const crowding = Math.min(Math.max(Math.sqrt(80 / inSight.length), 0.6), 1);
  paintEdges(pen, discs, inSight, zoom * crowding, selected === null && matches.size === 0 ? crowding : 0.12);
  paintEdges(pen, discs, own, Math.max(zoom, 0.7), 1.5);

  pen.strokeStyle = "white";
  pen.lineWidth = 1;
  for (const node of [...byOutflow].reverse()) {
    const { x, y, radius } = discs[node];
    pen.globalAlpha = bright.has(node) ? 1 : 0.15;
    pen.fillStyle = node === selected || node === hovered ? "#1b2733" : COLOURS.outgoing;
    pen.beginPath();
    pen.arc(x, y, radius, 0, 2 * Math.PI);
    pen.fill();
    if (radius > 3) pen.stroke();
  }
  pen.globalAlpha = 1;
  const first = [selected, hovered].filter((node) => node !== null);
  const heads = (selected === null ? inSight : own).slice(0, MOST_FULL_ARROWS).map(({ source, target }) => {
    const { right, down } = courseOf(discs[source], discs[target]);
    const { x, y, radius } = discs[target];
    return { x: x - right * (radius + 7), y: y - down * (radius + 7), radius: 4 };
  });
  writeNames(
    pen,
    discs,
    [...new Set([...first, ...byOutflow.filter((node) => bright.has(node))])],
    heads,
    camera,
  );
}
