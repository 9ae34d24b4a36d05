// What the page knows, and who is told when it changes.

export const state = {
  problem: null, // what no edit changes
  work: null, // the server's last word on the layout, its cost and its faults
  poses: [], // as drawn: the work's, with a move that is on its way; or a running search's
  flows: null,
  search: { isRunning: false, costs: [], message: "" },
  period: 0,
  selected: null, // a machine's index
  area: null, // the selected one's kind and index
  compared: null, // an alternative's name
  tool: "move",
  held: null, // the machine that is being dragged
  heldPose: null,
  isWaiting: false, // for the answer to an edit
};

const watchers = [];

export function watch(keys, render) {
  watchers.push({ keys, render });
}

export function update(changes) {
  Object.assign(state, changes);
  for (const { keys, render } of watchers) {
    if (keys.some((key) => key in changes)) render();
  }
}

export function showsSearch() {
  return (
    state.search.isRunning && Boolean(state.search.poses) && state.poses === state.search.poses
  );
}
