// The panel beside the network: the key, or who moves the selected node and whom it moves.

import { data, isGeneral } from "./data.js";
import { button, byId, html } from "./dom.js";
import { cellText, counted } from "./format.js";
import { MOST_FULL_ARROWS } from "./painting.js";
import { nameButton, onChange, select, view } from "./view.js";

function legend() {
  const faint =
    data.edges.length > MOST_FULL_ARROWS ? " Weak edges are faint lines until you come closer." : "";
  const general = "A dashed arrow may reflect only popularity: what many take up reaches the target anyway.";
  return [
    html("h3", {}, "How to read it"),
    html("p", { class: "key" }, `An arrow points to the node that follows. A wider one is stronger.${faint}`),
    data.edges.some(isGeneral) ? html("p", { class: "key general" }, general) : "",
    html("p", { class: "key node" }, "A larger node passes more on."),
    html("p", {}, "Choose a node to see who moves it and whom it moves."),
    html("p", {}, "Drag to move around. Scroll or pinch to zoom, and more names appear."),
  ];
}

/**
 * @param {"incoming" | "outgoing"} direction
 * @param {number} node
 */
function neighbours(direction, node) {
  const isIncoming = direction === "incoming";
  const edges = view.arrows.filter((edge) => (isIncoming ? edge.target : edge.source) === node);
  const columns = data.columns.slice(0, 2);
  const heading = `${isIncoming ? "Moved by" : "Moves"} ${edges.length ? counted(edges.length, "node") : "no node"}`;
  const labels = columns.map((column) => html("span", { title: column.meaning }, column.heading));
  const group = html(
    "div",
    { id: direction, class: "neighbours" },
    html("h4", { class: direction }, heading),
  );
  if (edges.length > 0) group.append(html("div", { class: "neighbour labels" }, html("span", {}), ...labels));
  for (const edge of edges) {
    const cells = columns.map((column) => html("span", {}, cellText(column, edge)));
    group.append(
      html("div", { class: "neighbour" }, nameButton(isIncoming ? edge.source : edge.target), ...cells),
    );
  }
  return group;
}

/** @param {number} node */
function profile(node) {
  const name = html("h3", {}, html("bdi", {}, data.nodes[node].name));
  const close = button({ "aria-label": "Show the whole network" }, "×", () => select(null));
  return [
    html("div", { class: "title" }, name, close),
    neighbours("incoming", node),
    neighbours("outgoing", node),
  ];
}

export function setUpDetails() {
  const panel = byId("details");
  onChange(["filter", "select"], () => {
    panel.replaceChildren(...(view.selected === null ? legend() : profile(view.selected)));
    panel.scrollTop = 0;
  });
}
