// Where things are drawn. A pose is [x, y, rotation] and a box [x0, y0, x1, y1], in the hall's
// units with y upward. The canvas is 1000 along the hall's longer side, with y downward.

import { state } from "./state.js";

export const scale = () => 1000 / Math.max(state.problem.width, state.problem.height);
export const toCanvas = ([x, y]) => [x * scale(), (state.problem.height - y) * scale()];
export const fromCanvas = ([x, y]) => [x / scale(), state.problem.height - y / scale()];
export const tidy = (length) => Number(length.toPrecision(10));
export const centre = ([x0, y0, x1, y1]) => [(x0 + x1) / 2, (y0 + y1) / 2];
export const samePose = (a, b) => String(a) === String(b);

export function extent(machine, rotation) {
  return rotation % 180 ? [machine.height, machine.width] : [machine.width, machine.height];
}

export function footprint(machine, [x, y, rotation]) {
  const [width, height] = extent(machine, rotation);
  return [x, y, x + width, y + height];
}

// West, south, east and north, for the room that an unturned machine has on its sides.
export function turnedSides(room, rotation) {
  return [0, 1, 2, 3].map((side) => room[(side + 4 - rotation / 90) % 4]);
}

export const band = (machine, pose) => withRoom(machine, pose, machine.clearance);
export const workplace = (machine, pose) => withRoom(machine, pose, machine.workspace);

function withRoom(machine, pose, room) {
  const margins = turnedSides(room, pose[2]);
  return footprint(machine, pose).map(
    (side, index) => side + (index < 2 ? -1 : 1) * margins[index],
  );
}

// From the corner of its footprint, for a point that is given on the unturned machine.
export function turnedPoint(machine, rotation, [u, v]) {
  if (rotation >= 180) [u, v] = [machine.width - u, machine.height - v];
  return rotation % 180 ? [machine.height - v, u] : [u, v];
}

// A quarter turn about its centre.
export function turned(machine, pose) {
  const rotation = (pose[2] + 90) % 360;
  const [width, height] = extent(machine, rotation);
  const [x, y] = centre(footprint(machine, pose));
  return [tidy(x - width / 2), tidy(y - height / 2), rotation];
}

export function rectangle([x0, y0, x1, y1]) {
  const [x, y] = toCanvas([x0, y1]);
  return { x, y, width: (x1 - x0) * scale(), height: (y1 - y0) * scale() };
}

export function line(start, end) {
  const [[x1, y1], [x2, y2]] = [start, end].map(toCanvas);
  return { x1, y1, x2, y2 };
}
