// The most influential nodes, as bars.

import { data } from "./data.js";
import { byId, html } from "./dom.js";
import { amount } from "./format.js";
import { nameButton } from "./view.js";

export function setUpRanking() {
  const rows = data.ranking.map(({ name, node, value }, index) =>
    html(
      "li",
      {},
      html("span", { class: "place number" }, `${index + 1}.`),
      node === null ? html("bdi", {}, name) : nameButton(node),
      html("span", { class: "bar", style: `width: ${(100 * value) / data.ranking[0].value}%` }),
      html("span", { class: "number" }, amount(value)),
    ),
  );
  byId("ranking").append(...rows);
}
