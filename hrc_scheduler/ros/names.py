"""The names of the topics and actions that belong to one agent, and of the folder that belongs to one cell."""

import os
import re
from collections.abc import Iterable
from pathlib import Path

from hrc_scheduler.model.errors import InputError

MAX_TOKEN_LENGTH = 150


def ros_token(agent_id: str) -> str:
    """An id as part of a ROS name: `w1` stays, `Zoë` becomes `Zo_u00eb`, and `7` becomes `id_7`."""
    token = re.sub(r"[^A-Za-z0-9_]", lambda match: f"_u{ord(match[0]):04x}", agent_id)
    return token if token[:1].isalpha() else f"id_{token.removeprefix('_')}"


def require_distinct_tokens(agent_ids: Iterable[str]) -> None:
    owners: dict[str, str] = {}
    for index, agent_id in enumerate(agent_ids):
        token, place = ros_token(agent_id), ("agents", index, "id")
        if len(token) > MAX_TOKEN_LENGTH:
            raise InputError(f"{agent_id!r} is too long for a ROS name; shorten it", place=place)
        if owners.setdefault(token, agent_id) != agent_id:
            raise InputError(f"{agent_id!r} and {owners[token]!r} are both {token!r} in ROS; rename one", place=place)


def instruction_topic(worker_id: str) -> str:
    return f"hmi/{ros_token(worker_id)}/instruction"


def report_topic(worker_id: str) -> str:
    return f"hmi/{ros_token(worker_id)}/report"


def execute_action(robot_id: str) -> str:
    return f"{ros_token(robot_id)}/execute_task"


def placed_parts_topic(robot_id: str) -> str:
    return f"{ros_token(robot_id)}/placed_parts"


def state_folder(namespace: str) -> Path:
    """Where the nodes of one cell keep their files by default."""
    home = Path(os.environ.get("ROS_HOME") or Path.home() / ".ros")
    return home / "hrc_scheduler" / namespace.strip("/")
