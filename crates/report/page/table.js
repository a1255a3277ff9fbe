// The table of edges. It holds one page of rows at a time, so its size does not slow it.

import { data } from "./data.js";
import { button, byId, html, svg } from "./dom.js";
import { amount, cellText } from "./format.js";
import { nameButton, onChange, view } from "./view.js";

/**
 * @typedef {import("./data.js").Edge} Edge
 * @typedef {{ heading: string, isNumber: boolean, cell: (edge: Edge) => Node | string, order: (edge: Edge) => number }} Field
 */

const PAGE_ROWS = 15;
const INTERVAL_WIDTH = 110;

/** @returns {Field[]} */
function nameFields() {
  const { compare } = new Intl.Collator("en", { numeric: true });
  const sorted = [...data.nodes.keys()].sort((a, b) => compare(data.nodes[a].name, data.nodes[b].name));
  const ranks = new Map(sorted.map((node, rank) => [node, rank]));
  /** @type {(heading: string, end: "source" | "target") => Field} */
  const field = (heading, end) => ({
    heading,
    isNumber: false,
    cell: (edge) => nameButton(edge[end]),
    order: (edge) => ranks.get(edge[end]) ?? 0,
  });
  return [field("From", "source"), field("To", "target")];
}

/** @returns {Field[]} */
function periodFields() {
  /** @param {Edge} edge */
  const order = (edge) => edge.period ?? 0;
  if (data.periods.length === 0) return [];
  return [{ heading: "Period", isNumber: false, cell: (edge) => data.periods[order(edge)], order }];
}

/** @returns {Field[]} The intervals of the rates, in figures and on one logarithmic scale. */
function intervalFields() {
  const ends = data.edges.flatMap(({ values }) => [values.rate_low ?? 0, values.rate_high ?? 0]);
  const logs = Float64Array.from(
    ends.filter((end) => end > 0),
    Math.log,
  ).sort();
  if (logs.length === 0) return [];
  const [least, most] = [logs[Math.floor(logs.length / 50)], logs[logs.length - 1]];
  /** @param {number} value */
  const at = (value) => (INTERVAL_WIDTH * Math.max(Math.log(value) - least, 0)) / (most - least || 1);
  /** @param {Edge} edge */
  const cell = ({ values: { rate = 0, rate_low: low = 0, rate_high: high = 0 } }) => {
    const marks = [
      svg("line", { x1: at(low), x2: at(high), y1: 5, y2: 5 }),
      svg("circle", { cx: at(rate), cy: 5, r: 3 }),
    ];
    const picture = svg("svg", { width: INTERVAL_WIDTH, height: 10, "aria-hidden": "true" }, ...marks);
    return html("span", { class: "interval" }, `${amount(low)} to ${amount(high)}`, picture);
  };
  return [
    { heading: "95% interval of the rate", isNumber: true, cell, order: (edge) => edge.values.rate_low ?? 0 },
  ];
}

export function setUpTable() {
  /** @type {Field[]} */
  const numbers = data.columns.map((column) => ({
    heading: column.heading,
    isNumber: true,
    cell: (edge) => cellText(column, edge),
    order: (edge) => edge.values[column.key] ?? 0,
  }));
  const fields = [...nameFields(), ...periodFields(), ...numbers, ...intervalFields()];
  let [sortedBy, sign, first] = [numbers[0], -1, 0];

  /** @param {Field} field */
  const style = (field) => ({ class: field.isNumber ? "number" : "text" });
  const headings = fields.map((field) => {
    const sort = () => {
      const usual = field.isNumber ? -1 : 1;
      [sortedBy, sign] = [field, field === sortedBy ? -sign : usual];
      show(0);
    };
    return html("th", { scope: "col", ...style(field) }, button({}, field.heading, sort));
  });

  /** @param {number} from */
  function show(from) {
    first = from;
    const edges = [...view.edges].sort((a, b) => sign * (sortedBy.order(a) - sortedBy.order(b)));
    const last = Math.min(first + PAGE_ROWS, edges.length);
    /** @param {Edge} edge */
    const row = (edge) =>
      html("tr", {}, ...fields.map((field) => html("td", style(field), field.cell(edge))));
    byId("rows").replaceChildren(...edges.slice(first, last).map(row));
    for (const heading of headings) heading.removeAttribute("aria-sort");
    headings[fields.indexOf(sortedBy)]?.setAttribute("aria-sort", sign < 0 ? "descending" : "ascending");
    const range = `Rows ${amount(first + 1)} to ${amount(last)} of ${amount(edges.length)}`;
    byId("page-name").textContent = edges.length > 0 ? range : "No edge to show";
    byId("previous").toggleAttribute("disabled", first === 0);
    byId("next").toggleAttribute("disabled", last === edges.length);
  }

  byId("headings").append(...headings);
  byId("previous").addEventListener("click", () => show(first - PAGE_ROWS));
  byId("next").addEventListener("click", () => show(first + PAGE_ROWS));
  byId("glossary").append(
    ...data.columns.flatMap(({ heading, meaning }) => [html("dt", {}, heading), html("dd", {}, meaning)]),
  );
  onChange(["filter"], () => show(0));
}
