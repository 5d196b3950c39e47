"""A simulated cobot: an action server that takes each task's time."""

from hrc_scheduler.action import ExecuteTask
from hrc_scheduler.execution.events import GoalOutcome
from hrc_scheduler.ros.cobot.server import LOOK_EVERY_S, CobotServer, Ending
from hrc_scheduler.ros.running import run_node
from hrc_scheduler.ros.sim.fault_parameters import FaultParameters
from hrc_scheduler.simulation.cobot import Script, script_for

_ERROR_CODES = {GoalOutcome.DONE: ExecuteTask.Result.NONE, GoalOutcome.NOT_DONE: ExecuteTask.Result.NOT_DONE}


class SimCobot(CobotServer):
    def __init__(self) -> None:
        super().__init__("sim_cobot")
        self._injector = FaultParameters(self).injector(self.robot_id)
        self._script = Script(0)

    def accepts(self, goal: ExecuteTask.Goal) -> bool:
        self._script = script_for(goal.duration_s / self.speed, self._injector)
        self.silent = self._script.outcome is None
        return self._script.outcome is not GoalOutcome.REJECTED

    def work(self, goal: ExecuteTask.Goal, elapsed_s: float) -> float | Ending:
        script = self._script
        if elapsed_s < script.duration_s:
            return elapsed_s / script.duration_s
        code = _ERROR_CODES.get(script.outcome or GoalOutcome.UNKNOWN, ExecuteTask.Result.INTERRUPTED)
        return Ending(code, "a simulated fault" if code else "", script.done)

    def next_look_s(self, elapsed_s: float) -> float:
        return min(5 * LOOK_EVERY_S, self._script.duration_s - elapsed_s)

    def after_goal(self) -> None:
        if self._script.restarts:
            self.restart_server()


def main() -> None:
    run_node(SimCobot)


if __name__ == "__main__":
    main()
