"""Which nodes make up a cell, and their parameters. `demo` and the launch files both start what this says."""

import json
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from hrc_scheduler.model.errors import unknown
from hrc_scheduler.model.problem import Problem
from hrc_scheduler.ros.names import require_distinct_tokens, ros_token
from hrc_scheduler.simulation.shift import mean_task_s

# A simulated cell notices silence sooner than a real one, to keep runs short.
SIM_TIMEOUT_S = 3.0
# Without a speed, a mean task takes this long: slow enough to watch.
WATCHABLE_TASK_S = 0.4
BUDGET_LIMITS_S = (0.1, 1.0)


@dataclass(frozen=True)
class NodeSpec:
    executable: str
    name: str
    parameters: dict[str, Any] = field(default_factory=dict)
    """They go on top of the parameter file."""

    def write_parameters(self, file: Path) -> Path:
        """Give this file after the parameter file.

        ROS merges files by section, and of the sections that match a node, the last to appear for the first time wins.
        So ours has a name that matches in any namespace, and that nobody else would use.
        """
        # JSON is YAML, and keeps an id such as 007 as text.
        content = {f"/**/**/{self.name}": {"ros__parameters": self.parameters}}
        file.write_text(json.dumps(content, ensure_ascii=False), "utf-8")
        return file


@dataclass(frozen=True)
class Simulation:
    problem_file: Path
    journal: Path
    speed: float | None = None
    noise: float = 0.0
    seed: int = 0
    faults: str = ""
    manual: str = ""
    """The worker whom a person plays."""
    output: str = ""
    """Where the executed schedule is written."""

    def speed_for(self, problem: Problem) -> float:
        return self.speed or (1.0 if self.manual else max(1.0, mean_task_s(problem) / WATCHABLE_TASK_S))


def cell_nodes(coordinator: dict[str, Any], hmi: dict[str, Any]) -> list[NodeSpec]:
    """What a real cell runs, with these parameters."""
    return [NodeSpec("cell_coordinator", "cell_coordinator", coordinator), NodeSpec("hmi_web", "hmi_web", hmi)]


def cobot_nodes(robots: list[str], parameters: dict[str, Any]) -> list[NodeSpec]:
    """One for each real arm. An only one has the plain name, as in config/params.yaml."""
    specs = [_agent("trajectory_cobot", robot, parameters | {"robot_id": robot}) for robot in dict.fromkeys(robots)]
    return [replace(specs[0], name="trajectory_cobot")] if len(specs) == 1 else specs


def simulated_cell(
    problem: Problem, simulation: Simulation, coordinator: dict[str, Any], hmi: dict[str, Any]
) -> list[NodeSpec]:
    """The same, among simulated agents. `sim_orders` comes last, and ends when the order is finished."""
    require_distinct_tokens(problem.agent_by_id)
    workers = {worker.id: problem.stations_of(worker) for worker in problem.workers}
    if simulation.manual and simulation.manual not in workers:
        raise unknown("worker", simulation.manual, workers, ("manual",))
    speed = float(simulation.speed_for(problem))
    task_s, problem_file = mean_task_s(problem) / speed, str(simulation.problem_file.resolve())
    fault_parameters = {"seed": simulation.seed, "faults": simulation.faults, "task_s": task_s}
    agent = fault_parameters | {"speed": speed}
    cobot = agent | {"worker_ids": list(workers) or [""]}
    manual_stations = list(workers.pop(simulation.manual, [""]))
    stations = [name for name in problem.station_by_id if name not in manual_stations]
    sped_up = {
        "cell_file": problem_file,
        "journal": str(simulation.journal),
        "speed": speed,
        "seed": simulation.seed,
        # A plan that takes many tasks' time would be stale on arrival.
        "time_budget_s": min(max(task_s / 2, BUDGET_LIMITS_S[0]), BUDGET_LIMITS_S[1]),
        "heartbeat_timeout_s": SIM_TIMEOUT_S,
        "cobot_timeout_s": SIM_TIMEOUT_S,
    }
    orders = {"problem_file": problem_file, "output": simulation.output, "manual": simulation.manual}
    return [
        *cell_nodes(sped_up | coordinator, {"page_stations": manual_stations} | hmi),
        *(_agent("sim_worker", name, agent | {"worker_id": name, "noise": simulation.noise}) for name in workers),
        *(_agent("sim_cobot", robot.id, cobot | {"robot_id": robot.id}) for robot in problem.robots),
        *([NodeSpec("sim_station", "sim_station", fault_parameters | {"station_ids": stations})] if stations else []),
        NodeSpec("sim_orders", "sim_orders", agent | orders),
    ]


def _agent(executable: str, agent_id: str, parameters: dict[str, Any]) -> NodeSpec:
    return NodeSpec(executable, f"{executable}_{ros_token(agent_id)}", parameters)
