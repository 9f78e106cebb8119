use kcs_core::{Instance, ItemId, Selection, Violation};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// One constraint, with every item chosen.
fn knapsack(sizes: &[f64], capacity: f64) -> (Instance, Selection) {
    let mut builder = Instance::builder();
    let constraint = builder.constraint(capacity).id();
    let all = sizes.iter().map(|&size| builder.item(size, [(constraint, size)]).id()).collect();
    (builder.build().unwrap(), all)
}

fn fits(sizes: &[f64], capacity: f64) -> bool {
    let (instance, all) = knapsack(sizes, capacity);
    instance.is_feasible(&all)
}

#[test]
fn numbers_mean_their_decimals() {
    assert!(fits(&[0.1, 0.2], 0.3));
    assert!(!fits(&[1.0, 1e-9], 1.0));
    assert!(!fits(&[1.0, 1e-300], 1.0));
    assert!(!fits(&[5e-324], 0.0));
    assert!(fits(&[1.0 / 3.0; 3], 1.0));
    assert!(fits(&[6e29, 4e29], 1e30));
    assert!(!fits(&[6e29, 4e29, 1.0], 1e30));
}

#[test]
fn violations_say_by_how_much() {
    let (instance, all) = knapsack(&[1.0, 1e-9], 1.0);
    let found = instance.violations(&all);
    assert!(matches!(found[..], [Violation::Overloaded { load: 1.000000001, excess: 1e-9, .. }]));
    let (instance, all) = knapsack(&[1e200], 1.0);
    assert_eq!(instance.loads(&all), [1e200]);
    let strange = Selection::from_iter([(ItemId::new(0), u64::MAX), (ItemId::new(9), 1)]);
    assert!(matches!(
        instance.violations(&strange)[..],
        [
            Violation::TooManyCopies { .. },
            Violation::UnknownItem { .. },
            Violation::Overloaded { .. }
        ]
    ));
}

#[test]
fn bounds_round_down_to_the_value_step() {
    let (instance, _) = knapsack(&[0.06, 0.15], 1.0);
    assert_eq!(instance.value_step(), Some(0.03));
    assert_eq!((instance.round_bound(0.2099), instance.round_bound(0.21)), (0.18, 0.21));
    assert!(instance.proves(0.179, 0.15) && !instance.proves(0.18, 0.15));

    let (instance, _) = knapsack(&[1.0 / 3.0, 1.0], 2.0);
    assert_eq!(instance.value_step(), None);
    assert!(instance.proves(1.0 + 1e-13, 1.0) && !instance.proves(1.0 + 1e-11, 1.0));
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn sums_agree_with_whole_arithmetic_at_every_scale(
        digits in prop::collection::vec(1..1_000_000_000_u64, 1..12),
        power in -30..30_i32,
    ) {
        let scaled = |digits: u64| format!("{digits}e{power}").parse::<f64>().unwrap();
        let total: u64 = digits.iter().sum();
        let sizes: Vec<_> = digits.into_iter().map(scaled).collect();
        prop_assert!(fits(&sizes, scaled(total)));
        prop_assert!(!fits(&sizes, scaled(total - 1)));
        let (instance, all) = knapsack(&sizes, scaled(total));
        prop_assert_eq!(instance.loads(&all), [scaled(total)]);
        prop_assert!((instance.value_of(&all) / scaled(total) - 1.0).abs() < 1e-15);
        prop_assert!(instance.round_bound(instance.trivial_bound()) >= instance.value_of(&all));
    }
}
