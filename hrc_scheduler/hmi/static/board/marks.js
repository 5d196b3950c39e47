// What is drawn over the board: the cobot's zone and the places to work at in mm, and their flags in pixels.

import { h } from "../dom.js";
import { leadsPath } from "./drawing.js";
import { boxAround, boxAt, cornersOf, discPath, distance, linePath, rectOf, sharedArea } from "./geometry.js";

const MIN_ZONE_MM = 4;
const PLACE_MM = 1.5;
const [FLAG_HEIGHT, FLAG_LETTER, FLAG_GAP, BADGE_RADIUS] = [26, 10.5, 7, 11]; // Pixels.
const MAX_FLAG_LETTERS = 16;

export const poleOf = (part) => (part.pin_1_mark === "-" ? "−" : part.pin_1_mark);
const padAtPin1 = ({ pads, pin1 }) => pin1 && pads.find((pad) => distance(pad, pin1) < pad.radius);

/** The rule's own shape: a disc around every place of the robot's task. A task with no place may be anywhere. */
export function zonePath({ board, robotTasks }, zoneMm) {
  const discs = ({ places }) => places.map((place) => discPath(place, Math.max(zoneMm, MIN_ZONE_MM))).join("");
  return robotTasks.some((task) => !task.places.length) ? board.laminate : robotTasks.map(discs).join("");
}

export function drawTargets({ targets, places, showsPolarity }) {
  const pad = ({ copper, hole }) => [h("path.pad", { d: copper }), h("path.hole", { d: hole })];
  const padsOnly = (part, pads) => [h("path.outline", { d: part.body }), pads.map(pad)];
  const target = ({ part, pads }) =>
    h(
      "g.target",
      { class: pads.length > 0 && "pads", "data-part": part.reference },
      pads.length ? padsOnly(part, pads) : wholePart(part),
    );
  const wholePart = (part) => [
    h("path.halo", { d: part.body }),
    h("path.lead", { d: leadsPath(part) }),
    h("path.body", { d: part.body }),
    part.pads.map(pad),
    showsPolarity && part.polarised && h("path.pin-1", { d: padAtPin1(part)?.copper }),
  ];
  const dots = places.map((place) => discPath(place, PLACE_MM)).join("");
  return [targets.map(target), dots && h("g.target", {}, h("path.body", { d: dots }))];
}

export function drawMissing({ board, missing, parts }) {
  const absent = board.located.filter((part) => missing.has(part.reference) && !parts.includes(part));
  return absent.map(({ reference, body, bodyBox }) => {
    const [one, two, three, four] = cornersOf(bodyBox);
    return h("path.missing", { "data-part": reference, d: body + linePath([one, three]) + linePath([two, four]) });
  });
}

/** Each place gets its reference, and its pole if the direction matters. They keep their size at any zoom. */
export function drawFlags({ targets, showsPolarity }, camera) {
  const onScreen = targets.map(({ part, box }) => ({ part, box: camera.boxToScreen(box) }));
  const visible = onScreen.filter(({ box }) => sharedArea(box, camera.screen) > 0);
  const polarised = visible.filter(({ part }) => showsPolarity && part.polarised && part.pin1);
  const badges = polarised.map(({ part }) => badgeFor(part, camera));
  const taken = [...visible, ...badges].map(({ box }) => box);
  const flags = visible.map(({ part, box }) => {
    const pads = part.pads.map((pad) => camera.boxToScreen(boxAround([pad], pad.radius)));
    const flag = flagFor(part.reference, box, pads, taken, camera.screen);
    taken.push(flag.box);
    return flag;
  });
  return [flags.map(drawFlag), badges.map(drawBadge)];
}

/** It stands off the end of the part, so that the coloured pad stays in sight. */
function badgeFor(part, camera) {
  const [pin, middle] = [part.pin1, part.box].map(camera.toScreen);
  const ring = Math.max(3, (padAtPin1(part)?.radius ?? 1) * camera.scale);
  const [dx, dy] = [pin.x - middle.x, pin.y - middle.y];
  const outwards = Math.abs(dx) >= Math.abs(dy) ? { x: Math.sign(dx) || -1, y: 0 } : { x: 0, y: Math.sign(dy) };
  const centre = { x: pin.x + outwards.x * (ring + BADGE_RADIUS), y: pin.y + outwards.y * (ring + BADGE_RADIUS) };
  return { part, pin, ring, box: boxAround([centre], BADGE_RADIUS) };
}

/** On a large part, else at the spot beside it that hides least. */
function flagFor(reference, target, pads, taken, screen) {
  const text = reference.length > MAX_FLAG_LETTERS ? `${reference.slice(0, MAX_FLAG_LETTERS - 1)}…` : reference;
  const width = FLAG_LETTER * text.length + 14;
  const middle = boxAt(target, width, FLAG_HEIGHT);
  const fitsInside =
    target.width > width && target.height > FLAG_HEIGHT && !pads.some((pad) => sharedArea(pad, middle));
  if (fitsInside && pads.length && sharedArea(boxAround([target], 1), screen)) return { text, target, box: middle };
  const spotsAt = (gap) => {
    const [dx, dy] = [(target.width + width) / 2 + gap, (target.height + FLAG_HEIGHT) / 2 + gap];
    const offsets = [
      [0, -dy],
      [0, dy],
      [dx, 0],
      [-dx, 0],
      [dx, -dy],
      [-dx, -dy],
      [dx, dy],
      [-dx, dy],
    ];
    return offsets.map(([x, y]) => boxAt({ x: target.x + x, y: target.y + y }, width, FLAG_HEIGHT));
  };
  const hidden = (spot) => {
    const offScreen = spot.width * spot.height - sharedArea(spot, screen);
    return Math.round(taken.reduce((area, other) => area + sharedArea(spot, other), 2 * offScreen));
  };
  const spots = [FLAG_GAP, FLAG_GAP + FLAG_HEIGHT + 3].flatMap(spotsAt).map((box) => ({ box, cost: hidden(box) }));
  return { text, target, box: spots.reduce((best, spot) => (spot.cost < best.cost ? spot : best)).box };
}

function drawFlag({ text, target, box }) {
  const within = (value, least, most) => Math.max(least, Math.min(most, value));
  const nearest = { x: within(box.x, target.left, target.right), y: within(box.y, target.top, target.bottom) };
  return h(
    "g.flag",
    {},
    h("path", { d: linePath([box, nearest]) }),
    h("rect", { ...rectOf(box), rx: 6 }),
    h("text", { x: box.x, y: box.y }, text),
  );
}

function drawBadge({ part, pin, ring, box }) {
  return h(
    "g.pole",
    { "data-part": part.reference },
    h("circle.ring", { cx: pin.x, cy: pin.y, r: ring }),
    h("circle", { cx: box.x, cy: box.y, r: BADGE_RADIUS }),
    h("text", { x: box.x, y: box.y }, poleOf(part)),
  );
}
