// Signing in and out on the worker's page.

import { h } from "./dom.js";
import { icon } from "./icons.js";
import { say } from "./wording.js";

export const isVacant = ({ crew, instruction }) => Boolean(crew && instruction && !instruction.person_id);

/** It takes the place of the task and the board until somebody has signed in. */
export function drawSignIn({ crew, fixtures }, isEnabled, signIn) {
  const byName = (one, other) => one.name.localeCompare(other.name, undefined, { numeric: true });
  const tile = ({ person_id, name, worker_id }) =>
    h(
      "button",
      { class: "resting", key: person_id, disabled: !isEnabled, onclick: () => signIn(person_id) },
      name,
      worker_id && h("small", {}, say("crew.elsewhere", { worker: worker_id })),
    );
  const station = fixtures.map(({ station_id }) => station_id).join(", ");
  const hasBadges = crew.people.some((person) => person.has_badge);
  return h(
    "section.card.who",
    {},
    h("h1", {}, icon("person"), say("crew.who", { station })),
    h("p.muted", {}, say(hasBadges ? "crew.tap_or_scan" : "crew.tap")),
    h("div.choices", {}, [...crew.people].sort(byName).map(tile)),
  );
}

/** A question like those of worker_choices.js. What is said of the shown task saves the next person a question. */
export function confirmSignOut({ instruction, sending }, { signOut }) {
  const { person_name, dispatch_id, kind, text, left_open_by, needs_serial } = instruction;
  if (!dispatch_id || sending || left_open_by || kind !== "task") {
    return {
      title: say("crew.sign_out", { person: person_name }),
      choices: [[say("button.sign_out"), () => signOut("left_open")]],
    };
  }
  const outcomes = ["not_begun", ...(needs_serial ? [] : ["done"]), "left_open"];
  return {
    title: say("crew.sign_out_with_task", { task: text }),
    choices: outcomes.map((outcome) => [say(`crew.${outcome}`), () => signOut(outcome)]),
  };
}
