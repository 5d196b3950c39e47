// The supervisor's page: what needs an answer first, then the figures, the chart, the boards and the agents.

import { FILTERS, drawBoardList } from "./board_list.js";
import { clock, dayAndClock, setClock } from "./cell_clock.js";
import { follow } from "./connection.js";
import { duration, h, plural, render } from "./dom.js";
import { icon } from "./icons.js";
import { STATE_WORDS, allWork, drawGantt, timeWindow } from "./gantt.js";
import { askToAdd, askToSettle, call } from "./supervisor_actions.js";
import { drawAgents } from "./supervisor_crew.js";
import { askForOvertime, drawWorkingHours, timeOff, timeOffNow } from "./working_hours.js";

const ZOOMS = { Tasks: "tasks", "1 h": 3600, "8 h": 28800, "Whole plan": "all" };
const page = document.getElementById("page");
const chosen = { zoom: "Tasks", filter: "Open", search: "" };
let view = {};
let connected = null; // null until the first attempt has ended.

function choose(change) {
  Object.assign(chosen, change);
  draw();
}

function tabs(setting, names) {
  const tab = (name) =>
    h("button", { "aria-pressed": `${chosen[setting] === name}`, onclick: () => choose({ [setting]: name }) }, name);
  return h("div.tabs", {}, names.map(tab));
}

function cellStatus({ alive, state }) {
  if (!alive) return ["bad", "unlink", "Offline"];
  if (state.halted) return ["bad", "alert", "Halted"];
  if (state.paused) return ["notice", "pause", "Paused"];
  const off = timeOffNow(state);
  return off ? ["notice", "cup", off.name] : ["good", "play", "Running"];
}

function drawHeader({ alive, state }) {
  const [tone, symbol, word] = cellStatus(view);
  const button = (selector, name, label, act) =>
    h(selector, { disabled: !alive, onclick: (click) => click.detail < 2 && act() }, icon(name), label);
  return h(
    "header",
    {},
    h("img", { src: "/static/logo.svg", alt: "" }),
    h("h1", {}, "Assembly cell"),
    h("span.pill", { id: "status", class: tone }, icon(symbol), word),
    h("time.muted", {}, clock(state.now_s, true)),
    h("span.muted.grow", {}, state.speed > 0 && state.speed !== 1 && `${+state.speed.toPrecision(3)} × real speed`),
    state.time_zone && button("button", "clock", "Overtime", () => askForOvertime(view.state)),
    button("button", "again", "Replan", () => call("replan")),
    state.paused
      ? button("button", "play", "Resume", () => call("resume"))
      : button("button", "pause", "Pause", () => call("pause")),
    button("button.primary", "plus", "Add boards", () => askToAdd(view)),
  );
}

function drawBanners({ alive, state }) {
  const banner = (symbol, text) => h("div.banner.bad", { role: "alert" }, icon(symbol), text);
  const stuck = state.boards.filter(FILTERS.Stuck);
  return h(
    "div",
    {},
    !alive && banner("unlink", "The coordinator is not answering. What you see is out of date."),
    state.halted && banner("alert", `No work is sent out: ${state.halted}`),
    drawWorkingHours(state, alive),
    state.questions.map((question) => drawQuestion(question, alive)),
    stuck.length > 0 && drawStuck(stuck),
  );
}

/** A task in doubt has two answers. A board that must be removed, returned or turned has one. */
function drawQuestion(question, alive) {
  const { dispatch_id, station_id, task, text, kind } = question;
  const answer = (outcome, symbol, label) =>
    h("button", { disabled: !alive, onclick: () => askToSettle(question, outcome) }, icon(symbol), label);
  const lead =
    kind === "task"
      ? `Look at ${station_id}: is “${task.text}” done on board ${task.board_id}? `
      : `Go to ${station_id}. `;
  return h(
    "div.banner.question",
    { key: dispatch_id, role: "alert" },
    icon("alert"),
    h("p.grow", {}, lead, h("span", {}, text)),
    answer("done", "check", "It is done"),
    kind === "task" && answer("redo", "again", "Do it again"),
  );
}

function drawStuck(boards) {
  const missing = [...new Set(boards.flatMap((board) => board.missing_parts))];
  function show() {
    choose({ filter: "Stuck", search: "" });
    document.querySelector(".boards").scrollIntoView({ block: "nearest" });
  }
  return h(
    "div.banner.question.stuck",
    { key: "stuck boards", role: "alert" },
    icon("part"),
    h(
      "p.grow.clip",
      {},
      `${plural(boards.length, "board")} cannot be finished without you. `,
      missing.length > 0 && h("span", {}, `Missing: ${missing.join(", ")}`),
    ),
    h("button", { onclick: show }, "Show"),
  );
}

function drawFigures({ state, schedule }) {
  const figure = (title, value, note, tone) =>
    h(
      "div.card.figure",
      { class: tone },
      h("h2", {}, title),
      h("strong.clip", { title: value }, value),
      h("span.muted.clip", {}, note),
    );
  const open = state.boards.filter(FILTERS.Open);
  const late = open.filter((board) => FILTERS.Late(board)).length;
  const end = Math.max(-1, ...open.map((board) => board.expected_end_s));
  const last = open.length < state.boards_open ? `First ${open.length} end` : "Last board ends";
  const [, day, time] = dayAndClock(end, state.now_s).match(/^(?:(.*) )?(\S+)$/);
  const bounded = open.length > 0 && schedule?.lower_bound > 0;
  const gap = bounded ? `${(100 * Math.max(0, schedule.objective / schedule.lower_bound - 1)).toFixed(1)}%` : "–";
  return h(
    "section.figures",
    {},
    figure("Boards done", `${state.boards_done}`, `${state.boards_open} open`),
    end < 0
      ? figure(last, "–", "Nothing to plan")
      : figure(last, time, day || `in ${duration(Math.max(0, end - state.now_s))}`),
    figure(
      "Late",
      plural(late, "board"),
      `of ${open.filter((board) => board.has_due).length} with a due time`,
      late > 0 && "bad",
    ),
    figure("Gap to the bound", gap, bounded ? "Above the lower bound" : "No bound"),
    figure(
      "Why the plan changed",
      schedule?.reason || "No plan yet",
      schedule && `Plan ${schedule.revision} · ${schedule.method}`,
      "reason",
    ),
  );
}

function showTip(event) {
  document.getElementById("tip").textContent = event.target.closest("[data-tip]")?.dataset.tip ?? "";
}

function drawChart({ layout, state }) {
  const work = allWork(view);
  const shownTime = timeWindow(work, state.now_s, ZOOMS[chosen.zoom], timeOff(state));
  const width = document.querySelector(".chart")?.clientWidth;
  const legend = Object.entries(STATE_WORDS).map(([kind, word]) => h("li", {}, h("i", { class: kind }), word));
  return h(
    "section.card.work",
    {},
    h(
      "div.title",
      {},
      h("h2", {}, "Work"),
      h("ul.legend", {}, legend),
      h("output.grow.clip", { id: "tip" }),
      tabs("zoom", Object.keys(ZOOMS)),
    ),
    h(
      "div.chart",
      { onpointermove: showTip, onpointerdown: showTip },
      width > 0 && drawGantt(layout, work, state.now_s, shownTime, width, timeOff(state)),
    ),
  );
}

function drawBoards() {
  const oninput = (event) => choose({ search: event.target.value });
  const search = h("input", { type: "search", placeholder: "Find a board", "aria-label": "Find a board", oninput });
  const title = h("div.title", {}, h("h2.grow", {}, "Boards"), search, tabs("filter", Object.keys(FILTERS)));
  return h("section.card.boards", {}, title, drawBoardList(view, chosen.filter, chosen.search));
}

function drawSide({ state }) {
  const alert = ({ at_s, text }) => h("li", {}, h("time.muted", {}, dayAndClock(at_s, state.now_s)), text);
  const alerts = state.alerts.length ? h("ul", {}, state.alerts.map(alert).reverse()) : h("p.muted", {}, "None.");
  return h("aside", {}, drawAgents(view), h("section.card.alerts", {}, h("h2", {}, "Alerts"), alerts));
}

function draw() {
  const lost = [icon("unlink"), h("h1", {}, "No connection"), h("p", {}, "This page reconnects by itself.")];
  const hadChart = document.querySelector(".chart");
  render(
    page,
    view.state && view.layout
      ? [
          drawHeader(view),
          drawBanners(view),
          h("main", {}, drawFigures(view), drawChart(view), drawBoards(), drawSide(view)),
        ]
      : connected &&
          h(
            "p.nothing",
            {},
            `Waiting for the coordinator: ${view.state?.halted || "is it running, in this namespace and ROS domain?"}`,
          ),
    connected === false && h("div.lost", { role: "alert" }, lost),
  );
  if (!hadChart && document.querySelector(".chart")) draw(); // Only now is the chart's width known.
}

function onUpdate(update) {
  connected = update !== null;
  view = update ?? view;
  if (!connected) document.getElementById("dialog").close();
  if (connected && view.alive && view.state) setClock(view.state);
  draw();
}

addEventListener("resize", draw);
follow(() => "/live", onUpdate);
