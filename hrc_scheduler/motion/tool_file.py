"""The tool file: an arm's tools, how each works, where it is parked, and the feeders."""

from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field, model_validator

from hrc_scheduler.formats.document import Document
from hrc_scheduler.model.base import Amount, Coordinate, Id, Model, require_unique_ids
from hrc_scheduler.model.cell import Pose, Version
from hrc_scheduler.model.errors import InputError, unknown
from hrc_scheduler.resources import config_path

EXAMPLE_TOOLS = "tools.yaml"
LONGEST_TOOL_M = 1.0

Millimetres = Annotated[Amount, Field(gt=0, le=500)]
Seconds = Annotated[Amount, Field(le=3600)]
Text = Annotated[str, BeforeValidator(lambda value: str(value).lower() if isinstance(value, bool) else value)]


class Call(Model):
    """One request to a device: a service, a gripper action, or a program that was taught on the arm."""

    service: Id | None = None
    type: Id = "std_srvs/srv/Trigger"
    """The service's type."""
    request: dict[Id, Text] = Field(default_factory=dict)
    """Fields of the service's request, as text."""
    gripper: Id | None = None
    """The name of a `control_msgs/GripperCommand` action."""
    position: Coordinate | None = None
    """The gripper's goal, in its joint's own unit."""
    max_effort: Amount = 0
    program: Id | None = None
    timeout_s: Annotated[Seconds, Field(gt=0)] = 30

    @property
    def name(self) -> str:
        return self.service or self.gripper or self.program or ""

    @model_validator(mode="after")
    def _check_kind(self) -> "Call":
        kinds = [key for key in ("service", "gripper", "program") if getattr(self, key)]
        if len(kinds) != 1:
            raise InputError("a call has exactly one of the keys `service`, `gripper` and `program`; give one")
        for key, kind in {
            "type": "service",
            "request": "service",
            "position": "gripper",
            "max_effort": "gripper",
        }.items():
            if key in self.model_fields_set and kind not in kinds:
                raise InputError(f"this belongs to a `{kind}`; remove it", place=(key,))
        if self.gripper and self.position is None:
            raise InputError("a gripper needs a `position` to go to; add it")
        return self


class Work(Model):
    """What a tool does for one step of the process."""

    visits: Literal["pads", "parts", "feeders", "target"] = "target"
    """Each pad; each part, fetched from its feeder; only each part's feeder; or the task's one target."""
    turns_with_part: bool | None = None
    """The tip's x axis follows the part's. By default it does only for `parts` and `feeders`."""
    approach_mm: Millimetres = 10
    """The last stretch to each place, which is straight and slow."""
    approach_speed_mm_s: Millimetres = 50
    dwell_s: Seconds | None = None
    """The time at each place. By default the places share the task's time."""
    start: Call | None = None
    """Switches the tool on, or grips."""
    stop: Call | None = None
    """Switches the tool off, or lets go."""
    hand_over: Call | None = None
    """Does the work in place of the last stretch, and brings the arm back to where it was."""

    @property
    def follows_part(self) -> bool:
        return self.visits in ("parts", "feeders") if self.turns_with_part is None else self.turns_with_part


class Tool(Work):
    """A tool on the arm's flange. The keys of `Work` hold for every step that `steps` does not name."""

    id: Id
    tip: Pose
    """In the flange's frame. The tip's z axis points at the work."""
    radius_mm: Millimetres = 15
    """Of the rod from the flange to the tip that stands for the tool in collision checks."""
    clearance_mm: Millimetres = 40
    """The tip's height over the board between two parts."""
    parked: Pose | None = None
    """Where the flange couples to it, in the frame of the arm's base. Without it, the tool cannot be changed."""
    steps: dict[Id, Work] = Field(default_factory=dict)

    def work_for(self, step: str) -> Work:
        """A step's own keys win over the tool's."""
        own = self.steps.get(step, Work())
        return self.replace(**{key: getattr(own, key) for key in own.model_fields_set})

    @model_validator(mode="after")
    def _check_tip(self) -> "Tool":
        if max(map(abs, self.tip.xyz_m)) > LONGEST_TOOL_M:
            raise InputError(f"the tip is over {LONGEST_TOOL_M:g} m from the flange; write metres", place=("tip",))
        return self


class Changer(Model):
    """The coupling between the flange and a tool. One that latches by itself needs no calls."""

    approach_mm: Millimetres = 40
    approach_speed_mm_s: Millimetres = 50
    lock: Call | None = None
    unlock: Call | None = None


class Feeder(Model):
    """Presents one part after the other at the same place."""

    id: Id
    """A part's `bin`, else its value, else its package."""
    pose: Pose
    """Where the tip grips, in the frame of the arm's base. Its x axis lies along that of the part's package."""


class ToolFile(Model):
    version: Version = 1
    tools: Annotated[tuple[Tool, ...], Field(min_length=1, max_length=100)]
    changer: Changer = Changer()
    feeders: Annotated[tuple[Feeder, ...], Field(max_length=2000)] = ()
    default_feeder: Id | None = None
    """For parts that no feeder is named after."""

    @cached_property
    def tool_by_id(self) -> Mapping[str, Tool]:
        return {tool.id: tool for tool in self.tools}

    @cached_property
    def feeder_by_id(self) -> Mapping[str, Feeder]:
        return {feeder.id: feeder for feeder in self.feeders}

    def feeder_for(self, *names: str) -> Feeder | None:
        """The first of a part's names that a feeder has, else the default."""
        found = (self.feeder_by_id.get(name or "") for name in (*names, self.default_feeder))
        return next(filter(None, found), None)

    @cached_property
    def calls(self) -> tuple[Call, ...]:
        """Every call that a plan may hold."""
        works = [work for tool in self.tools for work in (tool, *tool.steps.values())]
        calls = [call for work in works for call in (work.start, work.stop, work.hand_over)]
        return tuple(filter(None, [*calls, self.changer.lock, self.changer.unlock]))

    @model_validator(mode="after")
    def _check_names(self) -> "ToolFile":
        require_unique_ids("tools", (tool.id for tool in self.tools))
        require_unique_ids("feeders", (feeder.id for feeder in self.feeders))
        if self.default_feeder is not None and self.default_feeder not in self.feeder_by_id:
            raise unknown("feeder", self.default_feeder, self.feeder_by_id, ("default_feeder",))
        return self


def load_tool_file(path: str | Path = "") -> ToolFile:
    """Without a path, the example that ships with the package."""
    return Document.read(Path(path or config_path(EXAMPLE_TOOLS)), ToolFile).validated(ToolFile)
