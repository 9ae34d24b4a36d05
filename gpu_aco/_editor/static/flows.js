// Draws traffic, routes and stranded flows, but only while they belong to the layout that is shown.

import { byId, svg } from "./dom.js";
import { line, rectangle, toCanvas } from "./geometry.js";
import { state, watch } from "./state.js";

const NO_FLOWS = { straight: [], traffic: [], keepClear: [], routes: [] };
let drawn;

export function setUpFlows() {
  watch(["flows", "poses"], drawFlows);
  watch(["flows", "poses", "selected"], drawRoutes);
  watch(["poses"], drawStranded);
}

function current() {
  const isCurrent = JSON.stringify(state.flows?.work.poses) === JSON.stringify(state.poses);
  return isCurrent ? state.flows : NO_FLOWS;
}

function drawFlows() {
  const flows = current();
  if (flows === drawn) return;
  drawn = flows;
  const stroke = ([start, end, width, opacity]) =>
    svg("line", { ...line(start, end), "stroke-width": 1.2 * width, "stroke-opacity": opacity });
  byId("straight").replaceChildren(...flows.straight.map(stroke));
  byId("traffic").replaceChildren(...flows.traffic.map(stroke));
  byId("keep-clear").replaceChildren(
    ...flows.keepClear.map((box) => svg("rect", { class: "Keep-clear", ...rectangle(box) })),
  );
}

// Those of the selected machine, over all else.
function drawRoutes() {
  const ofChosen = current().routes.filter(([sender, receiver]) =>
    [sender, receiver].includes(state.selected)
  );
  const drawRoute = ([, , points]) => svg("polyline", { points: points.map(toCanvas).join(" ") });
  byId("routes").replaceChildren(...ofChosen.map(drawRoute));
}

function drawStranded() {
  const faults = state.poses === state.work.poses ? state.work.faults : [];
  const stranded = faults.filter((fault) => fault.ends);
  byId("stranded").replaceChildren(...stranded.map(({ ends }) => svg("line", line(...ends))));
}
