// Where a dragged thing comes to rest: against a wall or a neighbour, or else on the grid.

import { band, extent, footprint, tidy, turnedSides, workplace } from "./geometry.js";
import { state } from "./state.js";

const REACH = 7; // pixels
const NEIGHBOURHOOD = 60; // pixels; what is farther aside is no neighbour

export const onGrid = (length) =>
  tidy(Math.round(length / state.problem.step) * state.problem.step);

// To about a pixel, for when snapping is overridden.
export function loosely(length, pixel) {
  const power = 10 ** Math.floor(Math.log10(pixel));
  return tidy(Math.round(length / power) * power);
}

// The boxes whose edges attract, when one machine is held; or none is.
export function obstacles(held) {
  const { problem, poses, work } = state;
  const others = problem.machines.flatMap((machine, index) =>
    index === held || !poses[index]
      ? []
      : [footprint, band, workplace].map((outline) => outline(machine, poses[index]))
  );
  return [
    [0, 0, problem.width, problem.height],
    ...work.floor.blocked,
    ...work.floor.aisles,
    ...others,
  ];
}

// The pose, and for each axis the line that it snapped to, if any.
export function snapPose(index, pose, boxes, pixel) {
  const machine = state.problem.machines[index];
  const before = state.work.before[index];
  const isNearBefore = before &&
    [0, 1].every((axis) => Math.abs(before[axis] - pose[axis]) < REACH * pixel);
  if (isNearBefore && before[2] === pose[2]) return { pose: before, lines: before.slice(0, 2) };
  const sides = extent(machine, pose[2]);
  const rooms = [machine.clearance, machine.workspace].map((room) => turnedSides(room, pose[2]));
  const snaps = [0, 1].map((axis) => {
    const offsets = [
      0,
      sides[axis],
      ...rooms.flatMap((room) => [-room[axis], sides[axis] + room[axis + 2]]),
    ];
    return snapAxis(
      pose[axis],
      offsets,
      edges(boxes, footprint(machine, pose), axis, pixel),
      pixel,
    );
  });
  return { pose: [snaps[0].at, snaps[1].at, pose[2]], lines: snaps.map((snap) => snap.line) };
}

export function snapPoint(point, boxes, pixel) {
  const around = [...point, ...point];
  return point.map((at, axis) => snapAxis(at, [0], edges(boxes, around, axis, pixel), pixel).at);
}

function edges(boxes, held, axis, pixel) {
  const across = 1 - axis;
  const gap = (box) => Math.max(box[across] - held[across + 2], held[across] - box[across + 2]);
  return boxes
    .filter((box) => gap(box) < NEIGHBOURHOOD * pixel)
    .flatMap((box) => [box[axis], box[axis + 2]]);
}

function snapAxis(at, offsets, lines, pixel) {
  let best = { at: onGrid(at), line: null, distance: REACH * pixel };
  for (const line of lines) {
    for (const offset of offsets) {
      const distance = Math.abs(line - offset - at);
      if (distance < best.distance) best = { at: tidy(line - offset), line, distance };
    }
  }
  return best;
}
