// What the supervisor's buttons do. Whatever cannot be undone asks first.

import { post } from "./connection.js";
import { h, render, toast } from "./dom.js";

const MAX_BOARDS_AT_ONCE = 100;
const dialog = document.getElementById("dialog");
const boardCommand = (name, board_id, more) => post("/call/command_board", { command: name, board_id, ...more });
const tellFailure = (failure) => failure && toast(failure);
const option = (value, label) => h("option", { value }, label);

export const call = (service) => post(`/call/${service}`).then(tellFailure);
export const command = (name, boardId) => boardCommand(name, boardId).then(tellFailure);

/** A form that stays open, with the reason, if `submit` resolves to one. */
function ask(title, content, verb, submit, tone = "primary") {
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
  const products = layout.products.map(({ product_id }) => option(product_id, product_id));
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

export function askToScrap({ board_id }) {
  const warning = h("p", {}, "No more work is done on it. This cannot be undone.");
  ask(`Scrap board ${board_id}?`, warning, "Scrap it", () => boardCommand("scrap", board_id), "danger");
}

export function askToRework({ board_id }, finishedTasks) {
  const request_id = crypto.getRandomValues(new Uint32Array(3)).join("-");
  const tasks = finishedTasks.map((task) => option(task.task_id, task.text));
  const field = h("label", {}, "Task to do again", h("select", { name: "task_id" }, tasks));
  ask(`Rework board ${board_id}`, field, "Rework it", ({ task_id }) =>
    boardCommand("rework", board_id, { task_id, request_id }),
  );
}

export function askToSettle({ dispatch_id, station_id, task }, outcome) {
  const verdict = outcome === "done" ? "is done" : "must be done again";
  const text = `“${task.text}” on board ${task.board_id} ${verdict}, and the cobot is clear of the board.`;
  const submit = () => post("/call/resolve_dispatch", { dispatch_id, outcome });
  ask(`Have you looked at ${station_id}?`, h("p", {}, text), "Confirm", submit);
}
