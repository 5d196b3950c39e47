// The worker's page. It shows only what the server says, so a reload shows the truth.

import { BoardView } from "./board/view.js";
import { workOf } from "./board/work.js";
import { follow, post } from "./connection.js";
import { h, render, toast } from "./dom.js";
import { icon } from "./icons.js";
import { listenToKeys } from "./keys.js";
import { LANGUAGE_QUERY, loadWording, say } from "./wording.js";
import { confirmUndo, faultInWords, whatProblem, whichPart, whichSerial, whichTask, whyRefuse } from "./worker_choices.js";
import { confirmSignOut, drawSignIn, isVacant } from "./worker_crew.js";
import { drawFixtures, fixtureClass } from "./worker_fixtures.js";
import { Scans } from "./worker_scans.js";
import { drawNext, drawNow } from "./worker_task.js";

const PATH = location.pathname;
const options = new URLSearchParams(location.search);
const pedal = options.get("pedal");
const PEDAL_KEYS = pedal ? [pedal.toLowerCase()] : [" ", "enter"];
const BUTTON_KEYS = [" ", "Enter"];
const DIALOG_GUARD_SHARE = 0.6; // A choice can follow sooner than the end of a task.
const element = (id) => document.getElementById(id);
const dialog = element("dialog");
const boardView = new BoardView(element("bench"));
const scans = new Scans(ask, draw);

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
  question = makeQuestion?.(view, { report, setStation, signOut, sendSerial, ask });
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
const signIn = (person_id) => send("crew", { command: "sign_in", person_id });
const stationState = () => view.station?.state ?? "ready";
const hasTask = () => Boolean(view.instruction?.dispatch_id) && !view.sending;

function signOut(outcome) {
  const { person_id, dispatch_id } = view.instruction;
  send("crew", { command: "sign_out", person_id, dispatch_id, outcome });
}

function sendSerial(code) {
  scans.take(code, view.instruction, "serial");
  ask(null);
}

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
  const { other_tasks = [], parts = [], undo_dispatch_id, left_open_by, needs_serial } = view.instruction ?? {};
  const isHeard = view.alive && !view.sending;
  const stationButtons = [
    state === "fault"
      ? button("way-back", "play", "button.solved", true, () => setStation("ready"))
      : button("", "alert", "button.problem", hasTask() || view.station, () => ask(whatProblem)),
    state === "break"
      ? button("way-back", "play", "button.back", true, () => setStation("ready"))
      : button("", "cup", "button.break", view.station && state === "ready", () => setStation("break")),
  ];
  if (left_open_by) {
    // Whoever presses out of habit has not looked. So the pedal does nothing, and Done's place has the harmless answer.
    return [
      stationButtons,
      button("verdict wide", "check", "button.was_done", hasTask() && !needs_serial, () => report("done")),
      button("verdict last", "again", "button.still_to_do", hasTask(), () => report("failed")),
    ];
  }
  return [
    button("", "undo", "button.undo", isHeard && undo_dispatch_id, () => ask(confirmUndo)),
    button("", "part", "button.part", hasTask() && parts.length > 0, () => ask(whichPart)),
    button("", "cross", "button.refuse", hasTask(), () => ask(whyRefuse)),
    stationButtons,
    button("", "swap", "button.pick", isHeard && other_tasks.length > 0, () => ask(whichTask)),
    button("primary done", "check", "button.done", hasTask() && !needs_serial, () => report("done")),
  ];
}

function drawHeader() {
  const { worker_id, person_name, station_id, board_id, serial, product_id, done_tasks = [] } = view.instruction ?? {};
  const [done, all] = [done_tasks.length, work?.board.tasks.size];
  const board = h("strong", {}, say("page.board", { board: board_id }));
  return h(
    "header",
    {},
    icon("person"),
    h("strong.clip", {}, person_name || worker_id),
    person_name && view.crew?.named && button("", "leave", "button.sign_out", view.alive, () => ask(confirmSignOut)),
    h("span.muted.clip.grow", {}, station_id),
    board_id && h("span.clip", {}, board, h("span.muted", {}, ` · ${product_id}`)),
    serial && serial !== board_id && h("span.pill.serial", {}, icon("barcode"), h("span.clip", {}, serial)),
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
  const isInTaskCard = view.instruction?.warning_phrase.key === "warning.left_open";
  const isTimeOff = ["wait.common_break", "wait.off_hours"].includes(view.instruction?.warning_phrase.key);
  return h(
    "div",
    {},
    !view.alive && banner("bad", "unlink", say("page.cell_silent")),
    view.instruction?.warning && !isInTaskCard && banner(...(isTimeOff ? ["", "cup"] : ["bad", "alert"]), view.instruction.warning),
    scans.bin && banner("", "barcode", say("page.scan_lot", { parts: scans.bin.parts.join(", ") })),
    view.declined && banner("bad", "alert", say("tap.declined")),
    stationState() === "break" && !isVacant(view) && banner("", "cup", say("page.on_break")),
    stationState() === "fault" &&
      banner("", "alert", say("page.stopped", { detail: faultInWords(view.station.detail) })),
  );
}

function drawTextField(onText) {
  function onsubmit(event) {
    event.preventDefault();
    const text = new FormData(event.target).get("text").trim();
    event.target.reset();
    if (text) onText(text);
  }
  const field = h("input", { name: "text", autofocus: true, autocomplete: "off", "aria-labelledby": "dialog-title" });
  return h("form", { onsubmit }, field, h("button.primary", {}, say("button.enter")));
}

function drawQuestion() {
  if (!question) return dialog.close();
  const { title, choices, areShort, onText } = question;
  const choice = ([label, onclick]) => h("button.resting", { key: label, disabled: !!guard, onclick }, label);
  render(
    dialog,
    h("h1", { id: "dialog-title", tabindex: -1, autofocus: !onText }, title),
    onText ? drawTextField(onText) : h("div.choices", { class: areShort && "short" }, choices.map(choice)),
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
  const vacant = isVacant(view);
  element("sign-in").hidden = !vacant;
  element("work").hidden = element("buttons").hidden = vacant;
  render(element("sign-in"), vacant && drawSignIn(view, view.alive && connected && !guard, signIn));
  const actions = { onPart: (reference) => boardView.zoomTo(reference), onTypeSerial: () => ask(whichSerial) };
  render(element("task"), drawNow(view, work, actions), drawNext(view));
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
  const { dispatch_id, person_id } = view?.instruction ?? {};
  const present = JSON.stringify([connected, dispatch_id, person_id, view?.station?.state]);
  if (view && present !== situation) {
    [situation, question] = [present, null];
    scans.forgetBin();
    rest();
  }
  if (["instruction", "fixtures", "zone_mm", view?.instruction?.product_key].some((key) => key in changes)) drawBoard();
  draw();
}

/** What a key does when it comes alone. A button must be ready both when it is pressed and when that is certain. */
function actionFor(key) {
  const focused = document.activeElement.closest("button:not(.done)"); // Someone who uses Tab means that button.
  const isPedal = PEDAL_KEYS.includes(key.toLowerCase());
  if (!isPedal && !(focused && BUTTON_KEYS.includes(key))) return null;
  const isForFocused = focused && BUTTON_KEYS.includes(key);
  const target = isForFocused ? focused : !question && document.querySelector("button.done");
  const [wasReady, before] = [target && !target.disabled, situation];
  return () => wasReady && situation === before && target.click();
}

function onScan(code) {
  if (view?.instruction) scans.take(code, view.instruction);
}

/** A tablet that dozes off stops its station's heartbeat. Browsers offer this on loopback and over HTTPS. */
const stayAwake = () => navigator.wakeLock?.request("screen").catch(() => {});
const rememberedStation = () => encodeURIComponent(sessionStorage.getItem(PATH) ?? "{}");

await loadWording();
dialog.oncancel = () => ask(null);
listenToKeys({ actionFor, onScan, gapMs: Number(options.get("scan_gap_ms")) || undefined });
addEventListener("visibilitychange", stayAwake);
stayAwake();
follow(() => `${PATH}/live?${LANGUAGE_QUERY}&station=${rememberedStation()}`, onUpdate);
