// What Can't do, Problem and Another task offer. Gloves do not type, so every answer is a button.

const REFUSALS = ["A part is missing", "A tool is missing", "I am not trained for it", "Another reason"];
const FAULTS = ["a tool is broken", "material has run out", "a supervisor is needed"];

/** A title, and a [label, action] pair for each choice. */
export function choicesFor(name, view, { report, setStation }) {
  if (name === "refuse") {
    const choices = REFUSALS.map((detail) => [detail, () => report("refused", { detail })]);
    return { title: "Why can't you do it?", choices };
  }
  if (name === "problem") {
    const failed = ["The task went wrong and must be done again", () => report("failed", { detail: "it went wrong" })];
    const faults = FAULTS.map((detail) => [`Stop the station: ${detail}`, () => setStation("fault", detail)]);
    const hasTask = view.instruction?.dispatch_id && !view.sending;
    return { title: "What is the problem?", choices: [...(hasTask ? [failed] : []), ...(view.station ? faults : [])] };
  }
  const { other_tasks, board_id: boardHere } = view.instruction;
  const isAmbiguous = (text) => other_tasks.filter((task) => task.text === text).length > 1;
  const choices = other_tasks.map(({ board_id, task_id, text }) => [
    [text, isAmbiguous(text) && task_id, board_id !== boardHere && `board ${board_id}`].filter(Boolean).join(" · "),
    () => report("picked", { board_id, task_id }),
  ]);
  return { title: choices.length ? "Which task instead?" : "No other task is allowed just now", choices };
}
