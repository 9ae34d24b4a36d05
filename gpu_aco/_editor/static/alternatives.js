// Named layouts, side by side in a table, and one of them over the plan.

import { byId, html, onSubmit, refill } from "./dom.js";
import { edit } from "./edits.js";
import { state, update, watch } from "./state.js";

const COLUMNS = { Cost: "total", Saving: "saving", Moves: "moveCount", Faults: "faultCount" };
let known = 0;

export function setUpAlternatives() {
  onSubmit("keep", (_, form) => {
    edit("keep", { name: byId("alternative-name").value });
    form.reset();
  });
  watch(["work", "compared"], render);
}

function render() {
  const { alternatives, summary } = state.work;
  if (alternatives.length > known) byId("alternatives-panel").open = true;
  known = alternatives.length;
  byId("alternative-count").textContent = known || "";
  const headings = Object.keys(COLUMNS).map((heading) => html("th", { class: "n" }, heading));
  const parts = [
    html("thead", {}, html("tr", {}, html("th"), ...headings)),
    html("tbody", {}, figures("On the plan", summary)),
    ...alternatives.map((alternative) =>
      html("tbody", {}, figures(alternative.name, alternative), buttons(alternative))
    ),
  ];
  refill(byId("alternatives"), known ? parts : []);
}

function figures(name, summary) {
  const cells = Object.values(COLUMNS).map((key) =>
    html("td", { class: "n" }, `${summary[key] ?? "–"}`)
  );
  return html(
    "tr",
    { class: summary.isOpen ? "open" : "" },
    html("td", { class: "name" }, name),
    ...cells,
  );
}

function buttons({ name }) {
  const isCompared = state.compared === name;
  const button = (caption, onclick, more = {}) =>
    html("button", { onclick, "aria-label": `${caption} ${name}`, ...more }, caption);
  return html(
    "tr",
    {},
    html(
      "td",
      { colspan: 5 },
      button("Open", () => edit("open", { name })),
      button("Compare", () => update({ compared: isCompared ? null : name }), {
        "aria-pressed": isCompared,
      }),
      button(
        "Remove",
        () => confirm(`Remove “${name}”? That cannot be undone.`) && edit("forget", { name }),
      ),
    ),
  );
}
