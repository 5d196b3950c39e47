"""All that surrounds trajectory_cobot at a bench: a driver, the tools' devices, and a client that sends goals."""

import re
import signal
import time
from bisect import bisect
from functools import partial
from itertools import count

import numpy as np
import rclpy
import yaml
from deployment import PATIENCE_S
from geometry_msgs.msg import Point, Pose, Quaternion
from motion.arms import Chain
from rcl_interfaces.srv import SetParameters
from rclpy.action import ActionClient, ActionServer
from rclpy.executors import SingleThreadedExecutor
from rclpy.parameter import Parameter
from real_driver import RealDriver, with_mock_hardware
from sensor_msgs.msg import JointState
from stand_in_driver import StandInDriver
from std_msgs.msg import Bool, String
from std_srvs.srv import SetBool, Trigger

from hrc_scheduler.action import ExecuteTask
from hrc_scheduler.motion.arm_file import arm_file_path, load_arm_file
from hrc_scheduler.motion.urdf import find_urdf, read_urdf
from hrc_scheduler.msg import PartTarget, StationStatus
from hrc_scheduler.resources import config_path
from hrc_scheduler.ros.bringup.topology import NodeSpec
from hrc_scheduler.ros.interfaces.loading import CONTROL_MSGS, UR_DASHBOARD_MSGS, ensure_driver_package
from hrc_scheduler.ros.qos import LATCHED
from hrc_scheduler.ros.running import seconds_of

BASE_M, CORNER_M, TIP_M = (0.0, 0.0, 0.8), (0.6, -0.04, 0.8), 0.15
CELL = {
    "stations": [{"id": "ws1", "pose": {"xyz_m": CORNER_M, "rpy_deg": [0, 0, 90]}}],
    "agents": [
        {"id": "w1", "kind": "human", "station": "ws1"},
        {"id": "cobot", "kind": "robot", "pose": {"xyz_m": BASE_M}},
    ],
}
PADS_MM = [(20, 20), (22.54, 20)]
PROTECTIVE_STOP = 3


def on_board(x_mm, y_mm):
    """The station is turned by 90 degrees."""
    return np.add(CORNER_M, (-y_mm / 1000, x_mm / 1000, 0))


def quick_tools():
    """The example's, with short dwells, and with steps that the iron hands over or lingers at."""
    tools = yaml.safe_load(config_path("tools.yaml").read_text())
    for tool in tools["tools"]:
        tool["dwell_s"] = 0.02
        tool["steps"] = {
            "linger": {"dwell_s": 600},
            "service": {"hand_over": {"service": "insert_part"}},
            "taught": {"hand_over": {"program": "insert.urp"}},
        }
    return tools


class Bench:
    def __init__(self, site, cleanup, is_real):
        self.site, self._numbers = site, count()
        context = rclpy.Context()
        context.init(args=[])
        cleanup.callback(context.try_shutdown)
        self.node = node = rclpy.create_node("bench", context=context)
        cleanup.callback(node.destroy_node)
        self._executor = SingleThreadedExecutor(context=context)
        self._executor.add_node(node)

        ur5e = load_arm_file(arm_file_path("ur5e"))
        description = read_urdf(find_urdf(ur5e.urdf), ur5e.flange, ur5e.xacro_arguments)
        home = dict(zip(description.joint_names, np.radians(ur5e.home_deg).tolist(), strict=True))
        self.arm, self._names = Chain(description.xml, "tool0"), description.joint_names
        urdf = with_mock_hardware(description.xml, home)
        node.create_publisher(String, "robot_description", LATCHED).publish(String(data=urdf))
        self.driver = RealDriver(self, home) if is_real else StandInDriver(node, home)

        self.states, self.calls, self.placed, self.failing, self.on_call = [], [], [], set(), {}
        node.create_subscription(JointState, "joint_states", self._on_joint_state, 1000)
        node.create_subscription(StationStatus, "cobot/placed_parts", lambda m: self.placed.extend(m.fitted_parts), 10)
        self._serve_devices()
        self._client = ActionClient(node, ExecuteTask, "cobot/execute_task")
        self._parameters = node.create_client(SetParameters, "trajectory_cobot/set_parameters")
        self.cobot = None

    def launch_cobot(self, is_up, **changes):
        parameters = {
            "cell_file": str(self.site.write("cell.json", CELL)),
            "tool_file": str(self.site.write("tools.yaml", quick_tools())),
            "mounted_tool": "iron",
            "speed_scale": 1,
            "program_running_topic": "robot_program_running",
            "safety_mode_topic": "safety_mode",
            "control_program": "external_control.urp",
            "joint_states_timeout_s": 1.5,
            "progress_timeout_s": 1.5,
        }
        spec = NodeSpec("trajectory_cobot", "trajectory_cobot", parameters | changes)
        follows_a_kill = self.cobot is not None and self.cobot.process.returncode == -signal.SIGKILL
        self.cobot = self.site.start_node(spec)
        if follows_a_kill and not self._comes_within(PATIENCE_S / 3, is_up):
            # Fast DDS may match the successor of a killed process, and yet deliver nothing to it.
            self.cobot.process.terminate()
            self.cobot = self.site.start_node(spec)
        self.until(is_up)

    def start_cobot(self, **changes):
        self.launch_cobot(self._has_started, **changes)
        assert "Ready." in self.cobot.output, self.cobot.output
        # DDS loses requests to a process that it has only just found. This one can be repeated without harm.
        self.until(lambda: self._comes_within(1, self._client.send_goal_async(ExecuteTask.Goal()).done))
        self.until(lambda: "'' of ''" in self.cobot.output)

    def reset(self):
        self.driver.reset()
        self.set_safety_mode(1)
        self.set_program_running(True)
        self.until(lambda: self.states)
        del self.states[:-1], self.calls[:], self.placed[:]
        self.failing, self.on_call = set(), {}

    def until(self, condition):
        deadline = time.monotonic() + PATIENCE_S
        while not (result := condition()):
            assert time.monotonic() < deadline, self.cobot and self.cobot.output[-2000:]
            self._executor.spin_once(timeout_sec=0.02)
        return result

    def call(self, client, **fields):
        self.until(client.service_is_ready)
        answer = client.call_async(client.srv_type.Request(**fields))
        self.until(answer.done)
        return answer.result()

    def set(self, **values):
        parameters = [Parameter(name, value=value).to_parameter_msg() for name, value in values.items()]
        return self.call(self._parameters, parameters=parameters).results[0]

    def send(self, tool="iron", step="solder", pads_mm=PADS_MM, frame="cell"):
        down = Quaternion(x=1.0, w=0.0)
        pads = [Pose(position=Point(x=x, y=y, z=z), orientation=down) for x, y, z in (on_board(*p) for p in pads_mm)]
        part = PartTarget(reference="R1", has_pose=True, pose=pads[0], pads=pads)
        goal = ExecuteTask.Goal(dispatch_id=f"d{next(self._numbers)}", station_id="ws1", tool=tool, step=step)
        goal.target.header.frame_id, goal.target.pose, goal.parts = frame, pads[0], [part]
        sent = self._client.send_goal_async(goal)
        self.until(sent.done)
        assert sent.result().accepted
        return sent.result(), sent.result().get_result_async()

    def ending(self, goal):
        self.until(goal[1].done)
        answer = goal[1].result()
        return answer.status, answer.result.error_code, answer.result.error_msg

    def send_and_set_off(self):
        """Returns the goal in the middle of its first move."""
        self.driver.pace, start = 1, self.tip
        goal = self.send()
        self.until(lambda: np.linalg.norm(self.tip - start) > 0.005)
        return goal

    def send_and_linger(self):
        """Returns the goal while the iron is on, on the first pad."""
        goal = self.send(step="linger")
        self.until(lambda: self.calls)
        return goal

    def is_still(self):
        """Over the next 30 joint states."""
        first = len(self.states)
        self.until(lambda: len(self.states) > first + 30)
        return np.ptp(self.angles()[first:], axis=0).max() < 1e-9

    @property
    def tip(self):
        return self.tip_at(self.states[-1][1])

    def tip_at(self, angles):
        return BASE_M + (self.arm.flange_pose(angles) @ (0, 0, TIP_M, 1))[:3]

    def tips(self, first=0):
        return np.array([self.tip_at(angles) for _, angles in self.states[first:]])

    def tips_when(self, call):
        """Where the tip was at each call of that name."""
        times_s = [time_s for time_s, _ in self.states]
        latest = [bisect(times_s, called_at) - 1 for name, called_at in self.calls if name == call]
        return np.array([self.tip_at(self.states[index][1]) for index in latest])

    def angles(self):
        return np.array([angles for _, angles in self.states])

    def names_called(self):
        return [name for name, _ in self.calls]

    def _has_started(self):
        return re.search("Ready|ERROR", self.cobot.output) or self.cobot.process.poll() is not None

    def _comes_within(self, seconds, condition):
        give_up_at = time.monotonic() + seconds
        self.until(lambda: condition() or time.monotonic() > give_up_at)
        return condition()

    def _on_joint_state(self, state):
        angles = [state.position[state.name.index(name)] for name in self._names]
        self.states.append((seconds_of(state.header.stamp), angles))

    def _serve_devices(self):
        ensure_driver_package(CONTROL_MSGS)
        ensure_driver_package(UR_DASHBOARD_MSGS)
        from control_msgs.action import GripperCommand
        from ur_dashboard_msgs.msg import SafetyMode
        from ur_dashboard_msgs.srv import IsProgramRunning, Load

        node = self.node
        safety = node.create_publisher(SafetyMode, "safety_mode", LATCHED)
        running = node.create_publisher(Bool, "robot_program_running", LATCHED)
        self.set_safety_mode = lambda mode: safety.publish(SafetyMode(mode=mode))
        self.set_program_running = lambda value: running.publish(Bool(data=value))
        for name in ("iron/feed_solder", "tool_changer/lock"):
            node.create_service(SetBool, name, partial(self._on_request, name))
        for name in ("cutter/cut", "insert_part", "dashboard_client/play", "dashboard_client/stop"):
            node.create_service(Trigger, name, partial(self._on_request, name))
        for kind, name in ((Load, "load_program"), (IsProgramRunning, "program_running")):
            node.create_service(kind, f"dashboard_client/{name}", partial(self._on_request, name))

        def grip(handle):
            self.calls.append((f"gripper {handle.request.command.position}", self.driver.now_s))
            handle.succeed()
            return GripperCommand.Result(reached_goal=True)

        ActionServer(node, GripperCommand, "gripper_controller/gripper_cmd", grip)

    def _on_request(self, service, request, response):
        """A call is noted as its service and its values, with the time on the driver's clock."""
        name = " ".join([service, *(str(getattr(request, key)) for key in request.get_fields_and_field_types())])
        self.calls.append((name, self.driver.now_s))
        response.success = name not in self.failing
        self.on_call.get(name, lambda _: None)(response)
        return response
