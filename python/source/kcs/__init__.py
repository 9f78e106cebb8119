"""Picks the most valuable items that fit within many capacities.

Every answer is exactly feasible, and comes with a proven bound on the best possible.

>>> import kcs
>>> result = kcs.solve([5, 12.5], [[2, 4], [4, 24]], [8, 32], upper=[3, 1])
>>> result.x, result.value, result.status
(array([2, 1]), 22.5, 'optimal')

`solve` takes arrays, `select` a table, `read` a file, and `maximize` a submodular objective.
`milp`, `kcs.pulp`, `kcs.pyomo` and `kcs.sklearn` fit into those libraries, and `kcs.paper` has the
algorithms of *On k-Column Sparse Packing Programs* one by one.
"""

import importlib
from types import ModuleType

from . import _hooks, _native, paper
from ._errors import NoiseWarning, UnsupportedModelError
from ._lottery import Lottery, lottery
from ._maximize import maximize
from ._milp import milp
from ._model import Model, read, solve
from ._objectives import (
    Concave,
    Coverage,
    FacilityLocation,
    Linear,
    Objective,
    ProbabilisticCoverage,
)
from ._options import Options
from ._progress import Progress
from ._result import NoSelectionError, Result
from ._table import select

__all__ = [
    "Concave",
    "Coverage",
    "FacilityLocation",
    "Linear",
    "Lottery",
    "Model",
    "NoSelectionError",
    "NoiseWarning",
    "Objective",
    "Options",
    "ProbabilisticCoverage",
    "Progress",
    "Result",
    "UnsupportedModelError",
    "lottery",
    "maximize",
    "milp",
    "paper",
    "read",
    "select",
    "solve",
]
__version__ = _native.VERSION

_hooks.install()


def __getattr__(name: str) -> ModuleType:
    """Imports the modules that need another library only when they are used."""
    if name in ("pulp", "pyomo", "sklearn"):
        return importlib.import_module(f".{name}", __name__)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
