// Sending edits, one at a time and in order. The server works out all that follows from them.

import { complain, get, notify, post } from "./server.js";
import { state, update } from "./state.js";

const FLOWS_DELAY = 120; // milliseconds, in which another edit may come
const waiting = [];
let answered = Promise.resolve();
let flowsTimer;

export function edit(action, details = {}) {
  return enqueue({ action, period: state.period, ...details });
}

export function refresh() {
  return enqueue({});
}

// Resolves when the server has every edit so far.
export const settled = () => answered;

// It is drawn at once. Moves of one machine that are still waiting make way for it.
export function move(machine, [x, y, rotation]) {
  const last = waiting.length > 1 && waiting.at(-1);
  if (last?.action === "move" && last.machine === machine) waiting.pop();
  update({
    poses: state.work.poses.with(machine, [x, y, rotation]).map(keepWaitingMoves(machine)),
  });
  return edit("move", { machine, x, y, rotation });
}

function keepWaitingMoves(moved) {
  const others = new Set(waiting.map((request) => request.machine));
  return (pose, index) => (index !== moved && others.has(index) ? state.poses[index] : pose);
}

function enqueue(request) {
  clearTimeout(flowsTimer);
  waiting.push(request);
  if (waiting.length === 1) answered = sendAll();
  return answered;
}

async function sendAll() {
  update({ isWaiting: true });
  let work = state.work;
  while (waiting.length) {
    const request = waiting[0];
    try {
      work = await (request.action ? post("edit", request) : get("work", { period: state.period }));
    } catch (error) {
      complain(error);
      // Another tab may have changed what this one asked about.
      work = await get("work", { period: state.period }).catch(() => work);
    }
    waiting.shift();
  }
  update({ work, poses: work.poses, isWaiting: false });
  if (work.trouble) notify(work.trouble);
  flowsTimer = setTimeout(fetchFlows, FLOWS_DELAY);
}

async function fetchFlows() {
  const { work } = state;
  if (state.held !== null) return; // its drop asks again
  const flows = await get("flows", { period: work.period }).catch(complain);
  if (flows && state.work === work && !waiting.length) update({ flows: { ...flows, work } });
}
