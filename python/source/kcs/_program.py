"""A general integer program, which is what SciPy, PuLP and Pyomo hand over."""

import ast
import dataclasses
import math
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple, cast

import numpy as np

from . import _native, _singles
from ._arrays import NOTHING, Array, Matrix
from ._options import Options, run
from ._precision import Precision, warn_of_noise
from ._result import Result

#: The options that the stand-ins for other solvers take.
OPTION_NAMES = Options.__optional_keys__ | set(Precision._fields)
#: Those that are true or false, and other solvers' words for that.
SWITCHES = {"prove", "progress", "denoise"}
_TRUTHS = {"on": True, "yes": True, "off": False, "no": False}

#: What other solvers call some of them, in lower case.
_SYNONYMS = {
    **dict.fromkeys(("timelimit", "sec", "seconds", "tmlim"), "time_limit"),
    **dict.fromkeys(("mipgap", "mip_rel_gap", "ratio", "ratiogap"), "gap"),
    **dict.fromkeys(("randomseed", "random_seed"), "seed"),
}


def our_name(option: str) -> str:
    """What we call an option of another solver's, if we have it."""
    name = _SYNONYMS.get(option.lower(), option.lower())
    return name if name in OPTION_NAMES else option


def option_value(name: str, text: str) -> Any:
    """The number or the truth value that an option's text spells. Only others' may be any text."""
    word = text.strip().lower()
    if our_name(name) in SWITCHES and word in _TRUTHS:
        return _TRUTHS[word]
    try:
        return ast.literal_eval(word.capitalize())
    except (ValueError, SyntaxError):
        if our_name(name) in OPTION_NAMES:
            wanted = "true or false" if our_name(name) in SWITCHES else "a number"
            raise ValueError(f"the option {name!r} must be {wanted}, not {text!r}") from None
        return text


class Program(NamedTuple):
    """Optimise `costs @ x + constant`, with `matrix @ x` and `x` within their bounds."""

    costs: Array
    matrix: Matrix
    row_lower: Array
    row_upper: Array
    lower: Array
    upper: Array
    integer: Array
    minimize: bool
    constant: float
    variable_names: list[str]
    row_names: list[str]
    row_constants: Array = NOTHING
    precision: Precision = Precision()

    def solve(self, given: Mapping[str, Any], warm: Iterable[float | None] | None = None) -> Result:
        """Besides the usual ones, the status may be `unbounded`. The prices are not the rows'.

        Args:
            given: `Options`, and the fields of `Precision`. Noise is forgiven by default.
            warm: Values to start from, if they are feasible with the lower bound for each `None`.
        """
        precision, options = Precision.split(given)
        model, is_unbounded = _native.reduce(self._with(precision))
        worst = math.inf if self.minimize else -math.inf
        if model is None:
            return Result(bound=worst, status="infeasible", prices=NOTHING, seconds=0.0)
        if precision.is_exact and (noise := model.noise()):
            warn_of_noise(noise)
        if warm is not None:
            options["start"] = self._feasible_start(model, warm)
        result = run(model, None, cast(Options, options), precision)
        if is_unbounded and result.status != "infeasible":
            status = "unknown" if result.x is None else "unbounded"
            return dataclasses.replace(result, x=None, value=None, bound=-worst, status=status)
        return result

    def _with(self, precision: Precision) -> "Program":
        rows = self.matrix, self.row_lower, self.row_upper, self.row_constants
        if precision.denoise:
            rows = _singles.denoised(*rows, self.upper)
        matrix, lower, upper, constants = rows
        return self._replace(
            matrix=matrix,
            row_lower=lower,
            row_upper=upper,
            row_constants=constants,
            precision=precision,
        )

    def _feasible_start(self, model: _native.Model, x: Iterable[float | None]) -> Array | None:
        start = np.array(
            [low if v is None else v for v, low in zip(x, self.lower, strict=True)], float
        )
        try:
            return None if model.violations(start) else start
        except ValueError:
            return None


class Draft:
    """Gathers a program one variable and one row at a time. `None` is no bound."""

    def __init__(self) -> None:
        self._variables: list[tuple[float, float, bool]] = []
        self._rows: list[tuple[float, float, float]] = []
        self._entries: tuple[list[int], list[int], list[float]] = ([], [], [])
        self._names: tuple[list[str], list[str]] = ([], [])

    def variable(self, name: str, lower: float | None, upper: float | None, integer: bool) -> int:
        """Adds a variable, and returns its index."""
        self._names[0].append(name)
        self._variables.append((*_interval(lower, upper), integer))
        return len(self._variables) - 1

    def row(
        self,
        name: str,
        lower: float | None,
        upper: float | None,
        terms: Iterable[tuple[int, float]],
        constant: float = 0.0,
    ) -> None:
        """Adds a row: a constant, and the index and the coefficient of each of its variables."""
        rows, columns, data = self._entries
        for column, coefficient in terms:
            rows.append(len(self._rows))
            columns.append(column)
            data.append(coefficient)
        self._names[1].append(name)
        self._rows.append((*_interval(lower, upper), constant))

    def finish(
        self, terms: Iterable[tuple[int, float]], constant: float, minimize: bool
    ) -> Program:
        """The program with this objective."""
        given = dict(terms)
        costs = np.zeros(len(self._variables))
        costs[list(given)] = list(given.values())
        lower, upper, integer = np.array(self._variables, float).reshape(-1, 3).T.copy()
        row_lower, row_upper, row_constants = np.array(self._rows, float).reshape(-1, 3).T.copy()
        matrix = Matrix.of_entries((len(self._rows), len(costs)), *self._entries)
        return Program(
            costs,
            matrix,
            row_lower,
            row_upper,
            lower,
            upper,
            integer,
            minimize,
            constant,
            *self._names,
            row_constants,
        )


def _interval(lower: float | None, upper: float | None) -> tuple[float, float]:
    return -math.inf if lower is None else lower, math.inf if upper is None else upper
