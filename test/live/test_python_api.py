"""The documented API, with no ROS."""

import re
import subprocess
import sys
from pathlib import Path

import hrc_scheduler

ROOT = Path(__file__).parents[2]
PAGE = (ROOT / "docs" / "api.md").read_text()


def test_the_example_runs_where_rclpy_cannot_be_imported():
    example = re.search(r"```python\n(.*?)```", PAGE, re.DOTALL)[1]
    script = f"import sys; sys.modules['rclpy'] = None\n{example}\nassert run.status == 'executed'"
    result = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr


def test_every_public_name_exists_and_is_documented():
    for name in hrc_scheduler.__all__:
        assert getattr(hrc_scheduler, name).__name__ == name
        assert f"`{name}" in PAGE
