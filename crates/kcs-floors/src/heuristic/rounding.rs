//! Selections that take one pass to find: the trivial points, and rounding by locks.
//!
//! A row with a capacity *locks* its items against rising. An item without such a lock can be
//! rounded up, or put at its upper bound, and no row is the worse for it.

use kcs_core::Budget;

use crate::model::{Groups, Program, Record};

/// The work of making, checking and trimming one point, in passes over the program.
const PASSES: u64 = 3;

/// Offers the point that takes nothing, or else the one that takes all that nothing locks.
pub(crate) fn try_trivial_points(
    program: &Program,
    groups: &Groups,
    record: &mut Record<'_>,
    budget: &mut Budget<'_>,
) {
    let nothing = vec![0.0; program.item_count()];
    let unlocked = |item| if is_locked(program, item) { 0.0 } else { program.uppers[item] };
    for point in [nothing, (0..program.item_count()).map(unlocked).collect()] {
        if record.copies().is_none() {
            round_by_locks(program, groups, &point, record, budget);
        }
    }
}

/// Offers a point with the unlocked items rounded up, the others down, and each group's greatest
/// item chosen, if that is feasible.
pub(crate) fn round_by_locks(
    program: &Program,
    groups: &Groups,
    point: &[f64],
    record: &mut Record<'_>,
    budget: &mut Budget<'_>,
) {
    let round = |(item, copies): (usize, &f64)| match is_locked(program, item) {
        true => (copies + 1e-6).floor(),
        false => copies.ceil(),
    };
    let mut copies: Vec<f64> = point.iter().enumerate().map(round).collect();
    for &row in groups.rows.iter().filter(|&&row| program.has_floor(row)) {
        let items = || program.rows.line(row).map(|(item, _)| item);
        let by_cost = |a: usize, b: usize| program.costs[b].total_cmp(&program.costs[a]);
        let best = items().max_by(|&a, &b| point[a].total_cmp(&point[b]).then(by_cost(a, b)));
        items().for_each(|item| copies[item] = f64::from(Some(item) == best));
    }
    budget.spend(PASSES * program.extent());
    if program.is_feasible(&copies) {
        trim(program, point, &mut copies);
        record.offer(&copies);
    }
}

fn is_locked(program: &Program, item: usize) -> bool {
    program.columns.line(item).any(|(row, _)| program.has_capacity(row))
}

/// Drops the copies that cost something and that no floor needs. Those go first that the point
/// wants least, and among them those that cost most for each of their rows.
fn trim(program: &Program, point: &[f64], copies: &mut [f64]) {
    let mut loads = program.loads(copies);
    let dear = (0..copies.len()).filter(|&item| copies[item] > 0.0 && program.costs[item] > 0.0);
    let rate = |item: usize| program.costs[item] / program.columns.line(item).len() as f64;
    let mut dear: Vec<_> = dear.map(|i| (point[i] / copies[i], rate(i), i)).collect();
    dear.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(b.1.total_cmp(&a.1)));
    for (.., item) in dear {
        let spare = |(row, size): (usize, f64)| ((loads[row] - program.floors[row]) / size).floor();
        let dropped = program.columns.line(item).map(spare).fold(copies[item], f64::min);
        copies[item] -= dropped;
        program.columns.add_to(item, -dropped, &mut loads);
    }
}
