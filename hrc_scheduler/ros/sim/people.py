"""Signs people in for a demo of a cell that names some. They stay until it ends."""

import time

from rclpy.node import Node

from hrc_scheduler.model.cell import Cell
from hrc_scheduler.msg import CellState
from hrc_scheduler.srv import CommandCrew

ASK_AGAIN_S = 1.0


class People:
    def __init__(self, node: Node, cell: Cell) -> None:
        most_skilled_first = sorted(cell.people, key=lambda person: -len(person.skills))
        self._team = {worker.id: person.id for worker, person in zip(cell.workers, most_skilled_first, strict=False)}
        self.vacant = {worker.id for worker in cell.workers if cell.people and worker.id not in self._team}
        """The workers for whom there is nobody."""
        self._client = node.create_client(CommandCrew, "command_crew")
        self._ask_at = 0.0

    def sign_in(self, state: CellState) -> None:
        """Call it until all are there."""
        if time.monotonic() < self._ask_at or not self._client.service_is_ready():
            return
        self._ask_at = time.monotonic() + ASK_AGAIN_S
        for agent in state.agents:
            if (person := self._team.get(agent.agent_id)) and not agent.person_id:
                command = CommandCrew.Request.SIGN_IN
                self._client.call_async(
                    CommandCrew.Request(command=command, worker_id=agent.agent_id, person_id=person)
                )
