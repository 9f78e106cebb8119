//! Evaluating the rows and bounds as written.

use std::borrow::Cow;

use kcs_core::{ConstraintId, ItemId, Selection, UNLIMITED, Violation};

use super::number::Number;
use super::{Breach, Row, Written};
use crate::program::{Bounds, End, Interval};
use crate::{Model, Quantity};

/// The values of the file's variables, in the order of the items. Those left out are 0.
type Point = [(ItemId, Quantity)];

impl Model {
    /// Everything that is wrong with a selection, by the rows and bounds as they were written:
    /// first the items, then what is over, then what is short.
    ///
    /// The check is exact, and shares no arithmetic with the reader's transformations or with the
    /// solver. Its time is linear in the model's size.
    ///
    /// ```
    /// use kcs_core::Selection;
    ///
    /// let text = "max\n y\nst\n r: 1e12 y + 1e-6 <= 1e12\nbin\n y\nend";
    /// let model = kcs_io::read(text.as_bytes(), &Default::default())?;
    /// assert_eq!(model.breaches(&Selection::from_dense(&[0])), []);
    /// assert_eq!(model.breaches(&Selection::from_dense(&[1])).len(), 1);
    /// # Ok::<(), kcs_io::Error>(())
    /// ```
    ///
    /// # Panics
    ///
    /// If the selection is from a larger instance.
    pub fn breaches(&self, selection: &Selection) -> Vec<Breach> {
        self.breaches_at(&self.exact_selection(selection), selection)
    }

    /// The same for a point that a selection may be unable to state, and the selection nearest it.
    pub(crate) fn breaches_at(&self, point: &Point, nearest: &Selection) -> Vec<Breach> {
        let unchanged = Written::default();
        let written = self.written.as_deref().unwrap_or(&unchanged);
        let mut breaches = self.broken_bounds(written, point);
        if self.written.is_none() && self.format.is_none() {
            breaches.extend(self.broken_constraints(nearest));
        } else {
            // A fraction of an integer is a breach already, and only whole copies load a row.
            let whole = |&(item, copies): &(ItemId, Quantity)| {
                (item, if written.is_integer(item) { copies.rounded(f64::floor) } else { copies })
            };
            breaches
                .extend(self.broken_rows(written, &point.iter().map(whole).collect::<Vec<_>>()));
        }
        breaches.sort_by_key(|breach| match breach {
            Breach::NotWhole { .. } | Breach::TooFewCopies { .. } => 0,
            Breach::TooManyCopies { .. } => 1,
            Breach::Overloaded { .. } => 2,
            Breach::Underloaded { .. } => 3,
        });
        breaches
    }

    fn broken_bounds(&self, written: &Written, point: &Point) -> Vec<Breach> {
        let (instance, mut stated) = (self.instance(), point.iter().peekable());
        let breach = |id: ItemId| {
            let copies = stated.next_if(|it| it.0 == id).map_or(Quantity::ZERO, |it| it.1);
            // A stored model keeps its lower bounds folded, and has no record of its file.
            let own = || {
                let max = instance.max(id);
                let upper =
                    if max == UNLIMITED { Quantity::INFINITY } else { self.exact_copies(id, max) };
                Bounds { lower: self.exact_copies(id, self.min(id)), upper }
            };
            let bounds = written.bounds.get(id.index()).copied().unwrap_or_else(own);
            let item = || instance.item_name(id).into_owned();
            if copies < bounds.lower {
                Some(Breach::TooFewCopies { item: item(), copies, min: bounds.lower })
            } else if written.is_integer(id)
                && copies.to_f64().fract() != 0.0
                && copies != self.exact_copies(id, 0)
            {
                Some(Breach::NotWhole { item: item(), copies })
            } else {
                (copies > bounds.upper).then(|| Breach::TooManyCopies {
                    item: item(),
                    copies,
                    max: bounds.upper,
                })
            }
        };
        instance.items().filter_map(breach).collect()
    }

    fn broken_rows(&self, written: &Written, point: &Point) -> Vec<Breach> {
        let (instance, mut breaches) = (self.instance(), Vec::new());
        let mut activities = vec![Number::ZERO; instance.constraint_count()];
        for &(item, copies) in point {
            let copies = Number::of_quantity(copies);
            for (constraint, size) in instance.sizes(item) {
                let activity = &mut activities[constraint.index()];
                *activity = activity.plus(&Number::of(size).times(&copies));
            }
        }
        for (j, activity) in instance.constraints().zip(activities) {
            let ends = (written.limits.get(j.index()))
                .map_or_else(|| self.limits(j), |limits| [limits.lower, limits.upper]);
            let [lower, upper] = ends.map(|end| end.is_finite().then(|| Number::of(end)));
            let name = || instance.constraint_name(j);
            compare(name, &activity, Interval { lower, upper }, &mut breaches);
        }
        for row in &written.rows {
            let (mut activity, mut limits) = (row.activity(point), row.limits());
            if row.is_negated {
                let negated = |number: Number| Number::ZERO.minus(&number);
                activity = Number::ZERO.minus(&activity);
                limits =
                    Interval { lower: limits.upper.map(negated), upper: limits.lower.map(negated) };
            }
            compare(|| row.name.as_str().into(), &activity, limits, &mut breaches);
        }
        breaches
    }

    /// For a model that was made of an instance or a problem, which is then all that was written.
    /// Its numbers may have digits that it does not hand out as floats, so it checks itself.
    fn broken_constraints(&self, selection: &Selection) -> impl Iterator<Item = Breach> {
        let instance = self.instance();
        let name = |j: ConstraintId| instance.constraint_name(j).into_owned();
        let violations = (self.problem())
            .map_or_else(|| instance.violations(selection), |it| it.violations(selection));
        violations.into_iter().filter_map(move |violation| match violation {
            Violation::Overloaded { constraint: j, load, excess } => {
                let [load, capacity] = [load, instance.capacity(j)].map(|it| self.file_load(j, it));
                Some(Breach::Overloaded { constraint: name(j), load, capacity, excess })
            }
            Violation::Underloaded { constraint: j, load, floor, shortfall } => {
                let [load, floor] = [load, floor].map(|it| self.file_load(j, it));
                Some(Breach::Underloaded { constraint: name(j), load, floor, shortfall })
            }
            _ => None,
        })
    }
}

impl Written {
    fn is_integer(&self, item: ItemId) -> bool {
        self.integer.get(item.index()).is_none_or(|&is_integer| is_integer)
    }
}

impl Row {
    fn activity(&self, point: &Point) -> Number {
        self.terms.iter().fold(Number::ZERO, |sum, &(item, coefficient)| {
            match point.binary_search_by_key(&item, |&(item, _)| item) {
                Ok(at) => {
                    sum.plus(&Number::of(coefficient).times(&Number::of_quantity(point[at].1)))
                }
                Err(_) => sum,
            }
        })
    }

    /// The limits on the activity, where a slack variable helps as far as its bounds allow.
    fn limits(&self) -> Interval<Option<Number>> {
        let none = (0.0, Bounds { lower: Quantity::ZERO, upper: Quantity::ZERO });
        let (coefficient, Bounds { lower, upper }) = self.slack.unwrap_or(none);
        let (raising, lowering) = if coefficient > 0.0 { (upper, lower) } else { (lower, upper) };
        let limit = |end: &End, slack: Quantity| {
            (end.numbers().all(f64::is_finite) && slack.to_f64().is_finite()).then(|| {
                let sum = end.numbers().fold(Number::ZERO, |sum, it| sum.plus(&Number::of(it)));
                sum.minus(&Number::of(coefficient).times(&Number::of_quantity(slack)))
            })
        };
        Interval {
            lower: limit(&self.ends.lower, raising),
            upper: limit(&self.ends.upper, lowering),
        }
    }
}

/// Adds a breach for each limit that an activity passes.
fn compare<'a>(
    name: impl Fn() -> Cow<'a, str>,
    activity: &Number,
    Interval { lower, upper }: Interval<Option<Number>>,
    breaches: &mut Vec<Breach>,
) {
    if let Some(upper) = upper
        && let excess = activity.minus(&upper)
        && excess.is_positive()
    {
        let [load, capacity, excess] = [activity, &upper, &excess].map(Number::to_f64);
        breaches.push(Breach::Overloaded { constraint: name().into(), load, capacity, excess });
    }
    if let Some(lower) = lower
        && let shortfall = lower.minus(activity)
        && shortfall.is_positive()
    {
        let [load, floor, shortfall] = [activity, &lower, &shortfall].map(Number::to_f64);
        breaches.push(Breach::Underloaded { constraint: name().into(), load, floor, shortfall });
    }
}
