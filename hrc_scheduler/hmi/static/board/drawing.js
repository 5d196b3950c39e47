// The board itself, in mm: laminate, holes, pads, bodies and references.

import { h } from "../dom.js";
import { boxAround, boxAt, linePath, sharedArea } from "./geometry.js";

const [MIN_LABEL_MM, MAX_LABEL_MM, LETTER_WIDTH] = [1.1, 2.2, 0.66];
const [LABEL_SHIFTS_MM, SHIFTED_LABEL_MM] = [[0, -1.5, 1.5, -2.2, 2.2], 1.4];
const FONT_SIZE = 20; // As in board.css.
const MAX_LABEL_LETTERS = 12;
const MAX_LEADS_DRAWN = 3;
const drawnParts = new WeakMap();

const joined = (pads, shape) => pads.map((pad) => pad[shape]).join("");

export function drawLaminate(board) {
  return [
    h("path.laminate", { d: board.laminate, class: board.face }),
    h("path.edge", { d: board.openEdges }),
    h("path.copper", { d: joined(board.holes, "copper") }),
    h("path.through", { d: joined(board.holes, "hole") }),
  ];
}

/** A part whose state has not changed gets the very same description, which `render` then skips. */
export function drawParts({ board, fitted, soldered }) {
  const drawn = board.located.map((part) => {
    const [isFitted, joints] = [fitted.has(part.reference), soldered.get(part.reference) ?? []];
    const state = `${isFitted} ${joints.map((pad) => part.pads.indexOf(pad))}`;
    if (drawnParts.get(part)?.state !== state) drawnParts.set(part, { state, item: drawPart(part, isFitted, joints) });
    return drawnParts.get(part).item;
  });
  const on = (isFar) => drawn.filter((_, index) => board.located[index].isOnFarSide === isFar);
  return [h("g.far-side", {}, on(true)), h("g.near-side", {}, on(false))];
}

function drawPart(part, isFitted, joints) {
  const body = h("path.body", { d: part.body });
  const pads = [
    h("path.copper", { d: joined(part.pads, "copper") }),
    h("path.hole", { d: joined(part.pads, "hole") }),
    joints.length > 0 && h("path.joint", { d: joined(joints, "copper") }),
  ];
  const isBodyOnTop = isFitted && !part.isOnFarSide;
  return h(
    "g.part",
    { class: isFitted && "fitted", "data-part": part.reference },
    isBodyOnTop ? [pads, h("path.lead", { d: leadsPath(part) }), body] : [body, pads],
    drawReference(part, isBodyOnTop ? [] : part.pads),
  );
}

export function leadsPath({ pads, bodyBox }) {
  return pads.length <= MAX_LEADS_DRAWN ? pads.map((pad) => linePath([pad, bodyBox])).join("") : "";
}

function drawReference({ reference, bodyBox }, padsInSight) {
  const text = reference.length > MAX_LABEL_LETTERS ? `${reference.slice(0, MAX_LABEL_LETTERS - 1)}…` : reference;
  const labels = possibleLabels(text.length, bodyBox);
  const isClear = ({ box }) => padsInSight.every((pad) => !sharedArea(box, boxAround([pad], 0.8 * pad.radius)));
  const { box, size, isUpright } = labels.find(isClear) ?? labels[0];
  // Browsers round small font sizes before they zoom, so the text is set large and scaled down.
  const transform = `translate(${box.x} ${box.y}) rotate(${isUpright ? -90 : 0}) scale(${size / FONT_SIZE})`;
  return h("text", { transform }, text);
}

/** The best comes first: in the middle of the body, along its longer side, and as large as fits in it. */
function possibleLabels(letters, body) {
  const isTall = body.height > 1.3 * body.width;
  return [isTall, !isTall].flatMap((isUpright) => {
    const [along, across] = isUpright ? [body.height, body.width] : [body.width, body.height];
    const fitting = Math.min(0.72 * across, (0.88 * along) / (LETTER_WIDTH * letters));
    const largest = Math.max(MIN_LABEL_MM, Math.min(MAX_LABEL_MM, fitting));
    return LABEL_SHIFTS_MM.filter((mm) => Math.abs(mm) <= across / 2).map((mm) => {
      const size = mm ? Math.min(largest, SHIFTED_LABEL_MM) : largest;
      const [length, thickness] = [LETTER_WIDTH * letters * size, 0.8 * size];
      const box = isUpright
        ? boxAt({ x: body.x + mm, y: body.y }, thickness, length)
        : boxAt({ x: body.x, y: body.y + mm }, length, thickness);
      return { box, size, isUpright };
    });
  });
}

/** The whole board with little detail, for small pictures. */
export function drawSketch(board) {
  const near = board.located.filter((part) => !part.isOnFarSide);
  const far = board.located.filter((part) => part.isOnFarSide);
  return h(
    "g.sketch",
    {},
    drawLaminate(board),
    h("path.body", { d: joined(near, "body") }),
    h("path.copper", { d: far.map((part) => (part.isDot ? part.body : joined(part.pads, "hole"))).join("") }),
  );
}
