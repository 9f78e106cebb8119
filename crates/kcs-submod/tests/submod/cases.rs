//! Small random problems, and sums over all of their sets.

use kcs_core::{Instance, ItemId, Selection};
use kcs_submod::{Curve, Objective, Oracle};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

/// The kinds of objective that [`objective`] takes in turn. The first four are exact.
pub(crate) const KINDS: u64 = 8;

/// Element values, and each item's amounts, in quarters so that there are ties and certainties.
pub(crate) fn table(items: usize, seed: u64) -> (Vec<f64>, Vec<Vec<(usize, f64)>>) {
    let mut rng = Pcg64Mcg::seed_from_u64(seed);
    let values: Vec<_> = (0..items + 3).map(|_| f64::from(rng.random_range(0..9))).collect();
    let mut cover = |_| {
        let amounts = (0..values.len()).map(|e| (e, f64::from(rng.random_range(-9..=4)) / 4.0));
        amounts.filter(|&(_, amount)| amount >= 0.0).collect()
    };
    let covers = (0..items).map(&mut cover).collect();
    (values, covers)
}

pub(crate) fn objective(items: usize, seed: u64) -> Objective {
    let (values, covers) = table(items, seed);
    let made = match seed % KINDS {
        0 => Objective::coverage(values, covers.iter().map(|c| c.iter().map(|&(e, _)| e))),
        1 => Objective::probabilistic_coverage(values, covers),
        2 => Objective::facility_location(values, covers),
        3 => Objective::linear(values[..items].to_vec()).and_then(|own| {
            own.plus(objective(items, seed - 3))?.plus(objective(items, seed - 1).times(0.3)?)
        }),
        4 => Objective::concave(Curve::Sqrt, values, covers),
        5 => Objective::concave(Curve::Log, values, covers),
        6 => Objective::concave(Curve::Cap(0.8), values, covers),
        _ => objective(items, seed - 7).plus(objective(items, seed - 3)),
    };
    made.unwrap()
}

/// Up to three constraints in tenths, with some items that are free, too big or have copies.
pub(crate) fn instance(items: usize, seed: u64) -> Instance {
    let mut rng = Pcg64Mcg::seed_from_u64(!seed);
    let mut builder = Instance::builder();
    let constraints: Vec<_> =
        (0..rng.random_range(1..4)).map(|_| builder.constraint(2.0).id()).collect();
    let (largest, most_copies) = ([22, 12, 6][rng.random_range(0..3)], rng.random_range(1..3));
    for _ in 0..items {
        let mut size = || f64::from(rng.random_range(-2..=largest).max(0)) / 10.0;
        builder.item(0.0, constraints.iter().map(|&j| (j, size()))).max(most_copies);
    }
    builder.build().unwrap()
}

/// Coordinates that include 0 and 1.
pub(crate) fn point(items: usize, seed: u64) -> Vec<f64> {
    let mut rng = Pcg64Mcg::seed_from_u64(seed ^ 0xff);
    (0..items).map(|_| rng.random_range(-0.3..1.2_f64).clamp(0.0, 1.0)).collect()
}

pub(crate) fn subsets(items: usize) -> impl Iterator<Item = Vec<ItemId>> {
    (0..1_u32 << items)
        .map(move |mask| (0..items).filter(|i| mask >> i & 1 == 1).map(ItemId::new).collect())
}

/// The mean of `measure` when each item is drawn with its probability.
pub(crate) fn expectation(point: &[f64], measure: impl Fn(&[ItemId]) -> f64) -> f64 {
    let chance = |set: &[ItemId]| -> f64 {
        let factor =
            |(i, &x): (usize, &f64)| if set.contains(&ItemId::new(i)) { x } else { 1.0 - x };
        point.iter().enumerate().map(factor).product()
    };
    subsets(point.len()).map(|set| chance(&set) * measure(&set)).sum()
}

pub(crate) fn optimum(instance: &Instance, oracle: &dyn Oracle) -> f64 {
    let fits =
        |set: &Vec<ItemId>| instance.is_feasible(&set.iter().copied().collect::<Selection>());
    subsets(instance.item_count()).filter(fits).map(|set| oracle.value(&set)).fold(0.0, f64::max)
}

#[track_caller]
pub(crate) fn assert_close(found: f64, expected: f64) {
    assert!((found - expected).abs() <= 1e-9 * (1.0 + expected.abs()), "{found} is not {expected}");
}
