"""A stand-in for `scipy.optimize.milp`."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import NOTHING, Array, Matrix, matrix, vector
from ._errors import UnsupportedModelError, warn
from ._program import OPTION_NAMES, Program
from ._result import Result
from ._singles import widened

_OPTIONS = {"time_limit": "time_limit", "mip_rel_gap": "gap", "disp": "progress"}
_IGNORED = ("presolve", "node_limit")
#: The gap within which SciPy reports success, unless the caller sets another.
_DEFAULT_GAP = 1e-4
_STATUSES = {
    "optimal": (0, "Optimization terminated successfully."),
    "gap_limit": (0, "Optimization terminated successfully, within the relative gap."),
    "time_limit": (1, "Time limit reached."),
    "work_limit": (1, "Work limit reached."),
    "cancelled": (1, "Interrupted."),
    "finished": (1, "The default effort ended without a proof. Set prove or time_limit to go on."),
    "infeasible": (2, "The problem is infeasible."),
    "unbounded": (3, "The problem is unbounded."),
}


def milp(
    c: ArrayLike,
    *,
    integrality: ArrayLike | None = None,
    bounds: Any = None,
    constraints: Any = None,
    options: Mapping[str, Any] | None = None,
) -> Any:
    """Minimises `c @ x`, with the arguments, result fields and status codes of SciPy's `milp`.

    Every variable is an integer that is not negative, or is fixed. Within a row, all coefficients
    have one sign. Besides SciPy's options, `options` may hold those of `kcs.Options`, and
    `digits`, `denoise` and `tolerance` as for `kcs.Model`. Float noise is forgiven by default.

    Where SciPy would run on until it has a proof, a solve without a `time_limit` ends by itself.
    It is a success if the gap is then within `mip_rel_gap`, by default 1e-4. Otherwise the status
    is 1, and `x` is the best that it found. `options={"prove": True}` runs on until the proof.

    Raises:
        ValueError: For bad input, naming the row or column.
        UnsupportedModelError: For a continuous or negative variable, or a row of mixed signs.

    >>> import kcs
    >>> result = kcs.milp([-7, -5], integrality=1, bounds=(0, 2), constraints=([6, 5], 0, 10))
    >>> result.status, result.fun, result.x
    (0, -10.0, array([0., 2.]))
    """
    costs = vector(np.atleast_1d(_dense(c, "the costs")), "the costs")
    if len(costs) == 0:
        raise ValueError("the costs must hold at least one number")
    integer = _spread(0 if integrality is None else integrality, "the integralities", len(costs))
    for column in np.flatnonzero((integer != 0) & (integer != 1)):
        # SciPy's 2 and 3 are semi-continuous and semi-integer.
        raise (UnsupportedModelError if integer[column] in (2, 3) else ValueError)(
            f"variable x[{column}] has the integrality {integer[column]}, but only 1 is supported"
        )
    lower, upper = (_spread(side, "the bounds", len(costs)) for side in _sides(bounds))
    blocks = [_block(constraint, len(costs)) for constraint in _listed(constraints)]
    settings = _options(options)
    rows = _stack(blocks, len(costs), settings.get("denoise", True))
    enough = _DEFAULT_GAP if settings.get("gap") is None else settings["gap"]
    if (settings.get("gap") or 0) > 0:
        # Our gap is a share of the larger of the value and the bound, and SciPy's of the value.
        settings["gap"] = 1 / (1 + 1 / enough)
    result = Program(costs, *rows, lower, upper, integer, True, 0.0, [], []).solve(settings)

    status, message = _ending(result, enough)
    has_bound = status < 2
    return _result_type()(
        message=message,
        success=status == 0,
        status=status,
        fun=result.value,
        x=None if result.x is None else result.x.astype(np.float64),
        mip_node_count=0 if has_bound else None,
        mip_dual_bound=result.bound if has_bound else None,
        mip_gap=None if result.x is None else _gap(result),
    )


def _gap(result: Result) -> float:
    """As SciPy has it: a share of the value."""
    if result.value == result.bound:
        return 0.0
    return abs((result.value - result.bound) / result.value) if result.value else math.inf


def _ending(result: Result, enough: float) -> tuple[int, str]:
    """SciPy's status code, and a message."""
    if result.status == "unknown":
        _, cause = _STATUSES.get(result.stopped_by, _STATUSES["finished"])
        return 1, f"{cause} Nothing feasible was found."
    if result.status in ("finished", "time_limit", "work_limit") and _gap(result) <= enough:
        return _STATUSES["gap_limit"]
    status, message = _STATUSES[result.status]
    return status, f"{message} But {result.hint}." if result.hint else message


def _dense(given: Any, what: str) -> Any:
    if hasattr(given, "tocoo"):
        raise ValueError(f"{what} must be a dense array")
    return given


def _spread(given: Any, what: str, length: int) -> Array:
    given = _dense(given, what)
    return vector(np.ravel(given)[0] if np.size(given) == 1 else given, what, length)


def _sides(bounds: Any) -> tuple[Any, Any]:
    if bounds is None:
        return 0, np.inf
    if hasattr(bounds, "lb"):
        return bounds.lb, bounds.ub
    try:
        lower, upper = bounds
    except (TypeError, ValueError):
        raise ValueError("the bounds must be a Bounds, or a pair of lower and upper") from None
    return lower, upper


def _listed(constraints: Any) -> list[Any]:
    """SciPy takes one constraint or several, and a triple may be either."""
    if constraints is None:
        return []
    if hasattr(constraints, "lb"):
        return [constraints]
    if not isinstance(constraints, Iterable):
        raise ValueError("the constraints must be a LinearConstraint, a triple, or several of them")
    listed = list(constraints)
    if len(listed) == 3 and not any(hasattr(part, "lb") for part in listed):
        try:
            _block(listed, None)
        except ValueError:
            if all(isinstance(part, tuple | list) and len(part) <= 3 for part in listed):
                return listed
            raise
        return [listed]
    return listed


def _block(constraint: Any, width: int | None) -> tuple[Matrix, Array, Array]:
    if hasattr(constraint, "lb"):
        constraint = constraint.A, constraint.lb, constraint.ub
    if not isinstance(constraint, tuple | list) or not 1 <= len(constraint) <= 3:
        raise ValueError("each constraint must be a LinearConstraint, or a triple (A, lb, ub)")
    given, *sides = list(constraint) + [-np.inf, np.inf][len(constraint) - 1 :]
    block = matrix(given, "the coefficients")
    if width not in (None, block.shape[1]):
        raise ValueError(f"a constraint has {block.shape[1]} columns, but there are {width} costs")
    lower, upper = (_spread(side, "the bounds of a constraint", block.shape[0]) for side in sides)
    return block, lower, upper


def _stack(
    blocks: list[tuple[Matrix, Array, Array]], width: int, denoise: bool
) -> tuple[Matrix, Array, Array]:
    if len(blocks) == 1:
        return blocks[0]
    parts: list[list[Array]] = [[NOTHING] for _ in range(5)]
    height = 0
    for block, lower, upper in blocks:
        rows, columns, data = block.entries()
        for part, more in zip(parts, (rows + height, columns, data, lower, upper), strict=True):
            part.append(widened(more, "the constraints", denoise))
        height += block.shape[0]
    rows, columns, data, lower, upper = (np.concatenate(part) for part in parts)
    return Matrix.of_entries((height, width), rows, columns, data), lower, upper


def _options(given: Mapping[str, Any] | None) -> dict[str, Any]:
    options = {}
    for name, value in (given or {}).items():
        if name in _OPTIONS or name in OPTION_NAMES:
            options[_OPTIONS.get(name, name)] = value
        elif name not in _IGNORED:
            warn(f"the option {name!r} is unknown, and ignored", RuntimeWarning)
    return options


class _Fields(dict[str, Any]):
    """What stands in for an `OptimizeResult` where SciPy is absent."""

    def __getattr__(self, name: str) -> Any:
        try:
            return self[name]
        except KeyError:
            raise AttributeError(name) from None


def _result_type() -> Any:
    try:
        from scipy.optimize import OptimizeResult
    except ImportError:
        return _Fields
    return OptimizeResult
