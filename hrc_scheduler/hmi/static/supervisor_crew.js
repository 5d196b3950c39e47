// Who is where on the supervisor's page, and the commands that change it.

import { post } from "./connection.js";
import { h, render } from "./dom.js";
import { icon } from "./icons.js";
import { ask, option } from "./supervisor_actions.js";

const AGENT_STATES = {
  working: ["Working", "good"],
  waiting: ["Waiting", ""],
  away: ["Away", "notice"],
  in_doubt: ["In doubt", "bad"],
};
const crewCommand = (command, more) => post("/call/command_crew", { command, ...more });
const byName = (one, other) => one.name.localeCompare(other.name, "en", { numeric: true });
const skillsInWords = ({ skills }) => skills.join(", ") || "no skills";
const stationsOf = ({ stations }, worker) =>
  stations.filter((station) => station.worker_id === worker).map((station) => station.station_id);

export function drawAgents(view) {
  const people = view.crew && h("button", { disabled: !view.alive, onclick: () => askAboutPerson(view) }, "People");
  return h(
    "section.card.agents",
    {},
    h("div.title", {}, h("h2.grow", {}, "Workers and robots"), people),
    h(
      "ul",
      {},
      view.state.agents.map((agent) => drawAgent(view, agent)),
    ),
  );
}

function drawAgent(view, agent) {
  const { agent_id, person_id, state, task, reason } = agent;
  const href = view.links.find((link) => link.worker_id === agent_id)?.path;
  const person = view.crew?.people.find((one) => one.person_id === person_id);
  const isVacant = href && view.crew && !person_id;
  const [word, tone] = isVacant ? ["Vacant", "notice"] : (AGENT_STATES[state] ?? ["Unknown", ""]);
  const action = (label, act) => h("button", { disabled: !view.alive, onclick: () => act(view, agent) }, label);
  const hasTask = state === "working" && !["remove_board", "return_board", "turn_board"].includes(task.task_id);
  return h(
    "li",
    { key: agent_id, "data-agent": agent_id },
    icon(href ? "person" : "robot"),
    h(
      "span.clip",
      {},
      href ? h("a", { href, target: "_blank", title: "This worker's page" }, agent_id) : h("strong", {}, agent_id),
      person && person.name !== agent_id && h("strong", {}, ` · ${person.name}`),
    ),
    h("span.pill", { class: tone }, word),
    h("p.muted", {}, [task?.text, task?.board_id, reason].filter(Boolean).join(" · ")),
    href &&
      h(
        "p.commands",
        {},
        view.crew && (view.crew.named || isVacant) && action(isVacant ? "Sign in" : "Hand over", askToHandOver),
        hasTask && action("Withdraw", askToWithdraw),
        person?.skills.map((skill) => h("span.pill", { title: "A skill" }, skill)),
      ),
  );
}

function askToHandOver({ crew, layout }, { agent_id, person_id: present }) {
  const whereNow = (person) => (person.worker_id ? `, now at ${stationsOf(layout, person.worker_id).join(", ")}` : "");
  const others = crew.people
    .filter((person) => person.person_id !== present)
    .sort(byName)
    .map((person) => option(person.person_id, `${person.name} (${skillsInWords(person)}${whereNow(person)})`));
  const fields = [
    h("label", {}, "Person", h("select", { name: "person_id" }, others, present && option("", "Nobody: sign out"))),
    h("p.muted", {}, "If a task is open on the screen there, they are asked whether it is done."),
  ];
  ask(`Who works at ${stationsOf(layout, agent_id).join(", ")}?`, fields, "Confirm", ({ person_id }) =>
    crewCommand(person_id ? "sign_in" : "sign_out", { worker_id: agent_id, person_id: person_id || present }),
  );
}

function askToWithdraw(_, { agent_id, dispatch_id, task }) {
  const text = [
    h("p", {}, `Confirm that it is not done, and that ${agent_id} is clear of board ${task.board_id}.`),
    h("p.muted", {}, "It goes to somebody else, who may be the cobot. If nobody else can do it, it comes back."),
  ];
  ask(`Withdraw “${task.text}”?`, text, "Withdraw it", () => crewCommand("withdraw", { dispatch_id }));
}

/** One form adds a person, changes one or removes one. */
function askAboutPerson({ crew }) {
  const skills = [...new Set([...crew.skills, ...crew.people.flatMap((person) => person.skills)])].sort();
  const personWith = (id) => crew.people.find((person) => person.person_id === id);
  const field = (label, attributes) => h("label", {}, label, h("input", { maxlength: 200, ...attributes }));
  const box = (label, name, checked) => h("label.check", {}, h("input", { type: "checkbox", name, checked }), label);
  // A scanner ends the badge with Enter, which would send the form before the skills are ticked.
  function onkeydown(event) {
    if (event.key === "Enter") event.preventDefault();
  }
  const details = (person) => [
    !person && field("Id", { name: "id", required: true, pattern: ".*\\S.*" }),
    field("Name", { name: "name", value: person?.name }),
    field("Badge", { name: "badge", placeholder: person?.has_badge ? "Unchanged" : "Scan or type it", onkeydown }),
    person?.has_badge && box("Take the badge away", "drop_badge"),
    skills.map((skill, index) => box(`Skill: ${skill}`, `skill${index}`, person?.skills.includes(skill))),
    person && box("Remove this person from the cell", "remove"),
  ];
  function onchange({ target: { form, value } }) {
    const place = form.querySelector(".details");
    place.replaceChildren();
    render(place, details(personWith(value)));
  }
  const people = [...crew.people].sort(byName).map((person) => option(person.person_id, person.name));
  const fields = [
    h("label", {}, "Person", h("select", { name: "known", onchange }, option("", "Somebody new"), people)),
    h("div.details", {}, details(null)),
  ];
  ask("People", fields, "Save", (form) => {
    const person_id = form.known || form.id.trim();
    if (!form.known && personWith(person_id)) return `${person_id} is taken. Choose another id.`;
    if (form.remove) return crewCommand("remove_person", { person_id });
    return crewCommand("set_person", {
      person_id,
      name: form.name.trim(),
      badge: form.badge,
      drop_badge: Boolean(form.drop_badge),
      skills: skills.filter((_, index) => form[`skill${index}`]),
    });
  });
}
