"""The coordinator, with conversions that raise for as long as a file of their name lies in $FAULTS."""

import os
from pathlib import Path

from hrc_scheduler.ros.coordinator import from_msgs, live_cell, node, publishers


def make_breakable(module, name):
    function = getattr(module, name)

    def breakable(*arguments, **keywords):
        if Path(os.environ["FAULTS"], name).exists():
            raise OverflowError(f"{name} is broken")
        return function(*arguments, **keywords)

    setattr(module, name, breakable)


make_breakable(from_msgs, "board_heard")
make_breakable(from_msgs, "board_commanded")
make_breakable(live_cell, "goal_message")
make_breakable(publishers, "instruction_message")
make_breakable(publishers, "cell_state_message")
node.main()
