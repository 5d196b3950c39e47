// The card that says what to do now, and the one that says what comes next.

import { poleOf } from "./board/marks.js";
import { h } from "./dom.js";
import { icon } from "./icons.js";
import { say } from "./wording.js";

const POLE_KEYS = { 1: "part.pin_1", "+": "part.plus", "-": "part.minus", A: "part.anode", K: "part.cathode" };
const MAX_SECONDS_SHOWN = 90;

const distinct = (items) => [...new Set(items)].filter(Boolean);
const keptTogether = (text) => text.replaceAll(" × ", "\u00a0×\u00a0");

/** Smaller for a long headline, and for one with a word that would not fit on a line. */
function sizeOf(headline) {
  const longestWord = Math.max(...headline.split(" ").map((word) => word.length));
  if (headline.length > 70 || longestWord > 15) return "very-long";
  return headline.length > 22 || longestWord > 10 ? "long" : "";
}

/** `work` is null if there is no drawing of the board. */
export function drawNow({ instruction, sending, alive }, work, { onPart, onTypeSerial }) {
  const { dispatch_id, task_id, text, note, reason, left_open_by, missing_parts = [] } = instruction ?? {};
  const isAsked = Boolean(dispatch_id && left_open_by);
  const state = !dispatch_id || sending ? "waiting" : isAsked && "left-open";
  const title = isAsked ? "crew.left_open_by" : dispatch_id ? "page.your_task" : "page.please_wait";
  const headline = keptTogether(dispatch_id ? text : reason || say("page.waiting_for_cell"));
  return h(
    "section.card.now",
    { class: state, "data-dispatch": dispatch_id, "data-task": task_id },
    h("h2", {}, say(title, { person: left_open_by })),
    h("h1", { class: sizeOf(headline) }, headline),
    dispatch_id && [
      isAsked && h("p.note", {}, say("crew.is_it_done")),
      instruction.needs_serial && drawSerialPrompt(onTypeSerial),
      note && h("p.note", {}, note),
      work?.turn && h("p.note", {}, say(`drawing.turn_about_${work.turn.axis}`)),
      work && !work.isOnPads && [drawPickingFacts(work.parts, instruction.lots), work.showsPolarity && drawPolarity(work.parts)],
      work?.parts.length > 0 && drawReferences(work, onPart),
    ],
    h(
      "p.facts",
      {},
      dispatch_id && !isAsked && drawTaskFacts(instruction, work),
      sending && fact("good", "check", say(alive ? "page.sent" : "page.saved")),
    ),
    missing_parts.length > 0 &&
      h("p.missing-list", {}, icon("alert"), say("part.missing_list", { parts: missing_parts.join(", ") })),
  );
}

const fact = (tone, symbol, label) => h("span.pill", { class: tone }, icon(symbol), label);

const drawSerialPrompt = (onclick) =>
  h(
    "p.scan-prompt",
    {},
    icon("barcode"),
    h("span", {}, say("page.scan_serial")),
    h("button", { onclick }, say("button.type_serial")),
  );

function drawTaskFacts({ duration_s, partner_id }, work) {
  const padCount = work?.targets.reduce((count, { pads }) => count + pads.length, 0);
  const isOnHiddenSide = work && !work.isOnPads && work.parts.some((part) => part.isOnFarSide);
  const time =
    duration_s < MAX_SECONDS_SHOWN
      ? say("page.seconds", { count: Math.max(1, Math.round(duration_s)) })
      : say("page.minutes", { count: Math.round(duration_s / 60) });
  const faceWanted = work?.turn ? work.board.face : work?.task?.step === "load" && work.task.face;
  return [
    faceWanted && fact("notice", "turn", say(`drawing.${faceWanted}`)),
    work?.isFromBelow && fact("notice", "turn", say("part.from_below")),
    (isOnHiddenSide || (work?.task?.bottom && !work.task.face)) && fact("notice", "turn", say("part.on_bottom")),
    partner_id && fact("notice", "robot", say("page.together", { agent: partner_id })),
    padCount > 0 && fact("", "pad", say("part.pads", { count: padCount })),
    duration_s > 0 && fact("", "clock", time),
  ];
}

/** What the worker needs to take the right parts. */
function drawPickingFacts(parts, lots) {
  const row = (key, kind, texts) =>
    texts.length > 0 && [h("dt", {}, say(key)), h("dd", { class: kind }, texts.join(", "))];
  const packages = distinct(parts.map((part) => part.package_name.replaceAll("_", " ")));
  const bins = distinct(parts.map((part) => part.bin));
  const rows = [row("part.bin", "bin", bins), row("part.lot", "", distinct(lots)), row("part.package", "", packages)];
  return rows.some(Boolean) && h("dl", {}, rows);
}

function drawPolarity(parts) {
  const polarised = parts.filter((part) => part.polarised);
  const byMark = new Map(polarised.filter((part) => part.pin1).map((part) => [part.pin_1_mark, part]));
  // A capacitor or a diode does not show which of its two leads is pin 1.
  const isUnclear = (part) => !part.pin1 || (part.pin_1_mark === "1" && part.pads.length === 2);
  const line = (symbol, key) => h("p.polarity", {}, h("b", {}, symbol), say(key));
  return [
    [...byMark].map(([mark, part]) => line(poleOf(part), POLE_KEYS[mark] ?? "part.pin_1")),
    polarised.some(isUnclear) && line("!", "part.check_direction"),
  ];
}

/** A tap on a reference zooms to its part. Values are given where the headline cannot name just one. */
function drawReferences({ parts, isOnPads }, onPart) {
  const showsValues = !isOnPads && new Set(parts.map((part) => part.value)).size > 1;
  const reference = ({ reference: name, value }) =>
    h("li", { onclick: () => onPart(name) }, name, showsValues && value && h("span", {}, value));
  return h("ul.references", {}, parts.map(reference));
}

export function drawNext({ instruction }) {
  const { next_tasks = [], board_id } = instruction ?? {};
  const elsewhere = (task) => task.board_id !== board_id && ` · ${say("page.board", { board: task.board_id })}`;
  const line = (task) => h("li", {}, h("span", {}, task.text, h("span.muted", {}, elsewhere(task))));
  const list = next_tasks.length ? h("ol", {}, next_tasks.map(line)) : h("p.muted", {}, say("page.nothing_planned"));
  return h("section.card.next", {}, h("h2", {}, say("page.next")), list);
}
