// The floor's panel: the path width, and aisles and blocked areas by their numbers.

import { byId, html, onSubmit } from "./dom.js";
import { edit } from "./edits.js";
import { AREA_STYLES } from "./floor.js";
import { tidy } from "./geometry.js";
import { state, update, watch } from "./state.js";

let listedFloor;

export function setUpAreas() {
  byId("without-carriers").hidden = state.problem.hasCarriers;
  onSubmit("paths", () => edit("path width", { width: byId("path-width").valueAsNumber }));
  onSubmit("new-area", (button, form) => {
    const box = Object.fromEntries(
      [...new FormData(form)].map(([name, text]) => [name, Number(text)]),
    );
    edit("add area", { kind: button.value, box });
  });
  byId("area").onchange = () => {
    const [kind, index] = byId("area").value.split(" ");
    update({ selected: null, area: kind ? { kind, index: Number(index) } : null });
  };
  byId("remove-area").onclick = removeSelectedArea;
  watch(["work"], listAreas);
  watch(["area"], () => {
    const { area } = state;
    byId("area").value = area ? `${area.kind} ${area.index}` : "";
    byId("remove-area").disabled = !area;
    if (area) byId("floor-panel").open = true;
    if (area) byId("remove-area").scrollIntoView({ block: "nearest" });
  });
}

export function removeSelectedArea() {
  if (!state.area) return;
  const { kind, index } = state.area;
  const [x, y, x1, y1] = state.work.floor[kind][index];
  edit("remove area", { kind, box: { x, y, width: x1 - x, height: y1 - y } });
  update({ area: null });
}

function listAreas() {
  const { floor } = state.work;
  if (listedFloor === JSON.stringify(floor)) return;
  listedFloor = JSON.stringify(floor);
  const options = Object.entries(AREA_STYLES).flatMap(([kind, caption]) =>
    floor[kind].map(([x0, y0, x1, y1], index) => {
      const text = `${caption}, ${tidy(x1 - x0)} × ${tidy(y1 - y0)} at ${tidy(x0)}, ${tidy(y0)}`;
      return html("option", { value: `${kind} ${index}` }, text);
    })
  );
  byId("area").replaceChildren(html("option", { value: "" }, "Select an area"), ...options);
  byId("path-width").value = floor.pathWidth;
  update({ area: null }); // its number may now be another's
}
