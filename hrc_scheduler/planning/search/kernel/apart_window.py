"""On a crowded board each job keeps apart from a hundred others, but only those near it in the list can delay it.

A sweep therefore looks at the near ones alone. The exact timing that ends each sweep sees them all again.
"""

from hrc_scheduler.planning.search.kernel.jit import inlined, shared
from hrc_scheduler.planning.search.kernel.records import NONE, Search

CROWDED = 12


@inlined
def _keep_only_between(search: Search, job: int, first: int, stop: int) -> None:
    """Move the `apart` arcs to jobs at these positions to the front, and end the job's ranges there."""
    this, arcs, near = search.jobs[job], search.arcs, 0
    for index in range(this.stop_after, this.stop_after + this.apart_count):
        other = arcs[index].job
        if first <= search.jobs[other].position < stop:
            arcs[index].job = arcs[this.stop_after + near].job
            arcs[this.stop_after + near].job = arcs[this.first_apart_hold + near].job = other
            near += 1
    this.stop_wait, this.stop_hold = this.stop_after + near, this.first_apart_hold + near


@shared
def focus(search: Search, cursor: int, stride: int) -> None:
    """Prepare the jobs that moves can reach while the cursor goes `stride` further."""
    reach = cursor + stride + search.lookahead
    for position in range(cursor, min(reach, search.size)):
        job = search.order[position]
        while job != NONE:
            if search.jobs[job].apart_count > CROWDED:
                _keep_only_between(search, job, cursor - search.lookahead, reach + stride)
            job = search.jobs[job].next_in_group


@shared
def unfocus(search: Search) -> None:
    for job in range(search.job_count):
        this = search.jobs[job]
        if this.apart_count > CROWDED:
            for offset in range(this.apart_count):
                search.arcs[this.first_apart_hold + offset].job = search.arcs[this.stop_after + offset].job
            this.stop_wait, this.stop_hold = (
                this.stop_after + this.apart_count,
                this.first_apart_hold + this.apart_count,
            )
