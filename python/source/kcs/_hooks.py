"""Registers the solver with PuLP and Pyomo, whichever package is imported first.

Neither looks for plug-ins, and importing them unasked would take longer than most solves.
"""

import importlib
import importlib.util
import sys
from collections.abc import Sequence
from importlib.machinery import ModuleSpec
from types import ModuleType

#: The module of each library, and ours that registers with it when it is imported.
_SOLVERS = {"pulp": ".pulp", "pyomo.environ": ".pyomo"}


def install() -> None:
    """Registers now with a library that is loaded, and with any other when it is."""
    for watched, ours in _SOLVERS.items():
        if library := sys.modules.get(watched):
            _register(library, ours)
        else:
            sys.meta_path.insert(0, _Watcher(watched, ours))


def _register(library: ModuleType, ours: str) -> None:
    # Another package, or a script of the user's, may have the library's name.
    if hasattr(library, "LpSolver") or hasattr(library, "SolverFactory"):
        importlib.import_module(ours, __package__)


class _Watcher:
    """Finds nothing itself, and leaves `sys.meta_path` once its library is imported."""

    def __init__(self, watched: str, ours: str) -> None:
        self._watched, self._ours = watched, ours
        self._is_asking = False

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name != self._watched or self._is_asking:
            return None
        self._is_asking = True
        try:
            spec = importlib.util.find_spec(name)
        finally:
            self._is_asking = False
        if spec and spec.loader and spec.origin:
            load = spec.loader.exec_module

            def load_and_register(module: ModuleType) -> None:
                load(module)
                # The loader of an archive serves other modules too.
                if module.__name__ == name:
                    sys.meta_path = [finder for finder in sys.meta_path if finder is not self]
                    _register(module, self._ours)

            spec.loader.exec_module = load_and_register  # type: ignore[method-assign]
        return spec
