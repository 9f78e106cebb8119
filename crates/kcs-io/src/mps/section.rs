//! The headers that divide an MPS file.

use super::line::Line;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Section {
    Name,
    Sense,
    ObjectiveName,
    Rows,
    Columns,
    Rhs,
    Ranges,
    Bounds,
    End,
    /// A part that no packing program has.
    Refused(&'static str),
}

const HEADERS: [(&str, Section); 24] = [
    ("NAME", Section::Name),
    ("OBJSENSE", Section::Sense),
    ("OBJSENS", Section::Sense),
    ("OBJNAME", Section::ObjectiveName),
    ("ROWS", Section::Rows),
    // Lazy constraints and cuts, which Xpress calls delayed rows and model cuts, hold
    // like any other row.
    ("LAZYCONS", Section::Rows),
    ("USERCUTS", Section::Rows),
    ("DELAYEDROWS", Section::Rows),
    ("MODELCUTS", Section::Rows),
    ("COLUMNS", Section::Columns),
    ("RHS", Section::Rhs),
    ("RANGES", Section::Ranges),
    ("BOUNDS", Section::Bounds),
    ("ENDATA", Section::End),
    ("QUADOBJ", Section::Refused("a quadratic objective")),
    ("QMATRIX", Section::Refused("a quadratic objective")),
    ("QSECTION", Section::Refused("quadratic terms")),
    ("QCMATRIX", Section::Refused("quadratic constraints")),
    ("CSECTION", Section::Refused("conic constraints")),
    ("SOS", Section::Refused("SOS constraints")),
    ("SETS", Section::Refused("SOS constraints")),
    ("INDICATORS", Section::Refused("indicator constraints")),
    ("GENCONS", Section::Refused("general constraints")),
    ("PWLOBJ", Section::Refused("a piecewise linear objective")),
];

impl Section {
    /// The section that a line opens, if any. Rows, columns and sets may be named like sections,
    /// so a header is a keyword that stands alone, or is not indented and is too short for data.
    #[inline]
    pub(super) fn opened_by(line: &Line<'_>, current: Self) -> Option<Self> {
        let count = line.fields().len();
        if count > 1 && line.is_indented() {
            return None;
        }
        let first = line.fields().first()?;
        let &(header, section) = HEADERS.iter().find(|(h, _)| h.eq_ignore_ascii_case(first))?;
        let in_data = matches!(current, Self::Columns | Self::Rhs | Self::Ranges);
        (count <= 2 || !in_data || header == "CSECTION").then_some(section)
    }
}
