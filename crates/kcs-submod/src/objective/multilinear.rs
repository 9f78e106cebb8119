//! Exact multilinear values and gradients.

use kcs_core::ItemId;

use super::Objective;
use super::term::{Rule, Shape, Term};

/// The value and the gradient at a point, unless some term is a general concave one or the point
/// has the wrong length.
pub(super) fn evaluate(objective: &Objective, point: &[f64]) -> Option<(f64, Vec<f64>)> {
    let is_exact =
        |term: &Term| matches!(term.rule, Rule::Any | Rule::Best | Rule::Total(Shape::Chance));
    if point.len() != objective.linear.len() || !objective.terms.iter().all(is_exact) {
        return None;
    }
    let mut gradient = objective.linear.clone();
    let mut value = gradient.iter().zip(point).map(|(value, x)| value * x).sum();
    for term in &objective.terms {
        let gradient = &mut gradient;
        value += match term.rule {
            Rule::Any => {
                coverage(term, |item| term.elements(item).map(|e| (e, 1.0)), point, gradient)
            }
            Rule::Total(_) => {
                coverage(term, |item| term.elements(item).zip(term.alone(item)), point, gradient)
            }
            Rule::Best => facility_location(term, point, gradient),
        };
    }
    Some((value, gradient))
}

/// A product of chances to miss an element, from which a factor can be taken out even if it is 0.
#[derive(Clone, Copy)]
struct Miss {
    zeros: u32,
    others: f64,
}

impl Miss {
    fn include(&mut self, factor: f64) {
        if factor > 0.0 { self.others *= factor } else { self.zeros += 1 }
    }

    fn without(self, factor: f64) -> f64 {
        match (self.zeros, factor > 0.0) {
            (0, true) => self.others / factor,
            (1, false) => self.others,
            _ => 0.0,
        }
    }
}

/// Returns the value and adds to the gradient, in time linear in the entries.
fn coverage<I: Iterator<Item = (usize, f64)>>(
    term: &Term,
    chances: impl Fn(ItemId) -> I,
    point: &[f64],
    gradient: &mut [f64],
) -> f64 {
    let mut misses = vec![Miss { zeros: 0, others: 1.0 }; term.values.len()];
    for (item, &x) in term.items().zip(point).filter(|(_, x)| **x > 0.0) {
        chances(item).for_each(|(e, chance)| misses[e].include(1.0 - x * chance));
    }
    for ((item, x), slope) in term.items().zip(point).zip(gradient) {
        let gain = |(e, chance): (usize, f64)| {
            term.values[e] * chance * misses[e].without(1.0 - x * chance)
        };
        *slope += chances(item).map(gain).sum::<f64>();
    }
    misses.iter().zip(&term.values).map(|(miss, value)| value * (1.0 - miss.without(1.0))).sum()
}

/// An item that the point uses, in the ranking of one element's similarities.
#[derive(Clone, Copy)]
struct Rank {
    similarity: f64,
    item: usize,
    /// The chance that no item ranked above is chosen.
    reached: f64,
    /// The expected best similarity among this item and those below it.
    onward: f64,
}

/// Returns the value and adds to the gradient. An item gains, if none above it is chosen, its
/// similarity less the best below it. Only the items that the point uses are sorted.
fn facility_location(term: &Term, point: &[f64], gradient: &mut [f64]) -> f64 {
    // The last rank stands for choosing nothing.
    let nothing = Rank { similarity: 0.0, item: usize::MAX, reached: 1.0, onward: 0.0 };
    let mut rankings = vec![vec![nothing]; term.values.len()];
    for item in term.items().filter(|item| point[item.index()] > 0.0) {
        for (e, similarity) in term.amounts(item) {
            rankings[e].push(Rank { similarity, item: item.index(), ..nothing });
        }
    }
    for (ranking, value) in rankings.iter_mut().zip(&term.values) {
        ranking.sort_unstable_by(|a, b| b.similarity.total_cmp(&a.similarity));
        for r in 1..ranking.len() {
            ranking[r].reached = ranking[r - 1].reached * (1.0 - point[ranking[r - 1].item]);
        }
        for r in (0..ranking.len() - 1).rev() {
            let (below, rank) = (ranking[r + 1].onward, &mut ranking[r]);
            rank.onward = below + point[rank.item] * (rank.similarity - below);
            gradient[rank.item] += value * rank.reached * (rank.similarity - below);
        }
    }
    for item in term.items().filter(|item| point[item.index()] <= 0.0) {
        for (e, similarity) in term.amounts(item) {
            let below =
                rankings[e][rankings[e].partition_point(|rank| rank.similarity > similarity)];
            gradient[item.index()] += term.values[e] * below.reached * (similarity - below.onward);
        }
    }
    rankings.iter().zip(&term.values).map(|(ranking, value)| value * ranking[0].onward).sum()
}
