//! The closed forms, recomputed.

use kcs_core::{Instance, ItemId, Selection};
use kcs_gaps::{Construction, Error};

pub(crate) fn small_constructions() -> Vec<Construction> {
    let mut all = Vec::new();
    for order in [2, 3, 4, 5] {
        all.extend([Construction::plane(order), Construction::loose_plane(order, 1e-6)]);
    }
    for n in 1..=7 {
        all.extend([Construction::cyclic(n), Construction::cyclic_with(n, 0.5)]);
        all.extend([Construction::l1_norm(n), Construction::strawman(n + 1)]);
    }
    for slack in [1.0, 1.5, 2.0, 2.5, 3.0] {
        all.extend([Construction::subsets(4, slack), Construction::subsets(8, slack)]);
    }
    all.into_iter().map(Result::unwrap).collect()
}

/// The best value over every feasible way to add items from `next` on.
fn brute_force(instance: &Instance, chosen: &Selection, next: usize) -> f64 {
    (next..instance.item_count())
        .map(|i| (i, chosen.items().chain([ItemId::new(i)]).collect()))
        .filter(|(_, more)| instance.is_feasible(more))
        .map(|(i, more)| brute_force(instance, &more, i + 1))
        .fold(instance.value_of(chosen), f64::max)
}

#[test]
fn optima_match_brute_force() {
    for construction in small_constructions() {
        let optimum = brute_force(construction.instance(), &Selection::default(), 0);
        assert_eq!(optimum, construction.optimum(), "{construction:?}");
    }
}

#[test]
fn witnesses_are_feasible_and_worth_the_natural_value() {
    for construction in small_constructions() {
        let (instance, witness) = (construction.instance(), construction.witness());
        let mut loads = vec![0.0; instance.constraint_count()];
        for (item, amount) in instance.items().zip(witness) {
            assert!((0.0..=1.0).contains(amount));
            instance.sizes(item).for_each(|(j, size)| loads[j.index()] += size * amount);
        }
        assert!(instance.constraints().all(|j| loads[j.index()] < instance.capacity(j) + 1e-12));
        // Only the strawman's counterexample has other values, and a witness that is not optimal.
        if instance.values().iter().all(|&value| value == 1.0) {
            assert!((witness.iter().sum::<f64>() - construction.natural_value()).abs() < 1e-12);
        }
    }
}

#[test]
fn gaps_reach_what_the_paper_claims() {
    for k in [1, 2, 22, 23, 200] {
        let (cyclic, claim) = (Construction::cyclic(k).unwrap(), 2.0 * k as f64 - 1.0);
        assert_eq!(cyclic.instance().sparsity(), k);
        assert!((claim - 1e-3..=claim).contains(&cyclic.strengthened_gap()));
    }
    assert!(Construction::l1_norm(50).unwrap().gap() > 25.0);
    for (items, slack, k) in [(12, 1.0, 11), (12, 2.5, 55), (12, 3.0, 165)] {
        let subsets = Construction::subsets(items, slack).unwrap();
        assert_eq!((subsets.instance().sparsity(), subsets.instance().slack()), (k, Some(slack)));
        assert!(
            subsets.gap() >= (k as f64).powf(1.0 / slack.floor()) / (2.0 * std::f64::consts::E)
        );
    }
}

#[test]
fn planes_satisfy_the_axioms() {
    /// Each set has q + 1 members, and shares exactly one with each other set.
    fn assert_meet_once<T: PartialEq>(sets: &[&[T]], order: usize) {
        assert_eq!(sets.len(), order * order + order + 1);
        for (index, a) in sets.iter().enumerate() {
            assert_eq!(a.len(), order + 1);
            assert!(sets[..index].iter().all(|b| a.iter().filter(|x| b.contains(x)).count() == 1));
        }
    }
    for order in [2, 3, 4, 5, 7, 8, 9, 16, 25, 27] {
        let plane = Construction::plane(order).unwrap().into_instance();
        let rows = plane.to_rows();
        let lines: Vec<_> = plane.items().map(|i| plane.column(i).constraints()).collect();
        let points: Vec<_> = plane.constraints().map(|j| rows.row(j).items()).collect();
        assert_meet_once(&lines, order);
        assert_meet_once(&points, order);
    }
}

#[test]
fn bad_parameters_are_refused() {
    for result in [
        Construction::plane(0),
        Construction::plane(1),
        Construction::plane(6),
        Construction::plane(100),
        Construction::loose_plane(2, 0.0),
        Construction::cyclic(0),
        Construction::cyclic_with(2, f64::NAN),
        Construction::l1_norm(0),
        Construction::subsets(3, 3.0),
        Construction::subsets(3, 0.5),
        Construction::strawman(1),
    ] {
        assert!(matches!(result, Err(Error::InvalidParameter { .. })), "{result:?}");
    }
}

#[test]
fn huge_sizes_are_refused() {
    for size in [1 << 28, usize::MAX] {
        for result in [
            Construction::plane(size),
            Construction::cyclic(size),
            Construction::l1_norm(size),
            Construction::subsets(size, size as f64 / 2.0),
            Construction::strawman(size),
        ] {
            assert!(matches!(result, Err(Error::TooLarge { .. })));
        }
    }
}
