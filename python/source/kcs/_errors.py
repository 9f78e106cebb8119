"""Our own exceptions and warnings."""

import inspect
import warnings


class UnsupportedModelError(ValueError):
    """The model is sound, but of a kind that kcs does not solve. Another solver may take it."""


class NoiseWarning(UserWarning):
    """A number looks like a simpler one with the noise of float arithmetic, and is taken exactly.

    It also tells of a PuLP problem that is infeasible only by a hair.
    """


def warn(message: str, category: type[Warning] = UserWarning) -> None:
    """Warns at the first line that is outside this package."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)
