// The sliders for chances, and the control that steps through periods.

import { data } from "./data.js";
import { byId, html } from "./dom.js";
import { amount, counted } from "./format.js";
import { applyFilters, onChange, view } from "./view.js";

/** @param {import("./data.js").Column} column */
function slider({ key, heading, meaning }) {
  const lowest = data.edges.reduce((least, edge) => Math.min(least, edge.values[key] ?? 0), 0.5);
  const min = 5 * Math.floor(20 * lowest);
  const input = html("input", { id: `least-${key}`, type: "range", min, max: 99, value: min });
  const output = html("output", {}, `${min}%`);
  input.addEventListener("input", () => {
    output.value = `${input.value}%`;
    view.least[key] = input.valueAsNumber / 100;
    applyFilters();
  });
  return html("label", { title: meaning }, html("span", {}, `${heading} at least`), input, output);
}

function setUpPeriods() {
  const input = /** @type {HTMLInputElement} */ (byId("period"));
  input.max = String(data.periods.length - 1);
  /** @param {number} step */
  const move = (step) => {
    input.stepUp(step);
    view.period = input.valueAsNumber;
    const name = data.periods[view.period] ?? "All periods";
    byId("period-name").textContent = name;
    input.setAttribute("aria-valuetext", name);
    byId("earlier").toggleAttribute("disabled", view.period < 0);
    byId("later").toggleAttribute("disabled", view.period === data.periods.length - 1);
    applyFilters();
  };
  input.addEventListener("input", () => move(0));
  byId("earlier").addEventListener("click", () => move(-1));
  byId("later").addEventListener("click", () => move(1));
  byId("periods").hidden = false;
  move(0);
}

export function setUpFilters() {
  byId("filters").append(...data.columns.filter((column) => column.isChance).map(slider));
  const pairs = new Set(data.edges.map((edge) => edge.pair)).size;
  onChange(["filter"], () => {
    const nodes = new Set(view.arrows.flatMap((edge) => [edge.source, edge.target])).size;
    const part = view.arrows.length < pairs ? `${amount(view.arrows.length)} of ` : "";
    byId("shown").textContent = `Showing ${part}${counted(pairs, "edge")} among ${counted(nodes, "node")}.`;
  });
  if (data.periods.length > 0) setUpPeriods();
}
