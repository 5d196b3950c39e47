// The live Gantt chart: the boards at each worker's stations above that worker's tasks, then the robots.

import { clock, dayAndClock, roundTimes } from "./cell_clock.js";
import { h, partAndStep, stripes } from "./dom.js";

export const STATE_WORDS = { done: "Done", running: "Running", planned: "Planned", in_doubt: "In doubt" };
const [NAMES, AXIS, STATION_LANE, LETTER, LINE] = [104, 24, 25, 6.3, 13]; // Pixels.
const [HUES, PAST_SHARE, MIN_SPAN_S, TASKS_IN_VIEW, TICK_PIXELS] = [8, 0.25, 20, 36, 80];
const STEPS_S = [5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 14400, 28800, 86400];
const SPANS_S = [60, 120, 300, 600, 900, 1200, 1800, 2700, 3600, 7200, 14400, 28800, 86400];

/** The work done and running, then the rest of the plan, pushed back if the running work is late. */
export function allWork({ state, schedule }) {
  const id = (board, task) => JSON.stringify([board, task]);
  const active = state.work.filter((task) => task.state !== "done");
  const open = state.boards.filter((board) => !["done", "scrapped"].includes(board.state));
  const openIds = new Set(open.map((board) => board.board_id));
  const taken = new Set([
    ...active.map((task) => id(task.board_id, task.task_id)),
    ...open.flatMap((board) => board.done_tasks.map((task) => id(board.board_id, task))),
  ]);
  const begun = state.work.map((task) =>
    task.state === "done" ? task : { ...task, end_s: Math.max(task.end_s, state.now_s) },
  );
  const freeAt = new Map(begun.filter((task) => task.state !== "done").map((task) => [task.agent_id, task.end_s]));
  const planned = (schedule?.tasks ?? [])
    .filter((task) => openIds.has(task.board_id) && !taken.has(id(task.board_id, task.task_id)))
    .map((task) => {
      const slip = Math.max(0, (freeAt.get(task.agent_id) ?? state.now_s) - task.start_s);
      freeAt.set(task.agent_id, task.end_s + slip);
      return { ...task, state: "planned", start_s: task.start_s + slip, end_s: task.end_s + slip };
    });
  return [...begun, ...planned];
}

/** `zoom` is a span in seconds, "all", or "tasks": a round span in which tasks are wide enough to read. */
export function timeWindow(work, now, zoom, timeOff) {
  if (zoom === "all") {
    const start = work.reduce((earliest, task) => Math.min(earliest, task.start_s), now);
    return {
      start,
      end: work.reduce((latest, task) => Math.max(latest, task.end_s), Math.max(now, start + MIN_SPAN_S)),
    };
  }
  const unbroken = work.filter((task) => !timeOff.some((off) => task.start_s < off.end_s && off.start_s < task.end_s));
  const mean = unbroken.reduce((sum, task) => sum + task.end_s - task.start_s, 0) / unbroken.length || MIN_SPAN_S;
  const span = zoom === "tasks" ? (SPANS_S.findLast((length) => length <= mean * TASKS_IN_VIEW) ?? MIN_SPAN_S) : zoom;
  const start = Math.max(0, now - span * PAST_SHARE);
  return { start, end: start + span };
}

export function drawGantt(layout, work, now, { start, end }, width, timeOff) {
  const x = (time) => NAMES + ((Math.max(start, Math.min(end, time)) - start) / (end - start)) * (width - NAMES);
  const hueOf = new Map(layout.stations.map((station, index) => [station.station_id, `hue${index % HUES}`]));
  let top = AXIS;
  const rows = lanesOf(layout, work).map((lane) => {
    const bars = lane.bars.filter((bar) => bar.end_s >= start && bar.start_s <= end);
    const row = h(
      "g",
      { class: lane.kind, transform: `translate(0 ${(top += lane.gap)})` },
      h("text.name", { x: lane.kind === "worker" ? 12 : 0, y: lane.height / 2 }, shorten(lane.name, 13)),
      h("rect.track", { x: NAMES, width: width - NAMES, height: lane.height - 3 }),
      bars.map((bar) => drawBar(bar, x(bar.start_s), x(bar.end_s), lane.height - 3, hueOf.get(bar.station_id))),
    );
    top += lane.height;
    return row;
  });
  const step = STEPS_S.find((length) => x(start + length) - NAMES >= TICK_PIXELS) ?? end - start;
  const tick = (time) => [
    h("path", { d: `M${x(time)} ${AXIS - 5}V${top}` }),
    Math.abs(x(time) - x(now)) > 46 && x(time) < width - 24 && h("text", { x: x(time), y: 9 }, clock(time, step < 60)),
  ];
  return h(
    "svg.gantt",
    { width, height: top, role: "img", "aria-label": "Done, running and planned work" },
    stripes(8),
    h("g.axis", {}, roundTimes(start, end, step).map(tick)),
    rows,
    timeOff
      .filter((off) => off.end_s > start && off.start_s < end)
      .map((off) => drawTimeOff(off, x(off.start_s), x(off.end_s), top, now)),
    h(
      "g.now",
      { transform: `translate(${x(now)} 0)` },
      h("path", { d: `M0 ${AXIS - 5}V${top}` }),
      h("text", { y: 9 }, "now"),
    ),
  );
}

function drawTimeOff({ name, start_s, end_s }, left, right, bottom, now) {
  const until = `${name} until ${dayAndClock(end_s, now)}`;
  const label = [until, name].find((text) => text.length * LETTER < right - left);
  return h(
    "g.off",
    { "data-tip": `${name} from ${dayAndClock(start_s, now)} to ${dayAndClock(end_s, now)}` },
    h("rect", { x: left.toFixed(1), y: AXIS, width: Math.max(1, right - left).toFixed(1), height: bottom - AXIS }),
    label && h("text", { x: ((left + right) / 2).toFixed(1), y: (AXIS + bottom) / 2 }, label),
  );
}

function lanesOf(layout, work) {
  const height = layout.stations.length > 4 ? 23 : 40;
  const agentLane = (kind, name, gap) => ({
    kind,
    name,
    gap,
    height,
    bars: work.filter((task) => task.agent_id === name),
  });
  const stays = staysOf(work);
  const stationLane = ({ station_id: name }, index) => ({
    kind: "station",
    name,
    gap: index ? 0 : 6,
    height: Math.min(STATION_LANE, height - 4),
    bars: stays.filter((stay) => stay.station_id === name),
  });
  const stations = layout.stations.flatMap((station) => {
    const { worker_id } = station;
    if (!worker_id) return [stationLane(station, 0)];
    const own = layout.stations.filter((other) => other.worker_id === worker_id);
    return station === own[0] ? [...own.map(stationLane), agentLane("worker", worker_id, 0)] : [];
  });
  return [...stations, ...layout.robot_ids.map((robot, index) => agentLane("robot", robot, index ? 0 : 6))];
}

/** Each board from its first task to its last. */
function staysOf(work) {
  const stays = new Map();
  for (const { board_id, station_id, start_s, end_s } of work) {
    const key = JSON.stringify([board_id, station_id]);
    const stay = stays.get(key) ?? { board_id, station_id, start_s, end_s, state: "stay" };
    stays.set(key, { ...stay, start_s: Math.min(stay.start_s, start_s), end_s: Math.max(stay.end_s, end_s) });
  }
  return [...stays.values()];
}

function drawBar(bar, left, right, height, hue) {
  const width = Math.max(right - left - (right - left > 4 ? 1.5 : 0), 1);
  const lines = labelLines(bar, Math.floor((width - 3) / LETTER), height >= 2 * LINE);
  const line = (text, index) =>
    h("text", { x: (left + width / 2).toFixed(1), y: height / 2 + (index - (lines.length - 1) / 2) * LINE }, text);
  const what =
    bar.state === "stay" ? `Board ${bar.board_id}` : `${STATE_WORDS[bar.state]}: ${bar.task_id} on ${bar.board_id}`;
  const tip = `${what} at ${bar.station_id}, ${clock(bar.start_s, true)} to ${clock(bar.end_s, true)}`;
  return h(
    "g.bar",
    { class: `${bar.state} ${hue} ${width < 5 ? "thin" : ""}`, "data-tip": tip },
    h("rect", { x: left.toFixed(1), width: width.toFixed(1), height, rx: width < 5 ? 0 : 3 }),
    lines.map(line),
  );
}

/** As much as fits of a board's id, or of a task's part and step. */
function labelLines({ state, board_id, task_id }, letters, hasTwoLines) {
  const whole = state === "stay" ? board_id : task_id;
  const [part, step] = state === "stay" ? [whole] : partAndStep(whole);
  const ways = [...(step && hasTwoLines ? [[part, step]] : []), [whole], [part]];
  return (
    ways.find((lines) => lines.every((text) => text.length <= letters)) ??
    (letters > 8 ? [shorten(whole, letters)] : [])
  );
}

const shorten = (text, length) => (text.length > length ? `${text.slice(0, length - 1)}…` : text);
