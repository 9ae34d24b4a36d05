// Starting, following and stopping a search.

import { drawCosts, drawWorth } from "./charts.js";
import { byId, onSubmit } from "./dom.js";
import { edit, refresh, settled } from "./edits.js";
import { complain, get, notify, post } from "./server.js";
import { state, update, watch } from "./state.js";

const POLL_MILLISECONDS = 200;

export function setUpSearch() {
  onSubmit("search", (button) => begin(button.id).catch(complain));
  byId("stop").onclick = () => post("stop").catch(complain);
  watch(["search"], render);
  watch(["work"], () => {
    const { curve, openPoint, summary } = state.work;
    byId("worth").hidden = summary.today === null;
    drawWorth(byId("worth-curve"), curve, openPoint, (index) => edit("open point", { index }));
  });
}

// Also after a reload, which a search outlives.
export async function followSearch() {
  let hasRun = state.search.isRunning;
  for (;;) {
    const { work } = state;
    const search = await get("search", { period: state.period }).catch(complain);
    if (!search?.isRunning) {
      if (hasRun) await refresh();
      if (hasRun && search?.hasFailed) notify(search.message);
      return update({ search: search ?? { ...state.search, isRunning: false } });
    }
    hasRun = true;
    // An edit since the request makes its layout stale, and nothing may move under the hand.
    const isQuiet = state.work === work && !state.isWaiting && state.held === null;
    update(
      search.poses && isQuiet
        ? { search, poses: search.poses }
        : { search: { ...search, poses: state.search.poses } },
    );
    await new Promise((resume) => setTimeout(resume, POLL_MILLISECONDS));
  }
}

async function begin(kind) {
  const limit = byId("max-moves").value;
  await settled();
  await post("search", {
    seconds: byId("seconds").valueAsNumber,
    max_moves: limit === "" ? null : Number(limit),
    afresh: kind === "afresh",
    worth: kind === "worth",
  });
  update({ search: { isRunning: true, fraction: 0, costs: [], message: "" } });
  byId("stop").focus();
  await followSearch();
  if ([document.body, byId("stop")].includes(document.activeElement)) byId(kind).focus();
}

function render() {
  const { isRunning, fraction, costs, message, hasFailed } = state.search;
  for (const id of ["solve", "afresh", "worth"]) byId(id).disabled = isRunning;
  byId("stop").disabled = !isRunning;
  byId("progress").hidden = !isRunning;
  byId("progress").value = fraction ?? 0;
  byId("search-message").textContent = message;
  byId("search-message").classList.toggle("bad", Boolean(hasFailed));
  drawCosts(byId("cost-curve"), costs);
}
