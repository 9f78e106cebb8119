"""`kcs.milp` against SciPy's."""

from collections import Counter

import kcs
import numpy as np
import pytest
from scipy import optimize, sparse
from scipy.optimize import Bounds, LinearConstraint


def _program(seed):
    rng = np.random.default_rng(seed)
    items, rows = rng.integers(1, 16), rng.integers(1, 6)
    sizes = rng.integers(1, 12, (rows, items)) * (rng.random((rows, items)) < 0.6)
    upper = rng.choice([1, 1, 1, 2.5, 4, np.inf], items)
    lower = np.where(rng.random(items) < 0.1, 1, 0)
    most = np.floor(sizes.sum(axis=1) * rng.random(rows))
    least = np.where(rng.random(rows) < 0.4, most - rng.integers(0, 6, rows), -np.inf)
    most[rng.random(rows) < 0.2] = np.inf
    is_turned = rng.random(rows) < 0.3
    least, most = np.where(is_turned, -most, least), np.where(is_turned, -least, most)
    sizes[is_turned] *= -1
    constraints = [LinearConstraint(sparse.csr_array(sizes[:2]), least[:2], most[:2])]
    constraints += [(sizes[row], least[row], most[row]) for row in range(2, rows)]
    return rng.integers(-20, 10, items) / 4, Bounds(lower, upper), constraints, (sizes, least, most)


def test_statuses_and_optima_agree_with_scipy():
    seen = Counter()
    for seed in range(400):
        c, bounds, constraints, (sizes, least, most) = _program(seed)
        ours = kcs.milp(c, integrality=1, bounds=bounds, constraints=constraints)
        # HiGHS is given whole bounds, since it may return a fractional one as a value.
        given = {"bounds": Bounds(bounds.lb, np.floor(bounds.ub)), "constraints": constraints}
        theirs = optimize.milp(c, integrality=1, options={"mip_rel_gap": 0}, **given)
        if theirs.status == 4:
            is_feasible = optimize.milp(0 * c, integrality=1, **given).status == 0
            theirs.status = 3 if is_feasible else 2
        seen[ours.status] += 1
        assert (ours.status, ours.success) == (theirs.status, theirs.success), seed
        assert ours.keys() >= theirs.keys()
        if ours.success:
            assert ours.fun == pytest.approx(theirs.fun) == c @ ours.x == ours.mip_dual_bound, seed
            assert (least <= sizes @ ours.x).all() and (sizes @ ours.x <= most).all()
            assert (bounds.lb <= ours.x).all() and (ours.x <= bounds.ub).all()
        else:
            assert ours.x is None and ours.fun is None
    assert min(seen[status] for status in (0, 2, 3)) >= 10, seen


@pytest.mark.parametrize(
    "constraints",
    [
        ([[1, 2], [2, 1], [1, 1]], -np.inf, [4, 5, 9]),
        LinearConstraint([[1, 2], [2, 1]], ub=[4, 5]),
        [([1, 2], 0, 4), ([2, 1], 0, 5), ([1, 1], 0, 9)],
        [([[-1, -2]], -4), (np.float32([0.2, 0.1]), 0, 0.5)],
    ],
)
def test_every_spelling_of_constraints(constraints):
    result = kcs.milp([-1, -1], integrality=[True, True], constraints=constraints)
    assert isinstance(result, optimize.OptimizeResult) and result.x.tolist() == [2, 1]


def test_a_fixed_variable_may_be_continuous_and_of_any_sign():
    result = kcs.milp(
        [-1, 2], integrality=[1, 0], bounds=([0, 1.5], [9, 1.5]), constraints=([1, -2], -9, 0)
    )
    assert (result.x.tolist(), result.fun) == ([3, 1.5], 0)


def test_bounds_that_leave_no_value_are_infeasible():
    assert kcs.milp([1], integrality=1, bounds=(0.2, 0.8)).status == 2


def test_a_limit_is_status_1_with_the_best_answer():
    model = kcs.paper.workload("mixed", 500)
    constraints = LinearConstraint(model.sizes, ub=model.capacities)
    options = {"work_limit": 1e6, "presolve": True}
    result = kcs.milp(
        -model.values, integrality=1, bounds=(0, 1), constraints=constraints, options=options
    )
    assert (result.status, result.success) == (1, False)
    assert result.mip_dual_bound < result.fun < 0 < result.mip_gap


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"integrality": None}, r"x\[0\].*continuous"),
        ({"integrality": [1, 2]}, r"x\[1\].*integrality"),
        ({"bounds": ([0, -3], 5)}, r"x\[1\].*negative"),
        ({"bounds": (0, [1, np.nan])}, r"x\[1\]"),
        ({"constraints": ([[1, 1], [1, -1]], -9, 9)}, r'row "1".*mixes signs'),
        ({"constraints": ([[1, np.nan]], 0, 9)}, r'x\[1\].*row "0"'),
        ({"constraints": ([[1, 1]], 0, np.nan)}, r'row "0"'),
        ({"constraints": ([[1, 1, 1]], 0, 9)}, "3 columns"),
    ],
)
def test_what_is_refused_is_named(arguments, message):
    with pytest.raises(ValueError, match=message):
        kcs.milp([1, 1], **{"integrality": 1, "bounds": (0, 5), **arguments})


def test_a_fixed_variable_leaves_an_exact_limit():
    row = LinearConstraint([[1 / 3, 2 / 3, 99]], ub=100)
    result = kcs.milp([-1, -5, -5], integrality=1, bounds=Bounds([1, 0, 0], 1), constraints=row)
    assert (result.status, result.fun) == (0, -11)


def _hard(bonus, **options):
    """A hard program, beside a fixed variable that is worth the bonus."""
    model = kcs.paper.workload("mixed", 500)
    sizes = sparse.hstack([model.sizes, sparse.csc_array((model.shape[0], 1))])
    return kcs.milp(
        -np.append(model.values, bonus),
        integrality=1,
        bounds=([0] * 500 + [1], 1),
        constraints=LinearConstraint(sizes, ub=model.capacities),
        options=options,
    )


def test_success_is_within_scipys_gap_or_the_callers():
    plain = _hard(0, work_limit=1e6)
    distance = plain.fun - plain.mip_dual_bound
    assert plain.mip_gap == distance / -plain.fun > 1e-4
    near = _hard(2e4 * distance, work_limit=1e6)
    assert (near.status, near.success) == (0, True) and 0 < near.mip_gap <= 1e-4
    assert not _hard(2e4 * distance, work_limit=1e6, mip_rel_gap=0).success
    for gap in (0.2, 0.5, 3):
        result = _hard(0, mip_rel_gap=gap)
        assert result.success and result.mip_gap <= gap


def test_no_limit_is_blamed_that_was_not_set():
    sizes = np.random.default_rng(0).integers(1, 100, (6, 50))
    split = sizes.sum(axis=1) // 2
    given = {"integrality": 1, "bounds": (0, 1), "constraints": (sizes, split, split)}
    result = kcs.milp(np.zeros(50), **given, options={"time_limit": 0})
    assert (result.status, result.x) == (1, None) and "Time limit" in result.message
    # The default takes many seconds to give up on that, so its result is made here.
    given_up = kcs.Result(bound=0, status="unknown", prices=np.empty(0), seconds=1)
    for message in (kcs._milp._ending(given_up, 1e-4)[1], str(kcs.NoSelectionError(given_up))):
        assert "reached" not in message and "limits" not in message and "prove" in message


def test_a_refusal_is_told_from_bad_input():
    for refused in ({"integrality": 0}, {"integrality": 2}, {"constraints": ([1, -1], 0, 1)}):
        with pytest.raises(kcs.UnsupportedModelError):
            kcs.milp([1, 1], **{"integrality": 1, **refused})
    for bad in ({"integrality": 5}, {"constraints": 10}, {"integrality": sparse.eye(1, 2)}):
        with pytest.raises(ValueError) as caught:
            kcs.milp([1, 1], **{"integrality": 1, **bad})
        assert type(caught.value) is ValueError
