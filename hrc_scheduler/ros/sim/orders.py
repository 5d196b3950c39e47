"""The simulated plant: orders a problem's boards, plays the operator, records the run, and ends when they are built."""

import sys
import time
from dataclasses import replace

from rclpy.node import Node

from hrc_scheduler.formats import load_problem, require_writable, write_document
from hrc_scheduler.msg import AgentStatus, BoardState, CellState, ScheduledTask
from hrc_scheduler.ros.qos import EVENTS, LATCHED
from hrc_scheduler.ros.running import now_s, parameter, run_node, seconds_of, stamp_of, steady_timer
from hrc_scheduler.ros.sim import work_log
from hrc_scheduler.ros.sim.fault_parameters import FaultParameters
from hrc_scheduler.ros.sim.people import People
from hrc_scheduler.ros.sim.requests import Requester
from hrc_scheduler.ros.sim.sight import sight_of
from hrc_scheduler.simulation.plant import Plant
from hrc_scheduler.simulation.record import broken_rules, executed
from hrc_scheduler.simulation.sight import Sight
from hrc_scheduler.simulation.truth.entries import Attempt, Entry, RepeatAsked
from hrc_scheduler.simulation.truth.shop_floor import ShopFloor

LOOK_S = 0.1
ORDER_AGAIN_S = 1.0
# A cell_state older than this comes from a coordinator that has died since.
STALE_S = 1.0
# After the last board, the agents' last log entries may still be on their way.
LOG_GRACE_S = 0.5
# How long a goal or an instruction may be on its way, on a busy machine.
REACTION_S = 2.0


class SimOrders(Node):
    """Parameters: `problem_file`, `output`, `speed`, and `manual`, a worker whom a person plays."""

    def __init__(self) -> None:
        super().__init__("sim_orders")
        self._problem = load_problem(parameter(self, "problem_file", ""))
        self._output, self._manual = parameter(self, "output", ""), parameter(self, "manual", "")
        self._speed = parameter(self, "speed", 1.0)
        if self._output:
            require_writable(self._output)
        self._entries: list[Entry] = []
        injector = FaultParameters(self).injector("plant")
        self._plant = Plant(self._problem, injector, ShopFloor(self._problem), self._entries.append)
        self._requester = Requester(self, self._plant)
        self._people = People(self, self._problem)
        self._state: CellState | None = None
        self._origins: tuple[float, float] | None = None
        """The order's time 0 on our clock, and in the coordinator's cell time."""
        self._heard_at = self._ordered_at = self._busy_at = 0.0
        self._boards = self.create_publisher(BoardState, "board_state", EVENTS)
        self.create_subscription(CellState, "cell_state", self._on_state, LATCHED)
        work_log.follow_work_log(self, self._plant.log)
        steady_timer(self, LOOK_S, self._look)

    def _on_state(self, state: CellState) -> None:
        before = self._state if time.monotonic() < self._heard_at + STALE_S else None
        self._state, self._heard_at = state, time.monotonic()
        if self._origins is None:
            self._people.sign_in(state)
        if self._origins is None and self._is_ready(state):
            self._origins = (seconds_of(state.header.stamp) or 0.0, state.now_s)
        if self._origins is None or not state.agents:
            return
        self._plant.observe(sight_of(state), now_s(self))
        if before is not None:
            self._note_reworks(before, state)
        for entry in state.work:
            is_persons = entry.agent_id == self._manual and entry.state == ScheduledTask.DONE
            if is_persons and entry.dispatch_id not in self._plant.floor.attempts:
                self._log_for_person(entry, state)

    def _note_reworks(self, before: CellState, state: CellState) -> None:
        """A person at the supervisor's page may ask for rework too. It shows as tasks that are no longer done."""
        earlier, boards = sight_of(before), self._plant.floor.boards
        for name, board in sight_of(state).open_boards.items():
            if name in boards and name in earlier.ended_boards:
                were_done = set(boards[name].assembly.product.task_by_id)
            else:
                were_done = set(earlier.open_boards[name].done_tasks if name in earlier.open_boards else ())
            for task in were_done.difference(board.done_tasks):
                self._plant.log(RepeatAsked(self._ros_time(before.now_s), name, task))

    def _log_for_person(self, entry: ScheduledTask, state: CellState) -> None:
        """A person keeps no log, so their times are the ones that the coordinator saw."""
        if (board := self._plant.floor.boards.get(entry.board_id)) is None:
            return
        product = board.assembly.product
        team = (
            other.agent_id
            for other in reversed(state.work)
            if other.board_id == entry.board_id and other.task_id in product.partners[entry.task_id]
        )
        place = (entry.dispatch_id, entry.board_id, entry.task_id, entry.agent_id, entry.station_id)
        partner = next((agent for agent in team if agent != entry.agent_id), "")
        begun = Attempt(
            *place, self._ros_time(entry.start_s), parts=product.task_by_id[entry.task_id].parts, partner=partner
        )
        self._plant.log(begun)
        self._plant.log(replace(begun, end=self._ros_time(entry.end_s), done=True))

    def _ros_time(self, cell_time: float) -> float:
        assert self._origins is not None
        return self._origins[0] + (cell_time - self._origins[1]) / self._speed

    def _is_ready(self, state: CellState) -> bool:
        """Everybody is there, so that the first plan counts on them all."""
        everybody_logs = self.count_publishers(work_log.TOPIC) >= len(self._problem.agents) - bool(self._manual)
        expected = [agent for agent in state.agents if agent.agent_id not in self._people.vacant]
        present = expected and all(agent.state != AgentStatus.AWAY for agent in expected)
        return bool(everybody_logs and present and not state.halted)

    def _look(self) -> None:
        state, now = self._state, time.monotonic()
        if state is None or self._origins is None or not state.agents or now > self._heard_at + STALE_S:
            return
        sight = sight_of(state)
        if not state.halted:
            self._order(sight, state)
            self._plant.supervise(sight, now_s(self))
        self._requester.poll(bool(state.halted))
        if state.halted or not self._plant.is_finished(sight):
            self._busy_at = now
        elif self._heard_at > self._busy_at + LOG_GRACE_S:
            self._finish()

    def _order(self, sight: Sight, state: CellState) -> None:
        assert self._origins is not None
        # Counted from the coordinator's own clock, which a fault may have set back.
        origin = (seconds_of(state.header.stamp) or 0.0) - (state.now_s - self._origins[1]) / self._speed
        orders = self._plant.order_desk.orders(sight, origin + LOOK_S / 10, self._speed)
        if orders and time.monotonic() > self._ordered_at + ORDER_AGAIN_S:
            self._ordered_at = time.monotonic()
            for order in orders:
                times = {"release": stamp_of(order.news.release), "due": stamp_of(order.news.due)}
                message = BoardState(
                    board_id=order.board, product_id=order.news.product, state=BoardState.ACTIVE, **times
                )
                self._boards.publish(message)

    def _finish(self) -> None:
        assert self._origins is not None
        # The agents' entries may have come in any order, so the verdict is from a floor that takes them by time.
        floor, scrapped = ShopFloor(self._problem, REACTION_S), self._plant.scrapped
        for entry in sorted(self._entries, key=lambda entry: entry.at):
            floor.note(entry)
        attempts = [_shifted(attempt, self._origins[0], self._speed) for attempt in floor.attempts.values()]
        schedule = executed(self._problem, attempts, scrapped)
        violations = broken_rules(self._problem, schedule, floor, scrapped)
        if not self._manual:
            violations = [*floor.violations, *floor.unfinished(scrapped), *violations]
        if self._output:
            write_document(self._output, schedule.to_data())
        for violation in violations:
            self.get_logger().error(f"The run broke a rule: {violation}")
        self.get_logger().info(
            f"The order is finished: {len(schedule.stations)} boards, makespan {schedule.makespan:.1f}."
        )
        sys.exit(1 if violations else 0)


def _shifted(attempt: Attempt, origin: float, speed: float) -> Attempt:
    end = None if attempt.end is None else (attempt.end - origin) * speed
    return replace(attempt, start=(attempt.start - origin) * speed, end=end)


def main() -> None:
    run_node(SimOrders)


if __name__ == "__main__":
    main()
