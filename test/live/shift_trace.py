"""Prints a shift as it happens, to find out why it fails."""

from hrc_scheduler.execution import events
from hrc_scheduler.execution.commands import Instruction, SendGoal
from hrc_scheduler.simulation.truth.entries import Attempt

ROUTINE = (events.Tick, events.StationHeard, events.RobotSeen, events.GoalProgressed, events.GoalAccepted)


def trace(shift):
    coordinator, hear, note, audit_send = shift.coordinator, shift.coordinator.hear, shift.floor.note, shift._send
    alerts, screens = set(), {}

    def say(*words):
        print(f"{shift.virtual_clock.now:9.2f}", *words, flush=True)

    def traced_hear(event):
        if isinstance(event, events.PlanFound):
            say("plan   ", *(f"{e.board}/{'+'.join(e.tasks)}:{'+'.join(e.agents)}" for e in event.plan.entries[:8]))
        elif not isinstance(event, ROUTINE) and getattr(event, "answer", None) is not events.Answer.STARTED:
            say("event  ", str(event)[:150], "" if coordinator.is_listening else "(unheard)")
        taken = hear(event)
        if taken is False:
            say("refused")
        for alert in coordinator.observed.alerts:
            if (alert.at, alert.text) not in alerts:
                alerts.add((alert.at, alert.text))
                say("alert  ", alert.text)
        return taken

    def traced_send(command):
        if isinstance(command, Instruction):
            place = f"{command.station} {command.board}/{command.task} {command.face} {' '.join(command.parts)}"
            text = f"{command.dispatch} {place} | {command.reason} | {command.warning}"
            if screens.get(command.worker) != text:
                screens[command.worker] = text
                say("screen ", command.worker, text)
        elif isinstance(command, SendGoal):
            say("goal   ", command.robot, command.dispatch, command.station, f"{command.board}/{command.task}")
        else:
            say("command", command)
        audit_send(command)

    def traced_note(entry):
        if isinstance(entry, Attempt):
            ending = "is only tapped" if entry.mistaken else "is done" if entry.done else "is not done"
            say("truth  ", entry, *entry.parts, "begins" if entry.end is None else ending)
        else:
            say("truth  ", str(entry)[:100])
        note(entry)

    coordinator.hear, coordinator._send, shift.floor.note = traced_hear, traced_send, traced_note
    for product in shift.problem.products:
        print(product.id, *(f"\n  {task.model_dump_json(exclude_defaults=True)}" for task in product.tasks))
    print(*shift.problem.agents, *shift.problem.boards, f"latency {shift.scenario.latency_s}", sep="\n")
