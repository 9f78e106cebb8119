"""`SubsetSelector` among scikit-learn's conventions."""

import pickle

import numpy as np
import pandas as pd
import pytest
from kcs.sklearn import SubsetSelector
from sklearn.utils import get_tags
from sklearn.utils.estimator_checks import check_estimator

POINTS = np.random.default_rng(0).random((30, 3))

#: These take a transformer to work on columns, and to give a row for each row of any input.
CANNOT_APPLY = {
    "check_estimators_nan_inf",
    "check_fit2d_predict1d",
    "check_fit_idempotent",
    "check_methods_sample_order_invariance",
    "check_methods_subset_invariance",
    "check_n_features_in_after_fitting",
    "check_pipeline_consistency",
    "check_transformer_data_not_an_array",
    "check_transformer_general",
}


@pytest.mark.filterwarnings("ignore")
def test_every_check_that_can_apply_passes():
    results = check_estimator(SubsetSelector(3), on_fail=None)
    assert {it["check_name"] for it in results if it["status"] == "failed"} == CANNOT_APPLY


@pytest.mark.parametrize(
    ("given", "count"), [(0.1, 3), (0.001, 1), (1, 1), (1.0, 1), (4.0, 4), (2.5, 2), (np.inf, 30)]
)
def test_n_samples_is_a_count_or_a_share(given, count):
    assert len(SubsetSelector(given).fit(POINTS).indices_) == count


@pytest.mark.parametrize("given", [-1, "few", np.nan])
def test_other_n_samples_are_refused(given):
    with pytest.raises(ValueError, match="n_samples"):
        SubsetSelector(given).fit(POINTS)


@pytest.mark.parametrize("state", [np.random.RandomState, np.random.default_rng, np.int64])
def test_every_kind_of_random_state_repeats(state):
    first, second = (SubsetSelector(3, random_state=state(5)).fit(POINTS) for _ in range(2))
    assert first.indices_.tolist() == pickle.loads(pickle.dumps(second)).indices_.tolist()


def test_tags_names_and_proofs():
    assert get_tags(SubsetSelector(metric="precomputed")).input_tags.pairwise
    assert get_tags(SubsetSelector(objective="features")).input_tags.positive_only
    fitted = SubsetSelector(3, prove=True).fit(pd.DataFrame(POINTS, columns=[*"abc"]))
    assert fitted.feature_names_in_.tolist() == [*"abc"] and fitted.result_.status == "optimal"


def test_a_selector_pickled_before_the_later_parameters_still_fits():
    old = SubsetSelector(3)
    for name in ("prove", "digits", "denoise", "tolerance"):
        del vars(old)[name]
    loaded = pickle.loads(pickle.dumps(old))
    assert loaded.get_params() == SubsetSelector(3).get_params()
    assert len(loaded.fit(POINTS).indices_) == 3
