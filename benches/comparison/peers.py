"""The other solvers, each with its default settings. A peer's clock leaves out loading."""

import math
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import combinations
from typing import TYPE_CHECKING

from .cases import Case
from .model import Number, exact

if TYPE_CHECKING:
    import highspy

MOST_CONFLICTS = 10**8
"""CHILS gets no larger graph than this, in ordered pairs of items."""


class UnsuitedError(Exception):
    """The peer cannot express this case."""


@dataclass
class Log:
    """What a peer claims, before any check."""

    started: float = field(default_factory=time.monotonic)
    seconds: float = 0.0
    trace: list[tuple[float, float]] = field(default_factory=list)
    """The time and the value of each improvement."""
    selection: dict[int, int] = field(default_factory=dict)
    bound: float | None = None

    def improve(self, value: float) -> None:
        self.trace.append((time.monotonic() - self.started, value))

    def stop(self) -> None:
        self.seconds = time.monotonic() - self.started

    def finish(self, copies: Iterable[float], bound: float | None) -> "Log":
        self.selection = {i: round(number) for i, number in enumerate(copies) if round(number)}
        self.bound = bound if bound is not None and abs(bound) < 1e19 else None
        return self


def load_highs(case: Case, **options: object) -> "highspy.Highs":
    import highspy

    solver = highspy.Highs()
    for name, value in {"output_flag": False, **options}.items():
        if solver.setOptionValue(name, value) != highspy.HighsStatus.kOk:
            raise UnsuitedError(f"HiGHS refuses {name} = {value}")
    if solver.readModel(str(case.mps)) == highspy.HighsStatus.kError:
        raise UnsuitedError("HiGHS cannot read it")
    return solver


def highs(case: Case, seconds: float, threads: int) -> Log:
    # Its default would stop at a gap of 1e-4.
    solver = load_highs(case, time_limit=seconds, threads=threads, mip_rel_gap=0.0)
    log = Log()
    solver.cbMipImprovingSolution.subscribe(
        lambda event: log.improve(event.data_out.objective_function_value)
    )
    solver.run()
    log.stop()
    solution = solver.getSolution()
    copies = solution.col_value if solution.value_valid else []
    return log.finish(copies, solver.getInfo().mip_dual_bound)


def cpsat(case: Case, seconds: float, threads: int) -> Log:
    from ortools.sat.python import cp_model

    program, total = cp_model.CpModel(), cp_model.LinearExpr.weighted_sum
    copies = [program.new_int_var(0, most, "") for most in whole(case.model.most)[0]]
    for row, capacity in zip(case.model.rows(), case.model.capacities, strict=True):
        (room, *sizes), _ = whole([capacity, *(size for _, size in row)])
        program.add(total([copies[i] for i, _ in row], sizes) <= room)
    values, scale = whole(case.model.values)
    program.maximize(total(copies, values))
    if fault := program.validate():
        raise UnsuitedError(fault.splitlines()[0])
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, threads
    log = Log()

    class Listener(cp_model.CpSolverSolutionCallback):  # type: ignore[misc]
        def on_solution_callback(self) -> None:
            log.improve(self.objective_value / scale)

    status = solver.solve(program, Listener())
    log.stop()
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return log
    return log.finish(solver.response_proto.solution, solver.best_objective_bound / scale)


def scip(case: Case, seconds: float, _threads: int) -> Log:
    import pyscipopt

    solver = pyscipopt.Model()
    solver.hideOutput()
    solver.readProblem(str(case.mps))
    solver.setParam("limits/time", seconds)
    log = Log()
    solver.attachEventHandlerCallback(
        lambda _solver, _event: log.improve(solver.getSolObjVal(solver.getBestSol())),
        [pyscipopt.SCIP_EVENTTYPE.BESTSOLFOUND],
    )
    solver.optimize()
    log.stop()
    items = sorted(solver.getVars(), key=lambda item: int(item.name[1:]))
    return log.finish(map(solver.getVal, items if solver.getNSols() else []), solver.getDualbound())


def chils(case: Case, seconds: float, _threads: int) -> Log:
    """Its local search, on the conflict graph. It tells only of its last improvement."""
    model, rows = case.model, case.model.rows()
    numbers = {*model.most, *model.capacities, *(size for row in rows for _, size in row)}
    if numbers != {1} or min(model.values) <= 0:
        raise UnsuitedError("not set packing with positive values")
    if sum(len(row) ** 2 for row in rows) > MOST_CONFLICTS:
        raise UnsuitedError("too many conflicts")
    from chils import CHILS

    solver, (values, scale) = CHILS(), whole(model.values)
    for value in values:
        solver.add_vertex(value)
    for row in rows:
        for (first, _), (second, _) in combinations(row, 2):
            solver.add_edge(first, second)
    log = Log()
    solver.run_local_search_only(seconds, 1)
    log.stop()
    log.trace.append((solver.get_solution_time(), solver.get_solution_weight() / scale))
    return log.finish(map(solver.get_solution_vertex_configuration, range(len(values))), None)


def whole(numbers: Sequence[Number]) -> tuple[list[int], int]:
    """The numbers times the least factor that makes them all whole, and that factor."""
    fractions = [exact(number) for number in numbers]
    scale = math.lcm(*{fraction.denominator for fraction in fractions})
    scaled = [int(fraction * scale) for fraction in fractions]
    if sum(map(abs, scaled)) >= 2**62:
        raise UnsuitedError("its numbers do not fit in 64 bits")
    return scaled, scale


PEERS: dict[str, Callable[[Case, float, int], Log]] = {
    "highs": highs,
    "cpsat": cpsat,
    "scip": scip,
    "chils": chils,
}
