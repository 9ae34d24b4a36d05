// The menu of files. The browser saves each as a new one.

import { byId, html } from "./dom.js";
import { settled } from "./edits.js";
import { complain, request } from "./server.js";
import { state } from "./state.js";

const FILES = {
  "layout.json": "The layout, as a result",
  "edited.json": "The edited problem",
  "edited.xlsx": "The edited problem",
  "report.html": "Report",
  "report.pdf": "Plan",
  "report.png": "Plan",
  "report.svg": "Plan",
  "report.dxf": "Plan for CAD",
  "drawing.dxf": "A copy of your drawing",
  "report.xlsx": "Moves and flows",
  "report.csv": "Moves",
};

export function setUpSaving() {
  const menu = byId("save");
  const offered = Object.entries(FILES).filter(
    ([name]) => name !== "drawing.dxf" || state.problem.hasDrawing,
  );
  byId("downloads").append(
    ...offered.map(([name, caption]) =>
      html(
        "button",
        { "data-file": name, onclick: () => download(name).catch(complain) },
        caption,
        html("span", { class: "note" }, name.slice(name.indexOf("."))),
      )
    ),
  );
  document.addEventListener("pointerdown", (event) => {
    if (!menu.contains(event.target)) menu.open = false;
  });
}

export async function download(name) {
  byId("save").open = false;
  await settled();
  const response = await request(`/api/download/${name}?period=${state.period}`);
  const [, file] = response.headers.get("Content-Disposition").match(/filename="(.*)"/);
  const address = URL.createObjectURL(await response.blob());
  html("a", { href: address, download: file }).click();
  setTimeout(() => URL.revokeObjectURL(address), 60_000);
}
