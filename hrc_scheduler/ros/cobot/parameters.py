"""The parameters of `trajectory_cobot`. config/params.yaml explains each."""

from pathlib import Path
from typing import Annotated

from pydantic import AfterValidator, BaseModel, ConfigDict, Field
from rclpy.exceptions import InvalidTopicNameException
from rclpy.validate_topic_name import validate_topic_name

from hrc_scheduler.motion.plan import LOW_SPEED
from hrc_scheduler.ros.names import ros_token, state_folder

# These can be set while the node runs. The first two count from the next goal.
LIVE = frozenset({"speed_scale", "dry_run", "mounted_tool"})
NO_TOOL = "none"


def _ros_name(name: str) -> str:
    try:
        validate_topic_name(name)
    except InvalidTopicNameException:
        raise ValueError("it should be a ROS name, such as /arm/joint_states") from None
    return name


_Positive = Annotated[float, Field(gt=0)]
_Name = Annotated[str, AfterValidator(_ros_name)]
_OptionalName = Annotated[str, AfterValidator(lambda name: name and _ros_name(name))]


class CobotParameters(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False, coerce_numbers_to_str=True)

    cell_file: str = ""
    arm: str = ""
    tool_file: str = ""
    urdf_file: str = ""
    robot_description: str = ""
    description_topic: _OptionalName = "robot_description"
    state_file: str = ""

    trajectory_action: _Name = "joint_trajectory_controller/follow_joint_trajectory"
    trajectory_topic: _OptionalName = ""
    joint_states_topic: _Name = "joint_states"
    program_running_topic: _OptionalName = ""
    safety_mode_topic: _OptionalName = ""
    dashboard: _Name = "dashboard_client"
    control_program: str = ""

    speed_scale: Annotated[float, Field(ge=0.01, le=1)] = LOW_SPEED
    dry_run: bool = False
    mounted_tool: str = ""

    tolerance_mm: _Positive = 0.3
    joint_states_timeout_s: _Positive = 1.0
    progress_timeout_s: _Positive = 3.0

    def state_path(self, namespace: str, robot_id: str) -> Path:
        """By default it lies beside the namespace's journal."""
        if self.state_file:
            return Path(self.state_file).expanduser()
        return state_folder(namespace) / f"{ros_token(robot_id)}.json"
