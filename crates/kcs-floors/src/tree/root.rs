//! The relaxation of a tree, and the rounds of cuts that tighten it at the root.

use kcs_core::Budget;

use super::cuts::{Separator, with_cuts};
use super::{MOST_STEP_WORK, is_time_up};
use crate::model::{Domain, Program};
use crate::relaxation::{Certificate, End, Simplex};

/// Cutting ends after this many rounds in a row that each closed under this share of the gap.
const MOST_IDLE_ROUNDS: usize = 3;
const LEAST_PROGRESS: f64 = 0.01;

/// The cuts are dropped if they closed less of the gap than this, for each doubling of the work.
const LEAST_WORTH: f64 = 0.15;

/// What solving a node has shown.
pub(super) enum Solved {
    Paused,
    /// It holds no selection that meets the target.
    Closed,
    Open(Certificate),
}

/// A program's rows and the cuts so far, with their simplex.
#[derive(Debug)]
pub(super) struct Relaxation {
    program: Program,
    pub(super) simplex: Simplex,
    /// The prices, the rows and the extent before any cut.
    pub(super) own_prices: Vec<f64>,
    own_rows: usize,
    own_extent: u64,
    /// The objective before any cut, and before the last round.
    first: f64,
    last: f64,
    rounds: usize,
    idle_rounds: usize,
    /// The row at which rounding begins, since a round may not get through all of them.
    next_row: usize,
}

impl Relaxation {
    pub(super) fn new(program: &Program) -> Self {
        Self {
            simplex: Simplex::new(program),
            program: program.clone(),
            own_prices: Vec::new(),
            own_rows: program.row_count(),
            own_extent: program.extent(),
            first: 0.0,
            last: 0.0,
            rounds: 0,
            idle_rounds: 0,
            next_row: 0,
        }
    }

    /// Solves the node that the simplex has entered, and proves what it can of the result.
    pub(super) fn solve(
        &mut self,
        domain: &Domain,
        target: f64,
        budget: &mut Budget<'_>,
    ) -> Solved {
        // A little over the target, so that the proof has room for its rounding error.
        let mut cutoff = target + if self.program.is_whole { 0.05 } else { 1e-6 * target.abs() };
        loop {
            let end = self.simplex.solve(cutoff, budget);
            if end == End::Paused {
                return Solved::Paused;
            } else if end == End::Infeasible {
                budget.spend(self.program.extent() / 4);
                if Certificate::refutes(&self.program, &self.simplex.ray(), domain.spans()) {
                    return Solved::Closed;
                }
            }
            let prices = self.simplex.prices();
            let proof = Certificate::new(&self.program, &prices, domain.spans());
            if self.rounds == 0 {
                self.own_prices = prices;
            }
            budget.spend(proof.work);
            if proof.bound > target {
                return Solved::Closed;
            } else if end != End::CutOff || cutoff.is_infinite() {
                return Solved::Open(proof);
            }
            cutoff = f64::INFINITY;
        }
    }

    /// Adds a round of cuts to the solved root, and says whether the relaxation has changed.
    pub(super) fn cut(
        &mut self,
        point: &[f64],
        target: f64,
        most_rounds: usize,
        budget: &mut Budget<'_>,
    ) -> bool {
        let objective = self.simplex.objective();
        if self.rounds == 0 {
            self.first = objective;
        }
        let (gained, last) = (objective - self.first, std::mem::replace(&mut self.last, objective));
        let gap = if target.is_finite() { target - objective } else { gained };
        let is_idle = self.rounds > 0 && objective - last <= LEAST_PROGRESS * gap.min(4.0 * gained);
        self.idle_rounds = if is_idle { self.idle_rounds + 1 } else { 0 };
        self.rounds += 1;
        if self.rounds > most_rounds {
            return false;
        }
        let mut cuts = Vec::new();
        if self.idle_rounds < MOST_IDLE_ROUNDS && self.rounds < most_rounds {
            let mut separator = Separator::new(&self.program, point);
            let end = budget.spent().saturating_add(MOST_STEP_WORK);
            for row in (self.next_row..self.own_rows).chain(0..self.next_row) {
                if budget.spent() >= end || is_time_up(budget) {
                    self.next_row = row;
                    break;
                } else if !self.program.is_unit(row) {
                    separator.round_row(row, budget);
                }
            }
            separator.round_tableau(&mut self.simplex, 100 + point.len() / 5, budget);
            cuts = separator.into_cuts(1000 + self.own_extent as usize / 2, budget);
        }
        let growth = (self.program.extent() as f64 / self.own_extent as f64).log2();
        let is_useless = cuts.is_empty() && gained < LEAST_WORTH * growth * (gained + gap);
        if cuts.is_empty() {
            self.rounds = most_rounds;
        }
        let mut is_tight = vec![!is_useless; self.program.row_count()];
        let slacks = self.simplex.basis().iter().filter_map(|it| it.checked_sub(point.len()));
        slacks.for_each(|row| is_tight[row] = false);
        let is_kept = |&row: &usize| row < self.own_rows || is_tight[row];
        let kept: Vec<usize> = (0..is_tight.len()).filter(is_kept).collect();
        if cuts.is_empty() && kept.len() == is_tight.len() {
            return false;
        }
        self.program = with_cuts(&self.program, &kept, &cuts);
        self.program.debug.check_rows(&self.program, "a cut");
        self.simplex = self.simplex.with_rows(&self.program, &kept);
        budget.spend(2 * self.program.extent());
        true
    }
}
