//! What the threads of one round share.

use std::sync::OnceLock;

use kcs_core::{Instance, ItemId, Selection};
use rand_pcg::Pcg64Mcg;

use super::guide::Guide;
use crate::local::{Board, Incumbent, Neighbours};

/// The items looked at to estimate how much is in doubt.
const SAMPLE: usize = 2000;

/// A region with fewer chosen items is mostly blocked from outside.
const LEAST_CHOSEN: f64 = 100.0;

/// The state of the search at the start of a round.
pub(super) struct Situation<'a, 'b> {
    pub(super) incumbent: &'b Incumbent<'a>,
    pub(super) selection: &'b Selection,
    pub(super) guide: &'b Guide,
    pub(super) neighbours: &'b OnceLock<Neighbours<'a>>,
    pub(super) value: f64,
    pub(super) gap: f64,
    pub(super) are_values_alike: bool,
    /// The work that each thread has.
    pub(super) work: u64,
}

impl<'a> Situation<'a, '_> {
    pub(super) fn instance(&self) -> &'a Instance {
        self.incumbent.instance()
    }

    /// The share of the instance on which the round affords this much work a non-zero.
    pub(super) fn reach(&self, work_per_nonzero: f64) -> f64 {
        let instance = self.instance();
        let sample = instance.items().step_by(instance.item_count() / SAMPLE + 1);
        let in_doubt = sample.clone().filter(|&item| self.is_in_doubt(item)).count();
        let nonzeros = instance.nonzero_count() as f64 * in_doubt as f64 / sample.len() as f64;
        let affordable = self.work as f64 / work_per_nonzero / nonzeros;
        let reach = affordable.max(LEAST_CHOSEN / self.selection.len() as f64);
        if reach < 0.3 { reach } else { 1.0 }
    }

    /// The board of the items in doubt: all of them, or those of a random region.
    pub(super) fn board(&self, reach: f64, rng: &mut Pcg64Mcg) -> Board {
        let (instance, is_in_doubt) = (self.instance(), |item: &ItemId| self.is_in_doubt(*item));
        if reach >= 1.0 {
            return Board::new(self.incumbent, instance.items().filter(is_in_doubt));
        }
        let neighbours = self.neighbours.get_or_init(|| Neighbours::new(instance));
        let region = neighbours.region((reach * instance.nonzero_count() as f64) as usize, rng);
        Board::new(self.incumbent, region.into_iter().filter(is_in_doubt))
    }

    /// An item is beyond doubt if its reduced cost firmly agrees with the incumbent. The smaller
    /// the gap, the less it takes.
    fn is_in_doubt(&self, item: ItemId) -> bool {
        let mean_value = self.value / self.selection.len().max(1) as f64;
        let firm = 3.0 * self.gap.sqrt() * mean_value;
        let reduced_cost = self.guide.reduced_cost(self.instance(), item);
        let copies = self.incumbent.copies(item);
        let is_out = copies == 0 && reduced_cost < -firm;
        let is_in = copies == self.instance().max(item) && reduced_cost > firm;
        !is_out && !is_in
    }
}
