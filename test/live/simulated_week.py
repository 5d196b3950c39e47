"""A week of two shifts a day in which the clocks change, with people of different skills, curing and max_lags."""

import random
from collections import Counter
from pathlib import Path

from shift_audit import AuditedShift

from hrc_scheduler.execution.journal.report import read_report
from hrc_scheduler.execution.replanning.request import Method
from hrc_scheduler.execution.settings import DispatchSettings
from hrc_scheduler.execution.state.records import Kind
from hrc_scheduler.model.problem import Problem
from hrc_scheduler.simulation.faults import parse_faults
from hrc_scheduler.simulation.shift import Scenario

DAY_S = 86400
WORKDAYS = ["mon", "tue", "wed", "thu", "fri"]
CALENDARS = {
    # The clocks go ahead on the Sunday, and Tuesday is a day off.
    "spring": {
        "time_zone": "Europe/Berlin",
        "start": "2026-03-26 06:00",
        "shifts": [
            {"days": WORKDAYS, "from": "06:00", "to": "14:00"},
            {"days": WORKDAYS, "from": "14:00", "to": "22:00"},
        ],
        "breaks": [{"from": "09:30", "to": "10:00"}, {"from": "18:00", "to": "18:30"}],
        "days_off": ["2026-03-31"],
    },
    # The clocks go back during Saturday's night shift.
    "autumn": {
        "time_zone": "America/Chicago",
        "start": "2026-10-29 14:00",
        "shifts": [
            {"days": [*WORKDAYS, "sat"], "from": start, "to": end}
            for start, end in (("14:00", "22:00"), ("22:00", "06:00"))
        ],
        "breaks": [{"from": "18:00", "to": "18:30"}, {"from": "03:00", "to": "03:30"}],
    },
}
# The first two work the first shift. Nobody in the second can coat.
PEOPLE = {"ana": ["soldering", "coating"], "ben": [], "cem": ["soldering"], "dia": ["soldering"]}
SLEEPY_ALERTS = ("heartbeat", "far past its time", "no longer connected")


def task(name, after=(), **keys):
    durations = {kind: keys.pop(kind) for kind in ("human", "robot") if kind in keys}
    return {"id": name, "durations": durations, "after": after, **keys}


PRODUCTS = [
    {
        "id": "plain",
        "tasks": [
            task("load", human=1, face="top"),
            task("place.1", ["load"], human=4, face="top", parts=["R1", "R2"], points=[[10, 10], [20, 10]]),
            task("turn.1", ["place.1"], human=1, step="turn"),
            task(
                "solder.1",
                ["turn.1"],
                human=3,
                robot=3,
                face="bottom",
                parts=["R1"],
                position=[10, 10],
                skill="soldering",
            ),
            task("solder.2", ["turn.1"], human=2, face="bottom", parts=["R2"], position=[20, 10], skill="soldering"),
            task("unload", ["solder.1", "solder.2"], human=1),
        ],
    },
    {
        "id": "glued",
        "tasks": [
            task("load", human=1),
            task("prime", ["load"], robot=1),
            task("glue", [{"task": "prime", "max_lag": 2}], robot=2),
            task("press", [{"task": "glue", "lag": 1, "max_lag": 4}], robot=1),
            task("label", ["load"], human=4),
            task("unload", ["label", {"task": "press", "lag": 10}], human=1),
        ],
    },
    {
        "id": "coated",
        "tasks": [
            task("load", human=1),
            task("coat", ["load"], human=5, skill="coating"),
            task("unload", [{"task": "coat", "lag": 6}], human=1),
        ],
    },
]


def week(season, unit_s, boards, seed=0, faults="", method="heuristic", journal=None):
    """The boards are released evenly over six days, by night too, and each is due a day later."""
    rng = random.Random(seed)
    releases = [round(6 * DAY_S * number / boards / unit_s) for number in range(boards)]
    problem = Problem.model_validate(
        {
            "time_unit_s": unit_s,
            "stations": [{"id": name} for name in ("a1", "a2", "b1", "b2")],
            "agents": [
                *(
                    {"id": side, "kind": "human", "stations": [f"{side}1", f"{side}2"], "skills": PEOPLE["ana"]}
                    for side in "ab"
                ),
                {"id": "cobot", "kind": "robot"},
            ],
            "people": [{"id": name, "skills": skills} for name, skills in PEOPLE.items()],
            "min_distance_mm": 30,
            "objective": {"makespan": 1, "tardiness": 1},
            "calendar": CALENDARS[season],
            "products": PRODUCTS,
            "boards": [
                {"id": f"n{number}", "product": product["id"], "release": release, "due": release + DAY_S // unit_s}
                for number, (release, product) in enumerate(
                    zip(releases, rng.choices(PRODUCTS, [3, 2, 1], k=boards), strict=True)
                )
            ],
        }
    )
    scenario = Scenario(
        Method(method, "given", seconds=0.02, threads=1, seed=seed, repeatable=True),
        noise=0.2,
        seed=seed,
        faults=parse_faults([faults]),
        settings=DispatchSettings(horizon_boards=6),
        latency_s=0.05,
    )
    return AuditedWeek(problem, scenario, journal)


class AuditedWeek(AuditedShift):
    """Adds what only a long run shows: max_lags around time off, alerts by night, and the report's hours."""

    def __init__(self, problem, scenario, journal: Path):
        self.counts, self._journal = Counter(), journal
        self.alerts, self._questions = set(), set()
        super().__init__(problem, scenario, journal)

    def run_and_audit(self):
        super().run_and_audit()
        tries = [attempt for attempt in self.floor.attempts.values() if attempt.kind is Kind.TASK]
        self.counts.update({"boards": len(self.floor.boards), "tries": len(tries), "left open": len(self._questions)})
        self._audit_lags({(attempt.board, attempt.task): attempt for attempt in tries if attempt.done})
        self._audit_report(tries)
        assert self.hours.clock_at(0).utcoffset() != self.hours.clock_at(tries[-1].end).utcoffset()
        if not any(self.scenario.faults.values()):
            false_alerts = [alert for alert in self.alerts if any(words in alert.text for words in SLEEPY_ALERTS)]
            assert not false_alerts, f"alert: {false_alerts[0]}"

    def _beat(self):
        super()._beat()
        self.alerts.update(self.coordinator.observed.alerts)

    def _audit_screen(self, screen):
        super()._audit_screen(screen)
        if screen.left_open_by:
            self._questions.add(screen.dispatch)

    def _audit_lags(self, done):
        unit_s = self.problem.time_unit_s
        for (board, name), attempt in done.items():
            for link in self.floor.boards[board].assembly.product.task_by_id[name].after:
                begun = done[board, link.task].end
                if link.max_lag is not None:
                    is_missed = attempt.start > begun + (link.max_lag + 0.5) * unit_s
                    is_cut = is_missed and self.hours.stops_between(begun, attempt.start)
                    assert not is_cut, f"max_lag: time off cuts that of {attempt}, from {self.hours.clock_at(begun)}"
                    self.counts["max_lags missed" if is_missed else "max_lags kept"] += 1
                elif link.lag and self.hours.stops_between(begun, begun + link.lag * unit_s):
                    self.counts["cures through time off"] += 1

    def _audit_report(self, tries):
        first, last = int(tries[0].start), int(max(attempt.end for attempt in self.floor.attempts.values()))
        minutes_off = sum(not self.hours.works_at(second) for second in range(first - first % 60, last, 60))
        reported_s = read_report(self._journal).time_off_s
        assert abs(reported_s - 60 * minutes_off) <= 60, f"report: {reported_s} s of time off, in {minutes_off} min"
        self.counts["working hours"] = round((last - first - reported_s) / 3600)
