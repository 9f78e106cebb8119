//! A general linear program, as MPS and LP files state one, and its reduction to a model.

mod bounds;
mod ends;
mod integer;
mod ranges;
mod record;
mod repeats;
mod rows;
mod widening;

use std::collections::BTreeMap;

use kcs_core::{Names, ProblemColumns, Sense, UNLIMITED};

pub(crate) use self::ends::End;
pub use self::integer::{IntegerProgram, Reduction};
pub(crate) use self::ranges::FLOOR_SUFFIX;
use self::record::Record;
use self::rows::{Constraint, Demands, Kept};
use crate::error::{Result, bail, quote};
use crate::exact::Sum;
use crate::model::Shift;
use crate::sparse::Sparse;
use crate::{Model, Quantity, ReadOptions};

/// Optimise `costs · x + constant`, with each variable and each row within an interval.
#[derive(Debug, Default)]
pub(crate) struct Program {
    /// The sense that the file states, if it states one.
    pub(crate) sense: Option<Sense>,
    pub(crate) constant: Sum,
    pub(crate) column_names: Names,
    pub(crate) costs: Vec<f64>,
    pub(crate) bounds: Vec<Bounds>,
    pub(crate) integer: Vec<bool>,
    pub(crate) row_names: Names,
    /// Where no float holds a limit, it is rounded inward here, and is exact in `long_rows`.
    pub(crate) rows: Vec<Interval>,
    long_rows: BTreeMap<usize, Interval<Sum>>,
    /// The rows that have a sum for an end, as the file spells them.
    spelled: BTreeMap<usize, Interval<End>>,
    /// By row, the columns that have several terms there, in order, with those terms.
    repeats: BTreeMap<usize, Vec<(usize, Vec<f64>)>>,
    record: Record,
    /// Whether a row that cannot bind stays a constraint.
    keeps_rows: bool,
    pub(crate) matrix: Sparse,
    pub(crate) warnings: Vec<String>,
}

/// The numbers from `lower` to `upper`, either of which may be infinite.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Interval<T = f64> {
    pub(crate) lower: T,
    pub(crate) upper: T,
}

/// A variable's interval.
pub(crate) type Bounds = Interval<Quantity>;

impl Interval {
    pub(crate) const ALL: Self = Self { lower: f64::NEG_INFINITY, upper: f64::INFINITY };
}

impl<T: PartialEq> Interval<T> {
    pub(crate) fn is_point(&self) -> bool {
        self.lower == self.upper
    }
}

impl Program {
    /// The program that states a model, with what was folded away put back.
    pub(crate) fn of(model: &Model) -> Result<Self> {
        let (instance, sense) = (model.instance(), model.sense());
        let (constant, reserved) = model.unfold(|_| true);
        let mut program = Self { sense: Some(sense), constant, ..Self::default() };
        for item in instance.items() {
            let (max, cost) = (instance.max(item), sense.apply(instance.value(item)));
            let [lower, upper] = [model.min(item), max].map(|it| model.exact_copies(item, it));
            let upper = if max == UNLIMITED { Quantity::INFINITY } else { upper };
            program.column_names.insert(&instance.item_name(item));
            program.costs.push(cost);
            program.bounds.push(Bounds { lower, upper });
            program.integer.push(lower.to_f64().fract() == 0.0);
            instance.sizes(item).try_for_each(|(j, size)| program.matrix.push(j.index(), size))?;
            program.matrix.close();
        }
        for j in instance.constraints() {
            let [lower, upper] = model.limits(j);
            program.row_names.insert(&instance.constraint_name(j));
            program.rows.push(Interval { lower, upper });
            if !reserved.is_empty() || model.long_limits(j) != [None; 2] {
                let (exact, load) =
                    (model.exact_limits(j), reserved.get(j.index()).cloned().unwrap_or_default());
                let [lower, upper] = [exact.lower, exact.upper].map(|limit| limit + load.clone());
                program.set_limits(j.index(), Interval { lower, upper });
            }
        }
        Ok(program)
    }

    /// Makes a model again [of](Self::of) one that has floors or not, row for row.
    pub(crate) fn rebuild(mut self, has_floors: bool) -> Result<Model> {
        self.keeps_rows = true;
        self.begin_record();
        let (sense, signs) = (self.sense.unwrap_or_default(), vec![1.0; self.rows.len()]);
        if has_floors {
            return self.into_problem(signs, sense);
        }
        let lower = self.lower_bounds(|_| true);
        let rows = rows::judge(&self, &signs, &lower, Demands::Refuse)?;
        self.into_packing(&rows, lower, sense, true)
    }

    /// Reduces the program to packing or, if need be and the caller takes them, to one with
    /// floors. Otherwise it names the first row or column that stands in the way.
    pub(crate) fn into_model(mut self, options: &ReadOptions) -> Result<Model> {
        self.widen(options.tolerance);
        self.settle_bounds()?;
        self.reduce(options)
    }

    /// The first step of the reduction. It fails if some variable is left no value.
    fn settle_bounds(&mut self) -> Result<()> {
        self.begin_record();
        self.round_bounds()?;
        self.join_halves();
        self.bound_by_lone_rows();
        Ok(())
    }

    fn reduce(mut self, options: &ReadOptions) -> Result<Model> {
        let sense = options.sense.or(self.sense).unwrap_or(Sense::Minimize);
        let slacks = self.absorb_slacks();
        let signs = rows::signs(&self)?;
        let lower = self.lower_bounds(|_| true);
        let model = match rows::judge(&self, &signs, &lower, Demands::Refuse) {
            Ok(rows) => {
                let is_stated = options.sense.or(self.sense).is_some();
                let model = self.into_packing(&rows, lower, sense, is_stated)?;
                Model { keeps_terms: options.floors && !model.shift.lower.is_empty(), ..model }
            }
            Err(refusal) if !options.floors => return Err(refusal),
            Err(_) => self.into_problem(signs, sense)?,
        };
        Ok(Model { slacks, ..model })
    }

    fn into_packing(
        mut self,
        rows: &[Option<Constraint>],
        lower: Vec<Quantity>,
        sense: Sense,
        is_stated: bool,
    ) -> Result<Model> {
        self.check_columns()?;
        let free = self.costs.iter().zip(&self.bounds).filter(|(_, bounds)| !bounds.is_point());
        self.warnings.extend(doubt_sense(free.map(|(&c, _)| sense.apply(c)), sense, is_stated));
        let constant = self.shifted_constant(&lower);
        let written = Some(Box::new(self.finish_record(rows)));
        let Kept { names, capacities, long_capacities, reserved, .. } =
            rows::keep(rows, self.row_names, &mut self.matrix, !lower.is_empty());
        let max = self.bounds.into_iter().map(|b| copies(b.upper.plus(-b.lower))).collect();
        let values = self.costs.into_iter().map(|cost| sense.apply(cost)).collect();
        let instance = (self.matrix.into_columns(values, capacities))
            .long_capacities(long_capacities)
            .max(max)
            .item_names(self.column_names)
            .constraint_names(names)
            .build()?;
        let shift = Shift { sense, constant, lower, reserved };
        Ok(Model { shift, written, warnings: self.warnings, ..instance.into() })
    }

    fn into_problem(mut self, mut signs: Vec<f64>, sense: Sense) -> Result<Model> {
        self.check_columns()?;
        self.restore_bounds(&mut signs);
        let has_no_place = |column: usize| {
            let is_negative = |(row, size): (usize, f64)| signs[row].signum() * size < 0.0;
            self.bounds[column].lower.to_copies().is_none_or(|least| least == UNLIMITED)
                || self.matrix.column(column).any(is_negative)
        };
        let lower = self.lower_bounds(has_no_place);
        let rows = rows::judge(&self, &signs, &lower, Demands::Keep)?;
        self.warnings.extend(rows::warn_of_broken(&self, &rows));
        let exact_constant = self.shifted_constant(&lower);
        let constant = exact_constant.nearest();
        let written = Some(Box::new(self.finish_record(&rows)));
        let Kept { names, floors, capacities, long_floors, long_capacities, reserved } =
            rows::keep(&rows, self.row_names, &mut self.matrix, !lower.is_empty());
        let above_lower = |(column, bounds): (usize, &Bounds)| {
            let folded = -lower.get(column).copied().unwrap_or_default();
            (copies(bounds.lower.plus(folded)), copies(bounds.upper.plus(folded)))
        };
        let (min, max) = self.bounds.iter().enumerate().map(above_lower).unzip();
        let Sparse { starts, rows, sizes } = self.matrix;
        let problem = ProblemColumns::new(self.costs, starts, rows, sizes, capacities)
            .floors(floors)
            .long_floors(long_floors)
            .long_capacities(long_capacities)
            .min(min)
            .max(max)
            .sense(sense)
            .constant(constant)
            .item_names(self.column_names)
            .constraint_names(names)
            .build()?;
        let shift = Shift {
            constant: exact_constant.plus(constant, -1.0),
            lower,
            reserved,
            ..Shift::default()
        };
        Ok(Model { shift, written, warnings: self.warnings, ..problem.into() })
    }

    fn column_name(&self, column: usize) -> String {
        quote(self.column_names.get(column).unwrap_or_default())
    }

    fn check_columns(&self) -> Result<()> {
        for (column, bounds) in self.bounds.iter().enumerate().filter(|(_, b)| !b.is_point()) {
            let cause = if !self.integer[column] {
                "is continuous, but items are chosen in whole copies; declare it binary or integer"
            } else if bounds.lower < Quantity::ZERO {
                "may be negative, but copies of an item count from 0"
            } else {
                continue;
            };
            bail!(
                NotPacking,
                "not a packing program: variable {} {cause}",
                self.column_name(column)
            );
        }
        Ok(())
    }

    /// The objective with the variables at `lower`.
    fn shifted_constant(&self, lower: &[Quantity]) -> Sum {
        let shifted = self.costs.iter().zip(lower).filter(|(_, lower)| **lower != Quantity::ZERO);
        shifted.fold(self.constant.clone(), |sum, (&cost, &lower)| sum.plus(cost, lower))
    }

    /// The lower bounds of some variables and zero for the others, or nothing if all are zero.
    fn lower_bounds(&self, is_folded: impl Fn(usize) -> bool) -> Vec<Quantity> {
        let lower = self.bounds.iter().enumerate().map(|(column, &Bounds { lower, .. })| {
            let counts = lower != Quantity::ZERO && lower.to_f64().is_finite();
            if counts && is_folded(column) { lower } else { Quantity::ZERO }
        });
        if lower.clone().all(|lower| lower == Quantity::ZERO) {
            Vec::new()
        } else {
            lower.collect()
        }
    }
}

/// A bound that is known to be whole and not negative.
fn copies(bound: Quantity) -> u64 {
    bound.to_copies().unwrap_or(0)
}

/// A warning if the sense makes every item worthless, where the other sense would not.
pub(crate) fn doubt_sense(
    mut gains: impl Iterator<Item = f64> + Clone,
    sense: Sense,
    is_stated: bool,
) -> Option<String> {
    if gains.clone().any(|gain| gain > 0.0) || gains.all(|gain| gain == 0.0) {
        return None;
    }
    let (does, sign, other) = match sense {
        Sense::Maximize => ("maximises", "positive", "--minimize"),
        Sense::Minimize => ("minimises", "negative", "--maximize"),
    };
    let why = if is_stated { "" } else { "states no sense, so it " };
    Some(format!(
        "CHOOSING NOTHING IS BEST: the model {why}{does}, and no coefficient of its objective \
         is {sign}; if the other sense was meant, pass {other}"
    ))
}
