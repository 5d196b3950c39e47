import logging

import pytest

from hrc_scheduler.planning import warm_up


@pytest.fixture(autouse=True)
def no_plan_is_dropped(caplog):
    """The planners drop a plan or a bound that the checker disproves, which would hide their faults from a test."""
    yield
    warnings = [record for record in caplog.get_records("call") if record.levelno >= logging.WARNING]
    assert [record.getMessage() for record in warnings] == []


@pytest.fixture(scope="session", autouse=True)
def kernel():
    warm_up()
