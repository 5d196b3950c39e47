"""What the release offered is still there. record_release.py says where the data comes from."""

import subprocess
import sys

import pytest
from release_surface import PARTS, losses, released

from hrc_scheduler import InputError, NoScheduleError, Violation, load_problem


@pytest.mark.parametrize("part", PARTS)
def test_nothing_released_is_gone_or_changed(part):
    assert losses(released(f"{part}.json"), PARTS[part]()) == []


def test_errors_and_violations_keep_their_attributes(tmp_path):
    violation = Violation("once", "why")
    assert (violation.rule, violation.message, NoScheduleError("why", True).proved) == ("once", "why", True)
    with pytest.raises(InputError, match=r"absent\.yaml"):
        load_problem(tmp_path / "absent.yaml")


def test_the_interfaces_can_be_built_beforehand():
    command = [sys.executable, "-m", "hrc_scheduler.ros.interfaces"]
    assert subprocess.run(command, check=False).returncode == 0


@pytest.mark.parametrize(
    ("old", "new", "count"),
    [
        ({"a": [{"b": 1}]}, {"a": [{"b": 1.0, "c": 2}], "d": 3}, 0),
        ({"a": {"b": None}}, {"a": {}}, 1),
        ({"a": {}}, {"a": None}, 1),
        ([1, 2], [2, 1], 2),
        ([1], [1, 2], 1),
        (True, 1, 1),
    ],
)
def test_the_comparison_allows_new_keys_and_nothing_else(old, new, count):
    assert len(losses(old, new)) == count
