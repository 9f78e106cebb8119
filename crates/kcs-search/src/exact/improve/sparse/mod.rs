//! Exact search of one region after another.

mod current;
mod members;
mod region;

use kcs_core::{Budget, Instance, ItemId, Selection};
use rand::Rng;

use super::guide::Guide;
use super::sizing::Sizing;
use crate::exact::Exact;
use current::Current;
use region::{Region, Style};

/// Little noise suits a tight relaxation, and much breadth suits constraints of many rivals.
/// They span the settings that did best on the suite's ad, ride, auction and hypergraph cases.
const STYLES: [Style; 5] = [
    Style { noise: 0.001, breadth: 3 },
    Style { noise: 0.01, breadth: 2 },
    Style { noise: 0.02, breadth: 8 },
    Style { noise: 0.15, breadth: 2 },
    Style { noise: 0.15, breadth: 12 },
];

/// The number of ways to grow a region.
pub(super) const STYLE_COUNT: usize = STYLES.len();

/// The most items that one region releases.
const MOST_RELEASED: usize = 1000;

/// The work that a region's search may take. While gains come often, small regions gain the most
/// for the work; 30 times this gained a seventh less on the suite's mixed and hypergraph cases.
const LEAST_WORK: u64 = 50_000;
const WORK_PER_FAILURE: u64 = 2500;

/// Setting a region up cannot be interrupted, so regions shrink if it takes more work than this.
const MOST_SETUP: usize = 1_500_000;

/// A gain: some items, each with its copies before and after.
type Change = Vec<(ItemId, u64, u64)>;

/// Improves a selection in steps whose cost does not depend on the size of the instance.
#[derive(Clone, Debug)]
pub(super) struct Regions<'a> {
    instance: &'a Instance,
    current: Current,
    region: Region<'a>,
    sizings: [Sizing; STYLE_COUNT],
    /// The recent steps without a gain. Each lets later ones work a little longer.
    failures: u64,
    /// The gains that the caller's incumbent may not have yet.
    pending: Vec<Change>,
}

impl<'a> Regions<'a> {
    pub(super) fn new(instance: &'a Instance, guide: Guide) -> Self {
        Self {
            instance,
            current: Current::new(instance, &Selection::default()),
            region: Region::new(instance, guide),
            sizings: STYLES.map(|_| Sizing::new(10, MOST_RELEASED)),
            failures: 0,
            pending: Vec::new(),
        }
    }

    /// Moves to a feasible selection found elsewhere, and makes again those of the pending gains
    /// that still apply. Threads that share an incumbent so add up their gains.
    pub(super) fn follow(&mut self, incumbent: &Selection) {
        self.current = Current::new(self.instance, incumbent);
        self.pending.retain(|change| self.current.try_change(self.instance, change));
    }

    /// Notes that the caller has every gain so far.
    pub(super) fn forget_gains(&mut self) {
        self.pending.clear();
    }

    pub(super) fn selection(&self) -> Selection {
        self.current.selection()
    }

    /// Searches one region of the given style, and returns the value gained.
    pub(super) fn step(
        &mut self,
        style: usize,
        rng: &mut impl Rng,
        budget: &mut Budget<'_>,
    ) -> f64 {
        self.region.grow(&mut self.current, STYLES[style], self.sizings[style].get(), rng);
        let (part, before) = self.region.subprogram(&self.current);
        let setup = 3000 + 100 * part.nonzero_count() + std::mem::take(&mut self.region.work);
        budget.spend(setup as u64);

        let value_before = part.value_of(&before);
        let mut search = Exact::new(part);
        let work = LEAST_WORK + setup as u64 + WORK_PER_FAILURE * self.failures;
        let found = budget.lend_at_most(1.0, work, |budget| search.run(&before, budget));
        self.sizings[style].adapt(search.is_proven() && setup <= MOST_SETUP);
        self.failures = if found.is_some() { self.failures * 3 / 4 } else { self.failures + 1 };

        let (items, after) = (self.region.items(), found.as_ref().unwrap_or(&before));
        for (place, copies) in after.iter() {
            self.current.add(self.instance, items[place.index()].0, copies);
        }
        let Some(found) = found else { return 0.0 };
        let change = items.iter().map(|&(item, before)| (item, before, self.current.copies(item)));
        self.pending.push(change.filter(|(_, before, after)| before != after).collect());
        let worth =
            |(at, copies): (ItemId, u64)| self.instance.value(items[at.index()].0) * copies as f64;
        found.iter().map(worth).sum::<f64>() - value_before
    }
}
