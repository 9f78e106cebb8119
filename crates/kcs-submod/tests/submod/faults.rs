//! Bad data and bad oracles get clear errors.

use kcs_core::{Budget, Instance, ItemId, Selection};
use kcs_submod::{Curve, Error, Extension, Objective, Options, Oracle, Problem, Tracker, check};

fn three_items(value: f64, max: u64) -> Instance {
    let mut builder = Instance::builder();
    let count = builder.constraint(2.0).id();
    for name in ["a", "b", "c"] {
        builder.item(value, [(count, 1.0)]).name(name).max(max);
    }
    builder.build().unwrap()
}

#[test]
fn bad_data_is_refused() {
    let one = || Objective::linear(vec![1.0]).unwrap();
    for (result, expected) in [
        (Objective::linear(vec![1.0, -1.0]), "the value of item 1 is -1"),
        (Objective::coverage(vec![f64::NAN], [[0]]), "the value of element 0 is NaN"),
        (Objective::coverage(vec![1.0], [[0], [1]]), "item 1 covers element 1, but"),
        (Objective::probabilistic_coverage(vec![1.0], [[(0, 1.5)]]), "a probability"),
        (Objective::facility_location(vec![1.0], [[(0, 1.0), (0, 2.0)]]), "element 0 twice"),
        (Objective::concave(Curve::Sqrt, vec![1.0], [[(0, -2.0)]]), "the amount -2"),
        (Objective::concave(Curve::Cap(-1.0), vec![1.0], [[(0, 1.0)]]), "the cap is -1"),
        (one().times(f64::INFINITY), "the weight is inf"),
        (one().plus(Objective::linear(vec![]).unwrap()), "has 0 items, but 1"),
        (Objective::item_values(&three_items(-1.0, 1)), "the value of item \"a\""),
        (Objective::item_values(&three_items(1.0, 2)), "\"a\" has a value and allows 2"),
    ] {
        let message = result.unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
    assert!(matches!(Problem::new(&three_items(0.0, 1), &one()), Err(Error::ItemCount { .. })));
    let outside = Extension::new(&one()).value(&[1.5], &mut Budget::unlimited());
    assert_eq!(outside, Err(Error::InvalidPoint { item: 0, amount: 1.5 }));
}

#[test]
fn nan_and_negative_gains_name_the_item() {
    let instance = three_items(0.0, 1);
    for fault in [f64::NAN, f64::INFINITY, -1.0] {
        let oracle =
            |set: &[ItemId]| if set == [ItemId::new(1)] { fault } else { set.len() as f64 };
        let (problem, budget) =
            (Problem::new(&instance, &oracle).unwrap(), &mut Budget::unlimited());
        let nothing = Selection::default();
        for error in [
            problem.greedy(&nothing, &[], budget).unwrap_err(),
            problem.best_single(budget).unwrap_err(),
            problem.bound_at(&nothing, budget).unwrap_err(),
            problem.continuous_greedy(&Options::default(), budget).unwrap_err(),
        ] {
            assert!(error.to_string().starts_with("adding item \"b\" changes"), "{error}");
        }
    }
    let falling = Problem::new(&instance, &|set: &[ItemId]| -(set.len() as f64)).unwrap_err();
    assert_eq!(falling, Error::InvalidGain { item: "a".to_owned(), gain: -1.0 });
    assert!(matches!(
        Problem::new(&instance, &|_: &[ItemId]| f64::NAN),
        Err(Error::InvalidValue { .. })
    ));
}

#[test]
fn the_checker_finds_each_kind_of_fault() {
    /// Counts items, with a tracker that counts them twice.
    struct Boastful;
    impl Oracle for Boastful {
        fn value(&self, items: &[ItemId]) -> f64 {
            items.len() as f64
        }
        fn tracker(&self) -> Box<dyn Tracker + '_> {
            Box::new(Self)
        }
    }
    impl Tracker for Boastful {
        fn gain(&mut self, _: ItemId) -> f64 {
            2.0
        }
        fn insert(&mut self, _: ItemId) {}
        fn remove(&mut self, _: ItemId) {}
    }

    let run = |oracle: &dyn Oracle| check(oracle, 8, 2000, 1).unwrap_err();
    let one_pair =
        |set: &[ItemId]| f64::from([2, 5].iter().all(|&i| set.contains(&ItemId::new(i))));
    assert!(matches!(run(&one_pair), Error::NotSubmodular { before: 0.0, after: 1.0, .. }));
    let falls_last = |set: &[ItemId]| if set.len() == 8 { 6.0 } else { set.len() as f64 };
    assert!(matches!(run(&falls_last), Error::InvalidGain { gain: -1.0, .. }));
    assert!(matches!(run(&Boastful), Error::TrackerDisagrees { found: 2.0, expected: 1.0, .. }));
}
