// For a worker with several fixtures: which one the task is at, and a banner when that has changed.

import { h } from "./dom.js";
import { icon } from "./icons.js";
import { say } from "./wording.js";

const COLOURS = 4;

const indexOf = (fixtures, stationId) => fixtures.findIndex((fixture) => fixture.station_id === stationId);

/** Each fixture has a colour of its own, which the page takes on. */
export function fixtureClass({ fixtures, instruction }) {
  return fixtures.length > 1 && instruction ? `fixture${indexOf(fixtures, instruction.station_id) % COLOURS}` : "";
}

/** The fixtures from left to right, as on the bench. The banner stays for all of the first task at another one. */
export function drawFixtures({ fixtures, instruction, last_worked_at }) {
  if (fixtures.length < 2 || !instruction) return null;
  const [here, before] = [instruction.station_id, last_worked_at].map((name) => indexOf(fixtures, name));
  const isDueThere = Boolean(instruction.dispatch_id) || instruction.reason_phrase.key === "wait.walk";
  const hasChanged = isDueThere && before >= 0 && before !== here;
  function tab({ station_id: station }, index) {
    if (index !== here) return h("li", { key: station }, say("fixture.name", { station }));
    if (!hasChanged) return h("li.here", { key: station }, say("fixture.name", { station }));
    const arrow = icon(here > before ? "right" : "left");
    return h("li.here", { key: `to ${station}`, role: "alert" }, arrow, say("fixture.change", { station }), arrow);
  }
  return h("ol.fixtures", { class: hasChanged && "changed" }, fixtures.map(tab));
}
