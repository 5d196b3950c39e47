"""An agent whom another's task holds up for longer than planned does a later task of its own meanwhile.

On a crowded board each agent's order is woven closely into the others', and an uneven pace would have them all wait.
"""

import math
from collections.abc import Iterator
from itertools import islice

from hrc_scheduler.execution.dispatch.wait_reasons import Wait, WaitCause
from hrc_scheduler.execution.state.observed_cell import ObservedCell
from hrc_scheduler.execution.state.plan import PlanEntry

LOOKAHEAD = 40
# In time units. A wait that is this much longer than planned is only the time that messages take.
GRACE = 0.5


def works_ahead_from(observed: ObservedCell, agent: str, head: PlanEntry, wait: Wait) -> float:
    """When the agent stops waiting for its next entry. Never, where other work might make it miss a `max_lag`."""
    last_releases = observed.counters.last_releases.get(agent)
    if wait.cause not in (WaitCause.DISTANCE, WaitCause.PREDECESSOR) or not last_releases:
        return math.inf
    boards = filter(None, map(observed.board_at, observed.cell.station_by_id))
    if any(board.product.max_lag_links for board in boards):
        return math.inf
    free_since = last_releases[-1].since * observed.unit_s
    planned_wait_s = observed.planning.agenda.wait_before(agent, head.board, head.task_of(agent))
    # A worker has been told what comes next, and that is not changed for a short wait.
    patience_s = 0.0 if observed.is_robot(agent) else observed.settings.change_threshold_s
    return observed.working_time.after(free_since, planned_wait_s + max(patience_s, GRACE * observed.unit_s))


def later_entries(observed: ObservedCell, agent: str) -> Iterator[PlanEntry]:
    """Those that need nobody else, on boards that lie at their stations."""
    for entry in islice(observed.entries_of(agent), 1, LOOKAHEAD):
        if entry.agents == [agent] and observed.fixtures.board_at(entry.station) == entry.board:
            yield entry
