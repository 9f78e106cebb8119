//! The stages of a solve, in order.

use kcs_core::{Instance, Stage};
use kcs_search::greedy;

use crate::ledger::Ledger;
use crate::{Answer, Error, Options};

/// Finds a valuable feasible selection, and proves a bound on the optimum.
///
/// # Errors
///
/// Only faults in the options, such as a start that is not feasible.
pub fn solve(instance: &Instance, options: &Options<'_>) -> Result<Answer, Error> {
    options.run(instance, u64::MAX, |budget| {
        let mut ledger =
            Ledger::new(Some(instance), options, budget, 0.0, instance.trivial_bound());
        ledger.prices = vec![0.0; instance.constraint_count()];
        ledger.offer(options.start.clone(), instance.value_of(&options.start));
        ledger.tighten(instance.trivial_bound());
        ledger.begin(Stage::Greedy);
        let selection = greedy::by_density(instance, ledger.selection(), budget);
        let value = instance.value_of(&selection);
        if value > ledger.value() {
            ledger.offer(selection, value);
        }
        ledger.finish(budget)
    })
}
