"""A scikit-learn estimator that picks a representative subset of the samples."""

import dataclasses
import math
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator
from sklearn.metrics import pairwise_distances
from sklearn.neighbors import NearestNeighbors
from sklearn.utils import (
    _safe_indexing,
    check_array,
    check_consistent_length,
    check_random_state,
    indexable,
)
from sklearn.utils.validation import check_is_fitted, check_non_negative

from ._arrays import Array, vector
from ._constraints import Constraints, Quota
from ._maximize import run_objective
from ._model import Model
from ._objectives import Concave, FacilityLocation
from ._options import Options
from ._result import Result

__all__ = ["SubsetSelector"]

#: Up to this many samples, all pairs are compared. Their similarities then take 200 MB.
_MOST_DENSE = 5000

#: Beyond, a sample's neighbours are this many times the samples that a chosen one stands for.
_NEIGHBOURS_PER_SHARE = 4
_LEAST_NEIGHBOURS = 32
_MOST_PAIRS = 20_000_000

#: The default work of facility location, and what each similarity adds to it. On scikit-learn's
#: digits, greedy takes under a tenth of that.
_LEAST_WORK = 20_000_000
_WORK_PER_PAIR = 100


class SubsetSelector(BaseEstimator):  # type: ignore[misc]
    """Picks the samples that best stand for all of them, under a budget and quotas.

    Args:
        n_samples: The most samples to choose, or as a fraction below 1 their share of all, or
            `None` if only the budget and quotas limit them.
        objective: `facility_location` brings every sample near to a chosen one. `features`
            spreads the chosen ones over the features, which must not be negative.
        metric: Any that scikit-learn knows, or `precomputed` if `X` holds similarities, dense or
            sparse, from each sample in a row to each that it may stand for. A similarity is the
            greatest distance less this one, and `euclidean` distances are squared.
        n_neighbors: How many of the nearest may stand for a sample. By default all may, up to
            5,000 samples, and beyond that a number that keeps the memory under about 1 GB.
        budget: The most that the chosen samples may cost together.
        quota: The most samples of each group: one number, or one for each group that is limited.
        time_limit: Seconds for the solve. Without it, greedy and a brief search run, and repeat.
        gap: Stop once the subset is proven to be this near to the best.
        n_jobs: The number of threads, by default one for each core.
        random_state: The seed, or a `RandomState` or `Generator` from which to draw it.
        prove: Whether to run until the subset is proven to be the best, or within the gap.
        digits: As for `kcs.Model`, for the costs and the budget.
        denoise: Likewise.
        tolerance: Likewise.

    Attributes:
        indices_: The chosen samples, in rising order.
        result_: The `kcs.Result`, with the objective's value and its bound.

    >>> from kcs.sklearn import SubsetSelector
    >>> points = [[0.0], [1.0], [2.0], [10.0], [11.0], [12.0]]
    >>> SubsetSelector(2).fit_transform(points)
    [[1.0], [11.0]]
    """

    # A pickle of an earlier release lacks the parameters that were added since.
    prove: bool = False
    digits: int | None = None
    denoise: bool = False
    tolerance: float = 0.0

    def __init__(
        self,
        n_samples: float | None = 10,
        *,
        objective: Literal["facility_location", "features"] = "facility_location",
        metric: str = "euclidean",
        n_neighbors: int | None = None,
        budget: float | None = None,
        quota: Quota | None = None,
        time_limit: float | None = None,
        gap: float = 0.0,
        n_jobs: int | None = None,
        random_state: int | np.random.RandomState | np.random.Generator | None = None,
        prove: bool = False,
        digits: int | None = None,
        denoise: bool = False,
        tolerance: float = 0.0,
    ) -> None:
        self.n_samples = n_samples
        self.objective = objective
        self.metric = metric
        self.n_neighbors = n_neighbors
        self.budget = budget
        self.quota = quota
        self.time_limit = time_limit
        self.gap = gap
        self.n_jobs = n_jobs
        self.random_state = random_state
        self.prove = prove
        self.digits = digits
        self.denoise = denoise
        self.tolerance = tolerance

    def __sklearn_tags__(self) -> Any:
        from sklearn.utils import TransformerTags

        tags = super().__sklearn_tags__()
        tags.transformer_tags = TransformerTags(preserves_dtype=["float64", "float32"])
        tags.input_tags.sparse = True
        tags.input_tags.pairwise = self.metric == "precomputed"
        tags.input_tags.positive_only = self._takes_amounts()
        return tags

    def fit(
        self,
        X: Any,
        y: ArrayLike | None = None,
        *,
        costs: ArrayLike | None = None,
        groups: ArrayLike | None = None,
    ) -> "SubsetSelector":
        """Chooses the samples.

        Args:
            X: Samples by features, or with `precomputed`, by the samples that they stand for.
            y: The groups, unless `groups` gives them.
            costs: What each sample costs of the budget, by default 1.
            groups: The group of each sample, for the quota.
        """
        names = list(getattr(X, "columns", ()))
        X = check_array(X, accept_sparse="csr")
        if self._takes_amounts():
            check_non_negative(X, type(self).__name__)
        if names and all(isinstance(name, str) for name in names):
            self.feature_names_in_ = np.array(names, object)
        elif hasattr(self, "feature_names_in_"):
            del self.feature_names_in_
        check_consistent_length(X, y, costs, groups)
        self._count, self.n_features_in_ = X.shape
        constraints = Constraints(self._count, self.denoise)
        if (most := self._most_samples()) is not None:
            constraints.total("n_samples", np.ones(self._count), None, most)
        if self.budget is not None:
            sizes = vector(1 if costs is None else costs, "the costs", self._count)
            constraints.total("budget", sizes, None, self.budget)
        elif costs is not None:
            raise ValueError("costs need a budget")
        if self.quota is not None:
            if groups is None and y is None:
                raise ValueError("a quota needs groups, or y")
            labels = np.asarray(y if groups is None else groups).tolist()
            constraints.groups("group", labels, None, self.quota)

        model = constraints.model(
            np.zeros(self._count), digits=self.digits, tolerance=self.tolerance
        )
        self.result_ = self._solve(model, X)
        self.indices_ = self.result_.chosen
        return self

    def get_support(self, indices: bool = False) -> Array:
        """Whether each sample is chosen, or with `indices`, which are."""
        check_is_fitted(self)
        return self.indices_ if indices else np.isin(np.arange(self._count), self.indices_)

    def transform(self, X: Any, y: Any = None) -> Any:
        """The chosen rows of `X`, and if it is given, of `y` too."""
        check_is_fitted(self)
        check_consistent_length(X, y, np.empty(self._count))
        X, y = indexable(X, y)
        rows = _safe_indexing(X, self.indices_)
        return rows if y is None else (rows, _safe_indexing(y, self.indices_))

    def fit_transform(self, X: Any, y: Any = None, **parameters: Any) -> Any:
        """Chooses the samples, and returns what `transform` does."""
        return self.fit(X, y, **parameters).transform(X, y)

    def _takes_amounts(self) -> bool:
        """Whether `X` goes into the objective as it is, and so cannot be negative."""
        return self.objective == "features" or self.metric == "precomputed"

    def _most_samples(self) -> float | None:
        """`n_samples` as a number of samples. From 1 on it is a limit, whole or not."""
        if self.n_samples in (None, math.inf):
            return None
        try:
            given = float(self.n_samples)
        except (TypeError, ValueError):
            given = math.nan
        if not given >= 0:
            raise ValueError(
                f"n_samples must be a count, or a share below 1, not {self.n_samples!r}"
            )
        return max(round(given * int(self._count)), 1) if 0 < given < 1 else given

    def _seed(self) -> int | None:
        state = self.random_state
        if isinstance(state, np.random.Generator):
            return int(state.integers(2**31))
        if state is None or isinstance(state, int | np.integer):
            return state
        return int(check_random_state(state).randint(2**31 - 1))

    def _solve(self, model: Model, X: Any) -> Result:
        threads = max(self.n_jobs or 0, 0)
        options = Options(
            time_limit=self.time_limit,
            gap=self.gap,
            threads=threads,
            seed=self._seed(),
            prove=self.prove,
        )
        if self.objective == "features":
            return run_objective(model, Concave(X), options)
        if self.objective != "facility_location":
            raise ValueError(
                f"the objective is 'facility_location' or 'features', not {self.objective!r}"
            )
        similarities = X if self.metric == "precomputed" else self._similarities(X)
        objective = FacilityLocation(similarities)
        if self.time_limit is None and not self.prove:
            stages: set[str] = set()
            brief = options.copy()
            brief["work_limit"] = _LEAST_WORK + _WORK_PER_PAIR * similarities.size
            brief["callback"] = lambda progress: stages.add(progress.stage)
            result = run_objective(model, objective, brief)
            if result.status != "work_limit":
                return result
            # A limit that cut greedy short would leave the subset too small.
            if stages != {"greedy"}:
                # The caller set no limit, so this is the default's own end.
                return dataclasses.replace(result, status="finished", stopped_by="finished")
        return run_objective(model, objective, options)

    def _similarities(self, X: Any) -> Any:
        power = 2 if self.metric == "euclidean" else 1
        neighbours = min(self.n_neighbors or self._neighbours(), self._count)
        if neighbours == self._count:
            squared = {"squared": True} if power == 2 else {}
            distances = pairwise_distances(X, metric=self.metric, **squared)
            return np.subtract(distances.max(), distances, out=distances)
        search = NearestNeighbors(n_neighbors=neighbours, metric=self.metric, n_jobs=self.n_jobs)
        graph = search.fit(X).kneighbors_graph(X, mode="distance")
        graph.data = graph.data.max() ** power - graph.data**power
        return graph.T

    def _neighbours(self) -> int:
        if self._count <= _MOST_DENSE:
            return int(self._count)
        wanted = _NEIGHBOURS_PER_SHARE * self._count // max(self._most_samples() or self._count, 1)
        return int(max(min(wanted, _MOST_PAIRS // self._count), _LEAST_NEIGHBOURS))
