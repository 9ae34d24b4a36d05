// The controls around the plan: undo, periods, tools, what is shown, and the hint.

import { byId, html } from "./dom.js";
import { edit, refresh } from "./edits.js";
import { state, update, watch } from "./state.js";

const HINTS = {
  move: "Drag a machine, or the floor. Scroll to zoom. " +
    "Keys: N next machine, arrows nudge, R turn, P pin.",
  held: "Green is cheap for its centre, by straight distances; grey is closed to it. " +
    "Alt: no snapping. R: turn. Esc: cancel.",
  drawing: "Drag to draw. Alt: no snapping. " +
    "To remove an area, click it and press Delete. Esc: back to moving.",
};

export function setUpToolbar() {
  const { name, periods } = state.problem;
  document.title = `${name}: gpu-aco editor`;
  byId("title").textContent = name;
  for (const action of ["undo", "redo", "today"]) byId(action).onclick = () => edit(action);
  for (const input of document.getElementsByName("tool")) {
    input.onchange = () => update({ tool: input.value });
  }
  for (const input of byId("layers").querySelectorAll("input")) {
    input.onchange = () => byId("plan").classList.toggle(`without-${input.value}`, !input.checked);
    input.onchange(); // a reload may keep what was ticked
  }
  byId("periods").hidden = periods.length < 2;
  byId("period").append(
    ...periods.map((period, number) => html("option", { value: number }, period)),
  );
  byId("period").onchange = () => showPeriod(Number(byId("period").value));
  byId("earlier").onclick = () => showPeriod(state.period - 1);
  byId("later").onclick = () => showPeriod(state.period + 1);
  watch(["work"], render);
  watch(["tool", "held"], renderTool);
}

export function showPeriod(period) {
  if (period >= 0 && period < state.problem.periods.length) {
    update({ period });
    refresh();
  }
}

function render() {
  const { canUndo, canRedo, period } = state.work;
  byId("undo").disabled = !canUndo;
  byId("redo").disabled = !canRedo;
  byId("period").value = period;
  byId("earlier").disabled = period === 0;
  byId("later").disabled = period >= state.problem.periods.length - 1;
  byId("ghosts-name").textContent = period ? "Places before" : "Today's places";
}

function renderTool() {
  const isDrawing = state.tool !== "move";
  document.querySelector(`[name="tool"][value="${state.tool}"]`).checked = true;
  byId("plan").classList.toggle("drawing", isDrawing);
  byId("hint").textContent = HINTS[isDrawing ? "drawing" : state.held === null ? "move" : "held"];
}
