//! A model as its file states it, and what it means.

use super::exact::Exact;

pub(super) struct Model {
    pub(super) is_minimized: bool,
    pub(super) constant: f64,
    pub(super) variables: Vec<Variable>,
    pub(super) rows: Vec<Row>,
}

/// A variable is whole, unless it is fixed at a fraction.
pub(super) struct Variable {
    pub(super) name: String,
    pub(super) cost: f64,
    pub(super) lower: f64,
    pub(super) upper: f64,
}

pub(super) struct Row {
    pub(super) name: String,
    /// A variable may stand in several terms.
    pub(super) terms: Vec<(usize, f64)>,
    /// What is added on the left.
    pub(super) constant: f64,
    pub(super) limit: Limit,
}

#[derive(Clone, Copy)]
pub(super) enum Limit {
    AtMost(f64),
    AtLeast(f64),
    Exactly(f64),
    Between(f64, f64),
    /// An entry of `RANGES`, on a row of the kind `L`, `G` or `E`.
    Range {
        kind: char,
        rhs: f64,
        range: f64,
    },
    /// An equality with a continuous variable of its own, from 0 to `upper`.
    Slack {
        rhs: f64,
        coefficient: f64,
        upper: f64,
    },
}

impl Limit {
    fn allows(self, left: Exact) -> bool {
        let reaches = |rhs: f64, change: Exact| {
            let ends = [Exact::of(rhs), Exact::of(rhs) + change];
            ends.iter().any(|end| *end <= left) && ends.iter().any(|end| *end >= left)
        };
        match self {
            Self::AtMost(rhs) => left <= Exact::of(rhs),
            Self::AtLeast(rhs) => left >= Exact::of(rhs),
            Self::Exactly(rhs) => left == Exact::of(rhs),
            Self::Between(least, most) => Exact::of(least) <= left && left <= Exact::of(most),
            Self::Range { kind: 'L', rhs, range } => reaches(rhs, Exact::of(-range.abs())),
            Self::Range { kind: 'G', rhs, range } => reaches(rhs, Exact::of(range.abs())),
            Self::Range { rhs, range, .. } => reaches(rhs, Exact::of(range)),
            Self::Slack { rhs, coefficient, upper } => {
                reaches(rhs, Exact::of(-coefficient) * Exact::of(upper))
            }
        }
    }
}

impl Row {
    /// The left side at a point, without a slack.
    pub(super) fn activity(&self, point: &[f64]) -> Exact {
        let terms = self.terms.iter().map(|&(at, size)| Exact::of(size) * Exact::of(point[at]));
        terms.sum::<Exact>() + Exact::of(self.constant)
    }

    pub(super) fn allows(&self, point: &[f64]) -> bool {
        self.limit.allows(self.activity(point))
    }
}

impl Variable {
    pub(super) fn is_whole(&self) -> bool {
        self.lower.fract() == 0.0
    }

    pub(super) fn values(&self) -> Vec<f64> {
        (0..=(self.upper - self.lower) as u32).map(|step| self.lower + f64::from(step)).collect()
    }
}

impl Model {
    /// Every point within the variables' bounds.
    pub(super) fn points(&self) -> Vec<Vec<f64>> {
        self.variables.iter().fold(vec![Vec::new()], |points, variable| {
            let extend = |x| points.iter().map(move |point| [&point[..], &[x]].concat());
            variable.values().into_iter().flat_map(extend).collect()
        })
    }

    pub(super) fn allows(&self, point: &[f64]) -> bool {
        self.variables.iter().zip(point).all(|(variable, x)| variable.values().contains(x))
            && self.rows.iter().all(|row| row.allows(point))
    }

    /// What turns a value into a gain, of which more is better.
    pub(super) fn sign(&self) -> f64 {
        if self.is_minimized { -1.0 } else { 1.0 }
    }

    pub(super) fn gain(&self, point: &[f64]) -> Exact {
        let terms = self.variables.iter().zip(point);
        let value: Exact = terms.map(|(it, &x)| Exact::of(it.cost) * Exact::of(x)).sum();
        (value + Exact::of(self.constant)) * Exact::of(self.sign())
    }

    /// The size of the terms of a value, by which its rounding error is measured.
    pub(super) fn magnitude(&self, point: &[f64]) -> f64 {
        let terms = self.variables.iter().zip(point).map(|(it, x)| (it.cost * x).abs());
        terms.sum::<f64>() + self.constant.abs()
    }

    /// Absent if nothing is feasible.
    pub(super) fn best_gain(&self) -> Option<Exact> {
        self.points().iter().filter(|it| self.allows(it)).map(|it| self.gain(it)).max()
    }

    /// Whether every value is a multiple of a quarter, so that `optimal` must be exact.
    pub(super) fn has_short_costs(&self) -> bool {
        let is_short = |it: &Variable| it.is_whole() && (4.0 * it.cost).fract() == 0.0;
        self.variables.iter().all(is_short)
    }
}
