// The parts and tasks of a product's layout. A product that describes no parts gets them from its tasks.

import { partAndStep } from "../dom.js";

const KNOWN_STEPS = ["bend", "place", "solder", "cut"];

/** Every task gets its `step` and `parts`, and every part that a task names is listed. */
export function partsAndTasks(product) {
  const namesParts = product.tasks.some((task) => task.parts.length);
  const tasks = namesParts ? product.tasks.map(withStep) : product.tasks.map(withPartFromId);
  const parts = new Map(product.parts.map((part) => [part.reference, part]));
  for (const task of tasks) {
    for (const reference of task.parts) {
      if (!parts.has(reference)) parts.set(reference, partKnownFrom(task, reference));
    }
  }
  return { parts: [...parts.values()], tasks, namesParts };
}

const withStep = (task) => ({ ...task, step: task.step || task.task_id.split(".")[0] });

/** `R1.place` is a step of the part R1. Any other task with a position stands for a part of its own name. */
function withPartFromId(task) {
  const [reference, step] = partAndStep(task.task_id);
  const isPart = task.has_position || KNOWN_STEPS.includes(step);
  return { ...task, step: task.step || step || reference, parts: isPart ? [reference] : [] };
}

/** The task's place is the part's only if the task has no other part. */
function partKnownFrom({ parts, has_position, x_mm, y_mm, bottom, points }, reference) {
  const own = parts.length === 1 ? pointsOf(points) : [];
  const pads = own.map(([x, y]) => ({ x_mm: x, y_mm: y, width_mm: 0, height_mm: 0, drill_mm: 0, rotation_deg: 0 }));
  const place = { has_position: has_position && parts.length === 1, x_mm, y_mm, bottom, pads, body: { xy_mm: [] } };
  return { reference, value: "", package_name: "", bin: "", polarised: false, ...place };
}

/** A Polyline as [x, y] pairs. */
export const pointsOf = ({ xy_mm }) =>
  Array.from({ length: Math.floor(xy_mm.length / 2) }, (_, index) => xy_mm.slice(2 * index, 2 * index + 2));
