"""Float noise: forgiven where we stand in for another solver, and on request elsewhere."""

from fractions import Fraction

import kcs
import numpy as np
import pandas as pd
import pytest
from kcs.sklearn import SubsetSelector
from scipy import optimize, sparse
from scipy.optimize import LinearConstraint

pytestmark = pytest.mark.filterwarnings("error")
NOISY = 0.29 * 100
PAID = 120.1 + 80.2 + 33.3 - 33.3


@pytest.mark.parametrize(
    ("costs", "rows", "best"),
    [
        ([-1], LinearConstraint(sparse.csr_array(np.float32([[0.7]])), ub=np.float32(0.7)), -1),
        ([-1] * 4, LinearConstraint(np.float32([0.1] * 4), ub=0.3), -3),
        ([1] * 4, LinearConstraint(sparse.csc_array(np.float32([[1 / 3] * 4])), 1, 1), 3),
        ([1] * 4, [(np.float32([1 / 3] * 4), 1, 1), ([1, 1, 0, 0], 0, 2)], 3),
        ([-1] * 4, LinearConstraint(np.float32([0.1] * 4), ub=0.29999), -2),
        ([-1] * 2, LinearConstraint([2.0**-20, 1], ub=1), -1),
        ([1, 1, 1], LinearConstraint(np.ones(3) / 3, 1, 1), 3),
        ([1, 1, 1], LinearConstraint([120.1, 80.2, 33.3], PAID, PAID), 2),
        ([1, 1, 1], LinearConstraint([0.1, 0.2, 0.4], 0.1 + 0.2, 0.1 + 0.2), 2),
    ],
)
def test_milp_gives_what_was_meant(costs, rows, best):
    assert kcs.milp(costs, integrality=1, bounds=(0, 1), constraints=rows).fun == best


@pytest.mark.parametrize("width", [np.float64, np.float32])
@pytest.mark.parametrize("form", [np.asarray, sparse.csr_array])
def test_rows_divided_in_floats_have_the_optimum_of_the_whole_ones(width, form, brute_force):
    for seed in range(40):
        rng = np.random.default_rng(seed)
        values, sizes = rng.integers(1, 30, 8), rng.integers(1, 40, (2, 8))
        limits, by = sizes @ rng.integers(0, 2, 8), rng.choice([3, 7, 10, 11, 100], 2)
        floors = limits * [seed % 2, 0]
        low, high = ((it / by).astype(width) for it in (floors, limits))
        divided = form((sizes / by[:, None]).astype(width))
        rows = LinearConstraint(divided, low, high)
        best = brute_force(values, sizes, limits, floors)
        assert kcs.milp(-values, integrality=1, bounds=(0, 1), constraints=rows).fun == -best, seed
        assert kcs.solve(values, divided, high, floors=low, denoise=True).value == best, seed


def test_a_payment_summed_in_floats_is_met():
    for seed in range(40):
        cents = np.random.default_rng(seed).integers(100, 50_000, 10)
        paid = sum((cents[:5] / 100).tolist())
        row = LinearConstraint(cents / 100, paid, paid)
        result = kcs.milp(np.ones(10), integrality=1, bounds=(0, 1), constraints=row)
        assert cents @ result.x == cents[:5].sum(), seed


def _read(tmp_path, **options):
    path = tmp_path / "noisy.lp"
    path.write_text(f"max\n x\nst\n r: x <= {NOISY}\ngen\n x\nend\n")
    return kcs.read(path, **options).solve().value


def _milp(_, **options):
    options = {"denoise": False, **options}
    return -kcs.milp([-1], integrality=1, constraints=([1], 0, NOISY), options=options).fun


@pytest.mark.parametrize(
    "most",
    [
        lambda _, **it: kcs.solve([1], [[1]], [NOISY], upper=100, **it).value,
        lambda _, **it: kcs.Model([1], [[1]], [NOISY], upper=100, **it).solve().value,
        lambda _, **it: len(kcs.select(pd.DataFrame({"v": [1] * 40}), "v", {"v": NOISY}, **it)),
        lambda _, **it: kcs.maximize(kcs.Linear([1] * 40), [1] * 40, NOISY, **it).value,
        lambda _, **it: len(SubsetSelector(None, budget=NOISY, **it).fit(np.eye(40)).indices_),
        _read,
        _milp,
    ],
)
def test_exact_entry_points_warn_and_take_each_remedy(most, tmp_path):
    with pytest.warns(kcs.NoiseWarning, match="looks like 29 .*denoise=True") as said:
        assert most(tmp_path) == 28
    assert [warning.filename for warning in said] == [__file__]
    for remedy in ({"denoise": True}, {"tolerance": 1e-9}, {"digits": 12}):
        assert most(tmp_path, **remedy) == 29
    for bad in (-1, np.nan, 1):
        with pytest.raises(ValueError, match="tolerance"):
            most(tmp_path, tolerance=bad)


def test_clean_numbers_stay_exact():
    for size, limit in [(1, 28.9999), (10**12, 29 * 10**12 - 1)]:
        best = Fraction(str(limit)) // size
        assert kcs.solve([1], [size], limit, upper=None, denoise=True).value == best == 28
        assert kcs.milp([-1], integrality=1, constraints=([size], 0, limit)).fun == -best


def test_a_near_miss_names_the_option_that_mends_it():
    with pytest.warns(kcs.NoiseWarning):
        result = kcs.solve([1], [0.3], 0.1 + 0.2, floors=0.1 + 0.2)
    assert result.status == "infeasible" and "denoise=True" in result.hint
    assert kcs.solve([1], [0.3], 0.4, floors=0.4).hint is None

    table = pd.DataFrame({"share": [0.333333] * 3})
    with pytest.raises(kcs.NoSelectionError, match="tolerance=1e-05"):
        kcs.select(table, "share", floors={"share": 1})
    assert len(kcs.select(table, "share", floors={"share": 1}, tolerance=1e-5)) == 3

    given = {"integrality": 1, "bounds": (0, 1), "constraints": ([0.333333] * 3, 1, 1)}
    result = kcs.milp([1, 1, 1], **given)
    assert result.status == 2 and "tolerance=1e-05" in result.message
    assert kcs.milp([1, 1, 1], **given, options={"tolerance": 1e-5}).fun == 3


def test_the_callers_arrays_are_left_alone():
    row = optimize.LinearConstraint(np.float32([0.1, 0.7]), ub=np.float32(0.7))
    before = row.A.copy(), row.ub.copy()
    kcs.milp([-1, -1], integrality=1, constraints=row)
    assert (before[0] == row.A).all() and (row.ub == before[1]).all()


def test_a_hint_never_names_what_was_given():
    def miss(size, **given):
        return kcs.solve([1], [size], 1, floors=1, **given)

    short = miss(0.999985, tolerance=1e-5)
    assert (short.status, short.hint) == ("infeasible", None)
    assert "raised to 2e-05" in miss(0.999995, tolerance=1e-9).hint
    assert miss(0.999995, tolerance=2e-5).status == "optimal"
    # Some of these are just beyond what denoising forgives, and within twice that.
    for bits in range(1, 400, 3):
        result = kcs.solve([1], [1 / 3 - bits * 2.0**-54], 1 / 3, floors=1 / 3, denoise=True)
        assert result.status == "optimal" or "tolerance=1e-05" in result.hint, bits


def test_a_32_bit_float_leaves_the_clean_numbers_of_its_row_exact():
    third = float(np.float32(1 / 3))
    for size in (10**6, 10**12):
        row = [size, third], 0, 29 * size - 1
        assert kcs.milp([-1, 0], integrality=1, bounds=(0, [99, 1]), constraints=row).fun == -28
        assert kcs.solve([1, 0], row[0], row[2], upper=[99, 1], denoise=True).value == 28


def test_a_32_bit_float_means_its_decimal_among_several_constraints():
    rows = [(np.float32([123456.7]), 0, 123456.7), ([1], 0, 5)]
    assert kcs.milp([-1], integrality=1, bounds=(0, 1), constraints=rows).fun == -1


@pytest.mark.parametrize(
    ("sizes", "limit", "most"),
    [(np.float32([1 / 3] * 4), 1, 3), (np.ones(4), np.nextafter(np.float32(3), np.float32(0)), 3)],
)
def test_every_entry_point_forgives_32_bits(sizes, limit, most):
    table = pd.DataFrame({"v": sizes})
    assert len(kcs.select(table, "v", {"v": limit}, denoise=True)) == most
    assert kcs.maximize(kcs.Linear([1] * 4), sizes, limit, count=4, denoise=True).value == most
    selector = SubsetSelector(None, budget=limit, denoise=True)
    assert len(selector.fit(np.eye(4), costs=sizes).indices_) == most


def test_stopped_by_is_the_status_of_an_infeasible_model():
    assert kcs.solve([1], [2], 1, floors=1).stopped_by == "infeasible"
