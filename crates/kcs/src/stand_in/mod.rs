//! Solving an instance through another, whose numbers the methods can hold.
//!
//! A stand-in has the same items. Its solve runs as any other does, while a [`Relay`] translates
//! each selection and bound into the ledger of the instance that was asked for.

mod rounded;
mod scaled;
mod tiers;

use std::sync::{Mutex, MutexGuard, PoisonError};

use kcs_core::{Budget, Instance, Observer, Packing, Progress, Selection, Status};

pub(crate) use self::rounded::solve_rounded;
pub(crate) use self::scaled::{needs_scaling, solve_scaled};
pub(crate) use self::tiers::Tiers;
use crate::ledger::Ledger;
use crate::{Answer, Error, Options};

/// What solves a stand-in.
pub(crate) type Solver<'a> =
    &'a dyn Fn(&Instance, &Options<'_>, &mut Budget<'_>) -> Result<Answer, Error>;

/// One solve of a stand-in.
struct Pass<'p> {
    stand_in: &'p Instance,
    start: Selection,
    /// The share of the remaining budget, and the stand-in's own gap at which to stop.
    share: f64,
    gap: f64,
    /// Turns a bound of the stand-in into one of the instance.
    lift: &'p (dyn Fn(f64) -> f64 + Sync),
    /// Whether to stop at the first selection that the instance does not allow.
    is_wary: bool,
}

impl<'p> Pass<'p> {
    fn new(
        stand_in: &'p Instance,
        start: Selection,
        lift: &'p (dyn Fn(f64) -> f64 + Sync),
    ) -> Self {
        Self { stand_in, start, share: 1.0, gap: 0.0, lift, is_wary: false }
    }

    /// Returns the stand-in's own answer.
    fn run(
        &self,
        solver: Solver<'_>,
        ledger: &mut Ledger<'_>,
        budget: &mut Budget<'_>,
    ) -> Result<Answer, Error> {
        let options = ledger.options().clone().start(self.start.clone()).gap(self.gap).offset(0.0);
        let state = Mutex::new(Heard { ledger, value: f64::MIN, is_over: false });
        let relay = Relay { pass: self, caller: budget.clone(), state };
        let mut part = budget.portion(self.share).observer(&relay).reporting();
        let answer = solver(self.stand_in, &options, &mut part)?;
        budget.spend(part.spent());
        // The last selection may be better than the one before by less than its value shows.
        relay.state().value = f64::MIN;
        relay.hear(answer.selection(), answer.value(), answer.bound());
        relay.state().ledger.is_out_of_time =
            self.share == 1.0 && answer.status() == Status::TimeLimit;
        Ok(answer)
    }
}

struct Relay<'r, 'l> {
    pass: &'r Pass<'r>,
    caller: Budget<'r>,
    state: Mutex<Heard<'r, 'l>>,
}

struct Heard<'r, 'l> {
    ledger: &'r mut Ledger<'l>,
    /// The stand-in's value that was last heard of.
    value: f64,
    is_over: bool,
}

impl<'r, 'l> Relay<'r, 'l> {
    fn state(&self) -> MutexGuard<'_, Heard<'r, 'l>> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn hear(&self, selection: &Selection, value: f64, bound: f64) {
        let state = &mut *self.state();
        if value > std::mem::replace(&mut state.value, value) {
            let instance = state.ledger.instance();
            let is_feasible = instance.is_feasible(selection);
            state.is_over |= !is_feasible && self.pass.is_wary;
            state.ledger.offer(if is_feasible {
                selection.clone()
            } else {
                trim(instance, selection)
            });
        }
        state.ledger.tighten((self.pass.lift)(bound));
        state.is_over |= state.ledger.reached() == Some(Status::GapLimit);
    }
}

impl Observer for Relay<'_, '_> {
    fn progress(&self, progress: &Progress<'_>) {
        if let Some(selection) = progress.selection {
            self.hear(selection, progress.value, progress.bound);
            self.state().ledger.enter(progress.stage);
        }
    }

    fn is_cancelled(&self) -> bool {
        self.state().is_over || self.caller.status() == Some(Status::Cancelled)
    }
}

/// Drops copies, the least valuable first, until a selection fits in the instance's units.
fn trim(instance: &Instance, selection: &Selection) -> Selection {
    let mut chosen: Vec<_> = selection.iter().collect();
    chosen.sort_by(|a, b| instance.value(b.0).total_cmp(&instance.value(a.0)));
    let mut packing = Packing::new(instance);
    for (item, copies) in chosen {
        packing.fill(item, copies);
    }
    packing.selection()
}
