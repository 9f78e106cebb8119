//! Alteration is feasible, monotone, and what the paper defines.

use kcs_core::{ConstraintId, Instance, ItemId, Selection};
use kcs_round::{Alteration, Scheme};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::cases::{instance, knapsack, subset};

/// The deletion rules, spelt out for one item in one constraint.
fn deletes(
    instance: &Instance,
    scheme: Scheme,
    sample: &[ItemId],
    i: ItemId,
    j: ConstraintId,
) -> bool {
    let size = |h| instance.sizes(h).find(|&(c, _)| c == j).map_or(0.0, |(_, size)| size);
    let capacity = instance.capacity(j);
    let overloads = |size: &dyn Fn(ItemId) -> f64, counts: &dyn Fn(ItemId) -> bool| {
        sample.iter().filter(|&&h| counts(h)).map(|&h| size(h)).sum::<f64>() > capacity
    };
    match scheme {
        Scheme::Strawman => overloads(&size, &|_| true),
        Scheme::Simple => {
            sample.iter().any(|&h| h != i && size(h) > capacity / 2.0)
                || overloads(&size, &|h| size(h) <= capacity / 2.0)
        }
        Scheme::Sorted => overloads(&size, &|h| size(h) >= size(i)),
        _ => {
            let fitting = instance.items().filter(|&h| instance.max_alone(h) > 0);
            let largest = fitting.map(size).fold(0.0, f64::max);
            let raised = |h| largest * (size(h) / largest).log2().ceil().exp2();
            overloads(&raised, &|h| raised(h) >= raised(i))
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn every_scheme_is_always_feasible(seed: u64, mask: u32) {
        // The mask also names items that the instance lacks.
        let instance = instance(20, 1, seed);
        for &scheme in Scheme::ALL {
            prop_assert!(instance.is_feasible(&Alteration::new(&instance, scheme).apply(&subset(mask))));
        }
    }

    #[test]
    fn alteration_is_monotone(seed: u64, mask in 0..1_u32 << 12, part: u32) {
        let (instance, smaller) = (instance(12, 1, seed), subset(mask & part));
        for &scheme in Scheme::ALL {
            let alteration = Alteration::new(&instance, scheme);
            let kept_of_smaller = alteration.apply(&smaller);
            for item in alteration.apply(&subset(mask)).items() {
                prop_assert_eq!(kept_of_smaller.contains(item), smaller.contains(item));
            }
        }
    }

    #[test]
    fn alteration_follows_the_definitions(seed: u64, mask in 0..1_u32 << 12) {
        let instance = instance(12, 1, seed);
        let sample: Vec<_> = subset(mask).items().filter(|&i| instance.max_alone(i) > 0).collect();
        for &scheme in Scheme::ALL {
            let is_kept = |&i: &ItemId| !instance.sizes(i).any(|(j, _)| deletes(&instance, scheme, &sample, i, j));
            let expected: Selection = sample.iter().copied().filter(is_kept).collect();
            prop_assert_eq!(Alteration::new(&instance, scheme).apply(&subset(mask)), expected);
        }
    }
}

#[test]
fn sizes_are_compared_exactly() {
    let kept =
        |instance: &Instance, scheme| Alteration::new(instance, scheme).apply(&subset(3)).len();
    assert_eq!(kept(&knapsack(0.3, [0.1, 0.2]), Scheme::Sorted), 2);
    assert_eq!(kept(&knapsack(1.0, [1.0, 1e-17]), Scheme::Sorted), 1);
    assert_eq!(kept(&knapsack(1.0, [1.0, 1e-17]), Scheme::LargeCapacity), 1);
}
