//! The exact feasibility rule, with floors.

use crate::units::MOST_CAPACITY;
use crate::{ConstraintId, Problem, Selection, Sense, Total, Violation};

impl Problem {
    /// Whether a selection keeps to every limit on copies, every floor and every capacity, exactly.
    pub fn is_feasible(&self, selection: &Selection) -> bool {
        self.violations(selection).is_empty()
    }

    /// Everything that is wrong with a selection: first what is over, then what is short.
    pub fn violations(&self, selection: &Selection) -> Vec<Violation> {
        let mut violations = self.body.violations(selection);
        violations.retain(|violation| match *violation {
            Violation::Overloaded { constraint, .. } => self.has_capacity(constraint),
            _ => true,
        });
        for (item, &min) in self.items().zip(&self.min).filter(|(_, min)| **min > 0) {
            let copies = selection.copies(item);
            if copies < min {
                violations.push(Violation::TooFewCopies { item, copies, min });
            }
        }
        let units = self.body.load_units(selection);
        let may_be_short = |j: ConstraintId| {
            self.floor(j) > 0.0
                && self
                    .floor_units(j)
                    .is_none_or(|floor| units[j.index()].min(MOST_CAPACITY) < floor)
        };
        for (constraint, load) in self.body.exact_loads(selection, &units, may_be_short) {
            let floor = self.floor(constraint);
            let exact = self.long_floor(constraint).cloned().unwrap_or_else(|| Total::of(floor));
            let shortfall = exact - load.clone();
            if shortfall > Total::default() {
                let (load, shortfall) = (load.to_f64(), shortfall.to_f64());
                violations.push(Violation::Underloaded { constraint, load, floor, shortfall });
            }
        }
        violations
    }

    /// Says what is wrong, with the problem's names.
    pub fn describe(&self, violation: &Violation) -> String {
        violation.describe(&self.body)
    }

    /// The total size chosen in each constraint, by index.
    pub fn loads(&self, selection: &Selection) -> Vec<f64> {
        self.body.loads(selection)
    }

    /// The value, or the cost, of a selection, with the constant. Items that the problem lacks
    /// add nothing.
    pub fn value_of(&self, selection: &Selection) -> f64 {
        self.exact_value_of(selection).to_f64()
    }

    /// The same with every digit, of which a float holds only 15 to 17.
    pub fn exact_value_of(&self, selection: &Selection) -> Total {
        let gain = self.body.exact_value_of(selection);
        Total::of(self.constant) + if self.sense == Sense::Minimize { -gain } else { gain }
    }
}
