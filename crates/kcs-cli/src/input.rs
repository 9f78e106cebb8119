//! The arguments that name a model and say how to read it.

use std::io;
use std::path::{Path, PathBuf};

use kcs::io::{DecimalMark, Format, Model, ObjectiveKind, Proposal, ReadOptions, Sense, Tolerance};

use crate::failure::{Failure, Result};
use crate::parse;

const READING: &str = "Reading";
const SHEETS: &str = "Sheets and tables";

#[derive(clap::Args)]
pub(crate) struct Input {
    /// The model, perhaps packed; - for standard input
    #[arg(value_name = "FILE")]
    pub(crate) path: PathBuf,

    /// The format, where the extension and the content do not tell
    #[arg(long, value_name = "NAME", value_parser = parse::one_of(Format::ALL, Format::name))]
    #[arg(help_heading = READING)]
    format: Option<Format>,
    /// Maximise the objective, whatever the file says
    #[arg(long, alias = "maximise", conflicts_with = "minimize", help_heading = READING)]
    maximize: bool,
    /// Minimise the objective, whatever the file says
    #[arg(long, alias = "minimise", help_heading = READING)]
    minimize: bool,
    /// Round values, sizes, floors and capacities to N significant digits
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=17))]
    #[arg(help_heading = READING)]
    digits: Option<u32>,
    /// Forgive the rounding errors of float arithmetic, as in 28.999999999999996 or 1/3
    #[arg(long, help_heading = READING)]
    denoise: bool,
    /// Let each floor and capacity be passed by this share of itself, or of 1 if that is more
    #[arg(long, value_name = "SHARE", value_parser = parse::share, help_heading = READING)]
    tolerance: Option<f64>,
    /// The code page of text that is not Unicode, such as windows-1251 [default: guessed]
    #[arg(long, value_name = "NAME", help_heading = READING)]
    encoding: Option<String>,
    /// Pick from a file of several problems, counting from 1
    #[arg(long, value_name = "N", help_heading = READING)]
    problem: Option<std::num::NonZero<usize>>,
    /// Look for a graph's clique instead of an independent set
    #[arg(long, help_heading = READING)]
    complement: bool,
    /// Count vertices or hyperedges, whatever their weights
    #[arg(long, help_heading = READING)]
    unit_values: bool,
    /// The capacity of a sheet's constraints that have none, or of a hypergraph's vertices
    #[arg(long, value_name = "AMOUNT", value_parser = parse::amount, help_heading = READING)]
    capacity: Option<f64>,

    /// The workbook's tab that holds the items, where the headers do not tell
    #[arg(long, value_name = "TAB", help_heading = SHEETS)]
    sheet: Option<String>,
    /// The decimal mark, where the numbers do not tell
    #[arg(long, value_name = "MARK", help_heading = SHEETS)]
    decimal: Option<Mark>,
    /// The column of the items' names
    #[arg(long, value_name = "HEADER", help_heading = SHEETS)]
    name_column: Option<String>,
    /// The column of the items' values
    #[arg(long, value_name = "HEADER", help_heading = SHEETS)]
    value_column: Option<String>,
    /// A column to skip; may be repeated
    #[arg(long, value_name = "HEADER", help_heading = SHEETS)]
    ignore_column: Vec<String>,
    /// A table of item,constraint,size, where FILE is the table of items; or its tab in FILE
    #[arg(long, value_name = "TABLE", help_heading = SHEETS)]
    uses: Option<PathBuf>,
    /// A table of constraint,capacity,floor
    #[arg(long, value_name = "TABLE", help_heading = SHEETS)]
    capacities: Option<PathBuf>,
    /// A table of item,element,amount, for a submodular objective
    #[arg(long, value_name = "TABLE", help_heading = SHEETS)]
    covers: Option<PathBuf>,
    /// A table of element,value, for the elements that are not worth 1
    #[arg(long, value_name = "TABLE", requires = "covers", help_heading = SHEETS)]
    elements: Option<PathBuf>,
    /// How the amounts in --covers combine
    #[arg(long, value_name = "KIND", requires = "covers", help_heading = SHEETS)]
    #[arg(value_parser = parse::one_of(ObjectiveKind::ALL, ObjectiveKind::name))]
    objective: Option<ObjectiveKind>,
    /// The most that counts of each element under --objective cap [default: 1]
    #[arg(long, value_name = "AMOUNT", value_parser = parse::amount, requires = "objective")]
    #[arg(help_heading = SHEETS)]
    cap: Option<f64>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Mark {
    #[value(alias = ".")]
    Point,
    #[value(alias = ",")]
    Comma,
}

/// Sets an option if its argument was given.
pub(crate) trait SetIf: Sized {
    fn set_if<T>(self, given: Option<T>, set: impl FnOnce(Self, T) -> Self) -> Self {
        match given {
            Some(value) => set(self, value),
            None => self,
        }
    }
}

impl SetIf for ReadOptions {}
impl SetIf for Tolerance {}
impl SetIf for kcs::Options<'_> {}

impl Input {
    /// Whether the flags forgive as much already.
    pub(crate) fn covers(&self, tolerance: Tolerance) -> bool {
        let share = self.tolerance.unwrap_or(0.0);
        (self.denoise || !tolerance.denoises()) && share >= tolerance.share()
    }

    /// Reads a packing program. The caller passes its warnings on.
    pub(crate) fn read(&self) -> Result<Model> {
        self.read_with(&self.options())
    }

    /// Reads a model that may have floors.
    pub(crate) fn read_with_floors(&self) -> Result<Model> {
        self.read_with(&self.options().floors(true))
    }

    fn read_with(&self, options: &ReadOptions) -> Result<Model> {
        Ok(match is_standard(&self.path) {
            true => kcs::io::read(io::stdin().lock(), options)?,
            false => kcs::io::read_file(&self.path, options)?,
        })
    }

    /// Whether the file is so short that reading it takes no thread, even if it is packed.
    pub(crate) fn is_small(&self) -> bool {
        const BYTES: u64 = 32 << 10;
        self.path.metadata().is_ok_and(|file| file.is_file() && file.len() <= BYTES)
    }

    /// Reads an answer to the model.
    pub(crate) fn read_answer(&self, path: &Path, model: &Model) -> Result<Proposal> {
        Ok(match (is_standard(path), is_standard(&self.path)) {
            (true, true) => {
                return Err(Failure::Usage("only one file can be standard input".into()));
            }
            (true, false) => kcs::io::read_answer(io::stdin().lock(), model)?,
            (false, _) => kcs::io::read_answer_file(path, model)?,
        })
    }

    /// Refuses to write over a file that the model comes from.
    pub(crate) fn protect(&self, output: &Path) -> Result {
        let tables = [&self.uses, &self.capacities, &self.covers, &self.elements];
        let mut sources = tables.into_iter().flatten().chain([&self.path]);
        if !is_standard(output) && sources.any(|source| is_same_file(source, output)) {
            let output = output.display();
            return Err(Failure::Usage(format!("writing {output} would destroy the model")));
        }
        Ok(())
    }

    pub(crate) fn options(&self) -> ReadOptions {
        let mark = |mark| match mark {
            Mark::Point => DecimalMark::Point,
            Mark::Comma => DecimalMark::Comma,
        };
        let tolerance = Tolerance::default().denoise(self.denoise);
        (self.ignore_column.iter().fold(ReadOptions::default(), ReadOptions::ignore_column))
            .lenient(true)
            .set_if(self.digits, ReadOptions::digits)
            .tolerance(tolerance.set_if(self.tolerance, Tolerance::feasibility))
            .set_if(self.encoding.as_ref(), ReadOptions::encoding)
            .set_if(self.sheet.as_ref(), ReadOptions::sheet)
            .set_if(self.format, ReadOptions::format)
            .set_if(self.maximize.then_some(Sense::Maximize), ReadOptions::sense)
            .set_if(self.minimize.then_some(Sense::Minimize), ReadOptions::sense)
            .set_if(self.problem.map(usize::from), ReadOptions::problem)
            .complement(self.complement)
            .unit_values(self.unit_values)
            .set_if(self.capacity, ReadOptions::capacity)
            .set_if(self.decimal.map(mark), ReadOptions::decimal)
            .set_if(self.name_column.as_ref(), ReadOptions::name_column)
            .set_if(self.value_column.as_ref(), ReadOptions::value_column)
            .set_if(self.uses.as_ref(), ReadOptions::uses)
            .set_if(self.capacities.as_ref(), ReadOptions::capacities)
            .set_if(self.covers.as_ref(), ReadOptions::covers)
            .set_if(self.elements.as_ref(), ReadOptions::elements)
            .set_if(self.objective, ReadOptions::objective)
            .set_if(self.cap, ReadOptions::cap)
    }
}

/// Whether a path stands for standard input or output.
pub(crate) fn is_standard(path: &Path) -> bool {
    path == Path::new("-")
}

pub(crate) fn is_same_file(a: &Path, b: &Path) -> bool {
    let full = |path: &Path| path.canonicalize().or_else(|_| std::path::absolute(path)).ok();
    full(a) == full(b)
}
