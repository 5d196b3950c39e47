"""A calendar on the real clock, with the real coordinator and web server."""

import json
import time
from contextlib import ExitStack
from datetime import datetime, timedelta
from urllib.error import HTTPError
from urllib.request import Request, urlopen
from zoneinfo import ZoneInfo

import pytest
from diagnostic_msgs.msg import DiagnosticStatus
from live_probe import Probe
from test_coordinator_node import CELL

from hrc_scheduler.msg import AgentStatus, WorkstationState

ZONE = "Asia/Kathmandu"


def test_a_board_waits_for_the_shift_unless_the_supervisor_orders_overtime(tmp_path):
    start = (datetime.now(ZoneInfo(ZONE)) + timedelta(hours=3)).replace(second=0, microsecond=0)
    shift = {"from": f"{start:%H:%M}", "to": f"{start + timedelta(hours=8):%H:%M}"}
    with ExitStack() as cleanup:
        probe = Probe(tmp_path, cleanup)
        probe.start(CELL | {"calendar": {"time_zone": ZONE, "shifts": [shift]}})
        address = probe.start_pages()
        probe.order("b1")
        probe.until(lambda: probe.screen.reason.endswith(f"{start:%Y-%m-%d at %H:%M}") and probe.screen.next_tasks)
        probe.until(lambda: probe.state.boards[0].expected_end_s > 0)
        probe.station_state = WorkstationState.BREAK
        probe.until(lambda: probe.state.agents[0].state == AgentStatus.AWAY)
        probe.diagnostics.clear()
        probe.until(lambda: probe.diagnosis("agent w1").message)
        assert probe.diagnosis("agent w1").level == DiagnosticStatus.OK
        probe.station_state = WorkstationState.READY
        state = probe.state
        assert state.time_zero_s + state.now_s == pytest.approx(time.time(), abs=60)
        assert state.time_zero_s + state.boards[0].expected_end_s == pytest.approx(start.timestamp() + 180)

        def order_overtime():
            body = json.dumps({"start_s": 0, "end_s": state.now_s + 3600}).encode()
            try:
                urlopen(Request(f"{address}/call/set_overtime", body, {"Content-Type": "application/json"})).close()
            except HTTPError as error:
                assert error.code == 503  # The web server has yet to find the coordinator.

        probe.until(lambda: probe.screen.task_id == "load" and probe.state.overtime, order_overtime)
        assert probe.call("cancel_overtime").success
        probe.do("load")
        assert (probe.screen.reason_phrase.key, probe.goals) == ("wait.off_hours", [])
