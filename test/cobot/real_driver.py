"""The real ros2_control with its mock hardware, from the ROS installation that HRC_ROS2_CONTROL names."""

import os
import sys
import time
from pathlib import Path
from xml.etree import ElementTree

from std_srvs.srv import SetBool

CONTROLLERS = {
    "joint_state_broadcaster": "joint_state_broadcaster/JointStateBroadcaster",
    "joint_trajectory_controller": "joint_trajectory_controller/JointTrajectoryController",
}


def with_mock_hardware(urdf, home):
    robot = ElementTree.fromstring(urdf)
    robot[:] = [element for element in robot if element.tag != "ros2_control"]
    joints = "".join(
        f'<joint name="{name}"><command_interface name="position"/><state_interface name="velocity"/>'
        f'<state_interface name="position"><param name="initial_value">{angle}</param></state_interface></joint>'
        for name, angle in home.items()
    )
    hardware = "<hardware><plugin>mock_components/GenericSystem</plugin></hardware>"
    robot.append(ElementTree.fromstring(f'<ros2_control name="arm" type="system">{hardware}{joints}</ros2_control>'))
    return ElementTree.tostring(robot, encoding="unicode")


class RealDriver:
    pace = 1
    """Setting it has no effect."""

    def __init__(self, bench, home):
        prefix, site = Path(os.environ["HRC_ROS2_CONTROL"]), bench.site
        manager = {"update_rate": 100} | {name: {"type": kind} for name, kind in CONTROLLERS.items()}
        controller = {"joints": list(home), "command_interfaces": ["position"], "state_interfaces": ["position"]}
        sections = {"controller_manager": manager, "joint_trajectory_controller": controller}
        parameters = site.write("control.yaml", {name: {"ros__parameters": own} for name, own in sections.items()})
        # The installation may be of another distribution than ours, with a Python of its own.
        python = prefix / "bin/python" if (prefix / "bin/python").exists() else sys.executable
        libraries = os.pathsep.join(map(str, [prefix / "lib", *prefix.glob("lib/python*/site-packages/*.libs")]))
        there = ["env", f"AMENT_PREFIX_PATH={prefix}", f"LD_LIBRARY_PATH={libraries}"]
        node = prefix / "lib/controller_manager/ros2_control_node"
        site.start("ros2_control", [*there, node, "--ros-args", "--params-file", parameters])
        site.start("switch", [*there, python, Path(__file__).with_name("switch_controllers.py"), *CONTROLLERS])
        self._bench, self._switch = bench, bench.node.create_client(SetBool, "set_controller_active")
        self._is_active = False

    @property
    def now_s(self):
        return time.time()

    def reset(self):
        if not self._is_active:
            self.set_active(True)

    def set_active(self, active):
        assert self._bench.call(self._switch, data=active).success
        self._is_active = active
