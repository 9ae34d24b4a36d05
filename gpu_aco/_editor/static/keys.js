// The keyboard. Fields and lists keep their own keys.

import { removeSelectedArea } from "./areas.js";
import { byId } from "./dom.js";
import { cancelGesture, turnHeld } from "./dragging.js";
import { edit } from "./edits.js";
import { nudgeSelected, pinSelected, select, turnSelected } from "./inspector.js";
import { download } from "./saving.js";
import { complain } from "./server.js";
import { state, update } from "./state.js";
import { showPeriod } from "./toolbar.js";
import { fit, pan, zoom } from "./viewport.js";

const PAN_PIXELS = 60;

const PLAIN = {
  arrowleft: (event) => arrow(event, -1, 0),
  arrowright: (event) => arrow(event, 1, 0),
  arrowup: (event) => arrow(event, 0, 1),
  arrowdown: (event) => arrow(event, 0, -1),
  n: (event) => selectNext(event.shiftKey ? -1 : 1),
  r: () => turnHeld() || turnSelected(),
  p: pinSelected,
  delete: removeSelectedArea,
  backspace: removeSelectedArea,
  escape,
  "+": () => zoom(1.4),
  "=": () => zoom(1.4),
  "-": () => zoom(1 / 1.4),
  0: fit,
  ",": () => showPeriod(state.period - 1),
  ".": () => showPeriod(state.period + 1),
};

const WITH_CONTROL = {
  z: (event) => edit(event.shiftKey ? "redo" : "undo"),
  y: () => edit("redo"),
  s: () => download("layout.json").catch(complain),
};

export function setUpKeys() {
  document.addEventListener("keydown", (event) => {
    const key = event.key?.toLowerCase();
    const isInField = event.target.matches("select, input:not([type=checkbox], [type=radio])");
    const isInGroup = event.target.matches("[type=radio]") && key.startsWith("arrow");
    const handle = (event.ctrlKey || event.metaKey ? WITH_CONTROL : PLAIN)[key];
    const isBusy = state.held !== null && !["r", "escape"].includes(key);
    if (handle && !isInField && !isInGroup && !isBusy) {
      event.preventDefault();
      handle(event);
    }
  });
}

function arrow(event, right, up) {
  const steps = event.shiftKey ? 5 : event.altKey ? 0.1 : 1;
  if (!nudgeSelected(right * steps, up * steps)) pan(-right * PAN_PIXELS, up * PAN_PIXELS);
}

function selectNext(direction) {
  const count = state.problem.machines.length;
  select(((state.selected ?? (direction > 0 ? -1 : 0)) + direction + count) % count);
}

function escape() {
  byId("save").open = false;
  if (!cancelGesture()) update({ selected: null, area: null, tool: "move" });
}
