//! Survival probabilities, computed exactly from all samples.

use kcs_core::Instance;
use kcs_round::{Alteration, Guarantee, Scheme};

use crate::cases::{instance, knapsack, point, subset};

/// Each item's chance to be kept, given that it is sampled.
fn survivals(instance: &Instance, guarantee: Guarantee, point: &[f64]) -> Vec<f64> {
    let alteration = Alteration::new(instance, guarantee.scheme());
    let mut survivals = vec![0.0; point.len()];
    for mask in 0..1_u32 << point.len() {
        let chance = |h: usize| {
            let sampled = guarantee.scale() * point[h];
            if mask >> h & 1 == 1 { sampled } else { 1.0 - sampled }
        };
        for i in alteration.apply(&subset(mask)).items().map(|item| item.index()) {
            survivals[i] += (0..point.len()).filter(|&h| h != i).map(chance).product::<f64>();
        }
    }
    survivals
}

fn assert_theorem(scheme: Scheme, alpha: Option<f64>) {
    let mut binding = 0;
    for seed in 0..150 {
        let instance = instance(9, 1, seed);
        let point = point(&instance, scheme.polytope(), seed);
        let guarantee = scheme.guarantee(&instance);
        let guarantee = alpha.map_or(guarantee, |alpha| guarantee.with_alpha(alpha).unwrap());
        for (item, survival) in instance.items().zip(survivals(&instance, guarantee, &point)) {
            if instance.max_alone(item) > 0 {
                assert!(survival >= guarantee.survival() - 1e-12, "seed {seed}, {item:?}");
                binding += usize::from(guarantee.survival() > 0.0 && survival < 0.999);
            }
        }
    }
    assert!(binding > 50, "too few items were at risk");
}

#[test]
fn theorem_2_2_simple() {
    assert_theorem(Scheme::Simple, None);
    assert_theorem(Scheme::Simple, Some(2.5));
}

#[test]
fn theorem_2_8_sorted() {
    assert_theorem(Scheme::Sorted, None);
    assert_theorem(Scheme::Sorted, Some(1.0));
}

#[test]
fn theorem_4_2_large_capacity() {
    assert_theorem(Scheme::LargeCapacity, None);
}

#[test]
fn the_strawman_loses_the_big_item() {
    for m in [4, 8, 14] {
        let instance = knapsack(m as f64, (0..m).map(|i| if i == 0 { m as f64 } else { 1.0 }));
        let of_big =
            |scheme: Scheme| survivals(&instance, scheme.guarantee(&instance), &vec![0.5; m])[0];
        assert!((of_big(Scheme::Strawman) - 0.75_f64.powi(m as i32 - 1)).abs() < 1e-12);
        assert!(of_big(Scheme::Strawman) < 0.5, "the flawed argument promises a half");
        assert!(of_big(Scheme::Simple) > 0.999 && of_big(Scheme::Sorted) > 0.999);
    }
}
