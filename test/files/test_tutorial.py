"""Runs the commands of docs/tutorial.md as they stand there."""

import os
import re
import subprocess
import sys
from pathlib import Path

from hrc_scheduler.formats import load_problem, load_schedule

ROOT = Path(__file__).parents[2]


def test_the_tutorial_leads_from_a_board_to_a_live_cell(tmp_path):
    page = (ROOT / "docs" / "tutorial.md").read_text()
    script = "\n".join(re.findall(r"```sh\n(.*?)```", page, re.DOTALL))
    (tmp_path / "docs").symlink_to(ROOT / "docs")
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    environment = os.environ | {"PATH": path, "XDG_STATE_HOME": str(tmp_path), "ROS_HOME": str(tmp_path)}
    result = subprocess.run(["bash", "-e", "-c", script], cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr
    for shown in re.findall(r"```text\n(.*?)```", page, re.DOTALL):
        assert shown in result.stdout
    problem, run = load_problem(tmp_path / "cell.yaml"), load_schedule(tmp_path / "run.json")
    assert run.status == "executed" and {task.agent for task in run.tasks} == set(problem.agent_by_id)
