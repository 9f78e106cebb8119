"""Files, the command, the paper's algorithms, and every example in the docs."""

import doctest
import importlib
import json
import pkgutil
import re
import subprocess
import sys
from pathlib import Path

import kcs
import numpy as np
import pytest

ROOT = Path(__file__).parents[2]
SHIFTED = """Minimize
 o: -3 a - 2 b + 7
Subject To
 c: 2 a + b <= 7
Bounds
 1 <= b <= 2
General
 a b
End
"""


def test_a_file_is_solved_in_its_own_terms(tmp_path):
    (tmp_path / "m.lp").write_text(SHIFTED)
    model = kcs.read(tmp_path / "m.lp")
    assert (model.minimize, model.item_names, model.constraint_names) == (True, ["a", "b"], ["c"])
    arrays = (model.values, model.lower, model.upper, model.capacities)
    assert [it.tolist() for it in arrays] == [[-3, -2], [0, 1], [np.inf, 2], [7]]
    result = model.solve(start=[0, 2])
    assert (result.x.tolist(), result.value, result.bound) == ([3, 1], -4, -4)
    assert "holds" in model.violations([4, 1])[0]


@pytest.mark.parametrize("name", ["m.mps", "m.lp", "m.json", "m.csv", "m.mps.gz"])
def test_a_model_comes_back_from_each_format(tmp_path, name):
    model = kcs.Model([3, 2], [[2, 1], [1, 1]], [9, None], floors=[0, 4], upper=3, minimize=True)
    model.write(tmp_path / name)
    assert kcs.read(tmp_path / name).solve().x.tolist() == [1, 3]


def test_a_submodular_file_keeps_its_objective():
    path = ROOT / "examples/sensors.json"
    printed = subprocess.check_output([sys.executable, "-m", "kcs", "solve", path], text=True)
    assert float(re.search(r"value +(\S+)", printed)[1]) == pytest.approx(
        kcs.read(path).solve().value
    )


def test_the_command_starts_a_cluster_of_its_own(tmp_path):
    def command(*words):
        return subprocess.check_output(
            [sys.executable, "-m", "kcs", *words], cwd=tmp_path, text=True
        )

    command("split", ROOT / "examples/projects.csv", "--shards", "2", "--output", "shards")
    result = json.loads(command("cluster", "shards", "--processes", "2", "--json"))
    assert 0 < result["value"] <= 1140 <= result["bound"]


def test_faults_in_files(tmp_path):
    with pytest.raises(FileNotFoundError, match=r"gone\.mps"):
        kcs.read(tmp_path / "gone.mps")
    (tmp_path / "m.csv").write_text("item,value,cpu\nweb,five,2\ncapacity,,5\n")
    with pytest.raises(ValueError, match=r"m\.csv.*2"):
        kcs.read(tmp_path / "m.csv")
    assert (
        subprocess.run([sys.executable, "-m", "kcs", "solve", tmp_path / "m.csv"]).returncode == 1
    )


def test_the_rounding_meets_the_ratio_on_a_gap_instance():
    cyclic = kcs.paper.gap_instance("cyclic", 3)
    relaxed = kcs.paper.relax(cyclic.model)
    assert relaxed.bound == pytest.approx(cyclic.strengthened_value, rel=1e-6)
    x = kcs.paper.round_point(cyclic.model, relaxed.point, "sorted")
    assert cyclic.model.violations(x) == []
    assert cyclic.model.values @ x >= relaxed.value / kcs.paper.guarantee(3).ratio


def test_importing_needs_only_numpy():
    script = (
        "import sys, kcs; print({'scipy', 'pandas', 'pyomo', 'pulp', 'sklearn'} & {*sys.modules})"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "set()\n"


def test_the_docstrings_run():
    names = ["kcs", *(module.name for module in pkgutil.iter_modules(kcs.__path__, "kcs."))]
    outcomes = [doctest.testmod(importlib.import_module(name)) for name in names]
    assert sum(it.attempted for it in outcomes) > 50 and not any(it.failed for it in outcomes)


@pytest.mark.parametrize("page", ["README.md", "python/README.md", "docs/python.md"])
def test_the_manuals_examples_run(page, monkeypatch):
    monkeypatch.chdir(ROOT)
    examples, names = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(), re.S), {}
    assert examples
    for example in examples:
        exec(example, names)


@pytest.mark.parametrize("bounds", ["", "Bounds\n x free\n"])
def test_a_conflict_names_a_row_of_one_variable(tmp_path, bounds):
    rows = " must: x >= 1\n other: y >= 1\n room: 3 x + z <= 2\n"
    (tmp_path / "m.lp").write_text(f"Max\n x\nst\n{rows}{bounds}Gen\n x y z\nEnd\n")
    model = kcs.read(tmp_path / "m.lp")
    assert [model.constraint_names[j] for j in model.solve().conflict] == ["must", "room"]
