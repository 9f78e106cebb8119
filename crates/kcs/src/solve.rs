//! The way in for a linear objective.

use kcs_core::{Budget, Instance};

use crate::stand_in::{self, Tiers};
use crate::{Answer, Error, Options, stages};

/// The work when no limit is given: 0.2 s, and a second for each 300,000 non-zeros.
const DEFAULT_WORK: u64 = 60_000_000;
const DEFAULT_WORK_PER_NONZERO: u64 = 1000;

/// Finds a valuable feasible selection, and proves a bound on the optimum.
///
/// It solves the linear relaxation, rounds it, and then searches for better selections and
/// tighter bounds until they meet or a limit is reached. Both hold for the numbers as written.
///
/// It may be called from any thread, a rayon worker or an [observer](crate::Observer) included.
/// A small instance is solved on the calling thread. A larger one has the
/// [threads](Options::threads) that it asks for to itself.
///
/// # Errors
///
/// A fault in the options, such as a start that is not feasible, or an item of which more copies
/// fit than can be counted.
pub fn solve(instance: &Instance, options: &Options<'_>) -> Result<Answer, Error> {
    let budget = &mut options.budget(default_work(instance));
    options.check(instance)?;
    if instance.is_rounded() {
        return stand_in::solve_rounded(instance, instance, options, budget, &solve_in_units);
    }
    solve_in_units(instance, options, budget)
}

pub(crate) fn default_work(instance: &Instance) -> u64 {
    DEFAULT_WORK + DEFAULT_WORK_PER_NONZERO * stages::extent(instance)
}

pub(crate) fn solve_in_units(
    instance: &Instance,
    options: &Options<'_>,
    budget: &mut Budget<'_>,
) -> Result<Answer, Error> {
    if stand_in::needs_scaling(instance) {
        return stand_in::solve_scaled(instance, options, budget, &solve_in_units);
    }
    let tiers = if options.rounds_only { None } else { Tiers::of(instance) };
    match tiers {
        Some(tiers) => tiers.solve(instance, options, budget, &stages::solve),
        None => stages::solve(instance, options, budget),
    }
}
