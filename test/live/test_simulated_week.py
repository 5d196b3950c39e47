"""A quick version of benchmarks/week.py, with few boards and long tasks."""

import pytest
from simulated_week import week

from hrc_scheduler.execution.dispatch import preconditions
from hrc_scheduler.execution.dispatch.max_lag_chains import MaxLagChains


@pytest.fixture
def spring(tmp_path):
    return lambda: week("spring", unit_s=900, boards=28, seed=0, journal=tmp_path / "journal")


def test_a_week_with_a_change_of_the_clocks_ends_every_board_and_breaks_no_rule(spring):
    run = spring()
    run.run_and_audit()
    assert all(run.counts[name] for name in ("left open", "max_lags kept", "cures through time off"))
    assert "has the skill coating" in " ".join(alert.text for alert in run.alerts)


@pytest.mark.parametrize(
    ("patch", "finding"),
    [
        ((preconditions, "why_not_working", lambda observed: None), "hours"),
        ((MaxLagChains, "earliest_start", lambda self, task, now: now), "max_lag"),
    ],
    ids=["work goes out in time off", "a max_lag is begun regardless"],
)
def test_the_audit_notices_when(spring, monkeypatch, patch, finding):
    monkeypatch.setattr(*patch)
    with pytest.raises(AssertionError, match=f"^{finding}: "):
        spring().run_and_audit()
