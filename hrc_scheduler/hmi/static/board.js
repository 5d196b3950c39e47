// The drawing of a board, seen from the top: the part to work on, the finished parts, and the cobot's zones.

import { h, partAndStep, stripes } from "./dom.js";

const SPAN = 1000; // The board's longer side, in the drawing's units.
const MARGIN = 40;
const [MIN_RADIUS, MAX_RADIUS, MIN_LABELLED_RADIUS] = [5, 38, 13];
const outlines = new WeakMap();

export function drawBoard(product, instruction, zoneMm) {
  if (!outlines.has(product)) outlines.set(product, outline(product));
  const board = outlines.get(product);
  const done = new Set(instruction.done_tasks);
  const marked = board.partOf.get(instruction.task_id);
  const isDense = board.radius < MIN_LABELLED_RADIUS;
  const scene = (labelled) => [
    h("rect.laminate", { width: board.width, height: board.height, rx: 14 }),
    h(
      "g",
      {},
      instruction.robot_tasks.map((task) => drawZone(board, board.partOf.get(task), zoneMm)),
    ),
    h("g", {}, marked && h("path.crosshair", { d: `M0 ${marked.y}H${board.width}M${marked.x} 0V${board.height}` })),
    h(
      "g",
      {},
      board.parts.map((part) =>
        drawPart(
          board,
          part,
          part.tasks.every((task) => done.has(task)),
          labelled,
        ),
      ),
    ),
  ];
  const viewBox = `${-MARGIN} ${-MARGIN} ${board.width + 2 * MARGIN} ${board.height + 2 * MARGIN}`;
  const whole = { viewBox, role: "img", "aria-label": "The board, seen from the top" };
  return h(
    "div.drawings",
    {},
    h("svg.board", whole, stripes(16), scene(!isDense), marked && drawMark(board, marked)),
    isDense && marked && drawCloseUp(board, marked, scene(true)),
  );
}

/** On a crowded board, the neighbours' names are what tells one hole from the next. */
function drawCloseUp({ radius }, part, scene) {
  const [width, height] = [26 * radius, 16 * radius];
  const viewBox = `${part.x - width / 2} ${part.y - height / 2} ${width} ${height}`;
  const mark = h("g.chosen", {}, drawPart({ radius: 1.4 * radius }, part, false, true));
  return h("svg.board.close-up", { viewBox, role: "img", "aria-label": "Close-up of the part" }, scene, mark);
}

/** The tasks at one place make one part. The drawing grows to hold parts that lie off the stated size. */
function outline(product) {
  const placed = product.tasks.filter((task) => task.has_position);
  const [xs, ys] = [placed.map((task) => task.x_mm), placed.map((task) => task.y_mm)];
  const [left, right] = [Math.min(0, ...xs), Math.max(product.width_mm, 1, ...xs)];
  const [low, high] = [Math.min(0, ...ys), Math.max(product.height_mm, 1, ...ys)];
  const scale = SPAN / Math.max(right - left, high - low);
  const [byPlace, partOf] = [new Map(), new Map()];
  for (const { task_id, x_mm, y_mm, bottom } of placed) {
    const place = `${x_mm} ${y_mm}`;
    const [name] = partAndStep(task_id);
    if (!byPlace.has(place)) {
      byPlace.set(place, { name, bottom, x: (x_mm - left) * scale, y: (high - y_mm) * scale, tasks: [] });
    }
    byPlace.get(place).tasks.push(task_id);
    partOf.set(task_id, { ...byPlace.get(place), name, bottom });
  }
  const parts = [...byPlace.values()];
  return {
    parts,
    partOf,
    scale,
    width: (right - left) * scale,
    height: (high - low) * scale,
    radius: radiusFor(parts),
  };
}

/** As large as possible while most parts stay clear of their neighbours. */
function radiusFor(parts) {
  const gapAt = (part) => Math.min(...parts.map((other) => Math.hypot(other.x - part.x, other.y - part.y) || SPAN));
  const gaps = parts.map(gapAt).sort((a, b) => a - b);
  return Math.max(MIN_RADIUS, Math.min(MAX_RADIUS, 0.48 * gaps[Math.floor(gaps.length / 4)]));
}

function drawPart({ radius }, part, finished, labelled) {
  const size = radius * Math.min(0.8, 2.5 / part.name.length);
  return h(
    "g.part",
    { class: finished && "finished", transform: `translate(${part.x} ${part.y})` },
    h("rect", { x: -radius, y: -radius, width: 2 * radius, height: 2 * radius, rx: part.bottom ? 0 : radius }),
    labelled && part.name.length <= 8 && h("text", { "font-size": size }, part.name),
  );
}

/** A robot's task without a position may be anywhere on the board. */
function drawZone(board, part, zoneMm) {
  if (!part) return h("rect.zone", { width: board.width, height: board.height, rx: 14 });
  return h("circle.zone", { cx: part.x, cy: part.y, r: Math.max(zoneMm * board.scale, board.radius + 14) });
}

function drawMark({ radius, width }, part) {
  const ring = radius + 14;
  const name = part.name.length > 16 ? `${part.name.slice(0, 15)}…` : part.name;
  const flagWidth = 26 * name.length + 36;
  const x = Math.max(flagWidth / 2 - MARGIN, Math.min(width + MARGIN - flagWidth / 2, part.x));
  const y = part.y + (part.y > ring + 40 ? -1 : 1) * (ring + 42);
  return h(
    "g.mark",
    {},
    h("circle.ring", { cx: part.x, cy: part.y, r: ring }),
    h("circle", { cx: part.x, cy: part.y, r: radius + 1 }),
    h("rect", { x: x - flagWidth / 2, y: y - 29, width: flagWidth, height: 58, rx: 12 }),
    h("text", { x, y }, name),
  );
}
