//! MPS, free and fixed.

mod bounds;
mod columns;
mod line;
mod rows;
mod section;

use self::bounds::Bounds;
use self::line::Line;
use self::rows::Rows;
use self::section::Section;
use crate::error::{Result, bail, fault, quote};
use crate::program::Program;
use crate::text::Text;
use crate::{ErrorKind, Sense};

const CUT_OFF: &str = "the file ends without ENDATA, so it is probably cut off";

pub(crate) fn read(text: &mut Text<'_>) -> Result<Program> {
    let mut reader = Reader::default();
    match reader.read_sections(text) {
        Ok(true) => reader.finish(),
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
    bounds: Bounds,
    /// The sense in PuLP's comment, which OBJSENSE overrules.
    commented_sense: Option<Sense>,
    has_columns: bool,
}

impl Reader {
    /// Says whether ENDATA was reached.
    fn read_sections(&mut self, text: &mut Text<'_>) -> Result<bool> {
        let mut section = Section::Name;
        while let Some(mut rest) = text.next_line()? {
            let line = Line::take(&mut rest);
            if line.is_silent() {
                self.read_comment(line.text());
            } else if let Some(opened) = Section::opened_by(&line, section) {
                section = opened;
                self.open(section, line.fields())?;
                match section {
                    Section::Columns => columns::read(text, &self.rows, &mut self.program)?,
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
        if let Some((key, word)) = comment.trim_start_matches(['*', ' ']).split_once(':')
            && key.eq_ignore_ascii_case("SENSE")
        {
            self.commented_sense = parse_sense(word.trim()).ok();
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
            (Section::Rhs, _) => self.rows.set_rhs(line)?,
            (Section::Ranges, _) => self.rows.set_ranges(line)?,
            (Section::Bounds, _) => self.bounds.add(line, &mut self.program)?,
            (Section::Sense, [word, ..]) => self.program.sense = Some(parse_sense(word)?),
            (Section::ObjectiveName, &[name, ..]) => self.rows.objective = Some(name.into()),
            _ => {
                bail!(Invalid, "expected an MPS section such as ROWS, found {}", quote(line.text()))
            }
        }
        Ok(())
    }

    fn finish(self) -> Result<Program> {
        let Self { program, rows, bounds, commented_sense, .. } = self;
        let (row_names, rows, constant) = rows.finish()?;
        let (bounds, sense) = (bounds.finish(&program.integer), program.sense.or(commented_sense));
        Ok(Program { sense, constant, bounds, row_names, rows, ..program })
    }
}

fn parse_sense(word: &str) -> Result<Sense> {
    Sense::named(word).ok_or_else(|| fault!(Invalid, "the sense {} is not MAX or MIN", quote(word)))
}
