//! Small programs against brute force in whole numbers.

use kcs::{Instance, Options, Status, UNLIMITED};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const CONSTRAINTS: usize = 4;

#[derive(Clone, Debug)]
struct Item {
    value: u64,
    sizes: [u64; CONSTRAINTS],
    max: u64,
}

fn item() -> impl Strategy<Value = Item> {
    let sizes = prop::array::uniform4(prop_oneof![Just(0), 1..30_u64]);
    let max = prop_oneof![4 => Just(1), 1 => 0..4_u64];
    (0..200_u64, sizes, max).prop_map(|(value, sizes, max)| Item { value, sizes, max })
}

fn brute_force(items: &[Item], mut room: [u64; CONSTRAINTS]) -> u64 {
    let Some((item, rest)) = items.split_first() else { return 0 };
    let mut best = brute_force(rest, room);
    for copies in 1..=item.max {
        if room.iter().zip(item.sizes).any(|(&room, size)| size > room) {
            break;
        }
        room.iter_mut().zip(item.sizes).for_each(|(room, size)| *room -= size);
        best = best.max(copies * item.value + brute_force(rest, room));
    }
    best
}

fn scaled(digits: u64, power: i32) -> f64 {
    format!("{digits}e{power}").parse().unwrap()
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 300,
        rng_seed: RngSeed::Fixed(2),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn small_programs_are_proven_at_every_scale(
        items in prop::collection::vec(item(), 0..=20),
        capacities in prop::array::uniform4(0..70_u64),
        powers in prop::array::uniform4(-9..=12),
        value_power in -9..=12,
        work in 0..20_000_u64,
    ) {
        let mut builder = Instance::builder();
        let ids = [0, 1, 2, 3].map(|j| builder.constraint(scaled(capacities[j], powers[j])).id());
        for item in &items {
            let uses = (0..CONSTRAINTS).map(|j| (ids[j], scaled(item.sizes[j], powers[j])));
            builder.item(scaled(item.value, value_power), uses).max(item.max);
        }
        let instance = builder.build().unwrap();
        let optimum = scaled(brute_force(&items, capacities), value_power);
        let noise = optimum * 1e-15;

        let answer = kcs::solve(&instance, &Options::default().threads(2)).unwrap();
        prop_assert!(instance.is_feasible(answer.selection()));
        prop_assert_eq!(answer.status(), Status::Optimal);
        prop_assert!((answer.value() - optimum).abs() <= noise, "{} for {optimum}", answer.value());
        prop_assert_eq!(answer.bound(), answer.value());

        let hasty = kcs::solve(&instance, &Options::default().threads(1).work_limit(work)).unwrap();
        prop_assert!(instance.is_feasible(hasty.selection()));
        prop_assert!(hasty.value() <= optimum + noise && optimum - noise <= hasty.bound());
        prop_assert!(hasty.value() >= hasty.fractional_value() / hasty.ratio());
    }
}

#[test]
fn a_common_factor_is_seen_at_once() {
    let mut builder = Instance::builder();
    let room = builder.constraint(80_001.0).id();
    for _ in 0..80_001 {
        builder.item(1.0, [(room, 2.0)]);
    }
    let answer = kcs::solve(&builder.build().unwrap(), &Options::default()).unwrap();
    assert_eq!((answer.value(), answer.status()), (40_000.0, Status::Optimal));
}

#[test]
fn billions_of_copies_are_never_expanded() {
    let mut builder = Instance::builder();
    let [wood, time] = [7e9 + 3.0, 9e9 + 1.0].map(|capacity| builder.constraint(capacity).id());
    builder.item(5.0, [(wood, 2.0), (time, 1.0)]).max(UNLIMITED);
    builder.item(7.0, [(wood, 1.0), (time, 3.0)]).max(UNLIMITED);
    let instance = builder.build().unwrap();
    let answer = kcs::solve(&instance, &Options::default()).unwrap();
    // The relaxation's vertex is (2.4e9 + 1.6, 2.2e9 - 0.2), and (2.4e9 + 1, 2.2e9) is the best
    // near it.
    assert_eq!((answer.value(), answer.status()), (27.4e9 + 5.0, Status::Optimal));
    assert!((answer.prices()[0] - 1.6).abs() < 1e-4 && (answer.prices()[1] - 1.8).abs() < 1e-4);
}
