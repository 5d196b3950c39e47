"""A simulated worker, who reads one screen and reports on it."""

from rclpy.node import Node

from hrc_scheduler.execution.commands import Instruction, TaskRef
from hrc_scheduler.execution.events import PartReported, WorkerPicked, WorkerUndid
from hrc_scheduler.model.wording import Phrase
from hrc_scheduler.msg import TaskReport, WorkerInstruction
from hrc_scheduler.ros.coordinator.from_msgs import ANSWERS, code_of
from hrc_scheduler.ros.names import instruction_topic, report_topic
from hrc_scheduler.ros.qos import EVENTS
from hrc_scheduler.ros.running import Alarm, now_s, parameter, run_node
from hrc_scheduler.ros.sim.fault_parameters import FaultParameters
from hrc_scheduler.ros.sim.sight import KINDS
from hrc_scheduler.ros.sim.work_log import SCREENS, report_delay_s, start_time, work_logger
from hrc_scheduler.simulation.worker import Report, Worker

REPEAT_S = 0.5
# The alarm runs on real time, and a simulator's clock may run faster.
LONGEST_SLEEP_S = 0.1


class SimWorker(Node):
    """Parameters: `worker_id`, `speed`, and `noise`, the coefficient of variation of the durations."""

    def __init__(self) -> None:
        super().__init__("sim_worker")
        name, fault_parameters = parameter(self, "worker_id", "w1"), FaultParameters(self)
        self._speed, self._report_delay_s = parameter(self, "speed", 1.0), report_delay_s(self)
        self._worker = Worker(
            fault_parameters.injector(name),
            parameter(self, "noise", 0.0),
            fault_parameters.seed,
            REPEAT_S,
            work_logger(self),
        )
        self._reports = self.create_publisher(TaskReport, report_topic(name), EVENTS)
        self._alarm = Alarm(self, lambda: self._report(self._worker.poll(now_s(self) - self._report_delay_s)))
        self.create_subscription(WorkerInstruction, instruction_topic(name), self._on_instruction, SCREENS)

    def _on_instruction(self, message: WorkerInstruction) -> None:
        screen = Instruction(
            worker=message.worker_id,
            station=message.station_id,
            dispatch=message.dispatch_id,
            board=message.board_id,
            task=message.task_id,
            duration_s=message.duration_s / self._speed,
            other_tasks=tuple(TaskRef(other.board_id, other.task_id, other.text) for other in message.other_tasks),
            partner=message.partner_id,
            done_tasks=tuple(message.done_tasks),
            kind=KINDS[message.kind],
            face=message.face,
            parts=tuple(message.parts),
            undo_dispatch=message.undo_dispatch_id,
            warning_phrase=Phrase(message.warning_phrase.key),
        )
        self._report(self._worker.see(screen, start_time(self, message.header.stamp, bool(message.partner_id))))

    def _report(self, reports: list[Report]) -> None:
        for report in reports:
            message = TaskReport(dispatch_id=report.dispatch)
            message.header.stamp = self.get_clock().now().to_msg()
            if isinstance(report, WorkerPicked):
                message.event, message.board_id, message.task_id = TaskReport.PICKED, report.board, report.task
            elif isinstance(report, WorkerUndid):
                message.event = TaskReport.UNDO
            elif isinstance(report, PartReported):
                message.event, message.part = (
                    TaskReport.PART_BAD if report.bad else TaskReport.PART_MISSING,
                    report.part,
                )
            else:
                message.event = code_of(report.answer, ANSWERS)
            self._reports.publish(message)
        self._alarm.set(min(LONGEST_SLEEP_S, self._worker.wake_at + self._report_delay_s - now_s(self)))


def main() -> None:
    run_node(SimWorker)


if __name__ == "__main__":
    main()
