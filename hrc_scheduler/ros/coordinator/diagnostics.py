"""The statuses on `/diagnostics`."""

from diagnostic_msgs.msg import DiagnosticStatus, KeyValue

from hrc_scheduler.execution.controller import Controller
from hrc_scheduler.execution.replanning.client import PlannerClient
from hrc_scheduler.execution.state.observed_cell import ObservedCell
from hrc_scheduler.msg import AgentStatus

OK, WARN, ERROR = DiagnosticStatus.OK, DiagnosticStatus.WARN, DiagnosticStatus.ERROR

_AGENT_LEVELS = {AgentStatus.AWAY: WARN, AgentStatus.IN_DOUBT: ERROR}


def status(name: str, level: bytes, message: str, **values: object) -> DiagnosticStatus:
    pairs = [KeyValue(key=key, value=str(value)) for key, value in values.items()]
    return DiagnosticStatus(name=name, level=level, message=message, values=pairs)


def planner_status(planner: PlannerClient, observed: ObservedCell) -> DiagnosticStatus:
    if not planner.ready.is_set():
        level, message = (ERROR, f"restarting: {planner.last_death}") if planner.last_death else (OK, "warming up")
    elif planner.method_in_use != planner.method:
        level, message = ERROR, f"{planner.method.name} cannot be used: {planner.last_death}"
    elif observed.planning.unplannable:
        level, message = WARN, f"no valid plan for {', '.join(observed.planning.unplannable)}"
    else:
        level, message = OK, "solving" if observed.planning.solving else "idle"
    return status(
        "planner",
        level,
        message,
        method=planner.method_in_use.name,
        pid=planner.process.pid if planner.process else "",
        restarts=planner.restarts,
        revision=observed.counters.revision,
        last_solve_s=round(planner.last_solve_s, 3),
        objective=observed.planning.agenda.plan.objective,
        lower_bound=observed.planning.agenda.plan.lower_bound,
    )


def journal_status(controller: Controller) -> DiagnosticStatus:
    if controller.failure:
        level, message = ERROR, str(controller.failure)
    elif controller.journal.warning:
        level, message = WARN, "an older copy was restored before this start"
    else:
        level, message = OK, "in order"
    dispatches = controller.dispatcher.observed.counters.dispatches
    return status("journal", level, message, path=controller.journal.path, dispatches=dispatches)


def agent_status(agent: AgentStatus, observed: ObservedCell) -> DiagnosticStatus:
    """In time off it is in order to be away, or to have left a task open. A cobot's task in doubt never is."""
    is_robot_in_doubt = agent.state == AgentStatus.IN_DOUBT and observed.is_robot(agent.agent_id)
    level = OK if observed.calendar.time_off and not is_robot_in_doubt else _AGENT_LEVELS.get(agent.state, OK)
    message = agent.reason or f"{agent.task.task_id} on {agent.task.board_id}"
    return status(f"agent {agent.agent_id}", level, message, dispatch_id=agent.dispatch_id)
