// The cost, the saving, the broken rules and the move list, as the server gave them.

import { byId, counted, html, refill } from "./dom.js";
import { tidy } from "./geometry.js";
import { select } from "./inspector.js";
import { showsSearch, state, watch } from "./state.js";

const MOODS = { 1: "good", "-1": "bad" }; // by the sign of the saving

export function setUpSummary() {
  watch(["poses", "search"], renderCosts);
  watch(["work"], renderFaults);
  watch(["work"], renderMoves);
  watch(["isWaiting"], () => byId("costs").classList.toggle("stale", state.isWaiting));
}

function renderCosts() {
  const isSearch = showsSearch();
  byId("panels").classList.toggle("searching", isSearch);
  if (isSearch) showBestSoFar();
  else showCosts();
}

function showBestSoFar() {
  show("total", state.search.best);
  show("parts", "the best so far");
  show("saving", "…");
  show("against", against(state.work.summary.today, 0));
  show("verdict", "Searching");
  show("cost-note", "");
}

function showCosts() {
  const { summary, periodCost } = state.work;
  const { cost, total, handling, moving, saving, share, today, faultCount, note } = summary;
  byId("total").dataset.exact = cost.total;
  show("total", total);
  show("parts", `${handling} handling\n${moving} moving`);
  show("saving", saving?.replace("-", "−") ?? "–", MOODS[Math.sign(share)]);
  show("against", against(today, share));
  if (faultCount) show("verdict", `Cannot be built yet: ${counted(faultCount, "fault")}`, "bad");
  else show("verdict", "Keeps every rule", "good");
  const periods = state.problem.periods.length;
  const span = periods > 1 ? `Over ${periods} periods; this one costs ${periodCost}. ` : "";
  show("cost-note", span + note);
}

function against(today, share) {
  if (today === null) return "no layout today";
  const percent = Math.abs(100 * share).toFixed(1);
  return `${share ? `${percent}% of` : "against"} today's\n${today}`;
}

// Text that has not changed is left alone, or a screen reader would say it again.
function show(id, text, mood = "") {
  const element = byId(id);
  if (element.textContent !== text) element.textContent = text;
  element.classList.toggle("good", mood === "good");
  element.classList.toggle("bad", mood === "bad");
}

function renderFaults() {
  const { faults } = state.work;
  byId("faults-panel").hidden = !faults.length;
  byId("fault-count").textContent = faults.length;
  refill(
    byId("faults"),
    faults.map(({ text, machines }) => html("li", {}, link(text, machines[0]))),
  );
}

function renderMoves() {
  const { moves } = state.work;
  const rows = moves.map(({ machine, to: [x, y, rotation], cost }, number) =>
    html(
      "tr",
      {},
      html("td", { class: "n" }, `${number + 1}`),
      html("td", {}, link(state.problem.machines[machine].name, machine)),
      html("td", { class: "n" }, `to ${tidy(x)}, ${tidy(y)}${rotation ? ` at ${rotation}°` : ""}`),
      html("td", { class: "n" }, cost),
    )
  );
  byId("move-count").textContent = moves.length;
  refill(byId("moves"), rows);
}

function link(text, machine) {
  return html("button", { class: "link", onclick: () => select(machine) }, text);
}
