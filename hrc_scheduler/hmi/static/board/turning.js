// The picture for turning a board: as it lies now, the way round, and as it must lie afterwards.

import { h } from "../dom.js";
import { say } from "../wording.js";
import { drawSketch } from "./drawing.js";
import { boxAt, cornersOf, linePath, polygonPath, viewBoxOf } from "./geometry.js";

export function drawTurn({ board, turn: { before, axis } }) {
  const [farLeft, farRight, nearRight, nearLeft] = cornersOf(board.size);
  const edgeBefore = axis === "y" ? [farLeft, nearLeft] : [nearLeft, nearRight];
  const edgeAfter = axis === "y" ? [farRight, nearRight] : [farLeft, farRight];
  return h(
    "div.turning",
    { class: board.size.width > 1.3 * board.size.height && "wide", "data-axis": axis },
    drawStage("drawing.before", before, edgeBefore, drawArrow(board.size, axis)),
    drawStage("drawing.after", board, edgeAfter),
  );
}

/** One edge is marked in both pictures, to show where it goes. */
function drawStage(key, board, edge, arrow) {
  const { width, height } = board.box;
  const margin = 0.04 * Math.max(width, height);
  return h(
    "figure",
    {},
    h("figcaption", {}, h("span.muted", {}, say(key)), h("strong", {}, say(`drawing.${board.face}`))),
    h(
      "svg.board",
      { viewBox: viewBoxOf(boxAt(board.box, width + margin, height + margin)), "aria-hidden": "true" },
      drawSketch(board),
      h("path.moving-edge", { d: linePath(edge) }),
      arrow,
    ),
  );
}

/** An arc from the marked edge over the middle line. `at` takes a share of the board along the move, and mm across. */
function drawArrow(size, axis) {
  const [length, breadth] = axis === "y" ? [size.width, size.height] : [size.height, size.width];
  const at = (along, across) =>
    axis === "y" ? { x: size.x + along, y: size.y - across } : { x: size.x + across, y: size.y - along };
  const [reach, rise, head] = [0.4 * length, 0.3 * Math.min(length, breadth), 0.13 * Math.min(length, breadth)];
  const onArc = (angle) => at(-reach * Math.cos(angle), rise * (Math.sin(angle) - 0.4));
  const arc = Array.from({ length: 25 }, (_, index) => onArc((index / 24) * 0.9 * Math.PI));
  const [before, end] = arc.slice(-2);
  const heading = Math.atan2(end.y - before.y, end.x - before.x);
  const corner = (third) => {
    const angle = heading + (2 * Math.PI * third) / 3;
    return { x: end.x + head * Math.cos(angle), y: end.y + head * Math.sin(angle) };
  };
  return [
    h("path.axis", { d: linePath([at(0, -0.52 * breadth), at(0, 0.52 * breadth)]) }),
    h("path.arc", { d: linePath(arc), "stroke-width": 0.55 * head }),
    h("path.arrowhead", { d: polygonPath([0, 1, 2].map(corner)) }),
  ];
}
