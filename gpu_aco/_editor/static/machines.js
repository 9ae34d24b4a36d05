// Draws the machines. Each is one group, which a drag only has to shift.

import { byId, svg } from "./dom.js";
import {
  band,
  centre,
  extent,
  footprint,
  line,
  rectangle,
  samePose,
  scale,
  toCanvas,
  turnedPoint,
  workplace,
} from "./geometry.js";
import { showsSearch, state, watch } from "./state.js";

const POINT = 6; // half the side of a door's symbol, on the canvas
const groups = [];

export function setUpMachines() {
  state.problem.machines.forEach((machine, index) => {
    groups.push(
      svg("g", { class: machine.fixed ? "machine fixed" : "machine", "data-machine": index }),
    );
  });
  byId("machines").append(...groups);
  watch(["poses"], drawAll);
  watch(["held"], liftHeld);
  watch(["poses", "selected", "area"], drawSelection);
  watch(["poses", "compared"], drawCompared);
}

export function place(index, pose) {
  const group = groups[index];
  if (group.dataset.rotation !== String(pose?.[2])) {
    group.dataset.rotation = pose?.[2];
    group.replaceChildren(...(pose ? shapes(state.problem.machines[index], pose[2]) : []));
  }
  const transform = pose ? `translate(${toCanvas(pose)})` : "";
  if (group.getAttribute("transform") !== transform) group.setAttribute("transform", transform);
}

// Above the others, where it stays, so that no larger one hides it after the drop.
function liftHeld() {
  if (state.held === null) return;
  groups[state.held].classList.add("held");
  byId("machines").append(groups[state.held]);
}

function drawAll() {
  const { work, poses, problem } = state;
  const faulty = new Set(showsSearch() ? [] : work.faults.flatMap((fault) => fault.machines));
  const pins = new Set(work.pins);
  const ghosts = [];
  problem.machines.forEach((machine, index) => {
    const [pose, before] = [poses[index], work.before[index]];
    const hasMoved = Boolean(pose && before) && !samePose(pose, before);
    if (index !== state.held) place(index, pose);
    const role = machine.fixed ? "Fixed" : !before ? "New" : hasMoved ? "Moves" : "Stays";
    groups[index].querySelector(".body")?.setAttribute("class", `body ${role}`);
    groups[index].classList.toggle("held", index === state.held);
    groups[index].classList.toggle("moved", hasMoved);
    groups[index].classList.toggle("faulty", faulty.has(index));
    groups[index].classList.toggle("pinned", pins.has(index));
    if (hasMoved) ghosts.push(...ghost(footprint(machine, before), footprint(machine, pose)));
  });
  byId("ghosts").replaceChildren(...ghosts);
}

function ghost(before, after) {
  return [
    svg("rect", { class: "ghost", ...rectangle(before) }),
    svg("line", { class: "ghost-link", ...line(centre(before), centre(after)) }),
  ];
}

// Around the lower-left corner of its footprint.
function shapes(machine, rotation) {
  const local = ([x0, y0, x1, y1]) => ({
    x: x0 * scale(),
    y: -y1 * scale(),
    width: (x1 - x0) * scale(),
    height: (y1 - y0) * scale(),
  });
  const pose = [0, 0, rotation];
  const isPoint = !(machine.width && machine.height);
  const margin = isPoint ? POINT / scale() : 0;
  const body = local(
    footprint(machine, pose).map((side, index) => side + (index < 2 ? -margin : margin)),
  );
  const corner = Math.min(11, body.width / 3, body.height / 3);
  const ports = Object.entries(machine.ports).map(([kind, port]) => {
    const [x, y] = turnedPoint(machine, rotation, port);
    return svg("circle", {
      class: kind,
      cx: x * scale(),
      cy: -y * scale(),
      r: Math.min(3.5, corner),
    });
  });
  return [
    svg("title", {}, machine.name),
    ...(machine.workspace.some(Boolean)
      ? [svg("rect", { class: "Workspace", ...local(workplace(machine, pose)) })]
      : []),
    ...(machine.clearance.some(Boolean)
      ? [svg("rect", { class: "Clearance", ...local(band(machine, pose)) })]
      : []),
    svg("rect", { class: "body", ...body }),
    svg("path", { class: "mark", d: `M${body.x} ${body.y}h${corner}l${-corner} ${corner}z` }),
    ...ports,
    label(machine, rotation, isPoint),
    svg("circle", {
      class: "pin",
      cx: body.x + body.width,
      cy: body.y,
      r: Math.max(3, 0.65 * corner),
    }),
  ];
}

function label(machine, rotation, isPoint) {
  const { lines, size, angle } = machine.label;
  const [width, height] = extent(machine, rotation).map((side) => side * scale());
  const fontSize = size * scale();
  const isSquare = machine.width === machine.height;
  const turn = isPoint || isSquare ? 0 : (angle + rotation) % 180;
  const middle = [width / 2, -height / 2 - (isPoint ? POINT + fontSize * lines.length * 0.7 : 0)];
  const texts = lines.map((words, number) =>
    svg("text", { y: 1.15 * fontSize * (number - (lines.length - 1) / 2) }, words)
  );
  return svg(
    "g",
    {
      transform: `translate(${middle}) rotate(${-turn})`,
      "font-size": fontSize,
      class: machine.wall,
    },
    ...texts,
  );
}

function drawSelection() {
  const { selected, area, poses, problem, work } = state;
  let box = area && work.floor[area.kind][area.index];
  if (selected !== null && poses[selected] && state.held === null) {
    box = footprint(problem.machines[selected], poses[selected]);
  }
  const outline = box ? [svg("rect", { class: "selection", ...rectangle(box) })] : [];
  if (state.held === null) byId("guides").replaceChildren(...outline);
}

// Where an alternative has the machines that it places otherwise.
function drawCompared() {
  const other = state.work.alternatives.find(({ name }) => name === state.compared);
  const outlines = (other?.poses ?? []).flatMap((pose, index) => {
    if (!pose || samePose(pose, state.poses[index])) return [];
    const machine = state.problem.machines[index];
    const name = svg(
      "g",
      { transform: `translate(${toCanvas(pose)})` },
      label(machine, pose[2], false),
    );
    return [svg("rect", { class: "other", ...rectangle(footprint(machine, pose)) }), name];
  });
  byId("compared").replaceChildren(...outlines);
}
