//! Every deterministic form meets its ratio on every instance.

use kcs_core::{Budget, Instance, Selection};
use kcs_round::{Error, Rounding, Scheme};

use crate::cases::{PROVEN, instance, knapsack, point};

fn assert_meets_ratio(instance: &Instance, point: &[f64], scheme: Scheme, selection: &Selection) {
    let fractional: f64 = point.iter().zip(instance.values()).map(|(x, value)| x * value).sum();
    let least = scheme.guarantee(instance).ratio().map_or(0.0, |ratio| fractional / ratio);
    assert!(instance.is_feasible(selection));
    assert!(instance.value_of(selection) >= least * (1.0 - 1e-9), "{scheme}: {instance:?}");
}

#[test]
fn every_derandomised_result_meets_its_ratio() {
    for seed in 0..900 {
        let instance = instance([3, 12, 150][seed as usize % 3], [1, 9][seed as usize % 2], seed);
        for scheme in PROVEN {
            let point = point(&instance, scheme.polytope(), seed);
            let rounding = Rounding::new(&instance, &point, scheme).unwrap();
            let budget = &mut Budget::unlimited();
            assert_meets_ratio(&instance, &point, scheme, &rounding.derandomize(budget).unwrap());
            if scheme == Scheme::Simple {
                let selection = rounding.derandomize_pairwise(budget).unwrap();
                assert_meets_ratio(&instance, &point, scheme, &selection);
            }
        }
    }
}

#[test]
fn long_constraints_cost_linear_work() {
    for scheme in PROVEN {
        let work = |items: usize| {
            let instance = knapsack(items as f64, (0..items).map(|i| 1.0 + (i % 7) as f64));
            let point = vec![0.25; items];
            let budget = &mut Budget::unlimited();
            let selection = Rounding::new(&instance, &point, scheme).unwrap().derandomize(budget);
            assert_meets_ratio(&instance, &point, scheme, &selection.unwrap());
            budget.spent()
        };
        assert!(work(20_000) < 11 * work(2000));
    }
}

#[test]
fn an_ended_budget_leaves_a_feasible_selection() {
    let instance = instance(200, 1, 4);
    for (scheme, work) in PROVEN.into_iter().flat_map(|s| [0, 9000, 30_000].map(|work| (s, work))) {
        let rounding =
            Rounding::new(&instance, &point(&instance, scheme.polytope(), 0), scheme).unwrap();
        let budget = &mut Budget::unlimited().work_limit(work);
        assert!(instance.is_feasible(&rounding.derandomize(budget).unwrap()));
        assert!(budget.spent() < work + 1000);
    }
}

#[test]
fn schemes_without_a_matching_proof_are_refused() {
    let (instance, budget) = (knapsack(1.0, [1.0]), &mut Budget::unlimited());
    let rounding = |scheme| Rounding::new(&instance, &[1.0], scheme).unwrap();
    let refused = |result| matches!(result, Err(Error::CannotDerandomize { .. }));
    assert!(refused(rounding(Scheme::Strawman).derandomize(budget)));
    assert!(refused(rounding(Scheme::Sorted).derandomize_pairwise(budget)));
}
