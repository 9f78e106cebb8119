//! The first rounds: belief propagation over everything, on all threads.
//!
//! It needs long runs, which short rounds would not reach on a large instance.

use kcs_core::Budget;
use rand_pcg::Pcg64Mcg;

use super::pace::Pace;
use crate::local::{Board, Incumbent, propagate};

/// With fewer chosen items, ordinary rounds are long enough.
const LEAST_CHOSEN: usize = 150;

/// With fewer, several shorter runs do better than one that takes nearly all the time.
pub(super) const MANY_CHOSEN: usize = 1000;

/// Beliefs have little to add to a relaxation that is tighter than this.
const LEAST_GAP: f64 = 0.005;

/// The work for each non-zero: the least that is of use, that of a sketch, and the least that
/// leaves room for a sketch.
const LEAST_EFFORT: u64 = 70;
const SKETCH_EFFORT: u64 = 120;
const AMPLE_EFFORT: u64 = 1200;

/// The most of the budget that the long run takes. It is brief where few items are chosen, and
/// where values are alike: on geometric graphs a longer run then costs 1%.
const SHARE: f64 = 0.85;
const BRIEF_SHARE: f64 = 0.4;

/// Each thread keeps its own copy of the beliefs, and hears of the others' a step late.
const MOST_THREADS: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Opening {
    /// A short run, so that a long one does not keep a good answer waiting.
    Sketch,
    Long,
    Over,
}

impl Opening {
    /// This or a later step: the first that pays, with so many items `chosen` and this `gap` left.
    pub(super) fn due(self, chosen: usize, gap: f64, pace: &Pace, budget: &Budget<'_>) -> Self {
        if chosen < LEAST_CHOSEN || gap <= LEAST_GAP || !pace.has_time(LEAST_EFFORT, budget) {
            Self::Over
        } else if self == Self::Sketch && budget.affordable() < pace.work(AMPLE_EFFORT) {
            Self::Long
        } else {
            self
        }
    }

    /// Takes this step, and returns the next. No long run follows a sketch that falls further short
    /// of the incumbent than the `headroom` between that and the bound.
    pub(super) fn run(
        self,
        incumbent: &mut Incumbent<'_>,
        is_brief: bool,
        headroom: f64,
        pace: &Pace,
        rng: &mut Pcg64Mcg,
        budget: &mut Budget<'_>,
    ) -> Self {
        let work = if self == Self::Sketch { pace.work(SKETCH_EFFORT) } else { u64::MAX };
        let share = if is_brief { BRIEF_SHARE } else { SHARE };
        let board = Board::new(incumbent, incumbent.instance().items());
        let threads = rayon::current_num_threads().min(MOST_THREADS);
        let chosen = budget.lend_at_most(share, work, |part| propagate(&board, threads, rng, part));
        let proposal = board.proposal(&chosen);
        let is_promising = -incumbent.gain(&proposal) < headroom;
        incumbent.absorb(&proposal);
        if self == Self::Sketch && is_promising { Self::Long } else { Self::Over }
    }
}
