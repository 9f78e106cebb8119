"""The lottery, and what a result says of ratios and structures."""

import kcs
import numpy as np
import pytest

SEATS = np.array([[1, 1, 1, 1, 1, 1], [0, 0, 0, 0, 1, 1]])


@pytest.mark.parametrize("how", [{}, {"fair": True}, {"point": [0.5, 0.5, 0.25, 0.25, 0, 0.5]}])
def test_draws_fit_repeat_and_keep_their_chances(how):
    model = kcs.Model([6, 5, 4, 3, 2, 1], SEATS, [2, 1])
    drawn = kcs.lottery(model, 2000, seed=3, **how)
    assert drawn.draws.shape == (2000, 6) and (drawn.draws @ SEATS.T <= [2, 1]).all()
    assert (drawn.observed >= drawn.chances - 0.04).all() and drawn.chances.sum() > 0.5
    assert (kcs.lottery(model, 5, seed=3, **how).draws == drawn.draws[:5]).all()
    expected = how.get("point", [1 / 3] * 6 if how else [1, 1, 0, 0, 0, 0])
    assert drawn.point == pytest.approx(expected, abs=1e-3)


def test_what_cannot_be_drawn_is_refused():
    with pytest.raises(kcs.UnsupportedModelError, match="floors"):
        kcs.lottery(kcs.Model([1], [1], 1, floors=1))
    for bad in ({"draws": 0}, {"point": [1, 1]}, {"point": [1]}, {"point": [1, 0], "fair": True}):
        with pytest.raises(ValueError):
            kcs.lottery(kcs.Model([1, 1], [1, 1], 1), **bad)


def test_a_result_has_the_ratio_and_the_structures():
    sizes = np.vstack([np.kron(np.eye(9), np.ones(9)), np.kron(np.ones(9), np.eye(9))])
    values = np.random.default_rng(0).integers(1, 99, 81)
    result = kcs.solve(values, sizes, 1)
    assert result.structures == ["assignment"]
    assert 1 <= result.best_ratio <= kcs.paper.guarantee(2).ratio
    assert kcs.solve([1], [1], 1, floors=1).best_ratio is None
