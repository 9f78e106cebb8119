//! The order in which greedy follows a relaxation.

use kcs_core::{Instance, ItemId, Selection};
use kcs_lp::Solution;

/// A point is diffuse if its typical fraction of a copy is less than this.
const LEAST_FRACTION: f64 = 0.25;

/// A coordinate this far short of a whole number is taken to be meant as that number.
const NEARLY_WHOLE: f64 = 0.02;

/// The whole copies in a point. They are feasible.
pub(crate) fn whole_part(instance: &Instance, point: &[f64]) -> Selection {
    let floor = |slack: f64| {
        instance.items().map(|item| (item, (point[item.index()] + slack) as u64)).collect()
    };
    let mut floors = [NEARLY_WHOLE, 0.0].into_iter().map(floor);
    floors.find(|whole| instance.is_feasible(whole)).unwrap_or_default()
}

/// An item's copies in the point, up to 1, plus its reduced cost as a share of its value.
pub(crate) fn rank(instance: &Instance, relaxed: &Solution) -> impl Fn(ItemId) -> f64 + Sync {
    let (point, reduced_costs) = (relaxed.point(), relaxed.reduced_costs());
    move |item| point[item.index()].min(1.0) + reduced_costs[item.index()] / instance.value(item)
}

/// Whether the point is spread thinly over many items. Its greatest coordinates are then no fair
/// sample of it, and taking those first uses up one capacity while others stay empty.
pub(crate) fn is_diffuse(point: &[f64]) -> bool {
    let add = |(sum, squares), &copies: &f64| (sum + copies, squares + copies * copies);
    let (sum, squares) = point.iter().fold((0.0, 0.0), add);
    squares < LEAST_FRACTION * sum
}

/// A fair sample: the items at which the running sum of the point passes a whole number.
pub(crate) fn draw(point: &[f64]) -> Vec<bool> {
    let step = |sum: &mut f64, copies: &f64| {
        let next = *sum + copies;
        *sum = next.fract();
        Some(next >= 1.0)
    };
    point.iter().scan(0.5, step).collect()
}
