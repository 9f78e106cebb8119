"""Models, objectives and results travel by pickle and by `deepcopy`."""

import copy
import itertools
import pickle

import kcs
import numpy as np
import pytest

TRAVELS = [copy.deepcopy, lambda it: pickle.loads(pickle.dumps(it))]
FILES = {
    "shifted.lp": "min\n -3 x - y + 7\nst\n r: 2 x + y <= 9\nbounds\n 1 <= x <= 3\ngen\n x y\nend",
    "fixed.lp": "max\n x + y + f\nst\n r: x + 2 y - 3 f <= 1\n s: x + y >= 1\n"
    "bounds\n f = 1.5\ngen\n x y\nend",
    "long.lp": "max\n x + y\nst\n r: 1e17 x + y + 0.25 f <= 1e17\nbounds\n f = 1\nbin\n x y\nend",
    "covers.json": '{"objective": {"kind": "coverage", "values": {"n": 3}}, "constraints": '
    '[{"name": "c", "capacity": 1}], "items": [{"name": "a", "uses": {"c": 1}, "covers": ["n"]}, '
    '{"name": "b", "uses": {"c": 1}, "covers": ["s", "e"]}]}',
}
FIELDS = "shape values capacities floors lower upper minimize item_names constraint_names"


def _assert_same(model, twin):
    for name in FIELDS.split():
        assert np.array_equal(getattr(model, name), getattr(twin, name)), name
    assert (model.sizes != twin.sizes).nnz == 0
    first, second = model.solve(), twin.solve()
    assert (first.value, first.bound, first.status) == (second.value, second.bound, "optimal")
    assert first.x.tolist() == second.x.tolist() and twin.violations(first.x) == []


@pytest.mark.parametrize("travel", TRAVELS)
def test_a_model_of_arrays(travel):
    values = np.array([1 / 3, 2.0])
    names = {"item_names": ["a b", "=1"], "constraint_names": ["é", "\n"]}
    for model in (
        kcs.Model(values, [1, 1], 1),
        kcs.Model(values, [1, 1], 0.29 * 100, upper=None, denoise=True),
        kcs.Model(values, np.eye(2), [None, 9], floors=2, upper=None, minimize=True, **names),
        kcs.Model(values, [1, 1], 5, lower=[1, 0], upper=9, constant=0.1),
        kcs.paper.gap_instance("plane", 2).model,
    ):
        values[:] = 0
        _assert_same(model, travel(model))


@pytest.mark.parametrize("travel", TRAVELS)
@pytest.mark.parametrize("name", FILES)
@pytest.mark.filterwarnings("ignore")
def test_a_model_of_a_file_that_is_gone(travel, name, tmp_path):
    path = tmp_path / name
    path.write_text(FILES[name])
    model = kcs.read(path)
    path.unlink()
    _assert_same(model, travel(model))


@pytest.mark.parametrize("travel", TRAVELS)
def test_objectives(travel):
    amounts = np.random.default_rng(0).random((4, 3))
    parts = [
        kcs.Linear([1, 2, 3, 4]),
        kcs.Coverage(["ab", "bc", "", "d"], {"b": 3}),
        kcs.ProbabilisticCoverage(amounts),
        kcs.FacilityLocation(amounts, [1, 2, 3]),
        kcs.Concave(amounts, 0.7),
    ]
    amounts[:] = 0
    for objective in (*parts, 0.3 * (parts[0] + 2 * parts[1]) + (parts[2] + parts[4])):
        twin = travel(travel(objective))
        assert type(twin) is type(objective)
        for items in itertools.combinations(range(4), 2):
            assert twin(items) == objective(items) > 0


def test_results_and_errors():
    result = pickle.loads(pickle.dumps(kcs.solve([1, 2], [1, 1], 1)))
    assert (result.value, result.status) == (2, "optimal")
    error = pickle.loads(pickle.dumps(kcs.UnsupportedModelError("why")))
    assert isinstance(error, ValueError) and str(error) == "why"


STORED_MODEL = (
    b'{"version":1,"item_names":["a","b"],"constraint_names":["c"],"values":[1.0,2.0],'
    b'"max":[1,1],"sizes":{"starts":[0,1,2],"rows":[0,0],"amounts":[1.0,1.0]},'
    b'"capacities":{"floats":[1.0],"long":[]},"floors":null,"folded":{"minimize":true,'
    b'"constant":"-0.5","lower":[],"reserved":[]},"keeps_terms":false,"objective":null}'
)


def _restored(kind, state):
    made = kind.__new__(kind)
    made.__setstate__(state)
    return made


def test_version_1_stays_readable_and_later_ones_are_refused():
    def model(stored):
        return _restored(kcs.Model, {"_native": stored, "_precision": {}})

    assert model(STORED_MODEL).solve().value == -2.5
    with pytest.raises(ValueError, match="version 2"):
        model(b'{"version":2}')
    for good, bad in [(b"[0,1,2]", b"[0,9,2]"), (b"[0,0]", b"[0,7]"), (b"-0.5", b"x"), (b"}", b"")]:
        with pytest.raises(ValueError, match="stored model"):
            model(STORED_MODEL.replace(good, bad))

    steps = [("coverage", 0.0, [5.0, 1.0], [0, 1], [0, 1, 2], [1.0, 1.0]), 2.0]
    state = {"version": 1, "steps": steps, "attributes": {"_index": None}}
    assert _restored(kcs.Objective, state)([0]) == 10
    with pytest.raises(ValueError, match="version 2"):
        _restored(kcs.Objective, {**state, "version": 2})
