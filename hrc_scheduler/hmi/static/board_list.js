// The supervisor's list of boards: when each should end, against when it is due, and what can be done with it.

import { dayAndClock } from "./cell_clock.js";
import { duration, h } from "./dom.js";
import { icon } from "./icons.js";
import { askToRework, askToScrap, command } from "./supervisor_actions.js";

const STATES = {
  queued: ["Queued", ""],
  in_progress: ["In progress", "good"],
  on_hold: ["On hold", "notice"],
  done: ["Done", ""],
  scrapped: ["Scrapped", ""],
};
const COLUMNS = ["Board", "Product", "State", "Station", "Tasks", "Expected end", "Due", "Against due", ""];

export const hasEnded = (board) => board.state === "done" || board.state === "scrapped";
const hasEnd = (board) => board.expected_end_s >= 0 && board.state !== "scrapped";

/** A board with no expected end, such as one on hold, is late once its due time has passed. */
export const lateBy = (board, now) =>
  board.has_due && board.state !== "scrapped" ? (hasEnd(board) ? board.expected_end_s : now) - board.due_s : 0;

export const FILTERS = {
  Open: (board) => !hasEnded(board),
  Late: (board, now) => !hasEnded(board) && lateBy(board, now) > 0,
  Ended: hasEnded,
};

export function drawBoardList({ state, layout, alive }, filter, search) {
  const matches = (board) =>
    `${board.board_id} ${board.product_id}`.toLowerCase().includes(search.trim().toLowerCase());
  const boards = state.boards.filter((board) => FILTERS[filter](board, state.now_s) && matches(board));
  if (filter === "Ended") boards.reverse();
  const unlisted = state.boards_open - state.boards.filter(FILTERS.Open).length;
  return h(
    "div.scroll",
    {},
    h(
      "table",
      {},
      h(
        "thead",
        {},
        h(
          "tr",
          {},
          COLUMNS.map((name) => h("th", {}, name)),
        ),
      ),
      h(
        "tbody",
        {},
        boards.map((board) => drawRow(board, state.now_s, layout, alive)),
      ),
    ),
    !boards.length && h("p.nothing", {}, `No ${filter.toLowerCase()} boards${search ? " match" : ""}.`),
    filter !== "Ended" && unlisted > 0 && h("p.nothing", {}, `${unlisted} more wait behind these.`),
  );
}

function drawRow(board, now, layout, alive) {
  const [word, tone] = STATES[board.state] ?? ["Unknown", ""];
  const done = board.state === "done" ? board.task_count : board.done_tasks.length;
  return h(
    "tr",
    { key: board.board_id, "data-board": board.board_id },
    h("th.clip", { title: board.board_id }, board.board_id),
    h("td.clip", { title: board.product_id }, board.product_id),
    h(
      "td",
      {},
      h("span.pill", { class: tone }, word),
      board.rush && !hasEnded(board) && h("span.pill.notice", {}, "Rush"),
    ),
    h("td.clip", {}, board.station_id || "–"),
    h("td", {}, board.state === "scrapped" ? "–" : `${done} / ${board.task_count}`),
    h("td", {}, hasEnd(board) ? dayAndClock(board.expected_end_s, now) : "–"),
    h("td", {}, board.has_due ? dayAndClock(board.due_s, now) : "–"),
    h("td", {}, drawSlack(board, now)),
    h("td.actions", {}, drawActions(board, layout, alive)),
  );
}

function drawSlack(board, now) {
  const late = lateBy(board, now);
  if (late > 0) return h("span.pill.bad", {}, icon("alert"), `${duration(late)} late`);
  return board.has_due && hasEnd(board) ? `${duration(-late)} to spare` : "–";
}

function drawActions(board, layout, alive) {
  // The second click of a double click would land on the opposite command, or on the board that moved up.
  const action = (label, act, able = true) =>
    h("button", { disabled: !alive || !able, onclick: (click) => click.detail < 2 && act() }, label);
  const simple = (label, name) => action(label, () => command(name, board.board_id));
  const product = layout.products.find((candidate) => candidate.product_id === board.product_id);
  const finished =
    product?.tasks.filter((task) => board.state === "done" || board.done_tasks.includes(task.task_id)) ?? [];
  const rework = action("Rework", () => askToRework(board, finished), finished.length > 0);
  if (hasEnded(board)) return board.state === "done" && rework;
  return [
    board.rush ? simple("Unrush", "unrush") : simple("Rush", "rush"),
    board.state === "on_hold" ? simple("Release", "release") : simple("Hold", "hold"),
    rework,
    action("Scrap", () => askToScrap(board)),
  ];
}
