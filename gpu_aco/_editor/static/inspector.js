// The selected machine: its exact place, its turn and its pin.

import { byId, html, onSubmit } from "./dom.js";
import { edit, move } from "./edits.js";
import { extent, footprint, samePose, tidy, turned } from "./geometry.js";
import { onGrid } from "./snapping.js";
import { state, update, watch } from "./state.js";
import { reveal } from "./viewport.js";

export function setUpInspector() {
  const options = state.problem.machines.map(({ name }, index) =>
    html("option", { value: index }, name)
  );
  const list = byId("machine");
  list.append(html("option", { value: "" }, "Select a machine"), ...options);
  list.onchange = () => select(list.value === "" ? null : Number(list.value));
  byId("turn").onclick = turnSelected;
  byId("pin").onclick = pinSelected;
  byId("put-back").onclick = () => move(state.selected, state.work.before[state.selected]);
  onSubmit("place", () => {
    const rotation = movable()?.pose?.[2] ?? movable()?.machine.rotations[0];
    move(state.selected, [byId("x").valueAsNumber, byId("y").valueAsNumber, rotation]);
  });
  watch(["selected", "poses"], render);
  watch(["heldPose"], () => showPlace(state.heldPose));
}

export function select(index) {
  update({ selected: index, area: null });
  const pose = state.poses[index];
  if (pose) reveal(footprint(state.problem.machines[index], pose));
}

export function turnSelected() {
  const { machine, pose } = movable() ?? {};
  if (pose && machine.rotations.length > 1) move(state.selected, turned(machine, pose));
}

export function pinSelected() {
  const { pose } = movable() ?? {};
  if (!pose) return;
  const [machine, pinned] = [state.selected, !state.work.pins.includes(state.selected)];
  // It may be shown where a running search has it, and is then pinned there.
  if (pinned && !samePose(pose, state.work.poses[machine])) move(machine, pose);
  edit("pin", { machine, pinned });
}

// By so many steps of the grid. Says whether there was a machine to nudge.
export function nudgeSelected(stepsX, stepsY) {
  const { pose } = movable() ?? {};
  if (!pose) return false;
  const { step } = state.problem;
  move(state.selected, [tidy(pose[0] + stepsX * step), tidy(pose[1] + stepsY * step), pose[2]]);
  return true;
}

function movable() {
  const machine = state.problem.machines[state.selected];
  return machine && !machine.fixed ? { machine, pose: state.poses[state.selected] } : null;
}

let shown; // the fields are left alone until the place changes, since the user may be typing

function render() {
  const { selected, work, problem } = state;
  const machine = problem.machines[selected];
  const pose = state.poses[selected];
  const mayMove = Boolean(movable());
  const isPinned = work.pins.includes(selected);
  byId("machine").value = selected ?? "";
  byId("turn").disabled = !mayMove || !pose || machine.rotations.length < 2;
  byId("pin").disabled = !mayMove || !pose;
  byId("pin").setAttribute("aria-pressed", isPinned);
  byId("pin").textContent = isPinned ? "Pinned" : "Pin";
  for (const id of ["x", "y", "put"]) byId(id).disabled = !mayMove;
  byId("put").textContent = machine && !pose ? "Place" : "Set";
  byId("put-back").disabled = !mayMove || !work.before[selected] ||
    samePose(pose, work.before[selected]);
  byId("about-machine").textContent = machine
    ? describe(machine, pose)
    : "Click a machine, or drag it.";
  if (shown !== `${selected} ${pose}` && state.held === null) {
    showPlace(pose ?? (machine && middle(machine)));
  }
  shown = `${selected} ${pose}`;
}

function showPlace(pose) {
  byId("x").value = pose?.[0] ?? "";
  byId("y").value = pose?.[1] ?? "";
  shown = null;
}

function middle(machine) {
  const hall = [state.problem.width, state.problem.height];
  return extent(machine, 0).map((side, axis) => onGrid((hall[axis] - side) / 2));
}

function describe(machine, pose) {
  const size = `${tidy(machine.width)} × ${tidy(machine.height)} ${state.problem.unit}`.trim();
  if (machine.fixed) return `${size}. It is fixed, like the building.`;
  if (!pose) return `${size}. It is new: place it, or let a search do that.`;
  return `${size}${pose[2] ? `, turned ${pose[2]}°` : ""}. x and y are its lower-left corner.`;
}
