//! The methods that a thread can run in a round, and what each is run on.

use std::sync::OnceLock;

use kcs_core::{Budget, ItemId};
use rand::RngExt;
use rand_pcg::Pcg64Mcg;

use crate::local::{self, Board, Incumbent, Neighbours, Proposal, knob};

/// A method with its settings.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Arm {
    Belief,
    /// A brief, cold walk over as much as possible.
    Quench,
    /// Annealing, from heat 0, which polishes, to 3, which forgets its start.
    Walk(i32),
    Tabu,
}

/// What the arms of one round share.
pub(super) struct Situation<'a, 'b> {
    pub(super) incumbent: &'b Incumbent<'a>,
    pub(super) neighbours: &'b OnceLock<Neighbours<'a>>,
    pub(super) priced: &'b [f32],
    /// The number of chosen items, and their value.
    pub(super) chosen: usize,
    pub(super) value: f64,
    pub(super) gap: f64,
    /// The work that each thread has.
    pub(super) work: u64,
}

/// What an arm came up with.
pub(super) struct Attempt {
    pub(super) arm: Arm,
    pub(super) proposal: Proposal,
    /// What the proposal gains as a whole; often less than nothing.
    pub(super) gain: f64,
    /// The share of the instance's non-zeros that it was free to change.
    pub(super) reach: f64,
}

impl Arm {
    pub(super) const ALL: [Self; 7] = [
        Self::Belief,
        Self::Quench,
        Self::Walk(0),
        Self::Walk(1),
        Self::Walk(2),
        Self::Walk(3),
        Self::Tabu,
    ];

    /// Whether it looks for different selections, rather than better ones nearby.
    pub(super) fn explores(self) -> bool {
        !matches!(self, Self::Quench | Self::Walk(0))
    }

    /// How often it is tried before anything is known; 0 where it does not apply.
    pub(super) fn prior(self, situation: &Situation<'_, '_>) -> f64 {
        match self {
            Self::Belief => 2.0,
            Self::Quench if self.reach(situation) >= Self::Walk(0).reach(situation) * 1.5 => 1.0,
            Self::Quench => 0.0,
            Self::Walk(0) => 0.7,
            Self::Walk(_) => 1.0,
            Self::Tabu => f64::from(u8::from(situation.chosen < 1000)),
        }
    }

    /// The share of the instance on which the round's work is enough for this arm.
    fn reach(self, situation: &Situation<'_, '_>) -> f64 {
        let work_per_nonzero = match self {
            Self::Belief => knob("ebp", 300.0),
            Self::Quench => 30.0,
            Self::Walk(heat) => knob("ew", 300.0) * f64::from(heat + 1),
            Self::Tabu => 1.0,
        };
        let nonzeros = situation.incumbent.instance().nonzero_count() as f64;
        let affordable = situation.work as f64 / work_per_nonzero / nonzeros;
        // In a region with few chosen items, nearly everything is blocked from outside.
        let reach = affordable.max(100.0 / situation.chosen as f64);
        if reach > 0.3 { 1.0 } else { reach }
    }

    pub(super) fn run(
        self,
        situation: &Situation<'_, '_>,
        rng: &mut Pcg64Mcg,
        budget: &mut Budget<'_>,
    ) -> Attempt {
        let reach = self.reach(situation);
        let heat = if let Self::Walk(heat) = self { f64::from(heat) } else { 0.0 }
            + rng.random_range(-0.5..0.5);
        let temperature = knob("ta", 0.06) * situation.gap.sqrt() * 2.5_f64.powf(heat);
        let mut items = situation.scope(reach, rng);
        let margin = knob("frz", 20.0) * temperature.max(situation.gap.sqrt() * knob("frz0", 0.15));
        items.retain(|&item| situation.is_in_doubt(item, margin));
        let board = Board::new(situation.incumbent, items);
        budget.spend(10 * board.entry_count() as u64);
        let chosen = budget.lend(1.0, |budget| match self {
            _ if board.len() == 0 => Vec::new(),
            Self::Belief => local::propagate(&board, 1, u64::MAX, rng, budget),
            Self::Tabu if board.is_set_packing() => local::tabu(&board, rng, budget),
            _ if board.is_set_packing() => {
                local::hop(&board, knob("tw", 0.03) * 3_f64.powf(heat), rng, budget)
            }
            _ => local::anneal(&board, |item| situation.priced(item), temperature, rng, budget),
        });
        let proposal = board.proposal(&chosen);
        Attempt { arm: self, gain: situation.incumbent.gain(&proposal), proposal, reach }
    }
}

impl Situation<'_, '_> {
    /// All the items, or a region with this share of the non-zeros.
    fn scope(&self, reach: f64, rng: &mut Pcg64Mcg) -> Vec<ItemId> {
        let instance = self.incumbent.instance();
        if reach >= 1.0 {
            return instance.items().collect();
        }
        let neighbours = self.neighbours.get_or_init(|| Neighbours::new(instance));
        neighbours.region((reach * instance.nonzero_count() as f64) as usize, rng)
    }

    fn priced(&self, item: ItemId) -> f32 {
        self.priced.get(item.index()).copied().unwrap_or(1.0)
    }

    /// Whether the item is anywhere but where its reduced cost puts it by more than `margin`,
    /// which is in mean values.
    fn is_in_doubt(&self, item: ItemId, margin: f64) -> bool {
        let instance = self.incumbent.instance();
        let reduced_cost = instance.value(item) * f64::from(1.0 - self.priced(item));
        let margin = margin * self.value / self.chosen.max(1) as f64;
        let copies = self.incumbent.copies(item);
        let is_out = copies == 0 && reduced_cost < -margin;
        let is_in = copies == instance.max(item) && reduced_cost > margin;
        !is_out && !is_in
    }
}
