//! Solutions that are known beforehand, against which tests check every step that gives some up.
//!
//! The idea is that of the debug solution in SCIP and HiGHS. Outside tests none is known, and
//! every check is a loop over nothing.

use super::{Program, Span};

/// Feasible solutions of one program. If any of them is optimal, all optimal ones are among them,
/// so that a presolve rule may break a tie either way.
#[derive(Clone, Debug, Default)]
pub(crate) struct DebugSolutions(Vec<Vec<f64>>);

impl DebugSolutions {
    #[cfg(test)]
    pub(crate) fn new(solutions: Vec<Vec<f64>>) -> Self {
        Self(solutions)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &[f64]> {
        self.0.iter().map(Vec::as_slice)
    }

    /// Those that lie within `spans`, in terms of the items that the spans leave free. There are
    /// none unless the spans list every item.
    pub(crate) fn restricted(&self, spans: &[Span]) -> Self {
        let is_inside = |it: &&[f64]| spans.len() == it.len() && spans.iter().all(|s| s.holds(it));
        let free = || spans.iter().filter(|span| span.width() > 0.0);
        let shifted = |it: &[f64]| free().map(|span| it[span.item] - span.lower).collect();
        Self(self.iter().filter(is_inside).map(shifted).collect())
    }

    /// Panics if a step has made a program whose rows exclude one of its solutions.
    pub(crate) fn check_rows(&self, program: &Program, step: &str) {
        for solution in self.iter() {
            assert!(program.is_feasible(solution), "{step} has cut off {solution:?}");
        }
    }

    /// Panics if a step has given up all of the best solutions.
    pub(crate) fn check_best(&self, program: &Program, step: &str, keeps: impl Fn(&[f64]) -> bool) {
        let least = |costs: &mut dyn Iterator<Item = f64>| costs.fold(f64::INFINITY, f64::min);
        let best = least(&mut self.iter().map(|it| program.cost_of(it)));
        let kept = least(&mut self.iter().filter(|it| keeps(it)).map(|it| program.cost_of(it)));
        assert!(kept == best, "{step} has raised the least cost from {best} to {kept}");
    }
}
