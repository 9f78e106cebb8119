//! Selections near the relaxation's point, so that a proof need not wait for a good incumbent.

use kcs_core::{Budget, Instance, ItemId, Selection};
use kcs_lp::Solution;

use super::Outlook;
use super::split::Split;
use crate::greedy;
use crate::presolve::fixing::Ranges;
use crate::presolve::pack;

/// The work that [`near`] may take, for each non-zero.
const WORK_PER_NONZERO: u64 = 2000;

/// Rounds each item to its nearest whole copies, the surest first, and fills up what room is left.
pub(super) fn round(
    instance: &Instance,
    solution: &Solution,
    budget: &mut Budget<'_>,
) -> Selection {
    let (point, costs) = (solution.point(), solution.reduced_costs());
    let mut order: Vec<_> = instance.items().filter(|item| point[item.index()] >= 0.5).collect();
    let lack = |item: &ItemId| point[item.index()].round() - point[item.index()];
    order.sort_by(|a, b| lack(a).total_cmp(&lack(b)));
    let nearest = order.into_iter().map(|item| (item, point[item.index()].round() as u64));
    let start = pack(instance, nearest);
    let rank =
        |item: ItemId| point[item.index()].fract() + costs[item.index()] / instance.value(item);
    greedy::fill(instance, &start, rank, budget)
}

/// Fixes the items that `point` has whole, and searches the rest while that may beat `value`.
/// Gives up at once where little is whole.
pub(super) fn near(
    instance: &Instance,
    point: &[f64],
    value: f64,
    budget: &mut Budget<'_>,
) -> Option<Selection> {
    let mut split = Split::new(instance, Ranges::around(instance, point), budget);
    if !split.shrinks(instance) {
        return None;
    }
    let pays = |split: &Split| {
        !split.is_proven()
            && split.outlook() > Outlook::Slow
            && !instance.proves(split.bound(), value)
    };
    budget.lend_at_most(1.0, WORK_PER_NONZERO * instance.nonzero_count() as u64, |budget| {
        while pays(&split) && budget.status().is_none() {
            split.step(budget);
        }
    });
    Some(greedy::by_density(instance, &split.best(), budget))
}
