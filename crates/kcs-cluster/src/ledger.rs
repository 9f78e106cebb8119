//! The best selection and bound of a running solve, which every process keeps alike.

use std::time::Duration;

use kcs::core::{Sum, Total, is_optimal};
use kcs::io::Sense;
use kcs::{Budget, Instance, Selection, Stage, Status};

use crate::Step;
use crate::piece::Piece;
use crate::room;

/// Keeps the best of what the stages offer, and tells the observer.
pub(crate) struct Ledger<'a> {
    piece: &'a Piece,
    /// Stands for the values of the whole model: it knows what a selection can be worth.
    scale: Option<Instance>,
    /// The most by which subnormal values, as floats, can fall short of their decimals together.
    underflow: f64,
    /// Only its clock and its observer are used.
    reporter: Budget<'a>,
    /// This process's part.
    pub(crate) selection: Selection,
    pub(crate) value: f64,
    pub(crate) bound: f64,
    /// The items that all processes choose.
    pub(crate) chosen: u64,
    stage: Stage,
    /// The time and the bytes sent when it began.
    began: (Duration, u64),
    steps: Vec<Step>,
}

impl<'a> Ledger<'a> {
    pub(crate) fn new(piece: &'a Piece, budget: &Budget<'a>) -> Self {
        let mut ledger = Self {
            piece,
            scale: scale(piece),
            underflow: underflow(piece),
            reporter: budget.clone(),
            selection: Selection::default(),
            value: 0.0,
            bound: f64::INFINITY,
            chosen: 0,
            stage: Stage::Relaxation,
            began: (budget.elapsed(), piece.network.bytes_sent()),
            steps: Vec::new(),
        };
        ledger
            .tighten(Sum::from_iter(piece.halo.gather(piece.relaxed().trivial_bound())).at_most());
        ledger
    }

    /// Credits what follows to `stage`.
    pub(crate) fn begin(&mut self, stage: Stage) {
        self.close_stage();
        self.stage = stage;
        self.report();
    }

    /// Takes the processes' selections if together they are feasible, and no worse than those in
    /// hand. Returns their value, if they are feasible.
    pub(crate) fn offer(&mut self, selection: Selection) -> Option<f64> {
        let Piece { instance, halo, .. } = self.piece;
        let has_room = room::left_by(self.piece, &selection).is_some();
        let is_known = selection.iter().all(|(item, copies)| {
            item.index() < instance.item_count() && copies <= instance.max(item)
        });
        if halo.any(!has_room || !is_known) {
            return None;
        }
        let own = match instance.value_of(&selection) {
            large if large >= LARGE => instance.exact_value_of(&selection).to_f64(),
            value => value,
        };
        let all = halo.gather([own, selection.len() as f64]);
        let value = all.iter().map(|&[value, _]| Total::of(value)).sum::<Total>().to_f64();
        if value >= self.value {
            (self.selection, self.value) = (selection, value);
            self.chosen = all.iter().map(|&[_, count]| count as u64).sum();
            self.report();
        }
        Some(value)
    }

    /// Takes a proven bound on the whole model if it is tighter than the one in hand.
    pub(crate) fn tighten(&mut self, bound: f64) {
        let bound = bound + self.underflow;
        self.bound =
            self.bound.min(self.scale.as_ref().map_or(bound, |scale| scale.round_bound(bound)));
        self.report();
    }

    /// The gap without the files' constant, which says how hard the model is.
    pub(crate) fn gap(&self) -> f64 {
        kcs::core::gap(self.value, self.bound)
    }

    /// The value and the bound with the files' sign and constant.
    pub(crate) fn in_file_terms(&self) -> [f64; 2] {
        let (sense, constant) = (self.piece.whole.sense, self.piece.whole.constant.clone());
        let offset = if sense == Sense::Minimize { -constant } else { constant };
        let value = (Total::of(self.value) + offset.clone()).to_f64();
        let bound = (Total::of(self.bound) + offset).at_most();
        [value, bound].map(|number| if sense == Sense::Minimize { 0.0 - number } else { number })
    }

    /// The status, if the answer is proven or within `gap`.
    pub(crate) fn reached(&self, gap: f64) -> Option<Status> {
        let [value, bound] = self.in_file_terms();
        let found = kcs::core::gap(value.min(bound), value.max(bound));
        let share = if self.scale.is_some() { 0.0 } else { OFF_GRID_ERROR };
        if is_optimal(self.bound - self.value, share * self.value, value) {
            Some(Status::Optimal)
        } else {
            (found <= gap && gap > 0.0).then_some(Status::GapLimit)
        }
    }

    /// The stages, with the bytes that all processes sent in each.
    pub(crate) fn close(&mut self) -> Vec<Step> {
        self.close_stage();
        let halo = &self.piece.halo;
        self.steps
            .iter()
            .map(|&step| Step { bytes: halo.gather(step.bytes).into_iter().sum(), ..step })
            .collect()
    }

    fn report(&self) {
        let [value, bound] = self.in_file_terms();
        // After a loss, the sums are no longer those of the whole model.
        if self.piece.network.check().is_ok() {
            self.reporter.report(self.stage, value, bound, None);
        }
    }

    fn close_stage(&mut self) {
        let now = (self.reporter.elapsed(), self.piece.network.bytes_sent());
        let (began, [value, bound]) =
            (std::mem::replace(&mut self.began, now), self.in_file_terms());
        let step = Step {
            stage: self.stage,
            value,
            bound,
            duration: now.0 - began.0,
            bytes: now.1 - began.1,
        };
        match self.steps.iter_mut().find(|earlier| earlier.stage == step.stage) {
            Some(earlier) => {
                *earlier = Step {
                    duration: earlier.duration + step.duration,
                    bytes: earlier.bytes + step.bytes,
                    ..step
                }
            }
            None => self.steps.push(step),
        }
    }
}

/// From here on floats skip whole numbers, and their sum 3 × 2e34 is 5.999999999999999e34.
const LARGE: f64 = (1_u64 << f64::MANTISSA_DIGITS) as f64;

/// The share of a value that is rounding error, if it is not held exactly: the
/// [tolerance](Instance::tolerance) of each process's own solve, and a little for adding them up.
const OFF_GRID_ERROR: f64 = 1e-12 + 32.0 * f64::EPSILON;

/// The spacing of the subnormal floats, once for each copy that has such a value.
fn underflow(piece: &Piece) -> f64 {
    let own = piece.relaxed();
    let is_subnormal = |&item: &_| own.value(item) > 0.0 && own.value(item).is_subnormal();
    let copies: f64 = own.items().filter(is_subnormal).map(|item| own.max_alone(item) as f64).sum();
    piece.halo.gather(copies).into_iter().sum::<f64>() * 0_f64.next_up()
}

/// An instance with one item for each process, whose copies are the steps in which that process's
/// value moves. It is absent unless sums of all values are held exactly.
fn scale(piece: &Piece) -> Option<Instance> {
    let own = piece.relaxed();
    let are_whole = own.round_bound(0.5) == 0.0;
    let step = own.value_step().unwrap_or(if are_whole { 1.0 } else { f64::NAN });
    let mut builder = Instance::builder();
    for [step, total] in piece.halo.gather([step, own.trivial_bound()]) {
        builder.item(step, []).max((total / step).ceil() as u64);
    }
    builder.build().ok().filter(|scale| scale.tolerance(scale.trivial_bound()) == 0.0)
}
