"""A solver for Pyomo. Once `kcs` is imported, `SolverFactory("kcs")` makes one."""

import shlex
from collections.abc import Iterator, Mapping
from typing import Any, cast

from pyomo.common.collections import Bunch
from pyomo.core import (
    Block,
    BooleanVar,
    BuildAction,
    BuildCheck,
    Constraint,
    Expression,
    ExternalFunction,
    Objective,
    Param,
    RangeSet,
    Set,
    SetOf,
    Suffix,
    SymbolMap,
    Var,
    maximize,
    minimize,
)
from pyomo.core.kernel.block import IBlock
from pyomo.core.kernel.constraint import IConstraint
from pyomo.core.kernel.expression import IExpression
from pyomo.core.kernel.objective import IObjective
from pyomo.core.kernel.parameter import IParameter
from pyomo.core.kernel.suffix import ISuffix
from pyomo.core.kernel.variable import IVariable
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
from ._errors import UnsupportedModelError, warn
from ._program import OPTION_NAMES, Draft, Program, option_value, our_name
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
#: The components that are read, and those that say nothing about the feasible points.
_READ = (Block, Constraint, Objective, Var, Expression, Param)
_INERT = (Set, SetOf, RangeSet, Suffix, BuildAction, BuildCheck, BooleanVar, ExternalFunction)
#: Both kinds, in a model of `pyomo.kernel`.
_KERNEL = (IBlock, IConstraint, IObjective, IVariable, IExpression, IParameter, ISuffix)
#: The keywords that concern a solver's files or process, and so have nothing to do here.
_WITHOUT_EFFECT = {
    "available",
    "executable",
    "file_determinism",
    "io_options",
    "keepfiles",
    "logfile",
    "report_timing",
    "skip_trivial_constraints",
    "solnfile",
    "solver_io",
    "symbolic_solver_labels",
    "use_signal_handling",
    "validate",
}


@SolverFactory.register("kcs", doc="Packing programs with floors, solved in memory by kcs")
class KCS:
    """Solves a Pyomo model in memory.

    Every variable is an integer that is not negative, or is fixed. Within a constraint, all
    coefficients have one sign. Anything else raises a `kcs.UnsupportedModelError` that names it,
    and so does any active component that is not read. Float noise is forgiven.

    Attributes:
        options: Those of `kcs.Options`, and `digits`, `denoise` and `tolerance` as for `kcs.Model`,
            for every solve.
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

    def __init__(self, options: Mapping[str, Any] | None = None, **keywords: Any) -> None:
        self.options = Bunch(**{**_ours(keywords), **(options or {})})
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

    def set_options(self, options_string: str) -> None:
        """Sets options for every solve, from a text such as `"time_limit=5 seed=1"`."""
        self.options.update(_parsed(options_string))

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
        options_string: str = "",
        load_solutions: bool = True,
        warmstart: bool = False,
        **keywords: Any,
    ) -> Any:
        """Solves, loads the values unless told not to, and returns Pyomo's `SolverResults`.

        `tee` shows a progress bar. Our options may be keywords too. Those that concern a solver's
        files have no effect, and any other gives a warning.
        """
        program, variables = _Reader().read(model)
        given = {**self.options, **_ours(keywords), **(options or {}), **_parsed(options_string)}
        settings = {our_name(name): value for name, value in given.items()}
        settings.setdefault("progress", tee)
        if timelimit is not None:
            settings["time_limit"] = timelimit
        warm = [variable.value for variable in variables] if warmstart else None
        result = self.result = program.solve(settings, warm)

        results = _results(model, program, result)
        if result.x is not None and load_solutions:
            for variable, copies in zip(variables, result.x.tolist(), strict=True):
                variable.set_value(float(copies), skip_validation=True)
        elif result.x is not None:
            _attach(results, result, variables)
        return results


def _ours(keywords: Mapping[str, Any]) -> dict[str, Any]:
    """The keywords that are our options. It warns of those that should have had an effect."""
    ours = {}
    for name, value in keywords.items():
        if our_name(name) in OPTION_NAMES:
            ours[name] = value
        elif name not in _WITHOUT_EFFECT and value:
            warn(f"kcs has no keyword {name!r}, and ignores it")
    return ours


def _parsed(options_string: str) -> dict[str, Any]:
    words = shlex.split(options_string)
    if len(words) == 1:
        # Pyomo allows quotes around the whole.
        words = shlex.split(words[0])
    pairs = [word.partition("=") for word in words]
    if not all(equals for _, equals, _ in pairs):
        raise ValueError(f"options must have the form name=value: {options_string!r}")
    return {name: option_value(name, text) for name, _, text in pairs}


def _parts(component: Any) -> Any:
    if hasattr(component, "components"):
        # A container of `pyomo.kernel`.
        return component.components()
    return component.values() if getattr(component, "is_indexed", bool)() else [component]


def _refuse_unread(model: Any) -> None:
    """Refuses a model that has an active component which might constrain it, but is not read."""
    for component in model.component_objects(active=True):
        # What cannot be deactivated, such as a port, only holds what other components use.
        if component.ctype in _READ + _INERT + _KERNEL or not hasattr(component, "deactivate"):
            continue
        for part in _parts(component):
            if part.active:
                raise UnsupportedModelError(
                    f"{part.name} is not a linear constraint but a {component.ctype.__name__}, "
                    "which must be transformed or deactivated first"
                )
    for suffix in model.component_objects(Suffix, active=True):
        if not isinstance(suffix, Suffix):
            continue
        if suffix.local_name == "sosno" and len(suffix):
            raise UnsupportedModelError(f"{suffix.name} declares special ordered sets")
        if suffix.import_enabled():
            warn(f"kcs gives no values for the suffix {suffix.name}")


class _Reader:
    """Turns a model into a program, over the variables that it uses and has not fixed."""

    def __init__(self) -> None:
        self._draft = Draft()
        self._variables: list[Any] = []
        self._indices: dict[int, int] = {}

    def read(self, model: Any) -> tuple[Program, list[Any]]:
        _refuse_unread(model)
        objectives = list(model.component_data_objects(Objective, active=True))
        if len(objectives) > 1:
            raise UnsupportedModelError(
                f"only one objective may be active: {[it.name for it in objectives]}"
            )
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
            raise UnsupportedModelError(f"{name} is not linear")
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
    was_stopped = result.status == "unknown" and result.stopped_by != "finished"
    ending = _ENDINGS.get(result.stopped_by if was_stopped else result.status, _LIMIT)
    results.solver.status, results.solver.termination_condition = ending
    hint = f", but {result.hint}" if result.hint else ""
    results.solver.termination_message = result.status + hint
    results.solver.wallclock_time = result.seconds
    problem = results.problem
    problem.name, problem.sense = model.name, minimize if program.minimize else maximize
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
