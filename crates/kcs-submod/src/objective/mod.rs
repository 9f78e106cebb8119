//! The built-in objectives.

mod envelope;
mod multilinear;
mod term;
mod trackers;

use kcs_core::{Instance, ItemId};

pub(crate) use self::envelope::Envelope;
use self::multilinear::Expansion;
use self::term::{Rule, Shape, Term};
use crate::{Error, Oracle, Tracker};

/// A built-in objective, or a non-negative sum of them.
///
/// But for the linear one, each has *elements* with values, such as places to watch or people to
/// reach, and lists for each item the elements that it covers, by index. Memory is linear in those
/// lists, and a gain costs one step for each element of the item.
///
/// ```
/// use kcs_core::ItemId;
/// use kcs_submod::{Objective, Oracle};
///
/// let heard = Objective::probabilistic_coverage(vec![100.0], [[(0, 0.5)], [(0, 0.5)]])?;
/// let objective = heard.plus(Objective::linear(vec![1.0, 2.0])?.times(10.0)?)?;
/// assert_eq!(objective.value(&[ItemId::new(0), ItemId::new(1)]), 75.0 + 30.0);
/// # Ok::<(), kcs_submod::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Objective {
    /// Each item's own value.
    linear: Vec<f64>,
    terms: Vec<Term>,
}

/// A rising, concave function of a total amount t, which is 0 at 0.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Curve {
    /// √t.
    Sqrt,
    /// ln(1 + t).
    Log,
    /// The lesser of t and this cap.
    Cap(f64),
}

impl Objective {
    /// The sum of the chosen items' values.
    ///
    /// # Errors
    ///
    /// A value that is negative or not finite.
    pub fn linear(values: Vec<f64>) -> Result<Self, Error> {
        check_values("item", &values)?;
        Ok(Self { linear: values, terms: Vec::new() })
    }

    /// The [linear](Self::linear) objective of an instance's own values.
    ///
    /// # Errors
    ///
    /// An item whose value is negative, or is positive while several copies of it fit.
    pub fn item_values(instance: &Instance) -> Result<Self, Error> {
        for id in instance.items() {
            let (item, value) = (|| instance.item_name(id).into_owned(), instance.value(id));
            check_number(value, || format!("the value of item {:?}", item()))?;
            if value > 0.0 && instance.max_alone(id) > 1 {
                return Err(Error::Copies { item: item(), max: instance.max_alone(id) });
            }
        }
        Self::linear(instance.values().to_vec())
    }

    /// The total value of the elements that some chosen item covers. An item may list an element
    /// more than once.
    ///
    /// # Errors
    ///
    /// A value that is negative or not finite, or an element that has none.
    pub fn coverage(
        values: Vec<f64>,
        covers: impl IntoIterator<Item = impl IntoIterator<Item = usize>>,
    ) -> Result<Self, Error> {
        let covers =
            covers.into_iter().map(|cover| cover.into_iter().map(|element| (element, 1.0)));
        Term::new(Rule::Any, values, covers).map(Self::of)
    }

    /// The expected value of the elements covered, when each chosen item covers each of its
    /// elements independently, with the probability that it lists.
    ///
    /// # Errors
    ///
    /// As for [`facility_location`](Self::facility_location), and a probability above 1.
    pub fn probabilistic_coverage(
        values: Vec<f64>,
        covers: impl IntoIterator<Item = impl IntoIterator<Item = (usize, f64)>>,
    ) -> Result<Self, Error> {
        Term::new(Rule::Total(Shape::Chance), values, covers).map(Self::of)
    }

    /// The sum, over the elements, of the value times the greatest similarity to a chosen item.
    /// Similarities that are not listed are 0.
    ///
    /// # Errors
    ///
    /// A number that is negative or not finite, or an element that has no value or that one item
    /// lists twice.
    pub fn facility_location(
        values: Vec<f64>,
        covers: impl IntoIterator<Item = impl IntoIterator<Item = (usize, f64)>>,
    ) -> Result<Self, Error> {
        Term::new(Rule::Best, values, covers).map(Self::of)
    }

    /// The sum, over the elements, of the value times a curve of the chosen items' total amount.
    /// This alone has no exact multilinear extension, which is sampled instead.
    ///
    /// # Errors
    ///
    /// As for [`facility_location`](Self::facility_location).
    pub fn concave(
        curve: Curve,
        values: Vec<f64>,
        covers: impl IntoIterator<Item = impl IntoIterator<Item = (usize, f64)>>,
    ) -> Result<Self, Error> {
        let shape = match curve {
            Curve::Sqrt => Shape::Sqrt,
            Curve::Log => Shape::Log,
            Curve::Cap(cap) => Shape::Cap(check_number(cap, || "the cap".to_owned())?),
        };
        Term::new(Rule::Total(shape), values, covers).map(Self::of)
    }

    /// The sum of two objectives.
    ///
    /// # Errors
    ///
    /// If they differ in their number of items.
    pub fn plus(mut self, other: Self) -> Result<Self, Error> {
        let (found, expected) = (other.linear.len(), self.linear.len());
        if found != expected {
            return Err(Error::ItemCount { what: "the added objective", found, expected });
        }
        self.linear.iter_mut().zip(other.linear).for_each(|(own, more)| *own += more);
        self.terms.extend(other.terms);
        Ok(self)
    }

    /// The objective multiplied by a weight.
    ///
    /// # Errors
    ///
    /// If the weight is negative or not finite.
    pub fn times(mut self, weight: f64) -> Result<Self, Error> {
        check_number(weight, || "the weight".to_owned())?;
        let elements = self.terms.iter_mut().flat_map(|term| &mut term.values);
        self.linear.iter_mut().chain(elements).for_each(|value| *value *= weight);
        Ok(self)
    }

    fn of(term: Term) -> Self {
        Self { linear: vec![0.0; term.item_count()], terms: vec![term] }
    }

    /// Whether every set has a whole value.
    pub(crate) fn is_whole(&self) -> bool {
        are_whole(&self.linear) && self.terms.iter().all(Term::is_whole)
    }
}

impl Oracle for Objective {
    /// Items that the objective lacks add nothing.
    fn value(&self, items: &[ItemId]) -> f64 {
        let known = || items.iter().copied().filter(|item| item.index() < self.linear.len());
        let own = known().fold(0.0, |sum, item| sum + self.linear[item.index()]);
        self.terms.iter().fold(own, |sum, term| sum + term.value(known()))
    }

    fn item_count(&self) -> Option<usize> {
        Some(self.linear.len())
    }

    fn tracker(&self) -> Box<dyn Tracker + '_> {
        trackers::of(self)
    }

    fn gain_work(&self) -> u64 {
        4 + self.terms.iter().map(Term::gain_work).sum::<u64>()
    }

    fn multilinear(&self, point: &[f64]) -> Option<f64> {
        Expansion::new(self, point).map(|expansion| expansion.value())
    }

    fn gradient(&self, point: &[f64]) -> Option<Vec<f64>> {
        Expansion::new(self, point).map(|expansion| expansion.gradient())
    }

    fn as_objective(&self) -> Option<&Objective> {
        Some(self)
    }
}

fn check_number(number: f64, what: impl FnOnce() -> String) -> Result<f64, Error> {
    let is_valid = (0.0..f64::INFINITY).contains(&number);
    if is_valid { Ok(number) } else { Err(Error::InvalidNumber { what: what(), number }) }
}

fn check_values(kind: &str, values: &[f64]) -> Result<(), Error> {
    values.iter().enumerate().try_for_each(|(index, &value)| {
        check_number(value, || format!("the value of {kind} {index}")).map(drop)
    })
}

fn are_whole(numbers: &[f64]) -> bool {
    numbers.iter().all(|&number| number == number as i64 as f64)
}
