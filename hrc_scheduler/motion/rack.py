"""Changes tools at the places where they are parked."""

import math

import numpy as np

from hrc_scheduler.model.geometry import Transform, as_transform
from hrc_scheduler.motion.moves import Moves
from hrc_scheduler.motion.plan import EquipmentError
from hrc_scheduler.motion.route import Route, above
from hrc_scheduler.motion.tool_file import Tool, ToolFile

RACK_CLEARANCE_M = 0.03


class Rack:
    def __init__(self, moves: Moves, tools: ToolFile) -> None:
        self._moves, self._tools = moves, tools

    def change_to(self, route: Route, wanted: Tool) -> None:
        if (mounted := route.situation.tool) == wanted.id:
            return
        if mounted:
            self._visit(route, self._tools.tool_by_id[mounted], leave_with="")
        self._visit(route, wanted, leave_with=wanted.id)

    def place_of(self, tool: Tool) -> Transform:
        if tool.parked is None:
            raise EquipmentError(f"the tool {tool.id!r} cannot be changed; say in the tool file where it is `parked`")
        return self._moves.arm.base @ as_transform(tool.parked)

    def entry_m(self, tool: Tool) -> float:
        """From this height the whole tool passes over its neighbours."""
        return max(math.hypot(*tool.tip.xyz_m) + RACK_CLEARANCE_M, self._tools.changer.approach_mm / 1000)

    def _visit(self, route: Route, tool: Tool, leave_with: str) -> None:
        changer, place = self._tools.changer, self.place_of(tool)
        entry, approach = above(place, self.entry_m(tool)), above(place, changer.approach_mm / 1000)
        text = f"{'fetch' if leave_with else 'park'} the tool {tool.id!r}"

        def couple() -> None:
            with route.allowing(coupling=tool.id):
                route.straight_to(approach, text)
                route.touched = True
                route.straight_to(place, text, changer.approach_speed_mm_s / 1000)
                route.couple(changer.lock if leave_with else changer.unlock, text, leave_with)
                route.straight_to(approach, text, changer.approach_speed_mm_s / 1000)
                route.touched = False
                route.straight_to(entry, text)

        route.tip = np.eye(4)
        route.visit(entry, self._moves.drawn_in(place[:3, 3]), text, couple)
