//! Methods that only propose selections. A fault here costs value, and never a proof.
//!
//! Their constants were set by hand, in short runs on the 17 cases with floors that
//! `docs/performance.md` lists.

mod beam;
mod covering;
mod neighbourhood;
mod rounding;
mod set;
mod weighting;

use kcs_core::Budget;
use rand_pcg::Pcg64Mcg;

use crate::model::{Groups, Part, Program, Record, Span};
use crate::relaxation::Guide;
pub(crate) use rounding::{round_by_locks, try_trivial_points};
pub(crate) use weighting::mended;

pub(crate) type Random = Pcg64Mcg;

/// What all methods read.
#[derive(Clone, Copy)]
pub(crate) struct Scene<'a> {
    pub(crate) program: &'a Program,
    pub(crate) groups: &'a Groups,
    pub(crate) guide: &'a Guide,
}

/// One turn of a method.
pub(crate) struct Turn<'a, 'r, 'b> {
    pub(crate) scene: Scene<'a>,
    pub(crate) record: &'a mut Record<'r>,
    pub(crate) random: &'a mut Random,
    pub(crate) budget: &'a mut Budget<'b>,
    /// About the work that the turn should take.
    pub(crate) work: u64,
}

pub(crate) trait Method: Send {
    /// Whether it can only improve a selection, and not find the first.
    fn needs_selection(&self) -> bool {
        false
    }

    fn run(&mut self, turn: &mut Turn<'_, '_, '_>);
}

/// The methods that suit a program, in the order of their first turns.
pub(crate) fn methods(scene: Scene<'_>) -> Vec<Box<dyn Method>> {
    fn boxed(method: impl Method + 'static) -> Box<dyn Method> {
        Box::new(method)
    }
    let local = covering::Covering::of(scene).map(boxed);
    [
        local.or_else(|| Some(boxed(weighting::Weighting::new(scene)))),
        beam::Whole::of(scene).map(boxed),
        beam::Regions::of(scene).map(boxed),
        neighbourhood::Core::of(scene).map(boxed),
        Some(boxed(neighbourhood::Release::connected())),
        Some(boxed(neighbourhood::Release::disputed())),
    ]
    .into_iter()
    .flatten()
    .collect()
}

impl Turn<'_, '_, '_> {
    /// The program within `spans`, which list every item.
    fn part(&mut self, spans: Vec<Span>) -> Option<Part> {
        self.budget.spend(self.scene.program.extent());
        Part::within(self.scene.program, spans.into_iter(), |_| 0.0, self.budget)
    }

    /// Lets `improve` change the record's selection, a piece at a time, until the turn is over.
    fn improve(&mut self, mut improve: impl FnMut(&mut Current, &mut Self)) {
        let Some(copies) = self.record.copies().map(<[f64]>::to_vec) else { return };
        let program = self.scene.program;
        let (loads, cost) = (program.loads(&copies), self.record.cost());
        let mut current = Current { copies, loads, cost };
        let end = self.budget.spent().saturating_add(self.work);
        self.budget.spend(program.extent());
        while self.budget.spend(100) && self.budget.spent() < end {
            improve(&mut current, self);
        }
        self.record.offer(&current.copies);
    }
}

/// A feasible selection that is being improved.
struct Current {
    copies: Vec<f64>,
    loads: Vec<f64>,
    cost: f64,
}

impl Current {
    /// Frees the items of `spans`, and takes the copies that `solve` finds for them. It is told
    /// what the part's selection must be cheaper than.
    fn reopen(
        &mut self,
        program: &Program,
        spans: &[Span],
        budget: &mut Budget<'_>,
        solve: impl FnOnce(&Part, f64, &mut Budget<'_>) -> Option<Vec<f64>>,
    ) {
        let held = spans.iter().map(|span| (span.item, self.copies[span.item]));
        let held: Vec<(usize, f64)> = held.filter(|&(_, copies)| copies > 0.0).collect();
        let before = self.cost;
        held.iter().for_each(|&(item, copies)| self.add(program, item, -copies));
        let part = Part::within(program, spans.iter().copied(), |row| self.loads[row], budget);
        let found = part.and_then(|part| {
            let copies = solve(&part, part.inner_target(before - self.cost), budget)?;
            Some(part.lift(&copies).filter(|&(_, copies)| copies > 0.0).collect())
        });
        found
            .unwrap_or(held)
            .into_iter()
            .for_each(|(item, copies)| self.add(program, item, copies));
    }

    fn add(&mut self, program: &Program, item: usize, copies: f64) {
        self.copies[item] += copies;
        self.cost += program.costs[item] * copies;
        program.columns.add_to(item, copies, &mut self.loads);
    }
}
