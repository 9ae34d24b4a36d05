// Draws the building: the hall, its zones, aisles and blocked areas; and the legend.

import { byId, html, svg } from "./dom.js";
import { rectangle, scale, toCanvas } from "./geometry.js";
import { state, watch } from "./state.js";

export const AREA_STYLES = { aisles: "Aisle", blocked: "Blocked" };

const LEGEND = {
  Stays: "Stays",
  Moves: "Moves",
  New: "New",
  Fixed: "Fixed",
  "faulty-sample": "Breaks a rule",
  Workspace: "Workspace",
  Aisle: "Aisle",
  Blocked: "Blocked",
  "Keep-clear": "Kept clear",
};
let drawnFloor;

export function setUpFloor() {
  const { width, height } = state.problem;
  byId("floor").append(
    svg("rect", { class: "hall", ...rectangle([0, 0, width, height]) }),
    ...scaleBar(),
  );
  byId("legend").append(
    ...Object.entries(LEGEND).map(([style, caption]) =>
      legendEntry(caption, svg("rect", { class: style, x: 1, y: 1, width: 18, height: 11 }))
    ),
    legendEntry("Pinned", svg("circle", { class: "pin", cx: 13, cy: 6.5, r: 5.5 })),
  );
  watch(["work"], drawAreas);
}

function drawAreas() {
  const { floor } = state.work;
  if (drawnFloor === JSON.stringify(floor)) return;
  drawnFloor = JSON.stringify(floor);
  const areas = Object.entries(AREA_STYLES).flatMap(([kind, style]) =>
    floor[kind].map((box, index) => {
      const only = kind === "aisles" && floor.carriers[index];
      const look = { class: only ? "Aisle-for-some" : style, ...rectangle(box) };
      const title = only ? [svg("title", {}, only)] : [];
      return svg("rect", { ...look, "data-kind": kind, "data-index": index }, ...title);
    })
  );
  const arrows = floor.arrows.map((corners) =>
    svg("polygon", { class: "One-way", points: corners.map(toCanvas).join(" ") })
  );
  byId("areas").replaceChildren(...areas, ...arrows, ...state.problem.zones.flatMap(zone));
}

function zone({ name, boxes }) {
  const outlines = boxes.map((box) => svg("rect", { class: "Zone", ...rectangle(box) }));
  if (!boxes.length) return [];
  const { x, y } = rectangle(boxes[0]);
  return [
    ...outlines,
    svg("text", { class: "zone-name", x: x + 4, y: y + 9, "font-size": 11 }, name),
  ];
}

function scaleBar() {
  const most = 130 / scale();
  const power = 10 ** Math.floor(Math.log10(most));
  const length = [5, 2, 1].map((step) => step * power).find((round) => round <= most);
  const [end, y] = toCanvas([length, 0]);
  const caption = `${Number(length.toPrecision(3))} ${state.problem.unit}`;
  return [
    svg("path", { class: "scale-bar", d: `M0 ${y + 9}v6H${end}v-6` }),
    svg("text", { x: end / 2, y: y + 25, "font-size": 12 }, caption),
  ];
}

function legendEntry(caption, sample) {
  return html("li", {}, svg("svg", { width: 20, height: 13 }, sample), caption);
}
