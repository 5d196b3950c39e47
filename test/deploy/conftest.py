from deployment import site  # noqa: F401
