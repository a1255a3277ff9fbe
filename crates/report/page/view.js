// What the reader has chosen to see. Each part of the page listens for the changes that concern it.

import { data } from "./data.js";
import { button } from "./dom.js";

/** @typedef {"filter" | "select" | "reveal" | "search"} Change */

export const view = {
  /** @type {Record<string, number>} The least value of a column, by its key. */
  least: {},
  /** The index of the period, or -1 for all. */
  period: -1,
  /** @type {import("./data.js").Edge[]} Those that pass the filters, the strongest first. */
  edges: data.edges,
  /** @type {import("./data.js").Edge[]} The strongest of `edges` for each pair. */
  arrows: [],
  /** @type {number | null} */
  selected: null,
  /** @type {Set<number>} The nodes that match the search. */
  matches: new Set(),
};

const changes = new EventTarget();

/**
 * @param {Change[]} kinds
 * @param {() => void} listener
 */
export function onChange(kinds, listener) {
  for (const kind of kinds) changes.addEventListener(kind, listener);
}

/** @param {Change} kind */
export const announce = (kind) => changes.dispatchEvent(new Event(kind));

export function applyFilters() {
  const bounds = Object.entries(view.least);
  view.edges = data.edges.filter(
    (edge) =>
      (view.period < 0 || edge.period === view.period) &&
      bounds.every(([key, least]) => (edge.values[key] ?? 0) >= least),
  );
  const seen = new Set();
  view.arrows = view.edges.filter((edge) => !seen.has(edge.pair) && seen.add(edge.pair));
  announce("filter");
}

/** @param {number | null} node */
export function select(node) {
  view.selected = node;
  announce("select");
}

/**
 * Selects a node, and brings it into sight.
 * @param {number} node
 */
export function reveal(node) {
  select(node);
  announce("reveal");
}

/** @param {number} node */
export function nameButton(node) {
  const { name } = data.nodes[node];
  return button({ class: "name", title: name }, name, () => reveal(node));
}
