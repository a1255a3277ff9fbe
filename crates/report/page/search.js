// Finds nodes by a part of their name, whatever its case and accents.

import { data } from "./data.js";
import { byId, html } from "./dom.js";
import { amount } from "./format.js";
import { announce, nameButton, onChange, reveal, view } from "./view.js";

const MOST_MATCHES = 8;

/** @param {string} text */
const folded = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();

export function setUpSearch() {
  const input = /** @type {HTMLInputElement} */ (byId("search"));
  const list = byId("matches");
  const names = data.nodes.map((node) => folded(node.name));

  const update = () => {
    const query = folded(input.value.trim());
    const found = query ? [...names.keys()].filter((node) => names[node].includes(query)) : [];
    found.sort(
      (a, b) => names[a].indexOf(query) - names[b].indexOf(query) || names[a].length - names[b].length,
    );
    list.replaceChildren(...found.slice(0, MOST_MATCHES).map((node) => html("li", {}, nameButton(node))));
    if (found.length > MOST_MATCHES)
      list.append(html("li", {}, `and ${amount(found.length - MOST_MATCHES)} more`));
    if (found.length === 0) list.append(html("li", {}, "No node in the picture has such a name."));
    list.hidden = !query;
    view.matches = new Set(found);
    announce("search");
  };
  const clear = () => {
    input.value = "";
    update();
  };

  input.addEventListener("input", update);
  input.addEventListener("keydown", ({ key }) => {
    const [best] = view.matches;
    if (key === "Enter" && best !== undefined) reveal(best);
    if (key === "Escape") clear();
  });
  onChange(["select"], clear);
}
