"""The paper's matheuristic (section 5.3): one board for each station, solved exactly and cut off at the first end."""

from collections import Counter
from random import Random

from hrc_scheduler.planning import exact
from hrc_scheduler.planning.budget import Deadline
from hrc_scheduler.planning.heuristic.board_by_board import plan_by_priority
from hrc_scheduler.planning.heuristic.board_order import waiting_boards
from hrc_scheduler.planning.instance import Instance, OpenBoard, Plan
from hrc_scheduler.planning.rolling import Roll


def plan_by_windows(instance: Instance, order: str, rng: Random, deadline: Deadline, known: Plan) -> Plan | None:
    """`known` is a valid plan, which shows a station that can take each board."""
    roll = Roll(instance)
    coming = waiting_boards(instance, order, rng, lambda: roll.window)
    left = sum(not board.begun for board in instance.boards.values())
    board = next(coming, None)
    while not deadline.stopped:
        while board and (station := _free_station(roll, board, known)):
            roll.window.append(board.id)
            roll.stations[board.id] = station
            board, left = next(coming, None), left - 1
        window, planned = roll.open({name: roll.stations[name] for name in roll.window})
        plan = plan_by_priority(window, "given", rng, deadline.grace(), planned)
        if deadline.left and window.operations:
            seed = rng.getrandbits(31)
            plan = exact.optimise(window, deadline.share(1 / (left + 1)), seed, plan, sum_of_ends=True).plan or plan
        if plan is None:
            break
        roll.adopt(window, plan)
        if board is None:
            return roll.plan()
        roll.cut_off(int(min(roll.ends[name] for name in roll.window)))
    return None


def _free_station(roll: Roll, board: OpenBoard, known: Plan) -> str | None:
    """A station that holds no board of the window, and whose buffer is sure to be large enough."""
    taken, stations = {roll.stations[name] for name in roll.window}, roll.problem.station_by_id
    proven = stations[known.stations[board.id]].buffer
    needed = board.fullest if proven is None else min(board.fullest, proven)
    roomy = [name for name in board.stations if (buffer := stations[name].buffer) is None or buffer >= needed]
    workers = roll.problem.worker_at
    boards_of = Counter(workers[name].id for name in taken if name in workers)

    def rank(station: str) -> tuple[int, int]:
        """No worker gets a second board while another could have a first."""
        return boards_of[workers[station].id] if station in workers else 0, roll.instance.station_free[station]

    return min((name for name in roomy if name not in taken), key=rank, default=None)
