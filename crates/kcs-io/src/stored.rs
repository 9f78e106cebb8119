//! A model as bytes that give the same model back, digit for digit.
//!
//! The file formats do not: they escape names, fold terms in and round long limits.

use kcs_core::{ConstraintId, Names, ProblemColumns, Sense, Total};
use serde::{Deserialize, Serialize};

use crate::error::{Result, bail, fault, quote};
use crate::exact::Sum;
use crate::model::Shift;
use crate::sparse::Sparse;
use crate::{Model, Objective};

const VERSION: u32 = 1;

/// What is read first, so that a later version is refused as such.
#[derive(Deserialize)]
struct Header {
    version: u32,
}

/// The stored form. Numbers that may have more digits than a float are text.
#[derive(Serialize, Deserialize)]
struct Stored {
    version: u32,
    item_names: Vec<String>,
    constraint_names: Vec<String>,
    values: Vec<f64>,
    max: Vec<u64>,
    sizes: Entries,
    capacities: Limits,
    floors: Option<Floors>,
    folded: Folded,
    keeps_terms: bool,
    objective: Option<Submodular>,
}

/// A matrix, one item after another.
#[derive(Serialize, Deserialize)]
struct Entries {
    starts: Vec<usize>,
    rows: Vec<u32>,
    amounts: Vec<f64>,
}

/// A limit for each constraint that has one, and those that no float holds once more in full.
#[derive(Serialize, Deserialize)]
struct Limits {
    floats: Vec<Option<f64>>,
    long: Vec<(u32, String)>,
}

/// What a problem has beyond a packing program.
#[derive(Serialize, Deserialize)]
struct Floors {
    limits: Limits,
    min: Vec<u64>,
    minimize: bool,
    constant: f64,
}

/// A [`Shift`].
#[derive(Serialize, Deserialize)]
struct Folded {
    minimize: bool,
    constant: String,
    lower: Vec<String>,
    reserved: Vec<String>,
}

#[derive(Serialize, Deserialize)]
struct Submodular {
    kind: String,
    cap: Option<f64>,
    names: Vec<String>,
    values: Vec<f64>,
    covers: Entries,
}

impl Model {
    /// The model in a versioned form that [`from_bytes`](Self::from_bytes) reads, in this release
    /// and every later one. Its warnings, and how its file spelled it, are left out.
    ///
    /// ```
    /// use kcs_io::{Model, ReadOptions};
    ///
    /// let text = "min\n -x + 7\nst\n r: 2 x <= 9\nbounds\n x >= 1\ngen\n x\nend";
    /// let model = kcs_io::read(text.as_bytes(), &ReadOptions::default())?;
    /// let copy = Model::from_bytes(&model.to_bytes()?)?;
    /// assert_eq!((copy.instance(), copy.file_value(3.0)), (model.instance(), 3.0));
    /// # Ok::<(), kcs_io::Error>(())
    /// ```
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        let (instance, shift) = (self.instance(), &self.shift);
        let own_sense = self.problem().map_or(Sense::Maximize, |problem| problem.sense());
        let text = |sum: &Sum| sum.total().to_string();
        let sizes = |item| instance.sizes(item).map(|(j, size)| (j.index(), size));
        let stored = Stored {
            version: VERSION,
            item_names: instance.items().map(|item| instance.item_name(item).into()).collect(),
            constraint_names: (instance.constraints())
                .map(|j| instance.constraint_name(j).into())
                .collect(),
            values: instance.items().map(|item| own_sense.apply(instance.value(item))).collect(),
            max: instance.items().map(|item| instance.max(item)).collect(),
            sizes: Entries::of(instance.items().map(sizes)),
            capacities: Limits::of(self, 1),
            floors: self.problem().map(|problem| Floors {
                limits: Limits::of(self, 0),
                min: instance.items().map(|item| problem.min(item)).collect(),
                minimize: own_sense == Sense::Minimize,
                constant: problem.constant(),
            }),
            folded: Folded {
                minimize: shift.sense == Sense::Minimize,
                constant: text(&shift.constant),
                lower: shift.lower.iter().map(|&it| text(&Sum::default().plus(1.0, it))).collect(),
                reserved: shift.reserved.iter().map(text).collect(),
            },
            keeps_terms: self.keeps_terms,
            objective: self.objective.as_ref().map(|objective| Submodular {
                kind: objective.kind.to_string(),
                cap: objective.cap,
                names: objective.names.iter().map(String::from).collect(),
                values: objective.values.clone(),
                covers: Entries::of(instance.items().map(|item| objective.covers(item))),
            }),
        };
        serde_json::to_vec(&stored).map_err(|error| fault!(Invalid, "{error}"))
    }

    /// The model that [`to_bytes`](Self::to_bytes) stored. It is validated again.
    ///
    /// # Errors
    ///
    /// Bytes that are damaged, or of a later version.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        let damaged = |error| fault!(Invalid, "the stored model is damaged: {error}");
        let Header { version } = serde_json::from_slice(bytes).map_err(damaged)?;
        if version != VERSION {
            bail!(Unsupported, "the stored model has version {version}; only {VERSION} is known");
        }
        serde_json::from_slice::<Stored>(bytes).map_err(damaged)?.into_model()
    }
}

impl Stored {
    fn into_model(self) -> Result<Model> {
        let (items, constraints) = (self.values.len(), self.capacities.floats.len());
        let sizes = self.sizes.into_sparse(items, constraints)?;
        let (capacities, long_capacities) = self.capacities.into_parts(f64::INFINITY)?;
        let model: Model = match self.floors {
            None => (sizes.into_columns(self.values, capacities))
                .long_capacities(long_capacities)
                .max(self.max)
                .item_names(names(&self.item_names))
                .constraint_names(names(&self.constraint_names))
                .build()?
                .into(),
            Some(Floors { limits, min, minimize, constant }) => {
                let (floors, long_floors) = limits.into_parts(0.0)?;
                ProblemColumns::new(self.values, sizes.starts, sizes.rows, sizes.sizes, capacities)
                    .floors(floors)
                    .long_floors(long_floors)
                    .long_capacities(long_capacities)
                    .min(min)
                    .max(self.max)
                    .sense(sense(minimize))
                    .constant(constant)
                    .item_names(names(&self.item_names))
                    .constraint_names(names(&self.constraint_names))
                    .build()?
                    .into()
            }
        };
        let shift = self.folded.into_shift(items, constraints)?;
        let objective = self.objective.map(|it| it.into_objective(&model)).transpose()?;
        Ok(Model { shift, objective, keeps_terms: self.keeps_terms, ..model })
    }
}

impl Entries {
    fn of(items: impl Iterator<Item: Iterator<Item = (usize, f64)>>) -> Self {
        let mut entries = Self { starts: vec![0], rows: Vec::new(), amounts: Vec::new() };
        for item in items {
            for (row, amount) in item {
                entries.rows.push(row as u32);
                entries.amounts.push(amount);
            }
            entries.starts.push(entries.rows.len());
        }
        entries
    }

    fn into_sparse(self, items: usize, height: usize) -> Result<Sparse> {
        let Self { starts, rows, amounts } = self;
        let is_sound = starts.len() == items + 1
            && starts.is_sorted()
            && starts[items] == rows.len()
            && amounts.len() == rows.len()
            && rows.iter().all(|&row| (row as usize) < height);
        if !is_sound {
            bail!(Invalid, "a matrix of the stored model is damaged");
        }
        let rows = rows.into_iter().map(|row| ConstraintId::new(row as usize)).collect();
        Ok(Sparse { starts, rows, sizes: amounts })
    }
}

type LongLimits = Vec<(ConstraintId, Total)>;

impl Limits {
    /// The floors if `side` is 0, and the capacities if it is 1.
    fn of(model: &Model, side: usize) -> Self {
        let float = |j| Some(model.limits(j)[side]).filter(|limit| limit.is_finite());
        let long =
            |j: ConstraintId| Some((j.index() as u32, model.long_limits(j)[side]?.to_string()));
        let all = || model.instance().constraints();
        Self { floats: all().map(float).collect(), long: all().filter_map(long).collect() }
    }

    fn into_parts(self, none: f64) -> Result<(Vec<f64>, LongLimits)> {
        let long = self.long.iter().map(|&(j, ref text)| match self.floats.get(j as usize) {
            Some(_) => Ok((ConstraintId::new(j as usize), total(text)?)),
            None => Err(fault!(Invalid, "the stored model has no constraint {j}")),
        });
        let floats = self.floats.iter().map(|limit| limit.unwrap_or(none)).collect();
        Ok((floats, long.collect::<Result<_>>()?))
    }
}

impl Folded {
    fn into_shift(self, items: usize, constraints: usize) -> Result<Shift> {
        if ![0, items].contains(&self.lower.len())
            || ![0, constraints].contains(&self.reserved.len())
        {
            bail!(Invalid, "the lower bounds of the stored model are damaged");
        }
        let sum = |text: &String| total(text).map(Sum::Long);
        Ok(Shift {
            sense: sense(self.minimize),
            constant: sum(&self.constant)?,
            lower: self.lower.iter().map(|it| Ok(sum(it)?.quantity())).collect::<Result<_>>()?,
            reserved: self.reserved.iter().map(sum).collect::<Result<_>>()?,
        })
    }
}

impl Submodular {
    fn into_objective(self, model: &Model) -> Result<Objective> {
        let objective = Objective {
            kind: self.kind.parse()?,
            cap: self.cap,
            names: names(&self.names),
            covers: self.covers.into_sparse(model.instance().item_count(), self.values.len())?,
            values: self.values,
        };
        objective.check(model.instance())?;
        Ok(objective)
    }
}

fn sense(minimize: bool) -> Sense {
    if minimize { Sense::Minimize } else { Sense::Maximize }
}

fn names(given: &[String]) -> Names {
    let mut names = Names::new();
    for name in given {
        names.insert(name);
    }
    names
}

/// The total that prints as `text`.
fn total(text: &str) -> Result<Total> {
    /// A sum of products of floats has fewer digits.
    const MOST_DIGITS: usize = 2000;
    let size = text.strip_prefix('-').unwrap_or(text);
    let (whole, fraction) = size.split_once('.').unwrap_or((size, ""));
    let mut digits = whole.chars().chain(fraction.chars());
    let push = |sum: Total, c: char| Some(sum.times(10) + u64::from(c.to_digit(10)?).into());
    let is_sized = (1..=MOST_DIGITS).contains(&size.len());
    let Some(units) = is_sized.then(|| digits.try_fold(Total::default(), push)).flatten() else {
        bail!(Invalid, "the stored model has {}, which is not a number", quote(text));
    };
    let total = units.shifted(-(fraction.len() as i16));
    Ok(if size.len() < text.len() { -total } else { total })
}
