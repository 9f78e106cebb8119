//! When a solve without limits ends.

use kcs::{Instance, Options, Problem, Status};
use kcs_testing::instance_of;

/// Six items in many copies, whose values follow their sizes closely.
fn few_integers() -> Instance {
    let item =
        |value, sizes: [u64; 3]| (value, kcs::UNLIMITED, sizes.into_iter().enumerate().collect());
    let items = [
        item(400.0, [135, 100, 165]),
        item(360.0, [165, 115, 80]),
        item(725.0, [65, 295, 365]),
        item(615.0, [350, 205, 60]),
        item(795.0, [340, 295, 160]),
        item(710.0, [190, 95, 425]),
    ];
    instance_of(&items, vec![36_805, 38_603, 39_313])
}

#[test]
fn the_default_goes_on_while_a_proof_is_in_sight() {
    let (instance, options) = (few_integers(), Options::default().threads(1));
    let cut_short = kcs::solve(&instance, &options.clone().work_limit(61_000_000)).unwrap();
    assert_eq!(cut_short.status(), Status::WorkLimit);
    let answer = kcs::solve(&instance, &options).unwrap();
    // Every value is the sum of the item's sizes and every size a multiple of 5, so this is one
    // step short of filling all three constraints.
    assert_eq!((answer.status(), answer.value()), (Status::Optimal, 114_710.0));
}

#[test]
fn a_limit_still_ends_a_solve_that_is_to_prove() {
    let options = Options::default().threads(1).prove(true).work_limit(1_000_000);
    assert_eq!(kcs::solve(&few_integers(), &options).unwrap().status(), Status::WorkLimit);

    let mut builder = Problem::builder();
    let amount = builder.exactly(999_983_999_963.0).id();
    for coin in [1_000_003.0, 999_983.0] {
        builder.item(1.0, [(amount, coin)]).max(kcs::UNLIMITED);
    }
    let outcome = kcs::solve_problem(&builder.build().unwrap(), &options).unwrap();
    assert_eq!(outcome.status(), Status::WorkLimit);
}
