// A product as the worker sees it with one face up. Lengths are mm, from the far left corner of the fixture.

import { boxAround, cornersOf, discPath, distance, linePath, polygonPath, stadiumPath } from "./geometry.js";
import { partsAndTasks, pointsOf } from "./parts.js";

const [USUAL_PAD_MM, USUAL_DRILL_MM] = [1.8, 0.9];
const [MIN_DOT_MM, MAX_DOT_MM] = [1.2, 3.5];
const SAME_PLACE_MM = 0.06;
const boards = new WeakMap();

/** The same object each time, so that what is drawn of it can be kept. */
export function boardOf(product, face, turnAxis) {
  if (!boards.has(product)) boards.set(product, {});
  return (boards.get(product)[`${face} ${turnAxis}`] ??= makeBoard(product, face, turnAxis));
}

/** From the product's coordinates, which are seen from the top with y upwards. A turned board fills the same place. */
function projection({ width_mm, height_mm }, face, turnAxis) {
  if (face !== "bottom") return ([x, y]) => ({ x, y: height_mm - y });
  return turnAxis === "y" ? ([x, y]) => ({ x: width_mm - x, y: height_mm - y }) : ([x, y]) => ({ x, y });
}

function makeBoard(product, face, turnAxis) {
  const project = projection(product, face, turnAxis);
  const described = partsAndTasks(product);
  const parts = new Map(
    described.parts.map((part) => [part.reference, makePart(part, project, face, described.parts)]),
  );
  const tasks = new Map(described.tasks.map((task) => [task.task_id, makeTask(task, project, parts)]));
  const located = [...parts.values()].filter((part) => part.box);
  const edges = product.outline.map((line) => pointsOf(line).map(project));
  const stated = [project([0, 0]), project([product.width_mm || 1, product.height_mm || 1])];
  const places = [...tasks.values()].flatMap((task) => task.places);
  const isLoop = (line) => line.length > 3 && distance(line[0], line.at(-1)) < SAME_PLACE_MM;
  const hasOutline = edges.length > 0 && isLoop(edges[0]); // The line that spans most comes first.
  const loops = hasOutline ? edges.filter(isLoop) : [cornersOf(boxAround(stated))];
  return {
    face,
    parts,
    tasks,
    namesParts: described.namesParts,
    // Small parts come last, so that none lies under a large one.
    located: located.sort((one, other) => other.box.width * other.box.height - one.box.width * one.box.height),
    hasPads: located.some((part) => part.pads.length > 0),
    isBareList: parts.size > 0 && located.length === 0 && places.length === 0,
    size: boxAround(stated),
    box: boxAround([...stated, ...places, ...located.flatMap((part) => cornersOf(part.box))]),
    laminate: loops.map(polygonPath).join(""),
    openEdges: edges
      .filter((line) => !loops.includes(line))
      .map(linePath)
      .join(""),
    holes: product.holes.map((hole) => makePad(hole, project)),
  };
}

function makePart(part, project, face, allParts) {
  const pads = part.pads.map((pad) => makePad(pad, project));
  const corners = pointsOf(part.body).map(project);
  const padCorners = pads.flatMap((pad) => cornersOf(boxAround([pad], pad.radius)));
  const facts = {
    ...part,
    pads,
    isOnFarSide: part.bottom !== (face === "bottom"),
    pin1: part.has_pin_1 ? project([part.pin_1_x_mm, part.pin_1_y_mm]) : null,
  };
  const outline = corners.length > 2 ? corners : pads.length > 0 && cornersOf(boxAround(padCorners, 0.3));
  if (outline) {
    const box = boxAround([...outline, ...padCorners]);
    return { ...facts, body: polygonPath(outline), bodyBox: boxAround(outline), box };
  }
  if (!part.has_position) return facts;
  const centre = project([part.x_mm, part.y_mm]);
  const dotMm = dotRadius(part, allParts);
  const box = boxAround([centre], dotMm);
  return { ...facts, body: discPath(centre, dotMm), bodyBox: box, box, isDot: true };
}

function makePad(pad, project) {
  const drill = pad.drill_mm || (pad.width_mm ? 0 : USUAL_DRILL_MM);
  const [width, height] = [pad.width_mm, pad.height_mm].map((length) => length || pad.drill_mm || USUAL_PAD_MM);
  const angle = (pad.rotation_deg * Math.PI) / 180;
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  const offset = ({ x, y }) => project([pad.x_mm + x * cos - y * sin, pad.y_mm + x * sin + y * cos]);
  const radius = Math.min(width, height) / 2;
  const end = { x: width / 2 - radius, y: height / 2 - radius };
  const copper = pad.rectangular
    ? polygonPath(cornersOf({ left: -width / 2, right: width / 2, top: -height / 2, bottom: height / 2 }).map(offset))
    : stadiumPath(offset(end), offset({ x: -end.x, y: -end.y }), radius);
  const centre = project([pad.x_mm, pad.y_mm]);
  return { ...centre, radius: Math.max(width, height) / 2, copper, hole: drill ? discPath(centre, drill / 2) : "" };
}

/** `places` are where the safety distance counts from. A task may touch only some pads of a large part. */
function makeTask(task, project, parts) {
  const points = pointsOf(task.points).map(project);
  const places = task.has_position ? [project([task.x_mm, task.y_mm]), ...points] : points;
  const isTouched = (pad) => points.some((point) => distance(point, pad) < SAME_PLACE_MM);
  function padsOf(reference) {
    const { pads } = parts.get(reference);
    return pads.some(isTouched) ? pads.filter(isTouched) : pads;
  }
  return { ...task, places, pads: new Map(task.parts.map((reference) => [reference, padsOf(reference)])) };
}

/** For a part whose shape is not known: as large as it can be without touching its nearest neighbour. */
function dotRadius({ x_mm, y_mm }, parts) {
  let nearest = Infinity;
  for (const other of parts) {
    const squaredGap = (other.x_mm - x_mm) ** 2 + (other.y_mm - y_mm) ** 2;
    if (other.has_position && squaredGap > 0) nearest = Math.min(nearest, squaredGap);
  }
  return Math.max(MIN_DOT_MM, Math.min(MAX_DOT_MM, 0.47 * Math.sqrt(nearest)));
}
