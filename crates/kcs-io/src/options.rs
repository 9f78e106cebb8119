//! What a caller can say about a file.

use std::path::PathBuf;

use encoding_rs::Encoding;

use crate::error::{Result, bail, quote};
use crate::{Format, ObjectiveKind, Sense, Tolerance};

/// The mark between a sheet's whole numbers and their fractions. The other one groups thousands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum DecimalMark {
    /// `1,250.5`
    Point,
    /// `1.250,5`
    Comma,
}

/// How to read a file. The default decides all it can from the file, and refuses the rest.
///
/// An option that the file's format has no use for is an error.
///
/// ```
/// use kcs_io::{Format, ReadOptions};
///
/// let options = ReadOptions::default().format(Format::Hmetis).capacity(2.0);
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct ReadOptions {
    pub(crate) format: Option<Format>,
    pub(crate) sense: Option<Sense>,
    pub(crate) floors: bool,
    pub(crate) lenient: bool,
    pub(crate) digits: Option<u32>,
    pub(crate) tolerance: Tolerance,
    encoding: Option<String>,
    pub(crate) sheet: Option<String>,
    pub(crate) problem: Option<usize>,
    pub(crate) complement: bool,
    pub(crate) unit_values: bool,
    pub(crate) capacity: Option<f64>,
    pub(crate) decimal: Option<DecimalMark>,
    pub(crate) name_column: Option<String>,
    pub(crate) value_column: Option<String>,
    pub(crate) ignored_columns: Vec<String>,
    pub(crate) uses: Option<PathBuf>,
    pub(crate) capacities: Option<PathBuf>,
    pub(crate) covers: Option<PathBuf>,
    pub(crate) elements: Option<PathBuf>,
    pub(crate) objective: Option<ObjectiveKind>,
    pub(crate) cap: Option<f64>,
}

impl ReadOptions {
    /// The format, which is otherwise told from the extension and the content.
    pub fn format(mut self, format: Format) -> Self {
        self.format = Some(format);
        self
    }

    /// Overrules the sense of a file, as `--maximize` and `--minimize` do.
    pub fn sense(mut self, sense: Sense) -> Self {
        self.sense = Some(sense);
        self
    }

    /// What the rows are forgiven. By default they are taken exactly.
    pub fn tolerance(mut self, tolerance: Tolerance) -> Self {
        self.tolerance = tolerance;
        self
    }

    /// Whether the caller takes models with floors, least copies and costs.
    ///
    /// If so, it must look for a [`Model::problem`](crate::Model::problem) before it turns to the
    /// instance. If not, such a file is refused as [`NotPacking`](crate::ErrorKind::NotPacking).
    pub fn floors(mut self, floors: bool) -> Self {
        self.floors = floors;
        self
    }

    /// Whether to pass with a warning what solvers pass in an LP file: a row's name used again,
    /// and text after `End`. The `kcs` command does.
    pub fn lenient(mut self, lenient: bool) -> Self {
        self.lenient = lenient;
        self
    }

    /// Rounds every value, size, floor and capacity in the file to so many significant digits, from
    /// 1 to 17. At 15 or fewer, 0.30000000000000004 is 0.3. Counts of copies are left alone.
    pub fn digits(mut self, digits: u32) -> Self {
        self.digits = Some(digits);
        self
    }

    /// The code page of text that is not Unicode, such as `windows-1251` or `shift_jis`. It is
    /// otherwise guessed, with a warning.
    pub fn encoding(mut self, label: impl Into<String>) -> Self {
        self.encoding = Some(label.into());
        self
    }

    /// The tab of a workbook that holds the items, which is otherwise told from its headers.
    pub fn sheet(mut self, tab: impl Into<String>) -> Self {
        self.sheet = Some(tab.into());
        self
    }

    /// Picks one problem from a file of several, counting from 1.
    pub fn problem(mut self, problem: usize) -> Self {
        self.problem = Some(problem);
        self
    }

    /// Whether to read a graph's complement, whose independent sets are the graph's cliques.
    pub fn complement(mut self, complement: bool) -> Self {
        self.complement = complement;
        self
    }

    /// Whether each vertex of a graph, or each hyperedge, is worth 1 whatever the file says.
    pub fn unit_values(mut self, unit_values: bool) -> Self {
        self.unit_values = unit_values;
        self
    }

    /// The capacity of a sheet's constraints that have none, or of all a hypergraph's vertices.
    pub fn capacity(mut self, capacity: f64) -> Self {
        self.capacity = Some(capacity);
        self
    }

    /// A sheet's decimal mark, which is otherwise told from its numbers.
    pub fn decimal(mut self, mark: DecimalMark) -> Self {
        self.decimal = Some(mark);
        self
    }

    /// The header of the column that holds the items' names.
    pub fn name_column(mut self, header: impl Into<String>) -> Self {
        self.name_column = Some(header.into());
        self
    }

    /// The header of the column that holds the items' values.
    pub fn value_column(mut self, header: impl Into<String>) -> Self {
        self.value_column = Some(header.into());
        self
    }

    /// Adds the header of a column to skip, in every table.
    pub fn ignore_column(mut self, header: impl Into<String>) -> Self {
        self.ignored_columns.push(header.into());
        self
    }

    /// A table of `item,constraint[,size]` that goes with a table of items. Like the other
    /// tables, it may be the name of a tab in the items' workbook.
    pub fn uses(mut self, path: impl Into<PathBuf>) -> Self {
        self.uses = Some(path.into());
        self
    }

    /// A table of `constraint,capacity[,floor]`.
    pub fn capacities(mut self, path: impl Into<PathBuf>) -> Self {
        self.capacities = Some(path.into());
        self
    }

    /// A table of `item,element[,amount]`, which makes the objective submodular.
    pub fn covers(mut self, path: impl Into<PathBuf>) -> Self {
        self.covers = Some(path.into());
        self
    }

    /// A table of `element,value`, for the elements of the covers table that are not worth 1.
    pub fn elements(mut self, path: impl Into<PathBuf>) -> Self {
        self.elements = Some(path.into());
        self
    }

    /// What the amounts in the covers table mean. Without amounts it is coverage by default.
    pub fn objective(mut self, kind: ObjectiveKind) -> Self {
        self.objective = Some(kind);
        self
    }

    /// The [cap](crate::Objective::cap) of an objective of that kind.
    pub fn cap(mut self, cap: f64) -> Self {
        self.cap = Some(cap);
        self
    }

    /// Whether they speak of columns or tables, which shows the format where no extension does.
    pub(crate) fn is_for_sheets(&self) -> bool {
        self.value_column.is_some() || self.uses.is_some() || self.covers.is_some()
    }

    pub(crate) fn code_page(&self) -> Option<&'static Encoding> {
        Encoding::for_label(self.encoding.as_ref()?.as_bytes()).filter(|e| e.is_ascii_compatible())
    }

    /// Refuses an option that would be ignored.
    pub(crate) fn check(&self, format: Format) -> Result<()> {
        use Format::{
            Dimacs, Gap, Hmetis, Json, Lp, Metis, Mknap, Mknap2, Mps, Pace, Pisinger, Scp,
        };
        let is = |formats: &[Format]| formats.contains(&format);
        let (is_sheet, is_graph) =
            (is(&[Format::Csv, Format::Workbook]), is(&[Dimacs, Metis, Pace]));
        let has_sense = is(&[Mps, Lp, Gap, Scp]) || (self.floors && (is_sheet || is(&[Json])));
        let options = [
            ("minimize", self.sense == Some(Sense::Minimize), has_sense),
            ("problem", self.problem.is_some_and(|n| n != 1), is(&[Mknap, Mknap2, Pisinger, Gap])),
            ("complement", self.complement, is_graph),
            ("unit-values", self.unit_values, is_graph || is(&[Hmetis])),
            ("capacity", self.capacity.is_some(), is_sheet || is(&[Hmetis])),
            ("sheet", self.sheet.is_some(), is(&[Format::Workbook])),
            ("decimal", self.decimal.is_some(), is_sheet),
            ("name-column", self.name_column.is_some(), is_sheet),
            ("value-column", self.value_column.is_some(), is_sheet),
            ("ignore-column", !self.ignored_columns.is_empty(), is_sheet),
            ("uses", self.uses.is_some(), is_sheet),
            ("capacities", self.capacities.is_some(), is_sheet),
            ("covers", self.covers.is_some(), is_sheet),
        ];
        if let Some((flag, ..)) = options.iter().find(|&&(_, is_set, applies)| is_set && !applies) {
            bail!(Unsupported, "--{flag} does not apply to the {format} format");
        }
        if let Some(label) = self.encoding.as_ref().filter(|_| self.code_page().is_none()) {
            bail!(Unsupported, "--encoding {} is no code page, such as windows-1251", quote(label));
        }
        if let Some(digits) = self.digits.filter(|digits| !(1..=17).contains(digits)) {
            bail!(Unsupported, "--digits must be from 1 to 17, not {digits}");
        }
        if self.covers.is_none()
            && (self.elements.is_some() || self.objective.is_some() || self.cap.is_some())
        {
            bail!(Unsupported, "--elements, --objective and --cap need a table of --covers");
        }
        Ok(())
    }
}
