// What an instruction means on its board: which face is up, what is on it already, and where to work now.

import { boardOf } from "./board.js";
import { boxAround, cornersOf } from "./geometry.js";

const PAD_STEPS = ["solder", "cut"];
const TASK_ANYWHERE = { places: [], parts: [] }; // A robot may still be at a task of an earlier board.

export const otherFace = (face) => (face === "bottom" ? "top" : "bottom");

export function workOf(product, instruction, turnAxis) {
  const board = boardOf(product, faceOf(product, instruction), turnAxis);
  const task = instruction.kind === "task" && instruction.dispatch_id ? board.tasks.get(instruction.task_id) : null;
  const isOnPads = PAD_STEPS.includes(task?.step);
  const missing = new Set(instruction.missing_parts);
  const references = instruction.parts.length ? instruction.parts : (task?.parts ?? []);
  const parts = references.flatMap((reference) => board.parts.get(reference) ?? []);
  const done = new Set(instruction.done_tasks);
  const fitted = fittedParts(board, instruction, done);
  // A task that is done again for one part has soldered its other parts already.
  const isSoldered = (soldering, reference) =>
    done.has(soldering.task_id) || (soldering === task && !references.includes(reference));
  const targets = parts.filter((part) => part.box).map((part) => targetOn(part, isOnPads && task.pads));
  const isTurn = instruction.kind === "turn_board" || task?.step === "turn";
  return {
    board,
    isFaceKnown: instruction.kind !== "remove_board" && product.tasks.some(({ face }) => face),
    task,
    parts,
    isOnPads,
    isFromBelow: isOnPads && Boolean(task.face) && parts.length > 0 && parts.every((part) => !part.isOnFarSide),
    showsPolarity: task?.step === "place",
    fitted,
    missing,
    soldered: solderedPads(board, fitted, isSoldered),
    targets,
    /** A task whose parts have no place of their own may still say where it is. */
    places: targets.length ? [] : (task?.places ?? []),
    robotTasks: instruction.robot_tasks.map((taskId) => board.tasks.get(taskId) ?? TASK_ANYWHERE),
    turn: isTurn && { before: boardOf(product, otherFace(board.face), turnAxis), axis: turnAxis },
  };
}

/** During a turn, this is the face that is up afterwards. */
function faceOf(product, { face, task_id, kind }) {
  const task = kind === "task" && product.tasks.find((candidate) => candidate.task_id === task_id);
  return face || task?.face || "top";
}

function targetOn(part, padsByPart) {
  const pads = padsByPart ? (padsByPart.get(part.reference) ?? part.pads) : [];
  const box = pads.length ? boxAround(pads.flatMap((pad) => cornersOf(boxAround([pad], pad.radius)))) : part.box;
  return { part, pads, box };
}

/** The coordinator knows only the parts that tasks name. Another is fitted once it is placed, or all its tasks done. */
function fittedParts(board, instruction, done) {
  if (board.namesParts) return new Set(instruction.fitted_parts);
  const tasks = [...board.tasks.values()];
  const partsOf = (some) => new Set(some.flatMap((task) => task.parts));
  const unfinished = partsOf(tasks.filter((task) => !done.has(task.task_id)));
  const placed = partsOf(tasks.filter((task) => task.step === "place" && done.has(task.task_id)));
  return new Set([...board.parts.keys()].filter((reference) => placed.has(reference) || !unfinished.has(reference)));
}

/** The soldered pads of each part. */
function solderedPads(board, fitted, isSoldered) {
  const soldered = new Map();
  for (const task of board.tasks.values()) {
    if (task.step !== "solder") continue;
    for (const [reference, pads] of task.pads) {
      if (fitted.has(reference) && isSoldered(task, reference))
        soldered.set(reference, [...(soldered.get(reference) ?? []), ...pads]);
    }
  }
  return soldered;
}
