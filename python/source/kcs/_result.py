"""What a solve returns."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ._arrays import Array, Floats

_LIMITED = "within the limits"
_ENDINGS = {
    "finished": "with the default effort; pass prove=True or a time_limit to go on",
    "cancelled": "before the solve was interrupted",
}


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Result:
    """An exactly feasible selection, if one was found, and a proven bound.

    Attributes:
        x: The copies of each item. `None` if the status is `infeasible` or `unknown`.
        value: The value of `x`, or `None`.
        bound: No feasible selection is better than this.
        status: Why the solve ended: `optimal`, `gap_limit`, `time_limit`, `work_limit`,
            `cancelled` or `finished`; and with floors, `infeasible` or `unknown`.
        prices: For each constraint, about what one more unit of it would gain.
        seconds: The time that the solve took.
        conflict: If infeasible, a few constraints that cannot hold together, by index.
        nearest: If there is no `x`, the copies that came nearest. They are not feasible.
        hint: If the model is infeasible only by a hair, a sentence that names the remedy.
        stopped_by: The status, but with `unknown` the limit that ended the solve, or `finished`.
        best_ratio: For a packing program, the least approximation ratio that any rounding scheme
            proves for it, and that this answer was checked to meet.
        structures: For a packing program, those that were recognised, such as `assignment`.

    >>> import kcs
    >>> result = kcs.solve([7, 5, 5], [6, 5, 5], 10)
    >>> result
    Result(status='optimal', value=10, bound=10, gap=0%, chosen=2 of 3)
    >>> result.chosen
    array([1, 2])
    """

    x: Array | None = None
    value: float | None = None
    bound: float
    status: str
    prices: Floats
    seconds: float
    conflict: list[int] = field(default_factory=list)
    nearest: Array | None = None
    hint: str | None = None
    stopped_by: str = "finished"
    best_ratio: float | None = None
    structures: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        if self.status != "unknown":
            object.__setattr__(self, "stopped_by", self.status)

    def __setstate__(self, state: dict[str, Any]) -> None:
        # A pickle of an earlier release lacks the fields that were added since.
        self.__dict__.update({"structures": [], "stopped_by": state["status"], **state})

    @property
    def gap(self) -> float:
        """The distance from the value to the bound, as a share of the larger."""
        return gap(self.value, self.bound)

    @property
    def chosen(self) -> Array:
        """The indices of the chosen items.

        Raises:
            NoSelectionError: If no feasible selection was found.
        """
        if self.x is None:
            raise NoSelectionError(self)
        return np.flatnonzero(self.x)

    def __repr__(self) -> str:
        if self.x is None:
            conflict = f", conflict={self.conflict}" if self.conflict else ""
            hint = f", hint={self.hint!r}" if self.hint else ""
            return f"Result(status={self.status!r}, bound={_show(self.bound)}{conflict}{hint})"
        return (
            f"Result(status={self.status!r}, value={_show(self.value)}, bound={_show(self.bound)}, "
            f"gap={100 * round(self.gap, 9):.3g}%, chosen={len(self.chosen):,} of {len(self.x):,})"
        )


class NoSelectionError(ValueError):
    """No feasible selection was found. `result` says whether there is none, and why."""

    def __init__(self, result: Result, conflict: list[str] | None = None) -> None:
        super().__init__(result, conflict)
        self.result = result
        self._conflict = conflict or result.conflict

    def __str__(self) -> str:
        if self.result.status != "infeasible":
            return (
                f"no feasible selection was found {_ENDINGS.get(self.result.stopped_by, _LIMITED)}"
            )
        cause = f": these cannot hold together: {self._conflict}" if self._conflict else ""
        hint = f"; {self.result.hint}" if self.result.hint else ""
        return f"no selection is feasible{cause}{hint}"


def gap(value: float | None, bound: float) -> float:
    """Infinite where there is no value, or no finite bound."""
    if value is None or not math.isfinite(value - bound):
        return math.inf
    return 0.0 if value == bound else abs(bound - value) / max(abs(bound), abs(value))


def _show(number: float | None) -> str:
    return repr(number).removesuffix(".0")
