//! Exact multilinear values and gradients.

use kcs_core::ItemId;
use rayon::prelude::*;

use super::Objective;
use super::term::{Rule, Shape, Term};

/// The items in one task of a gradient.
const TASK_ITEMS: usize = 256;

/// An objective at a point, with what each element needs to give values and slopes.
pub(super) struct Expansion<'a> {
    linear: &'a [f64],
    point: &'a [f64],
    terms: Vec<(&'a Term, Elements)>,
}

enum Elements {
    Coverage(Vec<Miss>),
    Facilities(Vec<Vec<Rank>>),
}

impl<'a> Expansion<'a> {
    /// Reads only the items that the point uses. Absent if some term is a general concave one, or
    /// the point has the wrong length.
    pub(super) fn new(objective: &'a Objective, point: &'a [f64]) -> Option<Self> {
        let is_exact =
            |term: &Term| matches!(term.rule, Rule::Any | Rule::Best | Rule::Total(Shape::Chance));
        if point.len() != objective.linear.len() || !objective.terms.iter().all(is_exact) {
            return None;
        }
        let expand = |term: &'a Term| match term.rule {
            Rule::Best => (term, Elements::Facilities(rankings(term, point))),
            _ => (term, Elements::Coverage(misses(term, point))),
        };
        Some(Self {
            linear: &objective.linear,
            point,
            terms: objective.terms.iter().map(expand).collect(),
        })
    }

    pub(super) fn value(&self) -> f64 {
        let of_term = |(term, elements): &(&Term, Elements)| -> f64 {
            let worth = |e: usize| match elements {
                Elements::Coverage(misses) => 1.0 - misses[e].without(1.0),
                Elements::Facilities(rankings) => rankings[e][0].onward,
            };
            term.values.iter().enumerate().map(|(e, value)| value * worth(e)).sum()
        };
        let own: f64 = self.linear.iter().zip(self.point).map(|(value, x)| value * x).sum();
        own + self.terms.iter().map(of_term).sum::<f64>()
    }

    /// Runs on the current rayon pool.
    pub(super) fn gradient(&self) -> Vec<f64> {
        let items = (0..self.point.len()).into_par_iter().with_min_len(TASK_ITEMS);
        items.map(|index| self.slope(ItemId::new(index))).collect()
    }

    fn slope(&self, item: ItemId) -> f64 {
        let (x, mut slope) = (self.point[item.index()], self.linear[item.index()]);
        for (term, elements) in &self.terms {
            match elements {
                Elements::Coverage(misses) => for_each_chance(term, item, |e, chance| {
                    slope += term.values[e] * chance * misses[e].without(1.0 - x * chance);
                }),
                Elements::Facilities(rankings) => term.amounts(item).for_each(|(e, similarity)| {
                    slope += term.values[e] * expected_lead(&rankings[e], item, similarity);
                }),
            }
        }
        slope
    }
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

fn for_each_chance(term: &Term, item: ItemId, mut visit: impl FnMut(usize, f64)) {
    match term.rule {
        Rule::Any => term.elements(item).for_each(|e| visit(e, 1.0)),
        _ => term.elements(item).zip(term.alone(item)).for_each(|(e, chance)| visit(e, chance)),
    }
}

fn misses(term: &Term, point: &[f64]) -> Vec<Miss> {
    let mut misses = vec![Miss { zeros: 0, others: 1.0 }; term.values.len()];
    for (item, &x) in term.items().zip(point).filter(|(_, x)| **x > 0.0) {
        for_each_chance(term, item, |e, chance| misses[e].include(1.0 - x * chance));
    }
    misses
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

impl Rank {
    fn is_above(&self, similarity: f64, item: usize) -> bool {
        self.similarity > similarity || (self.similarity == similarity && self.item < item)
    }
}

/// For each element, its ranks from the most similar down to one that stands for choosing nothing.
fn rankings(term: &Term, point: &[f64]) -> Vec<Vec<Rank>> {
    let nothing = Rank { similarity: 0.0, item: usize::MAX, reached: 1.0, onward: 0.0 };
    let mut rankings = vec![vec![nothing]; term.values.len()];
    for item in term.items().filter(|item| point[item.index()] > 0.0) {
        for (e, similarity) in term.amounts(item) {
            rankings[e].push(Rank { similarity, item: item.index(), ..nothing });
        }
    }
    rankings.par_iter_mut().with_min_len(TASK_ITEMS).for_each(|ranking| {
        ranking.sort_by(|a, b| b.similarity.total_cmp(&a.similarity));
        for r in 1..ranking.len() {
            ranking[r].reached = ranking[r - 1].reached * (1.0 - point[ranking[r - 1].item]);
        }
        for r in (0..ranking.len() - 1).rev() {
            let (below, rank) = (ranking[r + 1].onward, &mut ranking[r]);
            rank.onward = below + point[rank.item] * (rank.similarity - below);
        }
    });
    rankings
}

/// If no item above it is chosen, an item gains its similarity less the best below it.
fn expected_lead(ranking: &[Rank], item: ItemId, similarity: f64) -> f64 {
    let place = ranking.partition_point(|rank| rank.is_above(similarity, item.index()));
    let below = place + usize::from(ranking[place].item == item.index());
    ranking[place].reached * (similarity - ranking[below].onward)
}
