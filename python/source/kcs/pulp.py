"""A solver for PuLP 3 and 4: `problem.solve(KCS(timeLimit=1))`.

Once `kcs` is imported, `pulp.getSolver("KCS")` makes one too.
"""

import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import pulp

from ._errors import NoiseWarning, UnsupportedModelError, warn
from ._program import OPTION_NAMES, SWITCHES, Draft, Program, option_value, our_name
from ._result import Result

__all__ = ["KCS"]

#: PuLP 4's reasons for stopping. Any other is `Stopped`.
_REASONS = {
    "optimal": "Optimal",
    "infeasible": "Infeasible",
    "unbounded": "Unbounded",
    "gap_limit": "GapLimit",
    "time_limit": "TimeLimit",
    "work_limit": "TimeLimit",
    "cancelled": "Interrupted",
}
#: PuLP's keywords that we honour, with our names for them.
_KEYWORDS = {
    "timeLimit": "time_limit",
    "gapRel": "gap",
    "msg": "progress",
    "warmStart": "warmStart",
}


class KCS(pulp.LpSolver):  # type: ignore[misc]
    """Solves a PuLP problem in memory.

    Every variable is an integer that is not negative, or is fixed. Within a constraint, all
    coefficients have one sign. Anything else raises a `kcs.UnsupportedModelError` that names it.
    Float noise is forgiven.

    Args:
        mip: Must be true: relaxations are not solved here.
        msg: Whether to show a progress bar.
        timeLimit: Seconds to run for. Without it a solve ends by itself.
        gapRel: Stop once the gap is this small.
        warmStart: Whether to start from the variables' values, if they are feasible.
        options: Further options as PuLP's other solvers take them, such as `["seed 7"]`.
        keywords: Those of `kcs.Options`, such as `threads` and `prove`, and `digits`, `denoise` and
            `tolerance` as for `kcs.Model`. Any other gives a warning.

    Attributes:
        result: The `kcs.Result` of the last solve, with its bound.

    >>> import pulp
    >>> from kcs.pulp import KCS
    >>> problem = pulp.LpProblem("plan", pulp.LpMaximize)
    >>> tents = problem.add_variable("tents", 0, cat="Integer")
    >>> problem += 5 * tents
    >>> problem += 3 * tents <= 10
    >>> _ = problem.solve(KCS(timeLimit=1, msg=False))
    >>> tents.value()
    3.0
    """

    name = "KCS"

    def __init__(
        self,
        mip: bool = True,
        msg: bool = True,
        timeLimit: float | None = None,
        gapRel: float | None = None,
        warmStart: bool = False,
        *,
        options: Iterable[Any] | None = None,
        **keywords: Any,
    ) -> None:
        # Every solve reads them again.
        options = list(options) if isinstance(options, Iterator) else options
        super().__init__(
            mip, msg, options, timeLimit, gapRel=gapRel, warmStart=warmStart, **keywords
        )
        self.result: Result | None = None
        self._ignored: set[str] = set()
        self._options({})

    def available(self) -> bool:
        """It always is."""
        return True

    def copy(self) -> "KCS":
        """A solver with the same options."""
        return KCS(self.mip, self.msg, self.timeLimit, options=self.options, **self.optionsDict)

    def actualSolve(self, lp: Any, **keywords: Any) -> Any:
        """Solves, sets the values, slacks and status, and returns what this PuLP expects."""
        if not self.mip:
            raise UnsupportedModelError(
                "KCS chooses whole copies only, so it cannot run with mip=False"
            )
        began = pulp.apis.core.clocks() if hasattr(self, "buildStats") else None
        # PuLP 4 also lists the variables that nothing uses, which its own solvers leave out.
        variables = getattr(lp, "exported_variables", lp.variables)()
        constraints = _constraints(lp)
        program = _program(lp, variables, constraints)
        options = self._options(keywords)
        warm = [it.varValue for it in variables] if options.pop("warmStart", False) else None
        result = self.result = program.solve(options, warm)
        if result.hint:
            warn(f"{lp.name} has no solution, but {result.hint}", NoiseWarning)

        for index, variable in enumerate(variables):
            variable.varValue = None if result.x is None else float(result.x[index])
        for _name, constraint in constraints if result.x is not None else ():
            surplus = constraint.value()
            constraint.slack = 0.0 - surplus if constraint.sense == pulp.LpConstraintLE else surplus
        if began is not None:
            ending = result.stopped_by if result.status == "unknown" else result.status
            reason = pulp.LpSolveStatus[_REASONS.get(ending, "Stopped")]
            bound = None if result.status in ("infeasible", "unbounded") else result.bound
            return self.buildStats(lp, reason, result.x is not None, start=began, best_bound=bound)
        status, solution_status = _statuses(result)
        lp.assignStatus(status, solution_status)
        return status

    def actualResolve(self, lp: Any, **keywords: Any) -> Any:
        """Solves afresh."""
        return self.actualSolve(lp, **keywords)

    def _options(self, keywords: Mapping[str, Any]) -> dict[str, Any]:
        """Ours and `warmStart`, from all the ways to set them. It warns once of each other one."""
        given = {
            "timeLimit": self.timeLimit,
            "msg": self.msg,
            **dict(_listed(self.options)),
            **self.optionsDict,
            **keywords,
        }
        options = {}
        for name, value in given.items():
            if name in OPTION_NAMES or name in _KEYWORDS:
                options[_KEYWORDS.get(name, name)] = value
            elif value is not None and value is not False and name not in self._ignored:
                self._ignored.add(name)
                warn(f"KCS has no option {name!r}, and ignores it")
        return options


def _listed(options: Any) -> Iterable[tuple[str, Any]]:
    """The names and values in PuLP's `options`: texts such as `sec 10` or `seed=7`, or pairs."""
    if isinstance(options, str):
        options = [options]
    for option in options.items() if isinstance(options, Mapping) else options or ():
        if isinstance(option, str):
            name, *text = re.split(r"[\s=]+", option.strip().lstrip("-"), maxsplit=1)
            value = option_value(name, text[0]) if text else True
            if not text and our_name(name) in OPTION_NAMES - SWITCHES:
                raise ValueError(f"the option {option!r} needs a value, as in '{name} 1'")
        else:
            name, value = option
        yield our_name(name), value


def _constraints(lp: Any) -> list[tuple[str, Any]]:
    if callable(lp.constraints):
        return [(it.name or f"_C{number}", it) for number, it in enumerate(lp.constraints(), 1)]
    return list(lp.constraints.items())


def _program(lp: Any, variables: list[Any], constraints: list[tuple[str, Any]]) -> Program:
    if getattr(lp, "sos1", None) or getattr(lp, "sos2", None) or getattr(lp, "has_sos", bool)():
        raise UnsupportedModelError("special ordered sets are not supported")
    draft = Draft()
    # A variable's hash is its identity. PuLP 4 makes a new object each time that it hands one out.
    indices = {
        hash(it): draft.variable(it.name, it.lowBound, it.upBound, it.cat != pulp.LpContinuous)
        for it in variables
    }
    for name, constraint in constraints:
        terms = ((indices[hash(variable)], size) for variable, size in constraint.items())
        draft.row(name, constraint.getLb(), constraint.getUb(), terms)
    objective = pulp.LpAffineExpression() if lp.objective is None else lp.objective
    costs = ((indices[hash(variable)], cost) for variable, cost in objective.items())
    return draft.finish(costs, objective.constant, lp.sense == pulp.LpMinimize)


def _statuses(result: Result) -> tuple[int, int]:
    """PuLP 3 calls any answer optimal, and tells a proven one by its second status."""
    if result.status == "infeasible":
        return pulp.LpStatusInfeasible, pulp.LpSolutionInfeasible
    if result.status == "unbounded":
        return pulp.LpStatusUnbounded, pulp.LpSolutionUnbounded
    if result.x is None:
        return pulp.LpStatusNotSolved, pulp.LpSolutionNoSolutionFound
    is_proven = result.status in ("optimal", "gap_limit")
    return (
        pulp.LpStatusOptimal,
        pulp.LpSolutionOptimal if is_proven else pulp.LpSolutionIntegerFeasible,
    )


def _register() -> None:
    """Lets PuLP make the solver by name. Only its latest releases have a function for that."""
    if hasattr(pulp, "addSolver"):
        pulp.addSolver(KCS)
    else:
        getattr(getattr(pulp, "apis", None), "_all_solvers", []).append(KCS)


_register()
