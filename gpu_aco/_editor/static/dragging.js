// What the pointer does on the plan: it moves a machine, draws an area, or pans.

import { byId, setAttributes, svg } from "./dom.js";
import { edit, move, refresh } from "./edits.js";
import { AREA_STYLES } from "./floor.js";
import {
  centre,
  footprint,
  line,
  rectangle,
  samePose,
  tidy,
  toCanvas,
  turned,
} from "./geometry.js";
import { hideHeat, showHeat } from "./heat.js";
import { place } from "./machines.js";
import { loosely, obstacles, snapPoint, snapPose } from "./snapping.js";
import { state, update } from "./state.js";
import { lengthOfPixel, pan, pointInHall } from "./viewport.js";

const SLACK = 4; // pixels that a click may slip
const plan = byId("plan");
let gesture = null; // with `drag`, and perhaps `click`, `drop`, `turn` and `end`

export function setUpDragging() {
  let pressed;
  let hasBegun;
  plan.addEventListener("pointerdown", (event) => {
    if (gesture || event.button === 2) return;
    plan.setPointerCapture(event.pointerId);
    [pressed, hasBegun] = [event, false];
    gesture = gestureFor(event);
  });
  plan.addEventListener("pointermove", (event) => {
    if (!gesture) return;
    hasBegun ||=
      Math.hypot(event.clientX - pressed.clientX, event.clientY - pressed.clientY) > SLACK;
    if (hasBegun) gesture.drag(event);
  });
  plan.addEventListener("pointerup", () => endGesture(hasBegun ? gesture?.drop : gesture?.click));
  plan.addEventListener("pointercancel", () => endGesture());
}

// Says whether there was one.
export function cancelGesture() {
  const hadGesture = gesture !== null;
  endGesture();
  return hadGesture;
}

// Says whether a machine is held.
export function turnHeld() {
  gesture?.turn?.();
  return Boolean(gesture?.turn);
}

function endGesture(finish) {
  const ended = gesture;
  gesture = null;
  ended?.end?.();
  finish?.();
}

function gestureFor(event) {
  const { machine } = event.target.closest(".machine")?.dataset ?? {};
  const index = machine === undefined ? null : Number(machine);
  if (event.button === 0 && state.tool !== "move") return drawing(event);
  if (event.button === 0 && index !== null && !state.problem.machines[index].fixed) {
    return moving(event, index);
  }
  return panning(event, index);
}

function panning(pressed, index) {
  let last = pressed;
  const { kind, index: number } = pressed.target.dataset;
  return {
    drag(event) {
      pan(event.clientX - last.clientX, event.clientY - last.clientY);
      last = event;
    },
    click: () => update({ selected: index, area: kind ? { kind, index: Number(number) } : null }),
  };
}

function moving(pressed, index) {
  const machine = state.problem.machines[index];
  const grabbed = pointInHall(pressed);
  const boxes = obstacles(index);
  let start = state.poses[index];
  let pose = start;
  let last = pressed;
  update({ selected: index, area: null });

  function drag(event) {
    last = event;
    if (state.held === null) {
      update({ held: index });
      plan.classList.add("holding");
      showHeat(index, start[2]);
    }
    const [pointer, pixel] = [pointInHall(event), lengthOfPixel()];
    const wished = [0, 1].map((axis) => start[axis] + pointer[axis] - grabbed[axis]);
    const snapped = event.altKey
      ? { pose: [...wished.map((length) => loosely(length, pixel)), start[2]], lines: [] }
      : snapPose(index, [...wished, start[2]], boxes, pixel);
    pose = snapped.pose;
    place(index, pose);
    update({ heldPose: pose });
    byId("guides").replaceChildren(...guides(snapped.lines), centreMark(machine, pose));
  }

  function turn() {
    if (machine.rotations.length < 2) return;
    start = turned(machine, start);
    drag(last);
    showHeat(index, start[2]);
  }

  function end() {
    plan.classList.remove("holding");
    hideHeat();
    update({ held: null, poses: state.poses });
  }

  return {
    drag,
    turn,
    end,
    drop: () => (samePose(pose, state.poses[index]) ? refresh() : move(index, pose)),
  };
}

function guides([x, y]) {
  const { width, height } = state.problem;
  const ends = [
    Number.isFinite(x) && [
      [x, 0],
      [x, height],
    ],
    Number.isFinite(y) && [
      [0, y],
      [width, y],
    ],
  ];
  return ends.filter(Boolean).map((pair) => svg("line", { class: "snap", ...line(...pair) }));
}

// The colours of the floor are for this point.
function centreMark(machine, pose) {
  const [cx, cy] = toCanvas(centre(footprint(machine, pose)));
  return svg("circle", { class: "centre", cx, cy, r: 4 / plan.getScreenCTM().a });
}

function drawing(pressed) {
  const kind = state.tool;
  const boxes = obstacles(null);
  const preview = svg("rect", { class: AREA_STYLES[kind], opacity: 0.75 });
  const first = corner(pressed);
  let box;

  function corner(event) {
    const [point, pixel] = [pointInHall(event), lengthOfPixel()];
    const snapped = event.altKey
      ? point.map((at) => loosely(at, pixel))
      : snapPoint(point, boxes, pixel);
    const hall = [state.problem.width, state.problem.height];
    return snapped.map((at, axis) => Math.min(Math.max(at, 0), hall[axis]));
  }

  return {
    drag(event) {
      const second = corner(event);
      box = [Math.min, Math.max].flatMap((pick) =>
        [0, 1].map((axis) => pick(first[axis], second[axis]))
      );
      setAttributes(preview, rectangle(box));
      byId("guides").replaceChildren(preview);
    },
    drop() {
      const [x, y, width, height] = [box[0], box[1], tidy(box[2] - box[0]), tidy(box[3] - box[1])];
      if (width && height) edit("add area", { kind, box: { x, y, width, height } });
    },
    click: panning(pressed, null).click,
    end: () => preview.remove(),
  };
}
