//! MPS, free and fixed.

mod blocks;
mod bounds;
mod columns;
mod line;
mod pulp;
mod rows;
mod section;
mod sets;
mod sides;

use self::bounds::Bounds;
use self::line::Line;
use self::pulp::Version;
use self::rows::Rows;
use self::section::Section;
use self::sides::Sides;
use crate::error::{Result, bail, fault, quote};
use crate::exact::Sum;
use crate::model::sense_named;
use crate::precision::Precision;
use crate::program::Program;
use crate::spelling::{undo_xpress_escapes, xpress_mark};
use crate::text::Text;
use crate::{ErrorKind, Model, ReadOptions, Sense};

const CUT_OFF: &str = "the file ends without ENDATA, so it is probably cut off";

pub(crate) fn read(
    text: &mut Text<'_>,
    options: &ReadOptions,
    precision: &Precision,
) -> Result<Model> {
    let mut reader = Reader::default();
    match reader.read_sections(text, precision) {
        Ok(true) => {
            reader.restore_costs(options.sense);
            reader.finish(precision)?.into_model(options)
        }
        Ok(false) => Err(fault!(Invalid, "{CUT_OFF}").at(text.line())),
        Err(error) => {
            let (error, line) = (error.at(text.line()), text.line());
            // A last line that is broken was most likely broken by the cut.
            let is_last = error.line() == Some(line) && matches!(text.next_line(), Ok(None));
            Err(if is_last && error.kind() == ErrorKind::Invalid {
                fault!(Invalid, "{CUT_OFF} ({error})")
            } else {
                error
            })
        }
    }
}

#[derive(Default)]
struct Reader {
    program: Program,
    rows: Rows,
    rhs: Sides,
    ranges: Sides,
    bounds: Bounds,
    /// The sense in PuLP's comment, which OBJSENSE overrules.
    commented_sense: Option<Sense>,
    /// The writer that the comments name, if it is one that does not negate the constant.
    plain_constant: Option<&'static str>,
    /// The version of PuLP that wrote the numbers, if its comment says to maximise.
    pulp: Option<Version>,
    /// What starts an escape in a name, if Xpress's comment declares it.
    xpress_mark: Option<char>,
    has_columns: bool,
}

impl Reader {
    /// Says whether ENDATA was reached.
    fn read_sections(&mut self, text: &mut Text<'_>, precision: &Precision) -> Result<bool> {
        let mut section = Section::Name;
        while let Some(mut rest) = text.next_line()? {
            let line = Line::take(&mut rest);
            if line.is_silent() {
                self.read_comment(line.text());
            } else if let Some(opened) = Section::opened_by(&line, section) {
                section = opened;
                self.open(section, line.fields())?;
                if section == Section::Columns && self.commented_sense == Some(Sense::Maximize) {
                    self.pulp = pulp::version(text)?;
                }
                let Self { program, rows, .. } = self;
                match section {
                    Section::Columns => columns::read(text, rows, program, precision)?,
                    Section::Rhs => self.rhs.read(text, section, rows, precision)?,
                    Section::Ranges => self.ranges.read(text, section, rows, precision)?,
                    Section::Bounds => self.bounds.read(text, program, precision)?,
                    Section::End => return text.drain().map(|()| true),
                    _ => {}
                }
            } else {
                self.read_data(section, &line)?;
            }
        }
        Ok(false)
    }

    fn read_comment(&mut self, comment: &str) {
        self.xpress_mark = self.xpress_mark.or_else(|| xpress_mark(comment));
        let comment = comment.trim_start_matches(['*', ' ']);
        match comment.split_once(':').map(|(key, rest)| (key, rest.trim())) {
            Some((key, word)) if key.eq_ignore_ascii_case("SENSE") => {
                self.commented_sense = parse_sense(word).ok();
            }
            Some(("Format", "Fixed MPS" | "Free MPS")) => self.plain_constant = Some("GLPK"),
            _ if comment.starts_with("<meta creator='lp_solve") => {
                self.plain_constant = Some("lp_solve");
            }
            _ => {}
        }
    }

    fn open(&mut self, section: Section, fields: &[&str]) -> Result<()> {
        match (section, fields) {
            (Section::Refused(part), [header, ..]) => {
                bail!(NotPacking, "not a packing program: it has {part} ({header})")
            }
            (Section::Rows | Section::Columns | Section::ObjectiveName, [header, ..])
                if self.has_columns =>
            {
                bail!(Invalid, "{header} cannot come after the COLUMNS section")
            }
            (Section::Columns, _) => self.has_columns = true,
            (Section::Sense, [_, word, ..]) => self.program.sense = Some(parse_sense(word)?),
            (Section::ObjectiveName, &[_, name, ..]) => self.rows.objective = Some(name.into()),
            _ => {}
        }
        Ok(())
    }

    #[inline]
    fn read_data(&mut self, section: Section, line: &Line<'_>) -> Result<()> {
        match (section, line.fields()) {
            (Section::Rows, _) => self.rows.declare(line)?,
            (Section::Sense, [word, ..]) => self.program.sense = Some(parse_sense(word)?),
            (Section::ObjectiveName, &[name, ..]) => self.rows.objective = Some(name.into()),
            _ => {
                bail!(Invalid, "expected an MPS section such as ROWS, found {}", quote(line.text()))
            }
        }
        Ok(())
    }

    /// Undoes PuLP 4's negation of a maximum. Whoever `asked` to minimise wants the costs as they
    /// are written, which leads to the same selection.
    fn restore_costs(&mut self, asked: Option<Sense>) {
        let Program { sense, costs, warnings, .. } = &mut self.program;
        if sense.is_some() || asked == Some(Sense::Minimize) {
            return;
        }
        let warning = match self.pulp {
            Some(Version::Four) => {
                for cost in costs.iter_mut().chain(&mut self.rhs.objective) {
                    *cost = 0.0 - *cost;
                }
                "PuLP 4 wrote the file and negated the costs of its maximum, so they were negated \
                 back"
            }
            Some(Version::Any) => {
                "the costs were maximised as written; if PuLP 4 wrote the file it negated them, so \
                 pass --minimize"
            }
            Some(Version::Earlier) | None => return,
        };
        warnings.push(warning.into());
    }

    fn finish(self, precision: &Precision) -> Result<Program> {
        let Self {
            mut program,
            rows,
            rhs,
            ranges,
            bounds,
            commented_sense,
            plain_constant,
            xpress_mark,
            ..
        } = self;
        let sets = [("RHS", &rhs.sets), ("RANGES", &ranges.sets), ("BOUNDS", &bounds.sets)];
        program
            .warnings
            .extend(sets.into_iter().filter_map(|(section, sets)| sets.warning(section)));
        rows.finish(&rhs, &ranges, &mut program)?;
        if let Some(mark) = xpress_mark {
            undo_xpress_escapes(&mut program.column_names, mark);
            undo_xpress_escapes(&mut program.row_names, mark);
        }
        let rhs = rhs.objective.unwrap_or(0.0);
        // lp_solve negates it after all when it writes OBJSENSE MAX.
        let is_plain = plain_constant.is_some() && program.sense != Some(Sense::Maximize);
        let constant = if is_plain { rhs } else { 0.0 - rhs };
        program.warnings.extend(plain_constant.filter(|_| rhs != 0.0).map(|writer| {
            format!(
                "solvers differ on the sign of the objective's constant; since {writer} wrote the \
                 file, it was read as {constant}"
            )
        }));
        let (bounds, sense) = (bounds.finish(&program.integer), program.sense.or(commented_sense));
        (program.sense, program.constant, program.bounds) = (sense, Sum::of(constant), bounds);
        program.snap_bounds(precision);
        Ok(program)
    }
}

fn parse_sense(word: &str) -> Result<Sense> {
    sense_named(word).ok_or_else(|| fault!(Invalid, "the sense {} is not MAX or MIN", quote(word)))
}
