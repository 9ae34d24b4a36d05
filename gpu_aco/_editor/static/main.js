// Wires the page together.

import { setUpAlternatives } from "./alternatives.js";
import { setUpAreas } from "./areas.js";
import { setUpDragging } from "./dragging.js";
import { refresh } from "./edits.js";
import { setUpFloor } from "./floor.js";
import { setUpFlows } from "./flows.js";
import { setUpInspector } from "./inspector.js";
import { setUpKeys } from "./keys.js";
import { setUpMachines } from "./machines.js";
import { setUpSaving } from "./saving.js";
import { followSearch, setUpSearch } from "./search.js";
import { complain, get } from "./server.js";
import { state, update } from "./state.js";
import { setUpSummary } from "./summary.js";
import { setUpToolbar } from "./toolbar.js";
import { setUpViewport } from "./viewport.js";

async function start() {
  history.replaceState(null, "", "/"); // the token is in a cookie by now
  update({ problem: await get("problem") });
  const parts = [
    setUpViewport,
    setUpFloor,
    setUpMachines,
    setUpFlows,
    setUpToolbar,
    setUpSummary,
    setUpInspector,
    setUpSearch,
    setUpAlternatives,
    setUpAreas,
    setUpSaving,
  ];
  for (const setUp of parts) setUp();
  await refresh();
  update({ tool: state.tool });
  setUpDragging();
  setUpKeys();
  await followSearch();
}

start().catch(complain);
