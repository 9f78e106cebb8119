"""The solver for PuLP. These pass under PuLP 3 and 4."""

import itertools
import subprocess
import sys

import kcs
import numpy as np
import pulp
import pytest
from kcs.pulp import KCS

IS_4 = hasattr(pulp.LpSolver, "buildStats")
HOURS = {("ann", "09:00"): 4, ("ann", "10:00"): 2, ("bo", "09:00"): 3, ("bo", "10:00"): 7}


def _solve(problem, **options):
    """The status by name, and whether there is a solution."""
    outcome = problem.solve(KCS(msg=False, **options))
    if IS_4:
        return outcome.status.name, outcome.has_solution
    assert outcome == problem.status
    return pulp.LpStatus[outcome], problem.sol_status > 0


def _roster():
    problem = pulp.LpProblem("roster", pulp.LpMinimize)
    x = {key: problem.add_variable("slot_{}_{}".format(*key), cat="Binary") for key in HOURS}
    problem += pulp.lpSum(HOURS[key] * x[key] for key in HOURS) + 10
    for name in set(itertools.chain(*HOURS)):
        problem += pulp.lpSum(x[key] for key in HOURS if name in key) == 1
    return problem, x


def test_values_slacks_and_status_are_set():
    problem, x = _roster()
    problem += x["ann", "10:00"] + x["bo", "09:00"] <= 5, "spare"
    assert _solve(problem, timeLimit=5) == ("Optimal", True)
    assert [x[key].value() for key in HOURS] == [0, 1, 1, 0]
    assert pulp.value(problem.objective) == problem.solver.result.bound == 15
    assert problem.get_constraint_by_name("spare").slack == 3


def test_infeasible_and_unbounded():
    problem, x = _roster()
    problem += pulp.lpSum(x.values()) >= 3
    assert _solve(problem) == ("Infeasible", False)
    problem = pulp.LpProblem("endless", pulp.LpMaximize)
    problem += problem.add_variable("more", 0, cat="Integer")
    assert _solve(problem) == ("Unbounded", False)


def test_a_problem_without_an_objective():
    problem = pulp.LpProblem("any")
    count = problem.add_variable("count", 0, 9, cat="Integer")
    problem += 3 * count == 12
    assert _solve(problem) == ("Optimal", True) and count.value() == 4


def test_a_limit_leaves_an_answer_from_which_to_go_on():
    model = kcs.paper.workload("mixed", 300)
    problem = pulp.LpProblem("hard", pulp.LpMaximize)
    x = [problem.add_variable(f"x{item}", cat="Binary") for item in range(300)]
    problem += pulp.lpDot(model.values.tolist(), x)
    for row, capacity in zip(
        model.sizes.toarray().tolist(), model.capacities.tolist(), strict=True
    ):
        problem += (
            pulp.lpSum(size * it for size, it in zip(row, x, strict=True) if size) <= capacity
        )
    assert _solve(problem, work_limit=1e6) == ("TimeLimit" if IS_4 else "Optimal", True)
    assert IS_4 or problem.sol_status == pulp.LpSolutionIntegerFeasible
    value = pulp.value(problem.objective)
    _solve(problem, work_limit=0, warmStart=True)
    assert pulp.value(problem.objective) == value > 0


def test_what_is_refused_is_named():
    problem, x = _roster()
    problem += x["ann", "09:00"] <= x["bo", "10:00"], "needs_bo"
    with pytest.raises(ValueError, match=r"needs_bo.*mixes signs"):
        _solve(problem)
    problem, x = _roster()
    problem += problem.add_variable("overtime", 0) + x["bo", "10:00"] <= 1
    with pytest.raises(ValueError, match=r"overtime.*continuous"):
        _solve(problem)


def _count(sense, row):
    problem = pulp.LpProblem("count", sense)
    x = [problem.add_variable(f"x{item}", cat="Binary") for item in range(100)]
    problem += pulp.lpSum(x)
    problem += row(pulp.lpSum(x))
    return problem


@pytest.mark.filterwarnings("error::UserWarning")
@pytest.mark.parametrize(
    ("sense", "row", "best"),
    [
        (pulp.LpMaximize, lambda total: total <= 0.29 * 100, 29),
        (pulp.LpMinimize, lambda total: total >= 0.07 * 100, 7),
        (pulp.LpMaximize, lambda total: total / 11 <= 1, 11),
        (pulp.LpMaximize, lambda total: total + 83.7 + 6.4 <= 100.1, 10),
        (pulp.LpMaximize, lambda total: 0.2 * total + 0.1 == 0.3, 1),
        (pulp.LpMaximize, lambda total: float(np.float32(0.1)) * total <= 3, 30),
        (pulp.LpMaximize, lambda total: total <= 28.9999, 28),
        (pulp.LpMaximize, lambda total: 10**12 * total <= 29 * 10**12 - 1, 28),
    ],
)
def test_float_noise_is_forgiven_and_nothing_else(sense, row, best):
    problem = _count(sense, row)
    assert _solve(problem) == ("Optimal", True) and pulp.value(problem.objective) == best


def test_digits_tolerance_and_the_hint():
    problem = _count(pulp.LpMaximize, lambda total: 0.333333 * total == 1)
    with pytest.warns(kcs.NoiseWarning, match="tolerance=1e-05"):
        assert _solve(problem) == ("Infeasible", False)
    assert _solve(problem, tolerance=1e-5, prove=True) == ("Optimal", True)
    problem = _count(pulp.LpMaximize, lambda total: total <= 28.9999)
    _solve(problem, digits=4)
    assert pulp.value(problem.objective) == 29


@pytest.mark.filterwarnings("error::UserWarning")
@pytest.mark.parametrize("options", [["digits 4"], ["-digits=4", "sec 9"], [("digits", 4)]])
def test_options_are_honoured_and_travel(options):
    solver = KCS(msg=False, timeLimit=9, options=options, keepFiles=False)
    for twin in (solver, solver.copy(), pulp.getSolverFromDict(solver.toDict())):
        problem = _count(pulp.LpMaximize, lambda total: total <= 28.9999)
        problem.solve(twin)
        assert isinstance(twin, KCS) and pulp.value(problem.objective) == 29


@pytest.mark.parametrize("given", [{"timelimit": 1}, {"maxNodes": 0}, {"options": ["cuts off"]}])
def test_what_is_ignored_gives_one_warning(given):
    with pytest.warns(UserWarning, match="timelimit|maxNodes|cuts") as said:
        _solve(_roster()[0], **given)
    assert [it.category for it in said].count(UserWarning) == 1


def test_unused_variables_are_left_out():
    problem, _ = _roster()
    spare = problem.add_variable("spare")
    assert _solve(problem) == ("Optimal", True) and spare.value() is None


def test_a_time_out_without_an_answer_is_one():
    problem = pulp.LpProblem("split")
    x = [problem.add_variable(f"x{item}", cat="Binary") for item in range(50)]
    for row in np.random.default_rng(0).integers(1, 100, (6, 50)).tolist():
        problem += pulp.lpDot(row, x) == sum(row) // 2
    assert _solve(problem, timeLimit=0.01) == ("TimeLimit" if IS_4 else "Not Solved", False)


@pytest.mark.parametrize("imports", ["kcs, pulp", "pulp, kcs", "kcs.pulp, pulp"])
def test_importing_kcs_is_enough(imports):
    script = f"import {imports}; print(type(pulp.getSolver('KCS')).__module__)"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "kcs.pulp\n"


def test_options_in_words_mean_what_they_say():
    problem = _count(pulp.LpMaximize, lambda total: total <= 0.29 * 100)
    for options in (["denoise off"], iter(["denoise=no"])):
        with pytest.warns(kcs.NoiseWarning):
            problem.solve(KCS(msg=False, options=options))
        assert pulp.value(problem.objective) == 28
    for option in ("prove never", "sec 10 ratio 0.1"):
        with pytest.raises(ValueError, match=option.split()[0]):
            KCS(options=[option])


@pytest.mark.parametrize("imports", ["kcs, pulp", "pulp, kcs"])
def test_another_module_named_pulp_is_left_alone(imports, tmp_path):
    (tmp_path / "pulp.py").write_text("juice = 1\n")
    script = f"import sys; sys.path.insert(0, sys.argv[1]); import {imports}; print(pulp.juice)"
    assert subprocess.check_output([sys.executable, "-c", script, tmp_path], text=True) == "1\n"
