import contextlib
import os
from unittest.mock import patch

import pytest
from deployment import Site, site  # noqa: F401

from hrc_scheduler.ros.bringup.processes import private_domain
from hrc_scheduler.ros.interfaces import ensure_ros


@contextlib.contextmanager
def open_bench(folder, is_real):
    ensure_ros()
    from cobot_bench import Bench

    with contextlib.ExitStack() as cleanup:
        cleanup.enter_context(patch.dict(os.environ))
        cleanup.enter_context(private_domain())
        bench = Bench(Site(folder, cleanup), cleanup, is_real)
        bench.reset()
        bench.start_cobot()
        yield bench


@pytest.fixture(scope="module")
def _stand_in(tmp_path_factory):
    with open_bench(tmp_path_factory.mktemp("stand_in"), is_real=False) as bench:
        yield bench


@pytest.fixture(scope="module")
def _ros2_control(tmp_path_factory):
    if not os.environ.get("HRC_ROS2_CONTROL"):
        pytest.skip("ros2_control has no wheel; set HRC_ROS2_CONTROL to the prefix of a ROS installation that has it")
    with open_bench(tmp_path_factory.mktemp("ros2_control"), is_real=True) as bench:
        yield bench


@pytest.fixture
def bench(_stand_in):
    """The tests of a file share one node, so each also shows that the one before has left it fit for work."""
    _stand_in.reset()
    return _stand_in


@pytest.fixture(params=["_stand_in", "_ros2_control"], ids=["stand_in", "ros2_control"])
def any_bench(request):
    bench = request.getfixturevalue(request.param)
    bench.reset()
    return bench
