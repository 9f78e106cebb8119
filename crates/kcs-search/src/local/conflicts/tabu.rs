//! Tabu search.

use kcs_core::Budget;
use rand::RngExt;
use rand_pcg::Pcg64Mcg;

use super::State;
use crate::local::board::Board;
use crate::local::cooling::DEPARTURE;

/// Always inserts the lot of highest gain, and bars the evicted from returning for a few steps.
/// When it has long found nothing better, it forces a random lot in.
///
/// It crosses the wide plateaus of boards whose values are alike. A step reads every gain, so it
/// suits boards of up to some 10^4 lots.
pub(crate) fn tabu(board: &Board, rng: &mut Pcg64Mcg, budget: &mut Budget<'_>) -> Vec<bool> {
    let mut state = State::new(board);
    // No one setting suits every board, so runs differ.
    let tenure: i32 = rng.random_range(3..=12);
    let patience = 64 << rng.random_range(0..7);
    // The step from which each lot may be inserted.
    let mut free_from = vec![0; board.len()];
    board.start().for_each(|lot| free_from[lot] = i32::MAX);
    let (mut peak, mut stale) = (0.0, 0);
    for step in 0..i32::MAX - 2 * tenure - 2 {
        if !budget.spend(state.take_work() + 10 + board.len() as u64 / 16) {
            break;
        }
        if step % 64 == 0 && budget.used() < DEPARTURE {
            state.trail.keep();
        }
        let anywhere = rng.random_range(0..board.len());
        let best =
            (stale < patience).then(|| best_free(state.gains.all(), &free_from, step, anywhere));
        let lot = best.flatten().unwrap_or(anywhere);
        if state.trail.is_chosen(lot) {
            continue;
        }
        state.insert(lot, state.scores[lot]);
        for &flipped in &state.flipped {
            free_from[flipped as usize] = step + 2 + tenure / 2 + rng.random_range(0..tenure);
        }
        free_from[lot] = i32::MAX;
        state.commit();
        stale += 1;
        if stale > patience || state.trail.value() > peak + 1e-9 {
            (peak, stale) = (state.trail.value(), 0);
        }
    }
    state.trail.best()
}

/// The free lot of highest gain; among equals, the first from `first` on, going round.
fn best_free(gains: &[i32], free_from: &[i32], step: i32, first: usize) -> Option<usize> {
    const RUN: usize = 256;
    let mut best = (i32::MIN, 0..0);
    for side in [first..gains.len(), 0..first] {
        for start in side.clone().step_by(RUN) {
            let run = start..side.end.min(start + RUN);
            let highest = highest_free(&gains[run.clone()], &free_from[run.clone()], step);
            if highest > best.0 {
                best = (highest, run);
            }
        }
    }
    best.1.find(|&lot| gains[lot] == best.0 && free_from[lot] <= step)
}

#[multiversion::multiversion(targets("x86_64+avx2"))]
fn highest_free(gains: &[i32], free_from: &[i32], step: i32) -> i32 {
    let mut highest = i32::MIN;
    for (&gain, &from) in gains.iter().zip(free_from) {
        highest = highest.max(if from <= step { gain } else { i32::MIN });
    }
    highest
}
