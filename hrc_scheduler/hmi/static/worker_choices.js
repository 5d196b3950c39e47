// What the buttons that ask back offer. Gloves do not type, so every answer is a button.

import { say } from "./wording.js";

// The supervisor and the journal get these details in English, whatever the worker's language.
const REFUSALS = {
  "choice.no_part": "A part is missing",
  "choice.no_tool": "A tool is missing",
  "choice.not_trained": "I am not trained for it",
  "choice.other_reason": "Another reason",
};
const FAULTS = {
  "choice.tool_broken": "a tool is broken",
  "choice.no_material": "material has run out",
  "choice.supervisor": "a supervisor is needed",
};

export function faultInWords(detail) {
  const key = Object.keys(FAULTS).find((candidate) => FAULTS[candidate] === detail);
  return key ? say(key) : detail;
}

// Each question is a title, and a [label, action] pair for each choice.

export function whyRefuse({ instruction }, { report }) {
  const reasons = Object.entries(REFUSALS).filter(([key]) => key !== "choice.no_part" || !instruction.parts.length);
  const choices = reasons.map(([key, detail]) => [say(key), () => report("refused", { detail })]);
  return { title: say("choice.refuse"), choices };
}

export function whatProblem({ instruction, sending, station }, { report, setStation }) {
  const failed = [say("choice.failed"), () => report("failed", { detail: "it went wrong" })];
  const faults = Object.entries(FAULTS).map(([key, detail]) => [
    say("choice.stop", { detail: say(key) }),
    () => setStation("fault", detail),
  ]);
  const hasTask = instruction?.dispatch_id && !instruction.left_open_by && !sending;
  return { title: say("choice.problem"), choices: [...(hasTask ? [failed] : []), ...(station ? faults : [])] };
}

export function whichTask({ instruction: { other_tasks, board_id: boardHere } }, { report }) {
  const isAmbiguous = (text) => other_tasks.filter((task) => task.text === text).length > 1;
  const choices = other_tasks.map(({ board_id, task_id, text }) => {
    const elsewhere = board_id !== boardHere && say("page.board", { board: board_id });
    const label = [text, isAmbiguous(text) && task_id, elsewhere].filter(Boolean).join(" · ");
    return [label, () => report("picked", { board_id, task_id })];
  });
  return { title: say("choice.pick"), choices };
}

export function whichPart({ instruction: { parts } }, { report, ask }) {
  const whatTrouble = (part) => ({
    title: say("choice.part_trouble", { part }),
    choices: ["part_missing", "part_bad"].map((event) => [say(`choice.${event}`), () => report(event, { part })]),
  });
  if (parts.length === 1) return whatTrouble(parts[0]);
  const choices = parts.map((part) => [part, () => ask(() => whatTrouble(part))]);
  const emptyBin = {
    title: say("choice.all_missing", { count: parts.length }),
    choices: [[say("choice.all_missing_yes"), () => report("part_missing")]],
  };
  choices.push([say("choice.all_parts"), () => ask(() => emptyBin)]);
  return { title: say("choice.part"), choices, areShort: true };
}

export function confirmUndo({ instruction: { undo_task, undo_dispatch_id } }, { report }) {
  const undo = () => report("undo", { dispatch_id: undo_dispatch_id });
  return { title: say("choice.undo"), choices: [[say("choice.undo_yes", { task: undo_task.text }), undo]] };
}

/** For a label that does not scan. It is the one question with a field to type in. */
export const whichSerial = (_, { sendSerial }) => ({ title: say("choice.serial"), choices: [], onText: sendSerial });
