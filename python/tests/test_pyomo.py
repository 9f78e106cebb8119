"""The solver for Pyomo."""

import subprocess
import sys

import kcs.pyomo
import pyomo.environ as pyo
import pyomo.kernel as kernel
import pytest
from pyomo.gdp import Disjunct, Disjunction
from pyomo.mpec import Complementarity, complements
from pyomo.network import Arc, Port

Ending = pyo.TerminationCondition


def _model():
    model = pyo.ConcreteModel()
    model.x = pyo.Var(["a b", "09:00", "c"], domain=pyo.NonNegativeIntegers, bounds=(0, 3))
    model.stock = pyo.Var(initialize=0.1)
    model.stock.fix()
    model.room = pyo.Param(initialize=0.9, mutable=True)
    a, b, c = model.x.values()
    model.value = pyo.Objective(expr=5 * a + 4 * b - 2 * c + 1, sense=pyo.maximize)
    model.fit = pyo.Constraint(expr=0.3 * a + 0.2 * b + model.stock <= model.room)
    model.some = pyo.Constraint(expr=pyo.inequality(2, b + c, 4))
    model.off = pyo.Constraint(expr=a <= b - 9)
    model.off.deactivate()
    return model


def test_values_bounds_and_status_are_set_as_highs_sets_them():
    model, twin = _model(), _model()
    results = pyo.SolverFactory("kcs").solve(model, timelimit=5)
    pyo.SolverFactory("highs").solve(twin)
    assert pyo.check_optimal_termination(results)
    assert (
        [it.value for it in model.x.values()]
        == [round(it.value) for it in twin.x.values()]
        == [1, 2, 0]
    )
    assert (
        results.problem.lower_bound == results.problem.upper_bound == pyo.value(model.value) == 14
    )


def test_values_can_be_loaded_later():
    model = _model()
    results = pyo.SolverFactory("kcs").solve(model, load_solutions=False)
    assert model.x["c"].value is None
    model.solutions.load_from(results)
    assert pyo.value(model.value) == 14


def test_infeasible_unbounded_and_stopped():
    model, solver = _model(), pyo.SolverFactory("kcs")
    model.room = 0.05
    assert solver.solve(model).solver.termination_condition == Ending.infeasible
    assert model.x["c"].value is None
    model.fit.deactivate()
    model.x["a b"].setub(None)
    assert solver.solve(model).solver.termination_condition == Ending.unbounded

    model = _model()
    model.x.set_values({"a b": 0, "09:00": 2, "c": 0})
    solver.options["work_limit"] = 0
    assert solver.solve(model, warmstart=True).solver.status == pyo.SolverStatus.aborted
    assert pyo.value(model.value) >= 9


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda model: model.off.activate(), r"off.*mixes signs"),
        (lambda model: model.stock.unfix(), r"stock.*continuous"),
        (lambda model: model.some.set_value(model.x["c"] ** 2 <= 4), "some is not linear"),
    ],
)
def test_what_is_refused_is_named(spoil, message):
    model = _model()
    spoil(model)
    with pytest.raises(ValueError, match=message):
        pyo.SolverFactory("kcs").solve(model)


@pytest.mark.parametrize("imports", ["kcs, pyomo.environ", "pyomo.environ, kcs"])
def test_importing_kcs_is_enough(imports):
    script = f"import {imports}; print(type(pyomo.environ.SolverFactory('kcs')).__module__)"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "kcs.pyomo\n"


def test_a_small_constant_beside_a_large_limit_counts():
    model = pyo.ConcreteModel()
    model.y = pyo.Var(domain=pyo.Binary)
    model.value = pyo.Objective(expr=model.y, sense=pyo.maximize)
    model.fit = pyo.Constraint(expr=1e12 * model.y + 1e-6 <= 1e12)
    assert pyo.check_optimal_termination(pyo.SolverFactory("kcs").solve(model))
    assert model.y.value == 0


def test_its_own_answer_is_accepted_once_fixed():
    model = pyo.ConcreteModel()
    x = model.x = pyo.Var(range(3), domain=pyo.Binary)
    model.gain = pyo.Objective(expr=sum(x.values()), sense=pyo.maximize)
    model.room = pyo.Constraint(expr=0.1 * x[0] + 0.2 * x[1] + 0.4 * x[2] <= 0.3)
    for fixed in ([], [0, 1], [2]):
        for item in fixed:
            x[item].fix()
        results = pyo.SolverFactory("kcs").solve(model)
        assert pyo.check_optimal_termination(results) and pyo.value(model.gain) == 2
        assert results.problem.sense is pyo.maximize


def _disjunct(model):
    part = Disjunct(concrete=True)
    part.off = pyo.Constraint(expr=model.x["c"] <= 0)
    return part


def _arc(model):
    model.ends = Port([0, 1])
    for end, variable in zip(model.ends.values(), model.x.values(), strict=False):
        end.add(variable, "flow")
    return Arc(source=model.ends[0], destination=model.ends[1])


@pytest.mark.parametrize(
    "make",
    [
        _disjunct,
        _arc,
        lambda model: Disjunction(expr=[[model.x["c"] <= 0], [model.x["c"] >= 2]]),
        lambda model: Complementarity(expr=complements(model.x["c"] >= 0, model.x["a b"] >= 0)),
        lambda model: pyo.SOSConstraint(var=model.x, sos=1),
    ],
)
def test_no_active_component_is_dropped(make):
    model = _model()
    model.inner = pyo.Block()
    model.inner.extra = make(model)
    with pytest.raises(kcs.UnsupportedModelError, match=r"inner\.extra"):
        pyo.SolverFactory("kcs").solve(model)
    model.inner.deactivate()
    assert pyo.check_optimal_termination(pyo.SolverFactory("kcs").solve(model))


def test_a_transformed_disjunction_is_read():
    model = pyo.ConcreteModel()
    model.x = pyo.Var(domain=pyo.Integers, bounds=(0, 9))
    model.gain = pyo.Objective(expr=model.x, sense=pyo.maximize)
    model.either = Disjunction(expr=[[model.x <= 2], [model.x <= 4]])
    pyo.TransformationFactory("gdp.bigm").apply_to(model)
    assert pyo.check_optimal_termination(pyo.SolverFactory("kcs").solve(model))
    assert model.x.value == 4


def test_every_way_to_give_options_counts():
    model = pyo.ConcreteModel()
    model.x = pyo.Var(domain=pyo.NonNegativeIntegers)
    model.whole = pyo.Constraint(expr=0.333333 * model.x == 1)
    results = pyo.SolverFactory("kcs").solve(model, symbolic_solver_labels=True)
    assert "tolerance=1e-05" in results.solver.termination_message
    kept = pyo.SolverFactory("kcs")
    kept.set_options("tolerance=1e-5")
    for solver, given in [
        (pyo.SolverFactory("kcs"), {"options_string": "TimeLimit=9 tolerance=1e-5 prove=true"}),
        (pyo.SolverFactory("kcs"), {"options": {"tolerance": 1e-5}}),
        (pyo.SolverFactory("kcs"), {"tolerance": 1e-5}),
        (kept, {}),
    ]:
        assert pyo.check_optimal_termination(solver.solve(model, **given))
    with pytest.raises(ValueError, match="name=value"):
        kept.solve(model, options_string="fast")
    with pytest.warns(UserWarning, match="timeout"):
        kept.solve(model, timeout=1)


def test_a_kernel_model_is_read():
    model = kernel.block()
    x = model.x = kernel.variable_list(kernel.variable(domain=kernel.Binary) for _ in range(3))
    model.inner = kernel.block()
    model.inner.room = kernel.parameter(2)
    model.inner.rows = kernel.constraint_list([kernel.constraint(sum(x) <= model.inner.room)])
    model.gain = kernel.objective(x[0] + 2 * x[1] + 3 * x[2], sense=kernel.maximize)
    model.notes = kernel.suffix()
    assert pyo.check_optimal_termination(pyo.SolverFactory("kcs").solve(model))
    assert [it.value for it in x] == [0, 1, 1]
    for sets in (kernel.sos1(x), kernel.sos_list([kernel.sos1(x)])):
        model.inner.sets = sets
        with pytest.raises(kcs.UnsupportedModelError, match=r"inner\.sets"):
            pyo.SolverFactory("kcs").solve(model)
        del model.inner.sets
