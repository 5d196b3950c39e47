"""Whatever happens in whatever order, the rules hold, and every board ends once the faults stop."""

import contextlib

import pytest
from hypothesis import HealthCheck, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule
from random_cells import random_cell
from shift_audit import AuditedShift

from hrc_scheduler.execution import events
from hrc_scheduler.execution.dispatch import preconditions
from hrc_scheduler.execution.replanning.request import Method
from hrc_scheduler.simulation.faults import Fault, parse_faults
from hrc_scheduler.simulation.shift import Scenario

METHOD = Method("heuristic", "given", seconds=0.05, repeatable=True)


class Cell(RuleBasedStateMachine):
    shift = None

    @initialize(seed=st.integers(0, 10_000), noise=st.sampled_from([0, 0.5]), latency=st.sampled_from([0, 0.1]))
    def open(self, seed, noise, latency):
        problem = random_cell(seed)
        self.shift = AuditedShift(problem, Scenario(METHOD, noise, seed, latency_s=latency * problem.time_unit_s))

    @rule(faults=st.sets(st.sampled_from(Fault), max_size=3), tasks=st.floats(0.1, 3))
    def time_passes_with(self, faults, tasks):
        for injector in self.shift.injector:
            injector.forced |= faults
        until = self.shift.virtual_clock.now + tasks * self.shift.task_s
        while self.shift.virtual_clock.now < until and not self.shift.finished:
            self.shift.virtual_clock.step()

    @rule(event=st.sampled_from([events.Paused(True), events.Paused(False), events.ReplanAsked()]))
    def supervisor_says(self, event):
        self.shift.coordinator.hear(event)

    @invariant()
    def no_rule_is_broken(self):
        self.shift.audit()

    def teardown(self):
        if self.shift is None:
            return
        for injector in self.shift.injector:
            injector.forced.clear()
        while not self.shift.coordinator.hear(events.Paused(False)):
            self.shift.virtual_clock.step()
        self.shift.run()
        self.shift.audit_ending()


TestCell = Cell.TestCase
TestCell.settings = settings(
    max_examples=20, stateful_step_count=20, derandomize=True, deadline=None, suppress_health_check=list(HealthCheck)
)


@pytest.mark.parametrize("rule_name", ["_after", "_apart", "_buffer"])
def test_the_audit_notices_a_dispatcher_that_forgets_a_rule(monkeypatch, rule_name):
    monkeypatch.setattr(
        preconditions, "_RULES", tuple(check for check in preconditions._RULES if check.__name__ != rule_name)
    )
    with pytest.raises(AssertionError):
        for seed in range(40):
            shift = AuditedShift(random_cell(seed), Scenario(METHOD, 1.0, seed, parse_faults(["pick=0.3"])))
            with contextlib.suppress(Exception):
                shift.run()
            shift.audit()
