// While a machine is held: where its centre would be cheap, and where it cannot go.

import { byId, svg } from "./dom.js";
import { extent, rectangle } from "./geometry.js";
import { settled } from "./edits.js";
import { complain, get } from "./server.js";
import { state } from "./state.js";

const BARRED = 255;
const BARRED_COLOUR = [120, 125, 130, 95];
const RAMP = [
  [0, 158, 96],
  [134, 208, 128],
  [226, 240, 178],
  [255, 250, 226],
  [255, 255, 255],
];
let asked = 0;

export async function showHeat(machine, rotation) {
  const turn = ++asked;
  await settled();
  const heat = await get("heat", { machine, turns: rotation / 90, period: state.period }).catch(
    complain,
  );
  if (!heat || turn !== asked) return;
  const [left, bottom] = extent(state.problem.machines[machine], rotation).map(
    (side) => (side - heat.cell) / 2,
  );
  const box = [left, bottom, left + heat.columns * heat.cell, bottom + heat.rows * heat.cell];
  const hall = rectangle([0, 0, state.problem.width, state.problem.height]);
  const image = svg("image", {
    href: picture(heat),
    preserveAspectRatio: "none",
    ...rectangle(box),
  });
  // The centre cannot come nearer to the west and south walls than the picture begins.
  const margins = [
    [0, 0, left, state.problem.height],
    [left, 0, state.problem.width, bottom],
  ];
  const fill = `rgb(${BARRED_COLOUR.slice(0, 3)}, ${BARRED_COLOUR[3] / 255})`;
  const barred = left > 0 && bottom > 0
    ? margins.map((margin) => svg("rect", { fill, ...rectangle(margin) }))
    : [];
  byId("heat").replaceChildren(svg("svg", hall, image, ...barred));
}

export function hideHeat() {
  asked++;
  byId("heat").replaceChildren();
}

function picture({ columns, rows, shades }) {
  const canvas = Object.assign(document.createElement("canvas"), { width: columns, height: rows });
  const image = new ImageData(columns, rows);
  const palette = Array.from({ length: 256 }, (_, shade) => colour(shade));
  [...atob(shades)].forEach((shade, cell) => {
    const row = rows - 1 - Math.floor(cell / columns);
    image.data.set(palette[shade.charCodeAt(0)], 4 * (row * columns + (cell % columns)));
  });
  canvas.getContext("2d").putImageData(image, 0, 0);
  return canvas.toDataURL();
}

function colour(shade) {
  if (shade === BARRED) return BARRED_COLOUR;
  const along = (shade / BARRED) ** 0.7 * (RAMP.length - 1); // more shades for the cheap end
  const [low, high] = RAMP.slice(Math.floor(along));
  return [...low.map((value, channel) => value + (high[channel] - value) * (along % 1)), 255];
}
