"""What `init` gives a cell."""

import pytest
from commands import run_command

from hrc_scheduler import load_problem
from hrc_scheduler.model.cell import Spot


def starter(tmp_path, *options):
    assert run_command("init", "--output", tmp_path / "cell.yaml", *options).status == 0
    return load_problem(tmp_path / "cell.yaml")


def test_workers_change_tools_keep_their_distance_and_mind_due_times(tmp_path):
    cell = starter(tmp_path)
    gripper, iron = Spot("b1", "ws1", "gripper"), Spot("b1", "ws1", "iron")
    assert [cell.changeover(agent, gripper, iron).time for agent in cell.agents] == [4, 4, 15]
    assert (cell.min_distance_mm, cell.objective.tardiness) == (100, 1)


@pytest.mark.parametrize(("fixtures", "stations"), [(1, ["ws2"]), (3, ["ws2a", "ws2b", "ws2c"])])
def test_each_worker_gets_the_fixtures(tmp_path, fixtures, stations):
    cell = starter(tmp_path, "--fixtures", fixtures)
    assert list(cell.stations_of(cell.agent_by_id["w2"])) == stations
    assert (len(cell.stations), cell.walk_time) == (2 * fixtures, 3)


def test_too_many_fixtures_are_refused(tmp_path):
    refused = run_command("init", "--output", tmp_path / "cell.yaml", "--workers", 50, "--fixtures", 5)
    assert (refused.status, "limit of 200 stations" in refused.err) == (2, True)


def test_the_calendar_example_works_once_it_is_uncommented(tmp_path):
    assert starter(tmp_path).calendar is None
    path = tmp_path / "cell.yaml"
    path.write_text(
        path.read_text().replace("# calendar:", "calendar:").replace("\n#   {id", "\n# {id").replace("\n#   ", "\n  ")
    )
    assert len(load_problem(path).calendar.shifts) == 2
