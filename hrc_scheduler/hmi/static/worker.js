// The worker's page. It shows only what the server says, so a reload shows the truth.

import { BoardView } from "./board/view.js";
import { workOf } from "./board/work.js";
import { follow, post } from "./connection.js";
import { h, render, toast } from "./dom.js";
import { icon } from "./icons.js";
import { LANGUAGE_QUERY, loadWording, say } from "./wording.js";
import { confirmUndo, faultInWords, whatProblem, whichPart, whichTask, whyRefuse } from "./worker_choices.js";
import { drawFixtures, fixtureClass } from "./worker_fixtures.js";
import { drawNext, drawNow } from "./worker_task.js";

const PATH = location.pathname;
const pedal = new URLSearchParams(location.search).get("pedal");
const PEDAL_KEYS = pedal ? [pedal.toLowerCase()] : [" ", "enter"];
const DIALOG_GUARD_SHARE = 0.6; // A choice can follow sooner than the end of a task.
const element = (id) => document.getElementById(id);
const dialog = element("dialog");
const boardView = new BoardView(element("bench"));

let view = null; // The server's last word. It stays on screen, under a warning, while the line is lost.
let work = null; // What the instruction means on the board. Null without a drawing.
let connected = null; // null until the first attempt has ended.
let situation = "";
let question = null; // Fixed once shown, so that nothing moves under a finger.
let guard = null;

/** Buttons rest after each tap and each change of task, so a second tap cannot land on something new. */
function rest(share = 1) {
  clearTimeout(guard);
  guard = setTimeout(
    () => {
      guard = null;
      draw();
    },
    share * view.tap_guard_s * 1000,
  );
}

/** Opens a question of worker_choices.js, or with null closes it. */
function ask(makeQuestion) {
  document.activeElement.blur(); // Or the pedal would press the button that was tapped last.
  question = makeQuestion?.(view, { report, setStation, ask });
  rest(question ? DIALOG_GUARD_SHARE : 1);
  draw();
}

async function send(route, body) {
  const posted = post(`${PATH}/${route}?${LANGUAGE_QUERY}`, body, say("tap.lost"));
  ask(null);
  const failure = await posted;
  if (failure) toast(failure);
}

const report = (event, more) => send("report", { event, dispatch_id: view.instruction.dispatch_id, ...more });
const setStation = (state, detail = "") => send("station", { state, detail });
const stationState = () => view.station?.state ?? "ready";
const hasTask = () => Boolean(view.instruction?.dispatch_id) && !view.sending;

function button(kind, symbol, key, enabled, onclick) {
  const attributes = {
    class: `${kind} ${enabled ? "resting" : ""}`,
    disabled: !enabled || !connected || !!guard,
    onclick,
  };
  return h("button", attributes, icon(symbol), h("span", {}, say(key)));
}

function drawButtons() {
  const state = stationState();
  const { other_tasks = [], parts = [], undo_dispatch_id } = view.instruction ?? {};
  const isHeard = view.alive && !view.sending;
  return [
    button("", "undo", "button.undo", isHeard && undo_dispatch_id, () => ask(confirmUndo)),
    button("", "part", "button.part", hasTask() && parts.length > 0, () => ask(whichPart)),
    button("", "cross", "button.refuse", hasTask(), () => ask(whyRefuse)),
    state === "fault"
      ? button("way-back", "play", "button.solved", true, () => setStation("ready"))
      : button("", "alert", "button.problem", hasTask() || view.station, () => ask(whatProblem)),
    state === "break"
      ? button("way-back", "play", "button.back", true, () => setStation("ready"))
      : button("", "cup", "button.break", view.station && state === "ready", () => setStation("break")),
    button("", "swap", "button.pick", isHeard && other_tasks.length > 0, () => ask(whichTask)),
    button("primary done", "check", "button.done", hasTask(), () => report("done")),
  ];
}

function drawHeader() {
  const { worker_id, station_id, board_id, product_id, done_tasks = [] } = view.instruction ?? {};
  const [done, all] = [done_tasks.length, work?.board.tasks.size];
  const board = h("strong", {}, say("page.board", { board: board_id }));
  return h(
    "header",
    {},
    icon("person"),
    h("strong.clip", {}, worker_id),
    h("span.muted.clip.grow", {}, station_id),
    board_id && h("span.clip", {}, board, h("span.muted", {}, ` · ${product_id}`)),
    all > 0 && [h("progress", { value: done, max: all }), h("span.count", {}, say("page.progress", { done, all }))],
    h(
      "span.pill",
      { class: view.alive ? "good" : "bad" },
      icon(view.alive ? "link" : "unlink"),
      say(view.alive ? "page.live" : "page.offline"),
    ),
  );
}

function drawBanners() {
  const banner = (tone, symbol, text) => h("div.banner", { class: tone, role: "alert" }, icon(symbol), text);
  const isTimeOff = ["wait.common_break", "wait.off_hours"].includes(view.instruction?.warning_phrase.key);
  return h(
    "div",
    {},
    !view.alive && banner("bad", "unlink", say("page.cell_silent")),
    view.instruction?.warning && banner(...(isTimeOff ? ["", "cup"] : ["bad", "alert"]), view.instruction.warning),
    view.declined && banner("bad", "alert", say("tap.declined")),
    stationState() === "break" && banner("", "cup", say("page.on_break")),
    stationState() === "fault" &&
      banner("", "alert", say("page.stopped", { detail: faultInWords(view.station.detail) })),
  );
}

function drawQuestion() {
  if (!question) return dialog.close();
  const { title, choices, areShort } = question;
  const choice = ([label, onclick]) => h("button.resting", { key: label, disabled: !!guard, onclick }, label);
  render(
    dialog,
    h("h1", { id: "dialog-title", tabindex: -1, autofocus: true }, title),
    h("div.choices", { class: areShort && "short" }, choices.map(choice)),
    choice([say("button.cancel"), () => ask(null)]),
  );
  if (!dialog.open) dialog.showModal();
}

/** Everything but the board. */
function draw() {
  const lost = [icon("unlink"), h("h1", {}, say("page.lost")), h("p", {}, say("page.lost_advice"))];
  render(element("lost"), connected === false && h("div.lost", { role: "alert" }, lost));
  if (!view) return;
  element("page").className = `${fixtureClass(view)} ${view.alive ? "" : "stale"}`;
  element("page").hidden = false;
  render(element("top"), drawHeader(), drawBanners(), drawFixtures(view));
  render(
    element("task"),
    drawNow(view, work, (reference) => boardView.zoomTo(reference)),
    drawNext(view),
  );
  render(element("buttons"), drawButtons());
  drawQuestion();
}

function drawBoard() {
  const { instruction, fixtures, zone_mm } = view;
  const product = view[instruction?.product_key];
  const fixture = fixtures.find(({ station_id }) => station_id === instruction?.station_id);
  work = product ? workOf(product, instruction, fixture?.turn_axis) : null;
  if (work) boardView.show(work, zone_mm, `${instruction.board_id} ${instruction.dispatch_id}`);
  else boardView.showNothing(instruction?.board_id ? "drawing.unknown" : "drawing.no_board");
}

/** `changes` are the parts of the view that are new. Most updates only say that the server is still there. */
function onUpdate(update, changes = {}) {
  if (update && connected === false) loadWording(); // The server may have come back with another.
  connected = update !== null;
  view = update ?? view;
  if (changes.station) sessionStorage.setItem(PATH, JSON.stringify(changes.station));
  if (changes.instruction) document.title = `${changes.instruction.worker_id} · ${say("page.title")}`;
  const present = JSON.stringify([connected, view?.instruction?.dispatch_id, view?.station?.state]);
  if (view && present !== situation) {
    [situation, question] = [present, null];
    rest();
  }
  if (["instruction", "fixtures", "zone_mm", view?.instruction?.product_key].some((key) => key in changes)) drawBoard();
  draw();
}

function onKey(event) {
  const onOtherButton = event.target.matches("button:not(.done)"); // Someone who uses Tab means that button.
  if (!PEDAL_KEYS.includes(event.key.toLowerCase()) || onOtherButton) return;
  event.preventDefault();
  if (!event.repeat && !question) document.querySelector("button.done")?.click();
}

/** A tablet that dozes off stops its station's heartbeat. Browsers offer this on loopback and over HTTPS. */
const stayAwake = () => navigator.wakeLock?.request("screen").catch(() => {});
const rememberedStation = () => encodeURIComponent(sessionStorage.getItem(PATH) ?? "{}");

await loadWording();
dialog.oncancel = () => ask(null);
addEventListener("keydown", onKey);
addEventListener("visibilitychange", stayAwake);
stayAwake();
follow(() => `${PATH}/live?${LANGUAGE_QUERY}&station=${rememberedStation()}`, onUpdate);
