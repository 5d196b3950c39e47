"""Judges whether agents wait with good reason. The reasons are the cell's; whether they are true, the plant's."""

from collections import Counter

from hrc_scheduler.execution.dispatch.wait_reasons import WaitCause
from hrc_scheduler.execution.events import StationState

# Both in beats, of which there is one in a mean task's time. News takes a few to arrive, and to be planned with.
FALSE_REASON_BEATS = 8
# No lag, changeover or rest in a random cell is nearly this long.
STANDSTILL_BEATS = 25
# In time units. No chain of max_lags in a random cell is so long that it is held back this far ahead of a break.
LONGEST_CHAIN = 60


class IdleWatch:
    def __init__(self, shift):
        self._shift = shift
        self.is_paused = False
        self.held = set()
        self.moved_to = {}
        self._false_beats = Counter()
        self._standstill_beats = 0

    def work_went_out(self):
        self._standstill_beats = 0

    def beat(self):
        shift, coordinator = self._shift, self._shift.coordinator
        if not coordinator.is_listening or coordinator.host_clock.is_paused or shift.integrator.is_restoring:
            return
        sight, waits = coordinator.sight(), coordinator.controller.dispatcher.waits
        for agent in shift.problem.agents:
            wait = waits.get(agent.id)
            is_false = wait is not None and not self._is_true(agent, wait.cause, sight)
            self._false_beats[agent.id] = self._false_beats[agent.id] + 1 if is_false else 0
            assert self._false_beats[agent.id] <= FALSE_REASON_BEATS, f"idle: {agent.id} waits, but not so: {wait.text}"
        if not (shift.floor.running or self._is_time_off_near()) and (board := self._board_that_could_go_on(sight)):
            self._standstill_beats += 1
            limit = STANDSTILL_BEATS + shift.scenario.settings.retry_pause_s / shift.task_s
            reasons = {agent: wait.text for agent, wait in waits.items()}
            assert self._standstill_beats <= limit, f"idle: {board} could go on, and all stand still: {reasons}"

    def _is_true(self, agent, cause, sight):
        """Waiting for other work, for time to pass or for a plan is false only if it ends in a standstill."""
        shift = self._shift
        states, present = {station.state for station in shift.stations.values()}, shift.crew.present
        match cause:
            case WaitCause.TIME_OFF:
                return not shift.hours.works_at(shift.coordinator.host_clock.reading)
            case WaitCause.MAX_LAG_CUT:
                return self._is_time_off_near()
            case WaitCause.UNSTAFFED:
                return len(present) < len(shift.problem.workers)
            case WaitCause.SKILL:
                needed = {
                    skill for name in sight.open_boards for skill in shift.floor.boards[name].assembly.product.skills
                }
                return len(present) < len(shift.problem.workers) or any(
                    needed - set(one.skills) for one in present.values()
                )
            case WaitCause.STOPPED:
                return self.is_paused
            case WaitCause.BREAK:
                return StationState.BREAK in states
            case WaitCause.FAULT:
                return StationState.FAULT in states
            case WaitCause.OFFLINE:
                return None in states or not all(cobot.online for cobot in shift.cobots.values())
            case WaitCause.OPERATOR:
                return bool(sight.questions) or any(cobot.is_busy for cobot in shift.cobots.values())
            case WaitCause.HOLD:
                return any(not self._is_free_to_go(name, board) for name, board in sight.open_boards.items())
            case WaitCause.RELEASE:
                return agent.is_robot or not self._could_begin_a_board(agent, sight)
        return True

    def _is_time_off_near(self):
        shift, now = self._shift, self._shift.coordinator.host_clock.reading
        return shift.hours.stops_between(now, now + LONGEST_CHAIN * shift.problem.time_unit_s)

    def _could_begin_a_board(self, worker, sight):
        """One that only this worker could build. Any other may rightly be planned for somebody else."""
        theirs = set(self._shift.problem.stations_of(worker))
        for name in self._released(sight):
            board = self._shift.floor.boards[name]
            if board.is_blank and self._open_stations(board) and set(self._able_stations(board)) <= theirs:
                return True
        return False

    def _board_that_could_go_on(self, sight):
        shift = self._shift
        if self.is_paused or sight.questions or any(c.is_busy or not c.online for c in shift.cobots.values()):
            return None
        return next((name for name in self._released(sight) if self._open_stations(shift.floor.boards[name])), None)

    def _released(self, sight):
        shift = self._shift
        for name, board in sight.open_boards.items():
            release = getattr(shift.problem.board_by_id.get(name), "release", 0) * shift.problem.time_unit_s
            is_due = min(shift.coordinator.host_clock.reading, shift.virtual_clock.now) >= release or not release
            if is_due and name not in shift.plant.order_desk.for_tomorrow and self._is_free_to_go(name, board):
                yield name

    def _is_free_to_go(self, name, board):
        return not (name in self.held or name in self._shift.plant.scrapped or board.set_aside or board.missing_parts)

    def _able_stations(self, board):
        cell, product = self._shift.problem, board.assembly.product
        if product.skills:
            cell = cell.with_skills({worker: person.skills for worker, person in self._shift.crew.present.items()})
        stations = [self.moved_to[board.name]] if board.name in self.moved_to else cell.station_by_id
        return [station for station in stations if cell.can_build(product, station)]

    def _open_stations(self, board):
        """Its own; or, if it is in no fixture, any that is empty or holds only scrap."""
        shift = self._shift
        taken = {station for station, other in shift.floor.fixtures.items() if other.name not in shift.plant.scrapped}
        own = shift.floor.station_of(board.name)
        stations = [own] if own else [station for station in self._able_stations(board) if station not in taken]
        vacant = {name for name, worker in shift.problem.worker_at.items() if worker.id not in shift.crew.present}
        return [name for name in stations if shift.stations[name].state is StationState.READY and name not in vacant]
