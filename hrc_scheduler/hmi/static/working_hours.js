// The cell's calendar as the supervisor sees it: breaks, the hours between shifts, and overtime.

import { cellTimeOf, dayAndClock, localInput } from "./cell_clock.js";
import { post } from "./connection.js";
import { h } from "./dom.js";
import { icon } from "./icons.js";
import { ask, call } from "./supervisor_actions.js";

const USUAL_OVERTIME_S = 3600;

/** Every span in which nothing is dispatched, with its name. */
export const timeOff = ({ breaks = [], off_hours = [] }) => [
  ...breaks.map((span) => ({ ...span, name: "Break" })),
  ...off_hours.map((span) => ({ ...span, name: "Off hours" })),
];

export const timeOffNow = (state) =>
  timeOff(state).find(({ start_s, end_s }) => start_s <= state.now_s && state.now_s < end_s);

export function drawWorkingHours(state, alive) {
  const [now, off, overtime] = [state.now_s, timeOffNow(state), state.overtime ?? []];
  const inWords = ({ start_s, end_s }) =>
    `${start_s > now ? `from ${dayAndClock(start_s, now)} ` : ""}until ${dayAndClock(end_s, now)}`;
  const banner = (key, symbol, ...content) => h("div.banner.question.hours", { key }, icon(symbol), ...content);
  return [
    off && banner("time off", "cup", h("p.grow", {}, `${off.name}. Work starts again ${startOfWork(off, now)}.`)),
    overtime.length > 0 &&
      banner(
        "overtime",
        "clock",
        h("p.grow", {}, `Overtime ${overtime.map(inWords).join(", and ")}.`),
        h("button", { disabled: !alive, onclick: () => call("cancel_overtime") }, "Call it off"),
      ),
  ];
}

const startOfWork = ({ end_s }, now) => dayAndClock(end_s, now).replace(/\d\d:\d\d$/, "at $&");

/** It suggests an hour from now in time off, and otherwise from the end of the shift. */
export function askForOvertime(state) {
  const endOfShift = state.off_hours.find((span) => span.end_s > state.now_s)?.start_s ?? state.now_s;
  const start = timeOffNow(state) ? state.now_s : endOfShift;
  const field = (label, name, cellSeconds) =>
    h("label", {}, label, h("input", { name, type: "datetime-local", value: localInput(cellSeconds), required: true }));
  const fields = [
    field("From", "from", start),
    field("Until", "until", start + USUAL_OVERTIME_S),
    h("p.muted", {}, `The times are those of ${state.time_zone}. Work goes out in all this time, in breaks too.`),
  ];
  ask("Work overtime", fields, "Order it", ({ from, until }) => {
    const [start_s, end_s] = [from, until].map(cellTimeOf);
    return post("/call/set_overtime", { start_s, end_s });
  });
}
