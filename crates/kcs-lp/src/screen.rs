//! Choosing the items that are still in doubt.

use crate::incumbent::Guess;
use crate::program::Program;
use crate::shards::{Stretches, pick};

/// How much further than the margin a price may move. Prices seldom all move one way, so this
/// lets few items change sides, and it spares rounds. Measured on the generated workloads.
const REACH: f64 = 4.0;

/// Sorts the items by their reduced costs at a guess.
///
/// An item at an end of its span, whose reduced cost presses it there by more than a `margin` of
/// what it pays, is left there. In return, prices are kept near those of the guess.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Screen<'a> {
    pub(crate) guess: &'a Guess,
    pub(crate) margin: f64,
}

impl Screen<'_> {
    /// The least and the greatest price that a row may reach.
    pub(crate) fn price_range(self, price: f64, typical_price: f64) -> (f64, f64) {
        let reach = REACH * self.margin * (price + 2.0 * typical_price);
        ((price - reach).max(0.0), price + reach)
    }
}

/// The items that may have extra copies in a subprogram.
pub(crate) struct Split {
    /// An engine decides on these.
    pub(crate) free: Vec<u32>,
    /// These have their whole span.
    pub(crate) held: Vec<u32>,
}

impl Split {
    pub(crate) fn of(program: &Program<'_>, items: Stretches, screen: Option<Screen<'_>>) -> Self {
        let Some(Screen { guess, margin }) = screen else {
            return Self { free: pick(items.flatten(), |i| program.is_open(i)), held: Vec::new() };
        };
        let (values, spans) = (&*program.values, &*program.spans);
        let (point, costs) = (&*guess.point, &**guess.reduced_costs);
        let is_out = |i: usize| (point[i] == 0.0) & (-costs[i] > margin * (values[i] - costs[i]));
        let is_held = |i: usize| (point[i] == spans[i]) & (costs[i] > margin * values[i]);
        let kept = pick(items.flatten(), |i| program.is_open(i) & !is_out(i));
        let kept = || kept.iter().map(|&item| item as usize);
        Self { free: pick(kept(), |i| !is_held(i)), held: pick(kept(), is_held) }
    }
}
