// The cost, the saving, the broken rules and the move list, as the server gave them.

import { byId, counted, html, refill } from "./dom.js";
import { tidy } from "./geometry.js";
import { select } from "./inspector.js";
import { showsSearch, state, watch } from "./state.js";

export function setUpSummary() {
  watch(["poses", "search"], renderCosts);
  watch(["work"], renderFaults);
  watch(["work"], renderMoves);
  watch(["isWaiting"], () => byId("costs").classList.toggle("stale", state.isWaiting));
}

function renderCosts() {
  const { summary, periodCost } = state.work;
  const isSearch = showsSearch();
  const show = (id, text, mood = "") => {
    if (byId(id).textContent !== text) byId(id).textContent = text;
    byId(id).classList.toggle("good", mood === "good");
    byId(id).classList.toggle("bad", mood === "bad");
  };
  if (isSearch) {
    show("total", state.search.best);
    show("parts", "the best so far");
    show("saving", "…");
    show("verdict", "Searching");
    return;
  }
  const { total, handling, moving, saving, share, today, faultCount, note } = summary;
  byId("total").dataset.exact = summary.cost.total;
  show("total", total);
  show("parts", `${handling} handling + ${moving} moving`);
  show("saving", saving?.replace("-", "−") ?? "–", share > 0 ? "good" : share < 0 ? "bad" : "");
  const percent = share ? `${Math.abs(100 * share).toFixed(1)}% of ` : "against ";
  show("against", today === null ? "no layout today" : `${percent}${today} today`);
  const verdict = faultCount ? `Cannot be built yet: ${counted(faultCount, "fault")}` : "Keeps every rule";
  show("verdict", verdict, faultCount ? "bad" : "good");
  const periods = state.problem.periods.length;
  show("cost-note", `${periods > 1 ? `Over ${periods} periods, of which this one costs ${periodCost}. ` : ""}${note}`);
}

function renderFaults() {
  const { faults } = state.work;
  byId("faults-panel").hidden = !faults.length;
  byId("fault-count").textContent = faults.length;
  refill(byId("faults"), faults.map(({ text, machines }) => html("li", {}, link(text, machines[0]))));
}

function renderMoves() {
  const { moves } = state.work;
  const rows = moves.map(({ machine, to: [x, y, rotation], cost }, number) =>
    html("tr", {},
      html("td", { class: "n" }, `${number + 1}`),
      html("td", {}, link(state.problem.machines[machine].name, machine)),
      html("td", { class: "n" }, `to ${tidy(x)}, ${tidy(y)}${rotation ? ` at ${rotation}°` : ""}`),
      html("td", { class: "n" }, cost),
    ),
  );
  byId("move-count").textContent = moves.length;
  refill(byId("moves"), rows);
}

function link(text, machine) {
  return html("button", { class: "link", onclick: () => select(machine) }, text);
}
