//! Building a problem from whole arrays, and the validation that floors add.

use crate::instance::Labels;
use crate::long::{self, LongLimits};
use crate::{Columns, ConstraintId, Error, Names, Problem, Sense, Total, UNLIMITED};

/// Leaves room to multiply and add values without overflow.
const MOST_VALUE: f64 = 1e300;

/// A [`Problem`] as compressed sparse columns, laid out as in [`Columns`]: the quickest way to
/// build a large one. A constraint without a capacity is given `f64::INFINITY`.
///
/// ```
/// use kcs_core::{ConstraintId, ProblemColumns, Sense};
///
/// let (costs, starts) = (vec![5.0, 3.0], vec![0, 1, 2]);
/// let (constraints, sizes) = (vec![ConstraintId::new(0); 2], vec![2.0, 1.5]);
/// let problem = ProblemColumns::new(costs, starts, constraints, sizes, vec![f64::INFINITY])
///     .floors(vec![3.0])
///     .sense(Sense::Minimize)
///     .build()?;
/// assert!(problem.as_packing().is_none());
/// # Ok::<(), kcs_core::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct ProblemColumns {
    pub(super) values: Vec<f64>,
    pub(super) min: Vec<u64>,
    pub(super) max: Vec<u64>,
    pub(super) starts: Vec<usize>,
    pub(super) constraints: Vec<ConstraintId>,
    pub(super) sizes: Vec<f64>,
    pub(super) floors: Vec<f64>,
    pub(super) capacities: Vec<f64>,
    long_floors: LongLimits,
    long_capacities: LongLimits,
    pub(super) labels: Labels,
    pub(super) sense: Sense,
    pub(super) constant: f64,
}

impl ProblemColumns {
    /// Columns whose numbers mean the decimals that print for them.
    pub fn new(
        values: Vec<f64>,
        starts: Vec<usize>,
        constraints: Vec<ConstraintId>,
        sizes: Vec<f64>,
        capacities: Vec<f64>,
    ) -> Self {
        Self { values, starts, constraints, sizes, capacities, ..Self::default() }
    }

    /// Sets each constraint's floor, which is otherwise 0.
    pub fn floors(self, floors: Vec<f64>) -> Self {
        Self { floors, ..self }
    }

    /// Replaces some floors by numbers that may have more digits than a float holds. A problem
    /// with such a floor cannot be serialised.
    pub fn long_floors(self, floors: impl IntoIterator<Item = (ConstraintId, Total)>) -> Self {
        Self { long_floors: floors.into_iter().collect(), ..self }
    }

    /// Replaces some capacities, as [`Columns::long_capacities`] does.
    pub fn long_capacities(
        self,
        capacities: impl IntoIterator<Item = (ConstraintId, Total)>,
    ) -> Self {
        Self { long_capacities: capacities.into_iter().collect(), ..self }
    }

    /// Sets each item's least copies, which are otherwise 0.
    pub fn min(self, min: Vec<u64>) -> Self {
        Self { min, ..self }
    }

    /// Sets each item's upper bound, which is otherwise 1.
    pub fn max(self, max: Vec<u64>) -> Self {
        Self { max, ..self }
    }

    /// Sets the sense, which is otherwise to maximise.
    pub fn sense(self, sense: Sense) -> Self {
        Self { sense, ..self }
    }

    /// Sets what is added to the value of every selection.
    pub fn constant(self, constant: f64) -> Self {
        Self { constant, ..self }
    }

    /// Names the items.
    pub fn item_names(mut self, names: Names) -> Self {
        self.labels.items = names;
        self
    }

    /// Names the constraints.
    pub fn constraint_names(mut self, names: Names) -> Self {
        self.labels.constraints = names;
        self
    }

    /// Validates the data, in time about linear in its size.
    ///
    /// # Errors
    ///
    /// The first fault found. That nothing is feasible is not a fault, even where a floor lies
    /// above its capacity.
    pub fn build(self) -> Result<Problem, Error> {
        let Self { mut values, mut capacities, mut floors, min, labels, sense, constant, .. } =
            self;
        let Self { mut long_floors, long_capacities, .. } = self;
        if floors.is_empty() && !long_floors.is_empty() {
            floors = vec![0.0; capacities.len()];
        }
        long::settle(&mut long_floors, &mut floors, long::down)?;
        check_floors(&floors, capacities.len(), &labels)?;
        let is_open = |(j, &most): (usize, &f64)| {
            most == f64::INFINITY && !long_capacities.contains_key(&ConstraintId::new(j))
        };
        let open: Vec<bool> = capacities.iter().enumerate().map(is_open).collect();
        for (j, capacity) in capacities.iter_mut().enumerate().filter(|(j, _)| open[*j]) {
            let floor = floors.get(j).copied().unwrap_or(0.0);
            *capacity = long_floors.get(&ConstraintId::new(j)).map_or(floor, long::up);
        }
        for value in values.iter_mut().filter(|value| value.is_finite()) {
            *value = sense.apply(*value);
        }
        let body = Columns::new(values, self.starts, self.constraints, self.sizes, capacities)
            .long_capacities(long_capacities)
            .max(self.max)
            .item_names(labels.items)
            .constraint_names(labels.constraints)
            .build()?;
        Problem { body, floors, long_floors, open, min, sense, constant }.validated()
    }
}

pub(super) fn check_floors(floors: &[f64], count: usize, labels: &Labels) -> Result<(), Error> {
    check_length("floors", floors.len(), count)?;
    match floors.iter().position(|floor| !(0.0..f64::INFINITY).contains(floor)) {
        Some(j) => {
            Err(Error::InvalidFloor { constraint: labels.constraint(j).into(), floor: floors[j] })
        }
        None => Ok(()),
    }
}

pub(super) fn check_length(what: &str, found: usize, wanted: usize) -> Result<(), Error> {
    if found == 0 || found == wanted {
        return Ok(());
    }
    Err(Error::Shape { reason: format!("there are {found} {what}, not {wanted}") })
}

/// Empties a list that holds only defaults.
fn shrink<T: Default + PartialEq>(list: &mut Vec<T>) {
    if list.iter().all(|entry| *entry == T::default()) {
        *list = Vec::new();
    }
}

impl Problem {
    /// Checks the constant and the items, given a valid body and valid floors.
    pub(super) fn validated(mut self) -> Result<Self, Error> {
        check_length("least copies", self.min.len(), self.item_count())?;
        if !(0.0..=MOST_VALUE).contains(&self.constant.abs()) {
            return Err(Error::InvalidConstant { constant: self.constant });
        }
        shrink(&mut self.floors);
        shrink(&mut self.open);
        shrink(&mut self.min);
        if self.as_packing().is_some() {
            return Ok(self);
        }
        let mut total = 0.0;
        for item in self.items() {
            let name = || self.item_name(item).into_owned();
            let (min, max, gain) = (self.min(item), self.max(item), self.body.value(item));
            if min > max {
                return Err(Error::InvalidCopies { item: name(), min, max });
            }
            let is_capped =
                || self.body.column(item).constraints().iter().any(|&j| self.has_capacity(j));
            if max == UNLIMITED && gain > 0.0 && !is_capped() {
                return Err(Error::Unbounded { item: name() });
            }
            total += gain.abs() * max as f64;
            if total > MOST_VALUE {
                return Err(Error::ValueOverflow { item: name() });
            }
        }
        Ok(self)
    }
}
