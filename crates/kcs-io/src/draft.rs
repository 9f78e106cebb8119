//! A model as a format of items and constraints states it, which may be with floors.

use kcs_core::{Instance, Names, ProblemColumns, Sense};

use crate::error::{Result, bail, quote};
use crate::exact::Sum;
use crate::model::Shift;
use crate::program::{Program, doubt_sense};
use crate::sparse::Sparse;
use crate::{Model, Objective, ReadOptions};

/// The lists of least copies and of floors may be empty, as may that of upper bounds if all are 1.
#[derive(Default)]
pub(crate) struct Draft {
    pub(crate) sense: Sense,
    pub(crate) constant: f64,
    pub(crate) items: Names,
    pub(crate) values: Vec<f64>,
    pub(crate) min: Vec<u64>,
    pub(crate) max: Vec<u64>,
    pub(crate) sizes: Sparse,
    pub(crate) constraints: Names,
    pub(crate) floors: Vec<f64>,
    /// Infinite where there is none.
    pub(crate) capacities: Vec<f64>,
    pub(crate) objective: Option<Objective>,
}

impl Draft {
    pub(crate) fn build(mut self, options: &ReadOptions) -> Result<Model> {
        self.sense = options.sense.unwrap_or(self.sense);
        match self.beyond_packing() {
            Some(part) if self.objective.is_some() => {
                bail!(NotPacking, "a submodular objective needs a packing program, but {part}")
            }
            Some(part) if !options.floors => bail!(NotPacking, "not a packing program: {part}"),
            Some(_) => self.build_problem(options),
            None => Ok(Model { objective: self.objective.take(), ..self.into_instance()?.into() }),
        }
    }

    /// The packing program, for a draft that has nothing beyond one.
    pub(crate) fn into_instance(self) -> Result<Instance> {
        let columns = self.sizes.into_columns(self.values, self.capacities).max(self.max);
        Ok(columns.item_names(self.items).constraint_names(self.constraints).build()?)
    }

    /// The first part that an instance has no place for.
    fn beyond_packing(&self) -> Option<String> {
        let name = |names: &Names, at| quote(names.get(at).unwrap_or_default());
        if let Some(at) = self.floors.iter().position(|&floor| floor != 0.0) {
            Some(format!("constraint {} has a floor", name(&self.constraints, at)))
        } else if let Some(at) = self.capacities.iter().position(|&most| most == f64::INFINITY) {
            Some(format!("constraint {} has no capacity", name(&self.constraints, at)))
        } else if let Some(at) = self.min.iter().position(|&min| min > 0) {
            Some(format!("item {} has a least number of copies", name(&self.items, at)))
        } else if self.sense == Sense::Minimize {
            Some("the model minimises".into())
        } else {
            (self.constant != 0.0).then(|| "the model has a constant".into())
        }
    }

    fn build_problem(self, options: &ReadOptions) -> Result<Model> {
        let Sparse { starts, rows, sizes } = self.sizes;
        let problem = ProblemColumns::new(self.values, starts, rows, sizes, self.capacities)
            .floors(self.floors)
            .min(self.min)
            .max(self.max)
            .sense(self.sense)
            .constant(self.constant)
            .item_names(self.items)
            .constraint_names(self.constraints)
            .build()?;
        let model = if let Some(instance) = problem.as_packing() {
            let shift =
                Shift { sense: self.sense, constant: Sum::of(self.constant), ..Shift::default() };
            let warnings = doubt_sense(instance.values().iter().copied(), self.sense, true);
            Model { shift, warnings: warnings.into_iter().collect(), ..instance.clone().into() }
        } else if problem.constraints().all(|constraint| problem.floor(constraint) == 0.0) {
            Program::of(&problem.into())?.into_model(options)?
        } else {
            problem.into()
        };
        Ok(Model { keeps_terms: true, ..model })
    }
}
