// The supervisor's list of boards: when each should end, against when it is due, and what can be done with it.

import { dayAndClock } from "./cell_clock.js";
import { duration, h } from "./dom.js";
import { icon } from "./icons.js";
import {
  askToFit,
  askToMove,
  askToReleaseWithParts,
  askToRework,
  askToScrap,
  command,
  partInWords,
} from "./supervisor_actions.js";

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

export const FILTERS = {
  Open: (board) => !hasEnded(board),
  Late: (board) => !hasEnded(board) && board.late_s > 0,
  Stuck: (board) => !hasEnded(board) && (board.missing_parts.length > 0 || Boolean(board.set_aside)),
  Ended: hasEnded,
};

export function drawBoardList(view, filter, search) {
  const { state, layout } = view;
  const matches = (board) =>
    `${board.board_id} ${board.serial} ${board.product_id}`.toLowerCase().includes(search.trim().toLowerCase());
  const boards = state.boards.filter((board) => FILTERS[filter](board) && matches(board));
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
        boards.map((board) => drawRows(board, productOf(layout, board), view)),
      ),
    ),
    !boards.length && h("p.nothing", {}, `No ${filter.toLowerCase()} boards${search ? " match" : ""}.`),
    filter !== "Ended" && unlisted > 0 && h("p.nothing", {}, `${unlisted} more wait behind these.`),
  );
}

/** The revision that the board is built by, which need not be the latest. */
const productOf = ({ products }, { revision, product_id }) =>
  products.find((product) => (revision ? product.revision === revision : product.product_id === product_id));

const drawRows = (board, product, view) => [
  drawRow(board, product, view),
  FILTERS.Stuck(board) && drawTrouble(board, product, view.alive),
];

/** Why the board cannot be finished, with a button for each missing part. */
function drawTrouble(board, product, alive) {
  const fit = (part) =>
    h(
      "button",
      { disabled: !alive, onclick: () => askToFit(board, product, part) },
      `Fit ${partInWords(product, part)}`,
    );
  const missing = board.missing_parts.length > 0 && [h("strong", {}, "Missing:"), board.missing_parts.map(fit)];
  const setAside = board.set_aside && h("span", {}, h("strong", {}, "Set aside: "), board.set_aside);
  return h(
    "tr.trouble",
    { key: `trouble\0${board.board_id}` },
    h("td", { colspan: COLUMNS.length }, h("div", {}, icon("alert"), setAside, missing)),
  );
}

function drawRow(board, product, view) {
  const now = view.state.now_s;
  const [word, tone] = board.set_aside ? ["Set aside", "bad"] : (STATES[board.state] ?? ["Unknown", ""]);
  const done = board.state === "done" ? board.task_count : board.done_tasks.length;
  return h(
    "tr",
    { key: board.board_id, "data-board": board.board_id },
    h("th.clip", { title: board.board_id }, board.board_id),
    h("td.clip", { title: board.product_id }, board.product_id, product?.superseded && " (earlier revision)"),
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
    h("td", {}, drawSlack(board)),
    h("td.actions", {}, drawActions(board, product, view)),
  );
}

/** In working time. */
function drawSlack(board) {
  const late = board.late_s;
  if (late > 0) return h("span.pill.bad", {}, icon("alert"), `${duration(late)} late`);
  return board.has_due && hasEnd(board) ? `${duration(-late)} to spare` : "–";
}

function drawActions(board, product, view) {
  // The second click of a double click would land on the opposite command, or on the board that moved up.
  const action = (label, act, able = true) =>
    h("button", { disabled: !view.alive || !able, onclick: (click) => click.detail < 2 && act() }, label);
  const simple = (label, name) => action(label, () => command(name, board.board_id));
  const finished =
    product?.tasks.filter((task) => board.state === "done" || board.done_tasks.includes(task.task_id)) ?? [];
  const rework = action("Rework", () => askToRework(board, product, finished), finished.length > 0);
  const scrap = action("Scrap", () => askToScrap(board));
  if (hasEnded(board)) return board.state === "done" && [rework, scrap];
  const waitsForParts = board.set_aside && board.missing_parts.length > 0;
  const release = waitsForParts
    ? action("Release", () => askToReleaseWithParts(board, product))
    : simple("Release", "release");
  return [
    board.rush ? simple("Unrush", "unrush") : simple("Rush", "rush"),
    board.state === "on_hold" ? release : simple("Hold", "hold"),
    (view.layout.stations.length > 1 || board.set_aside) && action("Move", () => askToMove(board, view)),
    rework,
    scrap,
  ];
}
