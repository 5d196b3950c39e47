"""Whatever happens in whatever order, the rules hold, and every board ends once the faults stop."""

from hypothesis import HealthCheck, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule
from random_cells import random_cell
from shift_audit import AuditedShift

from hrc_scheduler.execution import events
from hrc_scheduler.execution.replanning.request import Method
from hrc_scheduler.simulation.faults import Fault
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
        for injector in self.shift.injectors:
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
        for injector in self.shift.injectors:
            injector.forced.clear()
        while not self.shift.coordinator.hear(events.Paused(False)):
            self.shift.virtual_clock.step()
        self.shift.run_and_audit()


TestCell = Cell.TestCase
TestCell.settings = settings(
    max_examples=12, stateful_step_count=15, derandomize=True, deadline=None, suppress_health_check=list(HealthCheck)
)
