// What the supervisor's buttons do. Whatever cannot be undone asks first.

import { post } from "./connection.js";
import { h, render, toast } from "./dom.js";

const MAX_BOARDS_AT_ONCE = 100;
const dialog = document.getElementById("dialog");
const boardCommand = (name, board_id, more) => post("/call/command_board", { command: name, board_id, ...more });
const tellFailure = (failure) => failure && toast(failure);
export const option = (value, label) => h("option", { value }, label);
const newRequestId = () => crypto.getRandomValues(new Uint32Array(3)).join("-");

export const call = (service) => post(`/call/${service}`).then(tellFailure);
export const command = (name, boardId) => boardCommand(name, boardId).then(tellFailure);

/** A form that stays open, with the reason, if `submit` resolves to one. */
export function ask(title, content, verb, submit, tone = "primary") {
  async function onsubmit(event) {
    event.preventDefault();
    const [form, button] = [event.target, event.target.querySelector("[type=submit]")];
    button.disabled = true;
    const failure = await submit(Object.fromEntries(new FormData(form)));
    button.disabled = false;
    form.querySelector(".failure").textContent = failure;
    if (!failure && form.isConnected) dialog.close();
  }
  const cancel = h("button", { type: "button", onclick: () => dialog.close() }, "Cancel");
  const buttons = h("div.buttons", {}, cancel, h("button", { type: "submit", class: tone }, verb));
  dialog.replaceChildren();
  render(
    dialog,
    h(
      "form",
      { onsubmit },
      h("h1", { id: "dialog-title" }, title),
      content,
      h("p.failure", { role: "alert" }),
      buttons,
    ),
  );
  dialog.showModal();
}

export function askToAdd({ layout, state }) {
  const stamp = new Date(Date.now() - new Date().getTimezoneOffset() * 60000).toISOString().replace(/\D/g, "");
  const known = new Set(state.boards.map((board) => board.board_id));
  const field = (label, attributes) => h("label", {}, label, h("input", attributes));
  const products = layout.products
    .filter((product) => !product.superseded)
    .map(({ product_id }) => option(product_id, product_id));
  const fields = [
    h("label", {}, "Product", h("select", { name: "product_id", required: true }, products)),
    field("Board id", {
      name: "id",
      value: `${stamp.slice(2, 8)}-${stamp.slice(8, 14)}`,
      required: true,
      maxlength: 190,
      pattern: ".*\\S.*",
    }),
    field("How many", { name: "count", type: "number", value: 1, min: 1, max: MAX_BOARDS_AT_ONCE, required: true }),
    field("Due in minutes", {
      name: "minutes",
      type: "number",
      min: 0,
      max: 1e6,
      step: "any",
      placeholder: "No due time",
    }),
    h("label.check", {}, h("input", { name: "rush", type: "checkbox" }), "Rush: ahead of the others"),
  ];
  ask("Add boards", fields, "Add", async ({ product_id, id, count, minutes, rush }) => {
    const ids = Array.from({ length: count }, (_, index) => (count > 1 ? `${id.trim()}-${index + 1}` : id.trim()));
    const taken = ids.find((boardId) => known.has(boardId));
    if (taken) return `There is a board ${taken} already. Choose another id.`;
    for (const boardId of ids) {
      const added = await boardCommand("add", boardId, { product_id, due_in_s: minutes * 60 });
      const failure = added || (rush && (await boardCommand("rush", boardId)));
      if (failure) return failure;
    }
    return "";
  });
}

export function askToScrap({ board_id, state }) {
  const effect = state === "done" ? "It no longer counts as a good board." : "No more work is done on it.";
  const fields = [
    h("p", {}, `${effect} This cannot be undone.`),
    h("label", {}, "Reason", h("input", { name: "reason", maxlength: 200, placeholder: "For the board's record" })),
  ];
  ask(`Scrap board ${board_id}?`, fields, "Scrap it", (reason) => boardCommand("scrap", board_id, reason), "danger");
}

export function askToMove({ board_id, station_id: here, done_tasks }, { layout, state, crew }) {
  function whoIsAt({ worker_id }) {
    if (!worker_id) return "no worker";
    const person = crew?.people.find((one) => one.worker_id === worker_id);
    return person ? [person.name, ...person.skills].join(", ") : crew ? "nobody is signed in" : worker_id;
  }
  const liesHere = state.stations.some((station) => station.board_id === board_id);
  const stations = layout.stations
    .filter((station) => !liesHere || station.station_id !== here)
    .map((station) => option(station.station_id, `${station.station_id} (${whoIsAt(station)})`));
  const effect = done_tasks.length
    ? "Work that is under way ends first. People are then asked to take the board out and to put it in there."
    : "It is built there, as far as the skills at that station go.";
  const fields = [
    h("label", {}, "To station", h("select", { name: "station_id", required: true }, stations)),
    h("p.muted", {}, effect),
  ];
  ask(`Move board ${board_id}`, fields, "Move it", (where) => boardCommand("move", board_id, where));
}

/** A part's reference, with its value if the product knows it. */
export function partInWords(product, reference) {
  const value = product?.parts.find((part) => part.reference === reference)?.value;
  return value ? `${reference} (${value})` : reference;
}

export function askToRework({ board_id, missing_parts }, product, finishedTasks) {
  const request_id = newRequestId();
  const references = [...new Set(finishedTasks.flatMap((task) => task.parts))]
    .filter((reference) => !missing_parts.includes(reference))
    .sort((one, other) => one.localeCompare(other, "en", { numeric: true }));
  const taskOption = ({ task_id, text }) => option(task_id, text === task_id ? text : `${text} · ${task_id}`);
  function taskOptions(part) {
    if (!part) return [option("", "Choose a task"), finishedTasks.map(taskOption)];
    const ownTasks = finishedTasks.filter((task) => task.parts.includes(part));
    return [option("", "Its first task: fit the part anew"), ownTasks.map(taskOption)];
  }
  function onchange({ target: { form, value } }) {
    form.elements.task_id.required = !value;
    form.elements.task_id.replaceChildren();
    render(form.elements.task_id, taskOptions(value));
  }
  const parts = references.map((reference) => option(reference, partInWords(product, reference)));
  const fields = [
    parts.length > 0 &&
      h("label", {}, "Part", h("select", { name: "part", onchange }, option("", "All parts of the task"), parts)),
    h("label", {}, "Do again from", h("select", { name: "task_id", required: true }, taskOptions(""))),
    h("p.muted", {}, "The work that depends on it is done again too."),
  ];
  ask(`Rework board ${board_id}`, fields, "Rework it", (chosen) =>
    boardCommand("rework", board_id, { ...chosen, request_id }),
  );
}

export function askToFit({ board_id }, product, part) {
  const request_id = newRequestId();
  const text = h("p", {}, `It is then fitted on board ${board_id}.`);
  ask(`Is ${partInWords(product, part)} at the bench now?`, text, "Fit it", () =>
    boardCommand("rework", board_id, { part, request_id }),
  );
}

export function askToReleaseWithParts({ board_id, missing_parts }, product) {
  const parts = missing_parts.map((part) => partInWords(product, part)).join(", ");
  const text = h("p", {}, `Board ${board_id} goes back into a fixture, and these are fitted: ${parts}.`);
  ask("Are all the missing parts at the bench now?", text, "Release it", () => boardCommand("release", board_id));
}

export function askToSettle({ dispatch_id, station_id, task, kind, text }, outcome) {
  const verdict = outcome === "done" ? "is done" : "must be done again";
  const [title, statement] =
    kind === "task"
      ? [
          `Have you looked at ${station_id}?`,
          `“${task.text}” on board ${task.board_id} ${verdict}, and the cobot is clear of the board.`,
        ]
      : [`Is this done at ${station_id}?`, [h("p", {}, text), "A cobot may move there as soon as you confirm."]];
  const submit = () => post("/call/resolve_dispatch", { dispatch_id, outcome });
  ask(title, h("div", {}, statement), "Confirm", submit);
}
