//! Reliability branching, after Achterberg, Koch and Martin.

use kcs_core::Budget;

use super::{MOST_STEP_WORK, is_time_up};
use crate::model::{Domain, Span};
use crate::relaxation::Simplex;

/// A number of copies this near to a whole one counts as whole.
pub(super) const WHOLE: f64 = 1e-6;

/// An item is probed until each of its pseudocosts rests on this many observations.
const RELIABLE: f64 = 2.0;

/// Probing ends after this many items in a row that were no better than the best.
const LOOKAHEAD: usize = 6;

/// The pivots of one probe.
const PROBE_PIVOTS: usize = 25;

/// The decision that made a node, kept to learn what it cost.
#[derive(Clone, Copy, Debug)]
pub(super) struct Origin {
    item: usize,
    is_up: bool,
    distance: f64,
    objective: f64,
}

/// The two sides of a split. The first is the one to dive into.
pub(super) type Split = [(Span, Option<Origin>); 2];

#[derive(Clone, Copy, Debug, Default)]
struct Mean {
    total: f64,
    count: f64,
}

impl Mean {
    fn add(&mut self, term: f64) {
        (self.total, self.count) = (self.total + term, self.count + 1.0);
    }

    fn value(self) -> Option<f64> {
        (self.count > 0.0).then(|| self.total / self.count)
    }
}

/// What moving each item down or up by one copy has added to the objective.
#[derive(Debug)]
pub(super) struct Branching {
    pseudocosts: Vec<[Mean; 2]>,
    overall: [Mean; 2],
}

impl Branching {
    pub(super) fn new(item_count: usize) -> Self {
        Self { pseudocosts: vec![Default::default(); item_count], overall: Default::default() }
    }

    pub(super) fn learn(&mut self, origin: Origin, objective: f64) {
        let rate = (objective - origin.objective).max(0.0) / origin.distance.max(0.01);
        if rate.is_finite() {
            self.pseudocosts[origin.item][usize::from(origin.is_up)].add(rate);
            self.overall[usize::from(origin.is_up)].add(rate);
        }
    }

    /// Splits on one of the `fractional` items, probing at most `probes` of them.
    pub(super) fn split(
        &mut self,
        fractional: &[(usize, f64)],
        domain: &Domain,
        simplex: &mut Simplex,
        target: f64,
        probes: usize,
        budget: &Budget<'_>,
    ) -> Option<Split> {
        let objective = simplex.objective();
        let least = 1e-6 * (self.rate(None, 0) + self.rate(None, 1)) + f64::MIN_POSITIVE.sqrt();
        let score = |rises: [f64; 2]| rises[0].max(least) * rises[1].max(least);
        let estimate = |&(item, copies): &(usize, f64)| {
            let share = copies - copies.floor();
            let rises =
                [share * self.rate(Some(item), 0), (1.0 - share) * self.rate(Some(item), 1)];
            (score(rises), rises, item, copies)
        };
        let mut ranked: Vec<_> = fractional.iter().map(estimate).collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));

        let (mut best, mut probed, mut idle) = (None::<(f64, Split)>, 0, 0);
        for (_, mut rises, item, copies) in ranked {
            let span = domain.span(item);
            let origin = |is_up, distance| Origin { item, is_up, distance, objective };
            let sides = [
                (Span { upper: copies.floor(), ..span }, origin(false, copies - copies.floor())),
                (Span { lower: copies.ceil(), ..span }, origin(true, copies.ceil() - copies)),
            ];
            let is_reliable = self.pseudocosts[item].iter().all(|mean| mean.count >= RELIABLE);
            let may_probe = probed < probes && simplex.work() < MOST_STEP_WORK;
            if !is_reliable && may_probe && !is_time_up(budget) {
                for (rise, (span, origin)) in rises.iter_mut().zip(sides) {
                    *rise = simplex.probe(span, target, PROBE_PIVOTS, MOST_STEP_WORK / 4);
                    self.learn(origin, target.min(objective + *rise));
                }
                (probed, idle) = (probed + 1, idle + 1);
            }
            if best.as_ref().is_none_or(|best| score(rises) > best.0) {
                let [down, up] = sides.map(|(span, origin)| (span, Some(origin)));
                let goes_up = rises[1].is_finite() || rises[0].is_infinite();
                (best, idle) =
                    (Some((score(rises), if goes_up { [up, down] } else { [down, up] })), 0);
            }
            if idle >= LOOKAHEAD || score(rises).is_infinite() {
                break;
            }
        }
        best.map(|(_, split)| split)
    }

    fn rate(&self, item: Option<usize>, side: usize) -> f64 {
        let own = item.and_then(|item| self.pseudocosts[item][side].value());
        own.or(self.overall[side].value())
            .filter(|&rate| rate > 0.0 || own.is_some())
            .unwrap_or(1.0)
    }
}

/// Splits the narrowest range where the point is whole, and yet has not closed the node.
pub(super) fn split_anywhere(domain: &Domain, point: &[f64]) -> Option<Split> {
    let key = |span: &Span| (point[span.item] <= span.lower, span.width() as u64);
    let span = domain.spans().filter(|span| span.width() > 0.0).min_by_key(key)?;
    Some(bisect(span, point))
}

/// Splits a range in the middle, with the point's side first.
pub(super) fn bisect(span: Span, point: &[f64]) -> Split {
    let middle = (span.lower + span.width() / 2.0).floor();
    let (down, up) = (Span { upper: middle, ..span }, Span { lower: middle + 1.0, ..span });
    if point[span.item] > middle { [(up, None), (down, None)] } else { [(down, None), (up, None)] }
}
