// What `src/data.rs` puts into the page.

import { byId } from "./dom.js";

/**
 * @typedef {{ name: string, x: number, y: number }} Place
 *
 * @typedef {object} Edge With periods, a pair of nodes has one for each period in which it is listed.
 * @property {number} source
 * @property {number} target
 * @property {number} pair Equal for the same source and target.
 * @property {number} strength
 * @property {number | undefined} period
 * @property {Record<string, number | undefined>} values By the key of a column.
 *
 * @typedef {object} Column
 * @property {string} key
 * @property {string} heading
 * @property {string} meaning
 * @property {boolean} isChance Whether it is shown in per cent, and has a filter.
 *
 * @typedef {{ from: number, to: number, observed: number, expected: number }} Bin
 *
 * @typedef {object} Check
 * @property {"good" | "rough" | "poor" | "too_few"} verdict
 * @property {number} distance
 * @property {number} noise
 * @property {Bin[]} bins
 *
 * @typedef {object} Data
 * @property {Place[]} nodes
 * @property {Edge[]} edges The strongest first.
 * @property {Column[]} columns The first is the strength.
 * @property {string[]} periods
 * @property {{ name: string, node: number | null, value: number }[]} ranking
 * @property {{ delays: Check, sizes: Check, residuals: Check } | null} checks
 * @property {{ name: string, seconds: number } | null} unit
 */

/** @type {Data} */
export const data = JSON.parse(byId("data").textContent ?? "");

/**
 * Whether popularity alone may explain the edge.
 * @param {Edge} edge
 */
export const isGeneral = (edge) => (edge.values.specific ?? 1) <= 0.5;
