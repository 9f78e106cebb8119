//! Values so small that floats lose their digits.
//!
//! Below 2.2e-308 a float has ever fewer digits, and margins for rounding error underflow to 0.
//! The same instance with its values times a power of ten is solved instead.

use kcs_core::{Budget, Instance, Status, Total};

use super::{Pass, Solver};
use crate::ledger::Ledger;
use crate::{Answer, Error, Options};

/// Beside this total, the errors of all subnormal values together are far below the last digit,
/// even if there are 2^32 items of 2^64 copies.
const LEAST_TOTAL: f64 = 1e-270;

/// Whether the values are too small to be solved as they are.
pub(crate) fn needs_scaling(instance: &Instance) -> bool {
    let total = instance.trivial_bound();
    0.0 < total && total < LEAST_TOTAL
}

pub(crate) fn solve_scaled(
    instance: &Instance,
    options: &Options<'_>,
    budget: &mut Budget<'_>,
    solver: Solver<'_>,
) -> Result<Answer, Error> {
    let places = -instance.trivial_bound().log10() as i16;
    let scaled = |item| {
        let useful = if instance.max_alone(item) > 0 { instance.value(item).max(0.0) } else { 0.0 };
        Total::of(useful).shifted(places)
    };
    // A value of 17 digits may have no float once it is scaled. Rounding it up keeps bounds true.
    let stand_in = instance.with_values(instance.items().map(|i| scaled(i).at_most()).collect())?;
    let is_exact = instance.items().all(|item| Total::of(stand_in.value(item)) == scaled(item));
    let unscaled = |number: f64| Total::of(number).shifted(-places);

    let mut ledger = Ledger::new(instance, instance, options, budget, instance.trivial_bound());
    let start = options.start.iter().filter(|&(item, _)| stand_in.value(item) > 0.0).collect();
    let lift = |bound| unscaled(bound).at_most();
    let mut answer = Pass::new(&stand_in, start, &lift).run(solver, &mut ledger, budget)?;
    for number in answer.prices.iter_mut().chain([&mut answer.fractional_value]) {
        *number = unscaled(*number).to_f64();
    }
    ledger.adopt(&answer);
    if answer.is_exact() && is_exact {
        ledger.close();
    } else if answer.status() == Status::Optimal {
        ledger.complete();
    }
    ledger.finish(budget)
}
