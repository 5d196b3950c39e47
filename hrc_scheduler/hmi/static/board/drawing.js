// The board itself, in mm: laminate, holes, pads, bodies and references.

import { h } from "../dom.js";
import { boxAround, boxAt, linePath, sharedArea } from "./geometry.js";

const [MIN_LABEL_MM, MAX_LABEL_MM, LETTER_WIDTH] = [1.1, 2.2, 0.66];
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

/** Along the body's longer side, as large as fits in it, and if possible off the pads that are in sight. */
function drawReference({ reference, bodyBox }, pads) {
  const { width, height } = bodyBox;
  const text = reference.length > MAX_LABEL_LETTERS ? `${reference.slice(0, MAX_LABEL_LETTERS - 1)}…` : reference;
  const isUpright = height > 1.3 * width;
  const [along, across] = isUpright ? [height, width] : [width, height];
  const fitting = Math.min(0.72 * across, (0.88 * along) / (LETTER_WIDTH * text.length));
  const size = Math.max(MIN_LABEL_MM, Math.min(MAX_LABEL_MM, fitting));
  const [length, thickness] = [LETTER_WIDTH * text.length * size, 0.8 * size];
  const shifted = (mm) =>
    isUpright
      ? boxAt({ x: bodyBox.x + mm, y: bodyBox.y }, thickness, length)
      : boxAt({ x: bodyBox.x, y: bodyBox.y + mm }, length, thickness);
  const isClear = (box) => pads.every((pad) => !sharedArea(box, boxAround([pad], 0.7 * pad.radius)));
  const shifts = [0, -1.4, 1.4, -2.2, 2.2].filter((mm) => Math.abs(mm) < across / 2);
  const { x, y } = shifts.map(shifted).find(isClear) ?? bodyBox;
  // Browsers round small font sizes before they zoom, so the text is set large and scaled down.
  return h("text", { transform: `translate(${x} ${y}) rotate(${isUpright ? -90 : 0}) scale(${size / 20})` }, text);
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
