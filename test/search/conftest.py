from planning.conftest import kernel, no_plan_is_dropped  # noqa: F401
