"""Makes the calls of a tool file: to services, to gripper actions, and to programs that were taught on a UR arm."""

from collections.abc import Generator, Iterable
from importlib import import_module
from typing import Any

from action_msgs.msg import GoalStatus
from pydantic import TypeAdapter, ValidationError
from rclpy.exceptions import InvalidServiceNameException
from rclpy.node import Node
from rclpy.validate_topic_name import validate_topic_name

from hrc_scheduler.model.errors import InputError, quoted, unknown
from hrc_scheduler.motion.tool_file import Call
from hrc_scheduler.ros.cobot.action_client import GoalClient
from hrc_scheduler.ros.cobot.parameters import CobotParameters
from hrc_scheduler.ros.cobot.routines import FaultError, Routine, Stopwatch, until
from hrc_scheduler.ros.interfaces.loading import CONTROL_MSGS, UR_DASHBOARD_MSGS, ensure_driver_package

ASK_DASHBOARD_EVERY_S = 0.1


class Devices:
    def __init__(self, node: Node, parameters: CobotParameters, stopwatch: Stopwatch) -> None:
        self._node, self._parameters, self._stopwatch = node, parameters, stopwatch
        self._clients: dict[tuple[str | None, str], Any] = {}
        self._grippers: dict[str, GoalClient] = {}

    def connect(self, calls: Iterable[Call]) -> None:
        """Raises InputError for a call that could never be made."""
        for call in calls:
            try:
                self._connect(call)
            except InputError as error:
                raise InputError(error.message, place=f"the tool file's call to {quoted(call.name)}") from None

    def why_offline(self, call: Call) -> str:
        if call.program:
            return self.why_offline(self._dashboard("play"))
        if call.gripper:
            gripper = self._grippers[call.gripper]
            return "" if gripper.is_online else f"nobody serves the gripper action {gripper.name}"
        client = self._clients[call.service, call.type]
        name = self._node.resolve_service_name(call.name)
        return "" if client.service_is_ready() else f"nobody serves {name} with the type {call.type}"

    def make(self, call: Call) -> Routine:
        """Ends when the device says that it is done."""
        routine = self._play(call.name) if call.program else self._grip(call) if call.gripper else self._call(call)
        return self._stopwatch.limit(routine, call.timeout_s, lambda: f"{call.name} took over {call.timeout_s:g} s")

    def program_stop(self) -> Call:
        return self._dashboard("stop")

    def take_control_back(self) -> Routine:
        """Playing a taught program has ended the one through which the driver moves the arm."""
        yield from self.make(self._program_load(self._parameters.control_program))
        yield from self.make(self._dashboard("play"))

    def _connect(self, call: Call) -> None:
        if call.program:
            if not (self._parameters.control_program and self._parameters.program_running_topic):
                raise InputError("a taught program needs the parameters control_program and program_running_topic")
            ensure_driver_package(UR_DASHBOARD_MSGS)
            for part in (self._program_load(call.program), self._dashboard("play"), self.program_stop()):
                self._connect(part)
            self._connect(self._program_query())
            return
        try:
            validate_topic_name(call.name, is_service=True)
        except InvalidServiceNameException as error:
            raise InputError(f"that is no ROS name ({str(error).splitlines()[0]}); correct it") from None
        if call.gripper and call.gripper not in self._grippers:
            self._grippers[call.gripper] = GoalClient(self._node, _gripper_action(), call.gripper)
        elif call.service:
            _request_of(call)
            if (key := (call.service, call.type)) not in self._clients:
                self._clients[key] = self._node.create_client(_service_type(call), call.service)

    def _call(self, call: Call) -> Routine:
        yield from self._ask(call)

    def _ask(self, call: Call) -> Generator[None, None, Any]:
        client = self._clients[call.service, call.type]
        answer = client.call_async(_request_of(call))
        try:
            yield from until(answer.done)
        finally:
            if not answer.done():
                client.remove_pending_request(answer)
        response = answer.result()
        if not getattr(response, "success", True):
            detail = getattr(response, "message", "") or getattr(response, "answer", "")
            raise FaultError(f"{call.name} failed{f' ({detail})' if detail else ''}")
        return response

    def _grip(self, call: Call) -> Routine:
        gripper, goal = self._grippers[call.name], _gripper_action().Goal()
        goal.command.position, goal.command.max_effort = float(call.position or 0), float(call.max_effort)
        yield from gripper.run(goal)
        if gripper.status != GoalStatus.STATUS_SUCCEEDED:
            has_stalled = gripper.result is not None and gripper.result.stalled
            advice = "; if it only closed on a part, set its allow_stalling" if has_stalled else ""
            raise FaultError(f"the gripper {gripper.name} did not reach {call.position:g}{advice}")

    def _play(self, program: str) -> Routine:
        yield from self._call(self._program_load(program))
        yield from self._call(self._dashboard("play"))
        for awaited in (True, False):
            while (yield from self._ask(self._program_query())).program_running != awaited:
                yield from self._stopwatch.sleep(ASK_DASHBOARD_EVERY_S)

    def _program_load(self, program: str) -> Call:
        return self._dashboard("load_program", type="ur_dashboard_msgs/srv/Load", request={"filename": program})

    def _program_query(self) -> Call:
        return self._dashboard("program_running", type="ur_dashboard_msgs/srv/IsProgramRunning")

    def _dashboard(self, service: str, **details: Any) -> Call:
        return Call(service=f"{self._parameters.dashboard}/{service}", **details)


def _gripper_action() -> Any:
    ensure_driver_package(CONTROL_MSGS)
    return import_module("control_msgs.action").GripperCommand


def _service_type(call: Call) -> Any:
    package, name = call.type.partition("/")[0], call.type.rpartition("/")[2]
    if package == UR_DASHBOARD_MSGS.name:
        ensure_driver_package(UR_DASHBOARD_MSGS)
    try:
        service = getattr(import_module(f"{package}.srv"), name)
    except (ImportError, AttributeError, TypeError):
        service = None
    if not hasattr(service, "Request"):
        raise InputError(f"there is no service type {quoted(call.type)}; correct it, or install and source its package")
    return service


def _request_of(call: Call) -> Any:
    request = _service_type(call).Request()
    fields = request.get_fields_and_field_types()
    for name, text in call.request.items():
        if name not in fields:
            raise unknown("field", name, fields)
        kind = type(getattr(request, name))
        if kind not in (bool, int, float, str):
            raise InputError(f"{name} is a {fields[name]}; only numbers, texts and true or false can be set")
        try:
            setattr(request, name, TypeAdapter(kind).validate_python(text))
        except (ValidationError, AssertionError):
            raise InputError(f"{quoted(text)} does not fit {name}, which is a {fields[name]}; correct it") from None
    return request
