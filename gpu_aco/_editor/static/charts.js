// The two small charts: the cost through a search, and the worth of moves.

import { counted, refill, svg } from "./dom.js";

const [WIDTH, LEFT, RIGHT, TOP] = [312, 58, 12, 24];

export function drawCosts(element, costs) {
  if (costs.length < 2) return element.replaceChildren();
  const values = costs.map(([, cost]) => cost);
  const chart = frame(element, 84, 8, "Best cost through the search", [0, 1], values);
  const points = costs.map(([fraction, cost]) => [chart.x(fraction), chart.y(cost)]);
  element.replaceChildren(
    ...chart.parts,
    svg("polyline", { class: "curve", points: points.join(" ") }),
  );
}

export function drawWorth(element, curve, openPoint, open) {
  if (!curve) return element.replaceChildren();
  const { points, against } = curve;
  // Limits grow like Fibonacci's numbers, so their roots are about evenly spaced.
  const along = (point) => Math.sqrt(point.limit);
  const range = [along(points[0]) - 0.2, along(points.at(-1)) + 0.05];
  const savings = [0, ...points.map((point) => point.saving)];
  const chart = frame(
    element,
    160,
    36,
    `Saving against ${against}. Click a point.`,
    range,
    savings,
  );
  const places = points.map((point) => [chart.x(along(point)), chart.y(point.saving)]);
  const marks = points.flatMap((point, index) => {
    const [cx, cy] = places[index];
    const caption = `At most ${counted(point.limit, "move")}: saves ${point.shown}`;
    const isCrowded = index + 1 < points.length && places[index + 1][0] - cx < 13;
    const attributes = {
      class: index === openPoint ? "point open" : "point",
      cx,
      cy,
      r: 6,
      tabindex: 0,
      role: "button",
      "aria-label": caption,
      onclick: () => open(index),
      onkeydown: (event) => {
        if (!["Enter", " "].includes(event.key)) return;
        event.preventDefault();
        open(index);
      },
    };
    const tick = svg(
      "text",
      { x: cx, y: chart.bottom + 16, "text-anchor": "middle" },
      isCrowded ? "" : `${point.limit}`,
    );
    return [tick, svg("circle", attributes, svg("title", {}, caption))];
  });
  const title = svg(
    "text",
    { x: (LEFT + WIDTH) / 2, y: chart.bottom + 31, "text-anchor": "middle" },
    "machines moved, at most",
  );
  refill(element, [
    ...chart.parts,
    title,
    svg("polyline", { class: "curve", points: places.join(" ") }),
    ...marks,
  ]);
}

function frame(element, height, below, title, [first, last], values) {
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const bottom = height - below;
  const x = (value) => LEFT + ((value - first) / (last - first)) * (WIDTH - LEFT - RIGHT);
  const y = (value) => bottom - ((value - low) / (high - low || 1)) * (bottom - TOP);
  const tick = (value) =>
    svg("text", { x: LEFT - 5, y: y(value) + 4, "text-anchor": "end" }, figure(value));
  element.setAttribute("viewBox", `0 0 ${WIDTH} ${height}`);
  const axes = svg("path", { class: "axis", d: `M${LEFT} ${TOP - 4}V${bottom}H${WIDTH - RIGHT}` });
  return {
    x,
    y,
    bottom,
    parts: [svg("text", { y: 12 }, title), axes, ...[...new Set([low, high])].map(tick)],
  };
}

function figure(value) {
  const size = Math.abs(value);
  if (size >= 1e3 && size < 1e7) return Math.round(value).toLocaleString("en");
  return value.toLocaleString("en", { maximumSignificantDigits: 4, notation: "compact" });
}
