// The worker's page. It shows only what the server says, so a reload shows the truth.

import { drawBoard } from "./board.js";
import { follow, post } from "./connection.js";
import { duration, h, partAndStep, render, toast } from "./dom.js";
import { icon } from "./icons.js";
import { choicesFor } from "./worker_choices.js";

const PATH = location.pathname;
const pedal = new URLSearchParams(location.search).get("pedal");
const PEDAL_KEYS = pedal ? [pedal.toLowerCase()] : [" ", "enter"];
const DIALOG_GUARD_MS = 500;
const MAX_STEPS_SHOWN = 5;
const dialog = document.getElementById("dialog");

let view = null; // The server's last word. It stays on screen, under a warning, while the line is lost.
let connected = null; // null until the first attempt has ended.
let situation = "";
let openChoices = null; // Fixed once shown, so that nothing moves under a finger.
let guard = null;

/** Buttons rest after each tap and each change of task, so a second tap cannot land on something new. */
function rest(milliseconds = view.tap_guard_s * 1000) {
  clearTimeout(guard);
  guard = setTimeout(() => {
    guard = null;
    draw();
  }, milliseconds);
}

function showChoices(name) {
  document.activeElement.blur(); // Or the pedal would press the button that was tapped last.
  openChoices = name && choicesFor(name, view, { report, setStation });
  rest(name ? DIALOG_GUARD_MS : undefined);
  draw();
}

async function send(route, body) {
  const posted = post(`${PATH}/${route}`, body);
  showChoices(null);
  const failure = await posted;
  if (failure) toast(failure);
}

const report = (event, more) => send("report", { event, dispatch_id: view.instruction.dispatch_id, ...more });
const setStation = (state, detail = "") => send("station", { state, detail });
const stationState = () => view.station?.state ?? "ready";
const hasTask = () => Boolean(view.instruction?.dispatch_id) && !view.sending;

function button(kind, symbol, label, enabled, onclick) {
  const attributes = {
    class: `${kind} ${enabled ? "resting" : ""}`,
    disabled: !enabled || !connected || !!guard,
    onclick,
  };
  return h("button", attributes, icon(symbol), h("span", {}, label));
}

function drawButtons() {
  const state = stationState();
  const mayPick = view.alive && !view.sending && view.instruction?.other_tasks.length > 0;
  return h(
    "footer",
    {},
    button("", "cross", "Can't do", hasTask(), () => showChoices("refuse")),
    state === "fault"
      ? button("way-back", "play", "Problem solved", true, () => setStation("ready"))
      : button("", "alert", "Problem", hasTask() || view.station, () => showChoices("problem")),
    state === "break"
      ? button("way-back", "play", "Back to work", true, () => setStation("ready"))
      : button("", "cup", "Break", view.station && state === "ready", () => setStation("break")),
    button("", "swap", "Another task", mayPick, () => showChoices("pick")),
    button("primary done", "check", "Done", hasTask(), () => report("done")),
  );
}

function drawHeader() {
  const { worker_id, station_id, board_id, product_id, done_tasks = [] } = view.instruction ?? {};
  const [done, all] = [done_tasks.length, view.product?.tasks.length];
  return h(
    "header",
    {},
    icon("person"),
    h("strong.clip", {}, worker_id),
    h("span.muted.clip.grow", {}, station_id),
    board_id && h("span.clip", {}, "Board ", h("strong", {}, board_id), h("span.muted", {}, ` · ${product_id}`)),
    all > 0 && [h("progress", { value: done, max: all }), h("span.count", {}, `${done} of ${all}`)],
    h(
      "span.pill",
      { class: view.alive ? "good" : "bad" },
      icon(view.alive ? "link" : "unlink"),
      view.alive ? "Live" : "Offline",
    ),
  );
}

function drawBanners() {
  const banner = (kind, symbol, text) => h("div.banner", { class: kind, role: "alert" }, icon(symbol), text);
  return h(
    "div",
    {},
    !view.alive &&
      banner("bad", "unlink", "The cell is not answering. This screen, and the cobot's zone, may be out of date."),
    view.instruction?.warning && banner("bad", "alert", view.instruction.warning),
    stationState() === "break" && banner("", "cup", "You are on a break. No new task comes until you are back."),
    stationState() === "fault" &&
      banner("", "alert", `This station is stopped: ${view.station.detail || "a problem"}.`),
  );
}

function drawNow() {
  const { dispatch_id, task_id, text, reason, duration_s, partner_id } = view.instruction ?? {};
  const underside = view.product?.tasks.find((task) => task.task_id === task_id)?.bottom;
  const words = dispatch_id ? text : reason || "Waiting for the cell";
  const fact = (kind, symbol, label) => h("span.pill", { class: kind }, icon(symbol), label);
  return h(
    "section.card.now",
    { class: hasTask() ? "" : "waiting", "aria-live": "polite", "data-dispatch": dispatch_id, "data-task": task_id },
    h("h2", {}, dispatch_id ? "Your task" : "Please wait"),
    h("h1", { class: words.length > 70 ? "very-long" : words.length > 24 && "long" }, words),
    dispatch_id &&
      h(
        "p.facts",
        {},
        duration_s > 0 && fact("", "clock", `About ${duration(duration_s)}`),
        partner_id && fact("notice", "robot", `Together with ${partner_id}`),
        underside && fact("notice", "swap", "Bottom side"),
        view.sending && fact("good", "check", view.alive ? "Sent" : "Saved until the cell answers"),
      ),
    dispatch_id && drawSteps(),
  );
}

/** Where this task stands among the steps of its part. */
function drawSteps() {
  const { task_id, done_tasks } = view.instruction;
  const [part] = partAndStep(task_id);
  const steps = (view.product?.tasks ?? []).map((task) => task.task_id).filter((id) => partAndStep(id)[0] === part);
  const step = (id) => {
    const finished = done_tasks.includes(id);
    const kind = id === task_id ? "present" : finished && "finished";
    return h("li", { class: kind }, finished && icon("check"), h("span.clip", {}, partAndStep(id)[1]));
  };
  return steps.length > 1 && steps.length <= MAX_STEPS_SHOWN && h("ol.steps", {}, steps.map(step));
}

function drawNext() {
  const { next_tasks = [], board_id } = view.instruction ?? {};
  const line = (task) =>
    h(
      "li",
      {},
      h("span", {}, task.text, task.board_id !== board_id && h("span.muted", {}, ` · board ${task.board_id}`)),
    );
  const list = next_tasks.length
    ? h("ol", {}, next_tasks.slice(0, 2).map(line))
    : h("p.muted", {}, "Nothing is planned yet.");
  return h("section.card.next", {}, h("h2", {}, "Next"), list);
}

function drawBench() {
  if (!view.product) return h("section.card.bench.empty", {}, h("p.muted", {}, "No board at this station"));
  const keys = { marked: "Your part", open: "To do", finished: "Finished", zone: "Cobot: keep clear" };
  const legend = Object.entries(keys).map(([kind, label]) => h("li", {}, h("i", { class: kind }), label));
  const drawing = drawBoard(view.product, view.instruction, view.zone_mm);
  return h("section.card.bench", { class: !view.alive && "stale" }, drawing, h("ul.legend", {}, legend));
}

function drawChoices() {
  if (!openChoices) return dialog.close();
  const { title, choices } = openChoices;
  const choice = ([label, onclick]) => h("button.resting", { key: label, disabled: !!guard, onclick }, label);
  render(
    dialog,
    h("h1", { id: "dialog-title", tabindex: -1, autofocus: true }, title),
    h("div.choices", {}, choices.map(choice)),
    choice(["Go back", () => showChoices(null)]),
  );
  if (!dialog.open) dialog.showModal();
}

function draw() {
  const lost = [
    icon("unlink"),
    h("h1", {}, "No connection"),
    h("p", {}, "Do not go by this screen. It reconnects by itself."),
  ];
  render(
    document.getElementById("page"),
    view && [drawHeader(), drawBanners(), h("main", {}, drawNow(), drawNext(), drawBench()), drawButtons()],
    connected === false && h("div.lost", { role: "alert" }, lost),
  );
  drawChoices();
}

function onUpdate(update) {
  connected = update !== null;
  view = update ?? view;
  if (update?.station) sessionStorage.setItem(PATH, JSON.stringify(update.station));
  if (update?.instruction) document.title = `${update.instruction.worker_id} · Worker`;
  const present = JSON.stringify([connected, view?.instruction?.dispatch_id, view?.station?.state]);
  if (view && present !== situation) {
    [situation, openChoices] = [present, null];
    rest();
  }
  draw();
}

function onKey(event) {
  const onOtherButton = event.target.matches("button:not(.done)"); // Someone who uses Tab means that button.
  if (!PEDAL_KEYS.includes(event.key.toLowerCase()) || onOtherButton) return;
  event.preventDefault();
  if (!event.repeat && !openChoices) document.querySelector("button.done")?.click();
}

/** A tablet that dozes off stops its station's heartbeat. Browsers offer this on loopback and over HTTPS. */
const stayAwake = () => navigator.wakeLock?.request("screen").catch(() => {});

dialog.oncancel = () => showChoices(null);
addEventListener("keydown", onKey);
addEventListener("visibilitychange", stayAwake);
stayAwake();
follow(() => `${PATH}/live?station=${encodeURIComponent(sessionStorage.getItem(PATH) ?? "{}")}`, onUpdate);
