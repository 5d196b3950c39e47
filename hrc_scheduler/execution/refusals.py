"""Why an event is refused, where a program would act on it. Any other `InputError` is a request that makes no sense."""

from hrc_scheduler.model.errors import InputError


class NotFoundError(InputError):
    """There is no such board or question."""


class UnknownProductError(InputError):
    """The product has not been loaded."""


class ConflictError(InputError):
    """It does not fit the present state, or an id or a serial number is taken."""


class FullError(InputError):
    """Too many boards are open."""


class UnavailableError(InputError):
    """The coordinator cannot take it now, as after an error of its own."""
