"""The simulated plant: orders a problem's boards, plays the operator, records the run, and ends when they are built."""

import sys
import time
from dataclasses import replace

from rclpy.node import Node

from hrc_scheduler.formats import load_problem, require_writable, write_document
from hrc_scheduler.msg import AgentStatus, BoardState, BoardStatus, CellState, ScheduledTask
from hrc_scheduler.ros.qos import EVENTS, LATCHED
from hrc_scheduler.ros.running import now_s, parameter, run_node, seconds_of, stamp_of, steady_timer
from hrc_scheduler.ros.sim import work_log
from hrc_scheduler.ros.sim.fault_parameters import FaultParameters
from hrc_scheduler.ros.sim.requests import Requester
from hrc_scheduler.simulation.log import Attempt, executed
from hrc_scheduler.simulation.plant import Plant, Sight

LOOK_S = 0.1
ORDER_AGAIN_S = 1.0
# A cell_state older than this comes from a coordinator that has died since.
STALE_S = 1.0
# After the last board, the agents' last log entries may still be on their way.
LOG_GRACE_S = 0.5


class SimOrders(Node):
    """Parameters: `problem_file`, `output`, `speed`, and `manual`, a worker whom a person plays."""

    def __init__(self) -> None:
        super().__init__("sim_orders")
        self._problem = load_problem(parameter(self, "problem_file", ""))
        self._output, self._manual = parameter(self, "output", ""), parameter(self, "manual", "")
        self._speed = parameter(self, "speed", 1.0)
        if self._output:
            require_writable(self._output)
        self._attempts: dict[str, Attempt] = {}
        self._plant = Plant(self._problem, FaultParameters(self).injector("plant"), self._attempts)
        self._requester = Requester(self, self._plant)
        self._state: CellState | None = None
        self._origins: tuple[float, float] | None = None
        """The order's time 0 on our clock, and in the coordinator's cell time."""
        self._heard_at = self._ordered_at = self._busy_at = 0.0
        self._boards = self.create_publisher(BoardState, "board_state", EVENTS)
        self.create_subscription(CellState, "cell_state", self._on_state, LATCHED)
        work_log.follow_work_log(self, self._keep)
        steady_timer(self, LOOK_S, self._look)

    def _keep(self, attempt: Attempt) -> None:
        if self._origins is not None:
            self._attempts[attempt.dispatch] = _shifted(attempt, self._origins[0], self._speed)

    def _on_state(self, state: CellState) -> None:
        self._state, self._heard_at = state, time.monotonic()
        if self._origins is None and self._is_ready(state):
            self._origins = (seconds_of(state.header.stamp) or 0.0, state.now_s)
        if state.agents:
            self._plant.observe(_sight(state), now_s(self))
        for entry in state.work:
            # A person keeps no log, so their times are the ones that the coordinator saw.
            if self._origins and entry.agent_id == self._manual and entry.state == ScheduledTask.DONE:
                self._attempts[entry.dispatch_id] = _shifted(work_log.attempt_of(entry), self._origins[1], 1.0)

    def _is_ready(self, state: CellState) -> bool:
        """Everybody is there, so that the first plan counts on them all."""
        everybody_logs = self.count_publishers(work_log.TOPIC) >= len(self._problem.agents) - bool(self._manual)
        present = state.agents and all(agent.state != AgentStatus.AWAY for agent in state.agents)
        return bool(everybody_logs and present and not state.halted)

    def _look(self) -> None:
        state, now = self._state, time.monotonic()
        if state is None or self._origins is None or not state.agents or now > self._heard_at + STALE_S:
            return
        sight = _sight(state)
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
        orders = self._plant.orders(sight, origin + LOOK_S / 10, self._speed)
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
        reworked_at = {key: (at - self._origins[0]) * self._speed for key, at in self._plant.reworked_at.items()}
        schedule, violations = executed(self._problem, self._attempts.values(), reworked_at, self._plant.scrapped)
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


def _sight(state: CellState) -> Sight:
    ended = {
        board.board_id: board.state == BoardStatus.SCRAPPED
        for board in state.boards
        if board.state in (BoardStatus.DONE, BoardStatus.SCRAPPED)
    }
    open_boards = {board.board_id: board.done_tasks for board in state.boards if board.board_id not in ended}
    return Sight(open_boards, ended, [question.dispatch_id for question in state.questions])


def main() -> None:
    run_node(SimOrders)


if __name__ == "__main__":
    main()
