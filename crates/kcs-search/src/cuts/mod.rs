//! Tighter bounds, from constraints that every selection meets.
//!
//! A *cut* is one more packing constraint over the same items. It holds for every selection, and
//! fails for the relaxation's current point. Each separator here finds one kind, in whole
//! numbers, so a cut is valid however rough the point. The [`Tightener`] alternates between them
//! and the relaxation.

mod cliques;
mod covers;
mod cycles;
mod knapsacks;
mod point;
mod rounding;
#[cfg(test)]
mod tests;
mod tightener;

use foldhash::HashSet;
use kcs_core::{Budget, Instance};
use kcs_lp::Solution;

use crate::presolve::rewrite::NewRow;
use point::Point;
pub(crate) use tightener::Tightener;

/// The deepest distinct cuts that are found for a solution, with at most `ration` non-zeros.
///
/// The first `given` constraints are the original ones, and the rest earlier cuts.
fn separate(
    instance: &Instance,
    given: usize,
    solution: &Solution,
    ration: usize,
    budget: &mut Budget<'_>,
) -> Vec<NewRow> {
    let point = Point::new(instance, solution.point(), solution.reduced_costs());
    budget.spend(4 * instance.nonzero_count() as u64);
    let mut cuts = knapsacks::separate(&point, given, budget);
    cuts.extend(cliques::separate(&point, budget));
    cuts.extend(cycles::separate(&point, budget));
    cuts.sort_by(|a, b| b.depth.total_cmp(&a.depth));

    let (mut seen, mut nonzeros) = (HashSet::default(), 0);
    let distinct = cuts.iter().map(|cut| &cut.row).filter(|&row| seen.insert(row));
    let rationed = distinct.take_while(|row| {
        nonzeros += row.sizes.len();
        nonzeros <= ration
    });
    rationed.cloned().collect()
}
