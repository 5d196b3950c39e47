// Which piece of the board is on screen, and the fingers that move it.

import { boxAround, boxAt, distance } from "./geometry.js";

const MAX_SCALE = 60; // Pixels for one mm.
const [BOARD_MARGIN, TASK_MARGIN, TAP_SLOP] = [14, 50, 8]; // Pixels.
const LEAST_ZOOM = 1.25; // For less, the whole board is shown: a view that stands still is easier to follow.
const WHEEL_PIXELS_TO_DOUBLE = 400;

const within = (value, least, most) => Math.max(least, Math.min(most, value));

export class Camera {
  screen = boxAt({ x: 0, y: 0 }, 0, 0);
  centre = { x: 0, y: 0 };
  scale = 1;
  #board = boxAt({ x: 0, y: 0 }, 1, 1);

  toScreen = ({ x, y }) => ({
    x: this.screen.x + (x - this.centre.x) * this.scale,
    y: this.screen.y + (y - this.centre.y) * this.scale,
  });

  boxToScreen = (box) => boxAt(this.toScreen(box), box.width * this.scale, box.height * this.scale);

  toBoard = ({ x, y }) => ({
    x: this.centre.x + (x - this.screen.x) / this.scale,
    y: this.centre.y + (y - this.screen.y) / this.scale,
  });

  get transform() {
    const { x, y } = this.toScreen({ x: 0, y: 0 });
    return `translate(${x} ${y}) scale(${this.scale})`;
  }

  /** The piece of the board that is in sight. */
  get sight() {
    return boxAt(this.centre, this.screen.width / this.scale, this.screen.height / this.scale);
  }

  get showsAll() {
    return this.scale < 1.02 * this.#scaleFor(this.#board, BOARD_MARGIN);
  }

  resize(width, height) {
    this.screen = boxAt({ x: width / 2, y: height / 2 }, width, height);
  }

  /** Shows `box` and at least `contextMm` in all, or with no box the whole board. */
  frame(board, box, contextMm) {
    this.#board = board;
    const closest = Math.min(this.screen.width, this.screen.height) / contextMm;
    const scale = box ? Math.min(closest, this.#scaleFor(box, TASK_MARGIN)) : 0;
    const isWorthZooming = scale > LEAST_ZOOM * this.#scaleFor(board, BOARD_MARGIN);
    this.#look(box ?? board, isWorthZooming ? scale : 0);
  }

  /** The point of the board that was under `from` comes to lie under `to`. */
  move(from, to, factor) {
    const held = this.toBoard(from);
    const scale = this.#allowed(this.scale * factor);
    this.#look({ x: held.x - (to.x - this.screen.x) / scale, y: held.y - (to.y - this.screen.y) / scale }, scale);
  }

  #scaleFor(box, margin) {
    const room = (pixels) => Math.max(pixels - 2 * margin, pixels / 2, 1);
    return Math.min(room(this.screen.width) / box.width, room(this.screen.height) / box.height);
  }

  #allowed(scale) {
    return Math.max(this.#scaleFor(this.#board, BOARD_MARGIN), Math.min(MAX_SCALE, scale));
  }

  /** The board cannot be pushed out of sight. */
  #look(centre, scale) {
    this.scale = this.#allowed(scale);
    const [board, sight] = [this.#board, this.sight];
    const along = (axis, side) => {
      const overhang = (board[side] - sight[side]) / 2 + (this.showsAll ? 0 : TASK_MARGIN / this.scale);
      return board[axis] + within(centre[axis] - board[axis], Math.min(0, -overhang), Math.max(0, overhang));
    };
    this.centre = { x: along("x", "width"), y: along("y", "height") };
  }
}

/** Handlers for the drawing: one finger pans, two pinch, and a wheel zooms. They call onMove(from, to, factor). */
export function gestures({ onMove, onTap }) {
  const fingers = new Map();
  let travelled = 0;

  function placeOf(event) {
    const { left, top } = event.currentTarget.getBoundingClientRect();
    return { x: event.clientX - left, y: event.clientY - top };
  }

  function grip() {
    const [first, second = first] = fingers.values();
    return { middle: boxAround([first, second]), spread: distance(first, second) };
  }

  return {
    onpointerdown(event) {
      event.currentTarget.setPointerCapture(event.pointerId);
      travelled = fingers.size ? Infinity : 0;
      fingers.set(event.pointerId, placeOf(event));
    },
    onpointermove(event) {
      if (!fingers.has(event.pointerId)) return;
      const before = grip();
      fingers.set(event.pointerId, placeOf(event));
      const after = grip();
      travelled += distance(before.middle, after.middle);
      if (travelled > TAP_SLOP) onMove(before.middle, after.middle, before.spread ? after.spread / before.spread : 1);
    },
    onpointerup(event) {
      if (fingers.delete(event.pointerId) && travelled <= TAP_SLOP) onTap(placeOf(event));
    },
    ontouchmove: (event) => event.preventDefault(), // Or a quick pan ends in a fling, which swallows the next tap.
    onpointercancel: (event) => fingers.delete(event.pointerId),
    onwheel(event) {
      event.preventDefault();
      onMove(placeOf(event), placeOf(event), 2 ** (-event.deltaY / WHEEL_PIXELS_TO_DOUBLE));
    },
  };
}
