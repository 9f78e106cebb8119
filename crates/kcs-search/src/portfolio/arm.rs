//! The methods that a thread can run in a round, and where each applies.

use kcs_core::Budget;
use rand::{Rng, RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::situation::Situation;
use crate::exact::Neighbourhoods;
use crate::local::{self, Board, Proposal};

/// The work for each non-zero that a method needs. With less, it takes on only a region.
const BELIEF_EFFORT: f64 = 500.0;
const QUENCH_EFFORT: f64 = 60.0;
const WALK_EFFORT: f64 = 300.0;

/// These span the temperatures that were best, instance by instance, on the published benchmarks
/// and the workloads.
const HOP: Scale = Scale { coldest: 0.03, step: 3.0 };
const DRIFT: Scale = Scale { coldest: 0.19, step: 1.8 };
const UNPRICED: Scale = Scale { coldest: 0.28, step: 1.3 };
const ANNEAL: Scale = Scale { coldest: 0.06, step: 2.5 };

/// A method's temperature at heat 0, and the factor for each further degree.
struct Scale {
    coldest: f64,
    step: f64,
}

impl Scale {
    fn at(&self, heat: f64) -> f64 {
        self.coldest * self.step.powf(heat)
    }
}

/// A method with its settings.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Arm {
    Belief,
    /// A brief, cold walk over as much as possible.
    Quench,
    /// Annealing, from heat 0, which polishes, to 3, which forgets its start.
    Walk {
        heat: u8,
    },
    /// Annealing by single moves and without prices, for values that are alike.
    Drift,
    Tabu,
    Neighbourhoods,
}

/// What an arm came up with.
pub(super) struct Attempt {
    pub(super) arm: Arm,
    pub(super) proposal: Proposal,
    /// What the proposal gains as a whole; often less than nothing.
    pub(super) gain: f64,
    /// How poor it is as a new find: the loss for each unit of value that it replaces. Staying
    /// put counts as poor too.
    pub(super) shortfall: f64,
}

impl Arm {
    pub(super) const ALL: [Self; 9] = [
        Self::Belief,
        Self::Quench,
        Self::Walk { heat: 0 },
        Self::Walk { heat: 1 },
        Self::Walk { heat: 2 },
        Self::Walk { heat: 3 },
        Self::Drift,
        Self::Tabu,
        Self::Neighbourhoods,
    ];

    pub(super) fn polishes(self) -> bool {
        matches!(self, Self::Quench | Self::Walk { heat: 0 })
    }

    /// How often it is tried while nothing gains; 0 where it does not apply.
    pub(super) fn prior(self, situation: &Situation<'_, '_>) -> f64 {
        let instance = situation.instance();
        let nonzeros = instance.nonzero_count();
        let is_knapsack =
            2 * nonzeros / instance.item_count().max(1) >= instance.constraint_count();
        match self {
            Self::Belief => 2.0,
            Self::Quench
                if self.reach(situation) < 1.5 * Self::Walk { heat: 0 }.reach(situation) =>
            {
                0.0
            }
            Self::Quench => 1.0,
            Self::Walk { .. } => 1.0,
            Self::Drift if situation.are_values_alike => 3.0,
            Self::Drift => 0.0,
            Self::Tabu if situation.selection.len() > 1000 || instance.whole_slack() > Some(1) => {
                0.0
            }
            Self::Tabu => 1.0,
            Self::Neighbourhoods if situation.work < 50 * nonzeros as u64 => 0.0,
            Self::Neighbourhoods if is_knapsack => 100.0,
            // Exact search of a part is as strong as the relaxation is tight.
            Self::Neighbourhoods => (0.01 / situation.gap).clamp(0.05, 2.0),
        }
    }

    /// The share of the instance on which the round's work is enough for this arm.
    fn reach(self, situation: &Situation<'_, '_>) -> f64 {
        match self {
            Self::Belief => situation.reach(BELIEF_EFFORT),
            Self::Quench => situation.reach(QUENCH_EFFORT),
            Self::Walk { heat } => situation.reach(WALK_EFFORT * f64::from(heat + 1)),
            Self::Drift => situation.reach(WALK_EFFORT),
            Self::Tabu | Self::Neighbourhoods => 1.0,
        }
    }
}

/// What one thread keeps from round to round.
#[derive(Debug)]
pub(super) struct Worker<'a> {
    rng: Pcg64Mcg,
    neighbourhoods: Option<Neighbourhoods<'a>>,
}

impl<'a> Worker<'a> {
    pub(super) fn new(seed: u64) -> Self {
        Self { rng: Pcg64Mcg::seed_from_u64(seed), neighbourhoods: None }
    }

    pub(super) fn run(
        &mut self,
        arm: Arm,
        situation: &Situation<'a, '_>,
        budget: &mut Budget<'_>,
    ) -> Attempt {
        let reach = arm.reach(situation);
        let proposal = if arm == Arm::Neighbourhoods {
            self.search_neighbourhoods(situation, budget)
        } else {
            let board = situation.board(reach, &mut self.rng);
            budget.spend(10 * board.entry_count() as u64);
            board.proposal(&budget.lend(1.0, |budget| self.search(arm, &board, situation, budget)))
        };
        let gain = situation.incumbent.gain(&proposal);
        let inertia = 0.05 * reach * situation.value;
        let loss = (-gain).max(0.0) + 0.5 * situation.gap * inertia;
        let shortfall =
            loss / (situation.incumbent.turnover(&proposal) + inertia + f64::MIN_POSITIVE);
        Attempt { arm, proposal, gain, shortfall }
    }

    fn search(
        &mut self,
        arm: Arm,
        board: &Board,
        situation: &Situation<'_, '_>,
        budget: &mut Budget<'_>,
    ) -> Vec<bool> {
        let rng = &mut self.rng;
        let heat = if let Arm::Walk { heat } = arm { heat } else { 0 };
        let heat = f64::from(heat) + rng.random_range(-0.5..0.5);
        match arm {
            _ if board.len() == 0 => Vec::new(),
            Arm::Belief => local::propagate(board, 1, rng, budget),
            Arm::Drift if board.is_set_packing() => {
                local::drift(board, DRIFT.at(heat), rng, budget)
            }
            Arm::Drift => local::anneal(board, |_| 0.0, UNPRICED.at(heat), rng, budget),
            Arm::Tabu if board.is_set_packing() => local::tabu(board, rng, budget),
            _ if board.is_set_packing() => local::hop(board, HOP.at(heat), rng, budget),
            _ => {
                let temperature = ANNEAL.at(heat) * situation.gap.sqrt();
                local::anneal(board, |item| situation.guide.priced(item), temperature, rng, budget)
            }
        }
    }

    fn search_neighbourhoods(
        &mut self,
        situation: &Situation<'a, '_>,
        budget: &mut Budget<'_>,
    ) -> Proposal {
        let (instance, guide) = (situation.instance(), situation.guide);
        let neighbourhoods = self.neighbourhoods.get_or_insert_with(|| {
            let reduced_costs: Vec<_> =
                instance.items().map(|item| guide.reduced_cost(instance, item)).collect();
            Neighbourhoods::new(instance, &guide.point(), &reduced_costs, self.rng.next_u64())
        });
        let found = neighbourhoods.run(situation.selection, budget);
        found.map_or_else(Proposal::new, |found| situation.incumbent.towards(&found))
    }
}
