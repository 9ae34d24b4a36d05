// Zoom and pan.

import { byId } from "./dom.js";
import { fromCanvas, rectangle, scale } from "./geometry.js";
import { state } from "./state.js";

const MARGIN = 26;
const WIDTHS = [5, 4000]; // of the view, on the canvas
const plan = byId("plan");
let view;

export function fit() {
  const hall = rectangle([0, 0, state.problem.width, state.problem.height]);
  show({
    x: -MARGIN,
    y: -MARGIN / 2,
    width: hall.width + 2 * MARGIN,
    height: hall.height + 2 * MARGIN,
  });
}

export function zoom(factor, [x, y] = [view.x + view.width / 2, view.y + view.height / 2]) {
  const share = Math.min(Math.max(view.width / factor, WIDTHS[0]), WIDTHS[1]) / view.width;
  const [width, height] = [view.width * share, view.height * share];
  show({ x: x - (x - view.x) * share, y: y - (y - view.y) * share, width, height });
}

export function pan(pixelsX, pixelsY) {
  const pixels = plan.getScreenCTM().a;
  show({ ...view, x: view.x - pixelsX / pixels, y: view.y - pixelsY / pixels });
}

// Brings a box into sight, if it is not.
export function reveal(box) {
  const { x, y, width, height } = rectangle(box);
  const middle = new DOMPoint(x + width / 2, y + height / 2).matrixTransform(plan.getScreenCTM());
  const { left, top, right, bottom } = plan.getBoundingClientRect();
  if (middle.x < left || middle.x > right || middle.y < top || middle.y > bottom) {
    pan((left + right) / 2 - middle.x, (top + bottom) / 2 - middle.y);
  }
}

export const pointInHall = (event) => fromCanvas(pointOnCanvas(event));
export const lengthOfPixel = () => 1 / plan.getScreenCTM().a / scale();

export function setUpViewport() {
  fit();
  byId("zoom-in").onclick = () => zoom(1.4);
  byId("zoom-out").onclick = () => zoom(1 / 1.4);
  byId("zoom-fit").onclick = fit;
  plan.addEventListener(
    "wheel",
    (event) => {
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode ? 30 : 1);
      zoom(Math.exp(-pixels * (event.ctrlKey ? 0.01 : 0.002)), pointOnCanvas(event));
    },
    { passive: false },
  );
}

function pointOnCanvas(event) {
  const point = new DOMPoint(event.clientX, event.clientY).matrixTransform(
    plan.getScreenCTM().inverse(),
  );
  return [point.x, point.y];
}

function show(next) {
  view = next;
  plan.setAttribute("viewBox", `${view.x} ${view.y} ${view.width} ${view.height}`);
}
