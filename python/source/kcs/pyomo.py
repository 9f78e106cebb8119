"""A solver for Pyomo. Once `kcs` is imported, `SolverFactory("kcs")` makes one."""

from collections.abc import Iterator, Mapping
from typing import Any, cast

from pyomo.common.collections import Bunch
from pyomo.core import Constraint, LogicalConstraint, Objective, SOSConstraint, SymbolMap, minimize
from pyomo.opt import (
    Solution,
    SolutionStatus,
    SolverFactory,
    SolverResults,
    SolverStatus,
    TerminationCondition,
)
from pyomo.repn import generate_standard_repn

from . import _native
from ._options import Options
from ._program import Draft, Program
from ._result import Result

__all__ = ["KCS"]

_LIMIT = SolverStatus.aborted, TerminationCondition.maxIterations
_ENDINGS = {
    "optimal": (SolverStatus.ok, TerminationCondition.optimal),
    "gap_limit": (SolverStatus.ok, TerminationCondition.optimal),
    "finished": (SolverStatus.ok, TerminationCondition.feasible),
    "time_limit": (SolverStatus.aborted, TerminationCondition.maxTimeLimit),
    "cancelled": (SolverStatus.aborted, TerminationCondition.userInterrupt),
    "infeasible": (SolverStatus.warning, TerminationCondition.infeasible),
    "unbounded": (SolverStatus.warning, TerminationCondition.unbounded),
    "unknown": (SolverStatus.aborted, TerminationCondition.noSolution),
}
#: What other solvers call our options.
_SYNONYMS = {"timelimit": "time_limit", "mipgap": "gap", "mip_rel_gap": "gap"}


@SolverFactory.register("kcs", doc="Packing programs with floors, solved in memory by kcs")
class KCS:
    """Solves a Pyomo model in memory.

    Every variable is an integer that is not negative, or is fixed. Within a constraint, all
    coefficients have one sign. Anything else raises a `ValueError` that names it.

    Attributes:
        options: Those of `kcs.Options`, for every solve.
        result: The `kcs.Result` of the last solve.

    >>> import kcs, pyomo.environ as pyo
    >>> model = pyo.ConcreteModel()
    >>> model.tents = pyo.Var(domain=pyo.NonNegativeIntegers)
    >>> model.profit = pyo.Objective(expr=5 * model.tents, sense=pyo.maximize)
    >>> model.cloth = pyo.Constraint(expr=3 * model.tents <= 10)
    >>> results = pyo.SolverFactory("kcs").solve(model, timelimit=1)
    >>> pyo.check_optimal_termination(results), model.tents.value
    (True, 3.0)
    """

    name = "kcs"

    def __init__(self, options: Mapping[str, Any] | None = None, **_: Any) -> None:
        self.options = Bunch(**(options or {}))
        self.result: Result | None = None

    def __enter__(self) -> "KCS":
        return self

    def __exit__(self, *_: object) -> None:
        pass

    def available(self, exception_flag: bool = True) -> bool:
        """It always is."""
        return True

    def license_is_valid(self) -> bool:
        """None is needed."""
        return True

    def warm_start_capable(self) -> bool:
        """With `warmstart`, a solve begins from the variables' values if they are feasible."""
        return True

    def version(self) -> tuple[int, ...]:
        """The version of kcs."""
        return tuple(int(part) for part in _native.VERSION.split("."))

    def solve(
        self,
        model: Any,
        *,
        tee: bool = False,
        timelimit: float | None = None,
        options: Mapping[str, Any] | None = None,
        load_solutions: bool = True,
        warmstart: bool = False,
        **_: Any,
    ) -> Any:
        """Solves, loads the values unless told not to, and returns Pyomo's `SolverResults`.

        `tee` shows a progress bar. Keywords that concern a solver's files have no effect.
        """
        program, variables = _Reader().read(model)
        given = {**self.options, **(options or {})}
        settings = {_SYNONYMS.get(name, name): value for name, value in given.items()}
        settings.setdefault("progress", tee)
        if timelimit is not None:
            settings["time_limit"] = timelimit
        if warmstart:
            settings["start"] = program.feasible_start(variable.value for variable in variables)
        result = self.result = program.solve(cast(Options, settings))

        results = _results(model, program, result)
        if result.x is not None and load_solutions:
            for variable, copies in zip(variables, result.x.tolist(), strict=True):
                variable.set_value(float(copies), skip_validation=True)
        elif result.x is not None:
            _attach(results, result, variables)
        return results


class _Reader:
    """Turns a model into a program, over the variables that it uses and has not fixed."""

    def __init__(self) -> None:
        self._draft = Draft()
        self._variables: list[Any] = []
        self._indices: dict[int, int] = {}

    def read(self, model: Any) -> tuple[Program, list[Any]]:
        for other in model.component_data_objects((SOSConstraint, LogicalConstraint), active=True):
            raise ValueError(f"{other.name} is not a linear constraint")
        for block in model.component_objects(active=True):
            if block.ctype.__name__ == "Disjunction":
                raise ValueError(f"{block.name} is a disjunction, which must be transformed first")
        objectives = list(model.component_data_objects(Objective, active=True))
        if len(objectives) > 1:
            raise ValueError(f"only one objective may be active: {[it.name for it in objectives]}")
        for row in model.component_data_objects(Constraint, active=True):
            constant, terms = self._linear(row.body, row.name)
            self._draft.row(row.name, row.lb, row.ub, terms, constant)
        if not objectives:
            return self._draft.finish((), 0.0, True), self._variables
        constant, costs = self._linear(objectives[0].expr, objectives[0].name)
        return self._draft.finish(costs, constant, objectives[0].sense == minimize), self._variables

    def _linear(self, expression: Any, name: str) -> tuple[float, Iterator[tuple[int, float]]]:
        form = generate_standard_repn(expression, quadratic=False)
        if not form.is_linear():
            raise ValueError(f"{name} is not linear")
        indices = [self._index(variable) for variable in form.linear_vars]
        return form.constant, zip(indices, form.linear_coefs, strict=True)

    def _index(self, variable: Any) -> int:
        if id(variable) not in self._indices:
            lower, upper = variable.bounds
            index = self._draft.variable(variable.name, lower, upper, variable.is_integer())
            self._indices[id(variable)] = index
            self._variables.append(variable)
        return self._indices[id(variable)]


def _results(model: Any, program: Program, result: Result) -> Any:
    results = SolverResults()
    results.solver.name = "kcs"
    results.solver.status, results.solver.termination_condition = _ENDINGS.get(
        result.status, _LIMIT
    )
    results.solver.termination_message = result.status
    results.solver.wallclock_time = result.seconds
    problem = results.problem
    problem.name, problem.sense = model.name, "minimize" if program.minimize else "maximize"
    problem.number_of_constraints, problem.number_of_variables = program.matrix.shape
    if result.status not in ("infeasible", "unbounded"):
        setattr(problem, "lower_bound" if program.minimize else "upper_bound", result.bound)
    if result.value is not None:
        setattr(problem, "upper_bound" if program.minimize else "lower_bound", result.value)
    return results


def _attach(results: Any, result: Result, variables: list[Any]) -> None:
    """Leaves the values in the results, for `model.solutions.load_from`."""
    solution, symbols = Solution(), SymbolMap()
    is_proven = results.solver.termination_condition == TerminationCondition.optimal
    solution.status = SolutionStatus.optimal if is_proven else SolutionStatus.feasible
    solution.gap = abs(result.bound - cast(float, result.value))
    for variable, copies in zip(variables, cast(Any, result.x).tolist(), strict=True):
        symbols.addSymbol(variable, variable.name)
        solution.variable[variable.name] = {"Value": float(copies)}
    results.solution.insert(solution)
    results._smap, results._smap_id = symbols, None
