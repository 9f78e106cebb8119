//! Search on a board where no two lots can share a constraint.
//!
//! Two lots are *rivals* if they share a constraint. A lot's *gain* is its score less the scores
//! of its chosen rivals: what inserting it and evicting them would bring. Gains are kept up to
//! date through the constraints, so rivals are never listed pair by pair.

mod dense;
mod drift;
mod hop;
mod sparse;
mod tabu;

pub(crate) use drift::drift;
pub(crate) use hop::hop;
pub(crate) use tabu::tabu;

use self::dense::Dense;
use self::sparse::Sparse;
use super::board::Board;
use super::trail::Trail;

/// Every gain, with changes that can be undone. A lot counts among its own rivals, so the gain of
/// a chosen lot is zero.
trait Gains {
    fn all(&self) -> &[i32];

    /// Adds `change` to the gain of each rival of `lot`, once. If it is positive, the rivals whose
    /// gains end up positive are added to `risen`. Returns the work.
    fn shift(&mut self, lot: usize, change: i32, risen: &mut Vec<u32>) -> u64;

    /// Makes the shifts so far final.
    fn commit(&mut self);

    /// Undoes the shifts since the last commit.
    fn undo(&mut self);
}

const NOBODY: u32 = u32::MAX;

/// A feasible choice of lots, with every gain.
struct State<'a> {
    board: &'a Board,
    /// Values as whole numbers, so that gains cannot drift.
    scores: Vec<i32>,
    /// The highest score.
    top: i32,
    /// The score of a value of 1.
    scale: f64,
    gains: Box<dyn Gains + 'a>,
    /// The chosen lot of each constraint.
    holders: Vec<u32>,
    trail: Trail,
    /// The lots flipped since the last commit, in order.
    flipped: Vec<u32>,
    /// Lots whose gains became positive since the last commit. Some may have fallen again.
    risen: Vec<u32>,
    work: u64,
}

impl<'a> State<'a> {
    /// The incumbent's choice, with the gains kept in whichever way is cheaper.
    fn new(board: &'a Board) -> Self {
        let rows = board.columns.transposed(board.capacities.len());
        let dense = Dense::cost(board) < Sparse::cost(&rows);
        Self::with(board, |scores| match dense {
            true => Box::new(Dense::new(board, scores)),
            false => Box::new(Sparse::new(board, rows, scores)),
        })
    }

    fn with(board: &'a Board, gains: impl FnOnce(Vec<i32>) -> Box<dyn Gains + 'a>) -> Self {
        let longest = (0..board.len()).map(|lot| board.columns[lot].len()).max().unwrap_or(0);
        let top = (i32::MAX as usize / (longest + 2)).max(1) as i32;
        let scale = f64::from(top) / board.values.iter().fold(0.0, |most, value| value.max(most));
        let scores: Vec<_> =
            board.values.iter().map(|value| ((value * scale) as i32).max(1)).collect();
        let mut state = Self {
            board,
            gains: gains(scores.clone()),
            scores,
            top,
            scale,
            holders: vec![NOBODY; board.capacities.len()],
            trail: Trail::new(board.len()),
            flipped: Vec::new(),
            risen: Vec::new(),
            work: 0,
        };
        for lot in board.start() {
            state.insert(lot, state.scores[lot]);
            state.commit();
        }
        state
    }

    /// Chooses a lot and evicts its rivals, whose gains fall by `charge`.
    fn insert(&mut self, lot: usize, charge: i32) {
        // Lowering first means that whatever the evictions then raise above zero stays there.
        self.shift(lot, -charge);
        for &j in &self.board.columns[lot] {
            let holder = self.holders[j as usize];
            if holder != NOBODY {
                self.shift(holder as usize, self.scores[holder as usize]);
                self.flip(holder as usize);
                self.flipped.push(holder);
            }
        }
        self.flip(lot);
        self.flipped.push(lot as u32);
    }

    fn shift(&mut self, lot: usize, change: i32) {
        self.work += self.gains.shift(lot, change, &mut self.risen);
    }

    fn flip(&mut self, lot: usize) {
        let holder = if self.trail.is_chosen(lot) { NOBODY } else { lot as u32 };
        self.board.columns[lot].iter().for_each(|&j| self.holders[j as usize] = holder);
        self.trail.flip(lot, self.board.values[lot]);
    }

    fn commit(&mut self) {
        self.gains.commit();
        self.flipped.clear();
        self.risen.clear();
        self.trail.keep_if_best();
    }

    /// Returns to the last commit.
    fn undo(&mut self) {
        self.gains.undo();
        while let Some(lot) = self.flipped.pop() {
            self.flip(lot as usize);
        }
        self.risen.clear();
    }

    /// The work since this was last called.
    fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.work)
    }
}

#[cfg(test)]
mod tests {
    use kcs_core::Selection;
    use rand::{RngExt, SeedableRng};
    use rand_pcg::Pcg64Mcg;

    use super::*;
    use crate::local::Incumbent;
    use crate::testing::random_set_packing;

    fn assert_as_recomputed(state: &State<'_>) {
        let board = state.board;
        let chosen: Vec<_> = (0..board.len()).filter(|&lot| state.trail.is_chosen(lot)).collect();
        let meet =
            |a: usize, b: usize| board.columns[a].iter().any(|j| board.columns[b].contains(j));
        for lot in 0..board.len() {
            let rivals = chosen.iter().filter(|&&other| meet(lot, other));
            let blocked: i32 = rivals.clone().map(|&other| state.scores[other]).sum();
            assert_eq!(state.gains.all()[lot], state.scores[lot] - blocked);
            assert!(!state.trail.is_chosen(lot) || rivals.count() == 1);
        }
        let value: f64 = chosen.iter().map(|&lot| board.values[lot]).sum();
        assert!((state.trail.value() - value).abs() < 1e-9);
    }

    #[test]
    fn moves_and_undos_leave_the_gains_as_recomputed() {
        for seed in 0..20 {
            let instance = random_set_packing(seed, 90, 30);
            let board =
                Board::new(&Incumbent::new(&instance, &Selection::default()), instance.items());
            let rows = board.columns.transposed(board.capacities.len());
            let sparse = State::with(&board, |scores| Box::new(Sparse::new(&board, rows, scores)));
            let dense = State::with(&board, |scores| Box::new(Dense::new(&board, scores)));
            for mut state in [sparse, dense] {
                let rng = &mut Pcg64Mcg::seed_from_u64(seed);
                for _ in 0..100 {
                    let lot = rng.random_range(0..board.len());
                    match rng.random_range(0..5) {
                        0 => state.commit(),
                        1 => state.undo(),
                        _ if state.trail.is_chosen(lot) => {}
                        _ => state.insert(lot, state.scores[lot]),
                    }
                    assert_as_recomputed(&state);
                }
            }
        }
    }
}
