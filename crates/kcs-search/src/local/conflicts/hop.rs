//! Annealing from one local optimum to the next.

use kcs_core::Budget;
use rand::RngExt;
use rand_pcg::Pcg64Mcg;

use super::State;
use crate::local::board::Board;
use crate::local::cooling::{DEPARTURE, cooling};
use crate::local::knob;

/// Kicks between two readings of the clock.
const BATCH: usize = 64;

/// Forces a lot in, repairs the choice around it greedily, and keeps or undoes the whole hop.
///
/// The repair finds chains of swaps, and many small lots for one large, that single moves reach
/// only across a deep valley. The `temperature` is in mean values and falls to zero. A hop's cost
/// depends on its neighbourhood, not on the size of the board.
pub(crate) fn hop(
    board: &Board,
    temperature: f64,
    rng: &mut Pcg64Mcg,
    budget: &mut Budget<'_>,
) -> Vec<bool> {
    let mut state = State::new(board);
    let entrants = knob("tour", 4.0) as usize;
    let noise = knob("noise", 0.5) as f32;
    let hp = knob("hp", 0.0);
    while budget.spend(state.take_work() + 1) {
        let progress = budget.used();
        if progress < DEPARTURE {
            state.trail.keep();
        }
        for _ in 0..BATCH {
            if let Some(kick) = state.pick_kick(entrants, rng) {
                let heat = if hp > 0.0 {
                    (board.values[kick]
                        * (1.0 - state.gains.all()[kick] as f64 / state.scores[kick] as f64))
                        .max(board.values[kick])
                        .powf(hp)
                } else {
                    1.0
                };
                let allowed_loss =
                    -heat * temperature * cooling(progress) * f64::from(rng.random::<f32>().ln());
                state.hop(kick, allowed_loss, noise, rng);
            }
        }
    }
    state.trail.best()
}

impl State<'_> {
    /// The lot of highest gain among a few that are not chosen.
    fn pick_kick(&mut self, entrants: usize, rng: &mut Pcg64Mcg) -> Option<usize> {
        self.work += 2 * entrants as u64;
        let gains = self.gains.all();
        let entrants = (0..entrants).map(|_| rng.random_range(0..gains.len() as u32) as usize);
        entrants.filter(|&lot| !self.trail.is_chosen(lot)).max_by_key(|&lot| gains[lot])
    }

    fn hop(&mut self, kick: usize, allowed_loss: f64, noise: f32, rng: &mut Pcg64Mcg) {
        let before = self.trail.value();
        // At the top score, no repair can evict the kick.
        self.insert(kick, self.top);
        while let Some(lot) = self.pick_repair(noise, rng) {
            self.insert(lot, self.scores[lot]);
        }
        if self.trail.value() < before - allowed_loss {
            return self.undo();
        }
        self.shift(kick, self.top - self.scores[kick]);
        self.commit();
    }

    /// A lot of positive gain, and likely the highest.
    fn pick_repair(&mut self, noise: f32, rng: &mut Pcg64Mcg) -> Option<usize> {
        self.work += 2 * self.risen.len() as u64;
        let gains = self.gains.all();
        self.risen.retain(|&lot| gains[lot as usize] > 0);
        let blurred =
            |lot: &usize| (gains[*lot] as f32 * (1.0 + noise * rng.random::<f32>())).to_bits();
        self.risen.iter().map(|&lot| lot as usize).max_by_key(blurred)
    }
}
