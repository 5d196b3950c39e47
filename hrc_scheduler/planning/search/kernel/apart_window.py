"""On a crowded board each operation keeps apart from a hundred others, but only those near it in the list can delay it.

A sweep therefore looks at the near ones alone. The exact timing that ends each sweep sees them all again.
"""

from hrc_scheduler.planning.search.kernel.jit import inlined, shared
from hrc_scheduler.planning.search.kernel.records import NONE, Search

CROWDED = 12


@inlined
def _keep_only_between(search: Search, operation: int, first: int, stop: int) -> None:
    """Move the `apart` arcs to operations at these positions to the front, and end the operation's ranges there."""
    this, arcs, near = search.operations[operation], search.arcs, 0
    for index in range(this.stop_after, this.stop_after + this.apart_count):
        other = arcs[index].operation
        if first <= search.operations[other].position < stop:
            arcs[index].operation = arcs[this.stop_after + near].operation
            arcs[this.stop_after + near].operation = arcs[this.first_apart_hold + near].operation = other
            near += 1
    this.stop_wait, this.stop_hold = this.stop_after + near, this.first_apart_hold + near


@shared
def focus(search: Search, cursor: int, stride: int) -> None:
    """Prepare the operations that moves can reach while the cursor goes `stride` further."""
    reach = cursor + stride + search.lookahead
    for position in range(cursor, min(reach, search.size)):
        operation = search.order[position]
        while operation != NONE:
            if search.operations[operation].apart_count > CROWDED:
                _keep_only_between(search, operation, cursor - search.lookahead, reach + stride)
            operation = search.operations[operation].next_in_group


@shared
def unfocus(search: Search) -> None:
    for operation in range(search.operation_count):
        this = search.operations[operation]
        if this.apart_count > CROWDED:
            for offset in range(this.apart_count):
                search.arcs[this.first_apart_hold + offset].operation = search.arcs[this.stop_after + offset].operation
            this.stop_wait, this.stop_hold = (
                this.stop_after + this.apart_count,
                this.first_apart_hold + this.apart_count,
            )
