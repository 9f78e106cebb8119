//! CPLEX LP.

mod draft;
mod lexer;
mod section;
mod token;

use self::draft::Draft;
use self::lexer::{Lexer, Placed};
use self::section::Section;
use self::token::{Relation, Token, lp_solve_refusal};
use crate::error::{Result, bail, quote};
use crate::exact::Sum;
use crate::model::sense_named;
use crate::precision::{Precision, widen};
use crate::program::{End, Interval};
use crate::spelling::{undo_xpress_escapes, xpress_mark};
use crate::text::Text;
use crate::{Model, Quantity, ReadOptions};

pub(crate) fn read(
    text: &mut Text<'_>,
    options: &ReadOptions,
    precision: &Precision,
) -> Result<Model> {
    let is_comment = |line: &&str| line.trim().is_empty() || line.trim_start().starts_with('\\');
    let mark = text.head()?.lines().take_while(is_comment).find_map(xpress_mark);
    let mut parser = Parser {
        tokens: Lexer::new(text, precision)?,
        precision,
        lenient: options.lenient,
        draft: Draft::default(),
        section: None,
        header: Header::default(),
        listed_keywords: Vec::new(),
        line: 0,
    };
    parser.file().map_err(|error| error.at(parser.line))?;
    let mut program = parser.draft.finish(options.digits)?;
    if let Some(mark) = mark {
        undo_xpress_escapes(&mut program.column_names, mark);
        undo_xpress_escapes(&mut program.row_names, mark);
    }
    program.snap_bounds(precision);
    program.into_model(options)
}

struct Parser<'t, 'a> {
    tokens: Lexer<'t, 'a>,
    precision: &'t Precision,
    lenient: bool,
    draft: Draft,
    /// None within the objective.
    section: Option<Section>,
    header: Header,
    /// The keywords that stood in a list like headers, and were taken for variables.
    listed_keywords: Vec<String>,
    /// The line of the last token taken.
    line: u64,
}

/// How the header of the current section is written.
#[derive(Default)]
struct Header {
    is_capital: bool,
    /// Whether it has its line to itself.
    stands_alone: bool,
}

/// Where the terms of a sum go: each is a variable and its coefficient.
type AddTerm = fn(&mut Draft, usize, f64) -> Result<()>;

/// What is left of a sum once its terms are handed on.
#[derive(Default)]
struct Remainder {
    constants: Vec<f64>,
    has_variables: bool,
}

impl Remainder {
    fn constant(&self) -> Sum {
        self.constants.iter().copied().collect()
    }

    /// An end of the row, once these constants are moved over to it.
    fn moved_to(&self, end: impl Into<End>) -> End {
        end.into().plus(self.constants.iter().map(|constant| -constant))
    }

    /// The constants as an end of a row. A large sum stands for infinity.
    fn as_end(&self) -> End {
        let widened = widen(self.constant().nearest().into()).to_f64();
        match self.constants.split_first() {
            Some((&first, more)) if widened.is_finite() => {
                End::from(first).plus(more.iter().copied())
            }
            _ => widened.into(),
        }
    }
}

impl Parser<'_, '_> {
    fn file(&mut self) -> Result<()> {
        self.objective()?;
        while self.section != Some(Section::End) {
            if let Token::Word(word) = self.peek()
                && self.listed_keywords.contains(word)
            {
                let word = quote(word);
                bail!(Ambiguous, "{word} is both a variable and a header; indent the variables");
            } else if let Some((opened, length)) = self.keyword() {
                let is_capital = matches!(self.peek(), Token::Word(word) if is_capital(word));
                (0..length).try_for_each(|_| self.next().map(drop))?;
                self.header = Header { is_capital, stands_alone: self.tokens.peek().leads };
                self.section = Some(opened);
                continue;
            }
            match self.section {
                _ if *self.peek() == Token::End => {
                    bail!(Invalid, "the file ends without End, so it is probably cut off")
                }
                Some(Section::Constraints) => self.constraint()?,
                Some(Section::Bounds) => self.bound()?,
                Some(Section::Refused(part)) => {
                    bail!(NotPacking, "not a packing program: it has {part}")
                }
                None | Some(Section::End) => return self.unexpected("a sign or Subject To"),
                Some(list) => self.entry(list)?,
            }
        }
        self.after_end()
    }

    fn after_end(&mut self) -> Result<()> {
        let Placed { token, line, .. } = self.tokens.peek();
        if *token == Token::End {
            return Ok(());
        } else if !self.lenient {
            return self.unexpected("nothing after End");
        }
        self.draft
            .program
            .warnings
            .push(format!("the text after End, from line {line}, was skipped"));
        self.tokens.drain()
    }

    fn objective(&mut self) -> Result<()> {
        self.draft.program.sense = match self.peek() {
            Token::Label(word) if sense_named(word).is_some() => return Err(lp_solve_refusal()),
            Token::Word(word) if sense_named(word).is_some() => sense_named(word),
            _ => return self.unexpected("Maximize or Minimize, with which an LP file begins"),
        };
        self.next()?;
        if self.tokens.line_ends_in("multi-objectives") {
            bail!(NotPacking, "not a packing program: it has several objectives");
        }
        let is_labelled = self.label()?.is_some();
        self.draft.program.constant = self.sum(is_labelled, Draft::add_cost)?.constant();
        Ok(())
    }

    /// `terms ≤ number`, or `number ≤ terms`, or both at once.
    fn constraint(&mut self) -> Result<()> {
        let label = self.label()?;
        let mut interval = Interval::<End>::from(Interval::ALL);
        let left = self.sum(label.is_some(), Draft::add_term)?;
        let relation = self.relation()?;
        if left.has_variables {
            relation.apply(&mut interval, left.moved_to(self.limit()?));
        } else {
            let right = self.right_side()?;
            if right.has_variables {
                relation.reversed().apply(&mut interval, right.moved_to(left.as_end()));
            } else {
                let moved = End::from(0.0).plus(left.as_end().numbers().map(|number| -number));
                relation.apply(&mut interval, moved.plus(right.constants.iter().copied()));
            }
            if let Token::Relation(_) = self.peek() {
                self.relation()?.apply(&mut interval, right.moved_to(self.limit()?));
            }
        }
        let Placed { token, leads, .. } = self.tokens.peek();
        if !leads && !matches!(token, Token::Label(_) | Token::End) && self.keyword().is_none() {
            return self.unexpected("one number on the right, and every variable on the left");
        }
        self.draft.close_row(label.as_deref(), interval, self.lenient)
    }

    /// `x free`, `x ≤ number`, `number ≤ x`, or the last two at once.
    fn bound(&mut self) -> Result<()> {
        let starts_with_name = matches!(self.peek(), Token::Word(word) if !is_infinity(word));
        let left = if starts_with_name { None } else { Some((self.number()?, self.relation()?)) };
        let name = self.name()?;
        let variable = self.draft.variable(&name)?;
        if let Some((number, relation)) = left {
            self.draft.bound(variable, relation.reversed(), widen(number));
        }
        if left.is_none() && is_free(self.peek()) {
            self.next()?;
            self.draft.bound(variable, Relation::AtLeast, -Quantity::INFINITY);
            self.draft.bound(variable, Relation::AtMost, Quantity::INFINITY);
        } else if left.is_none() || matches!(self.peek(), Token::Relation(_)) {
            let (relation, number) = (self.relation()?, self.number()?);
            self.draft.bound(variable, relation, widen(number));
        }
        Ok(())
    }

    /// A variable in a list of binaries or integers.
    fn entry(&mut self, list: Section) -> Result<()> {
        let at_margin = self.tokens.peek().at_margin;
        let name = self.name()?;
        if at_margin && Section::opened_by(&name, self.peek()).is_some() {
            self.listed_keywords.push(name.clone());
        }
        self.draft.list(&name, list)
    }

    /// A sum that may be empty.
    fn sum(&mut self, is_labelled: bool, add: AddTerm) -> Result<Remainder> {
        let is_header = self.keyword().is_some_and(|(section, length)| {
            // On its label's line a keyword is a variable, unless it ends an empty objective.
            let may_end = section == Section::Constraints
                && !matches!(self.tokens.peek_second().token, Token::Sign(_));
            !is_labelled || self.tokens.peek().leads || length > 1 || may_end
        });
        let begins = matches!(self.peek(), Token::Word(_) | Token::Number(_) | Token::Sign(_));
        if begins && !is_header { self.terms(1.0, add) } else { Ok(Remainder::default()) }
    }

    /// What follows `number ≤`: a sum, or in an empty row a number that ends its line.
    fn right_side(&mut self) -> Result<Remainder> {
        let sign = self.signs()?;
        if matches!(self.peek(), Token::Number(_)) && self.tokens.peek_second().leads {
            return Ok(Remainder { constants: vec![sign * self.limit()?], has_variables: false });
        }
        self.terms(sign, Draft::add_term)
    }

    /// One term or more, the first of them times `sign`.
    fn terms(&mut self, sign: f64, add: AddTerm) -> Result<Remainder> {
        let mut sum = Remainder::default();
        self.term(sign, &mut sum, add)?;
        while let Token::Sign(_) = self.peek() {
            self.term(1.0, &mut sum, add)?;
        }
        Ok(sum)
    }

    fn term(&mut self, sign: f64, sum: &mut Remainder, add: AddTerm) -> Result<()> {
        let mut factor = sign * self.signs()?;
        if !matches!(self.peek(), Token::Word(word) if !is_infinity(word)) {
            factor *= self.precision.hold(self.number()?);
            // On a coefficient's line, a word that is a keyword by itself names a variable.
            let leads = self.tokens.peek().leads;
            let is_header = self.keyword().is_some_and(|(_, length)| leads || length == 2);
            if is_header || !matches!(self.peek(), Token::Word(_)) {
                sum.constants.push(factor);
                if factor.is_infinite() && sum.constants.contains(&-factor) {
                    bail!(Invalid, "infinities of both signs are added");
                }
                return Ok(());
            }
        }
        let name = self.name()?;
        if !factor.is_finite() {
            bail!(Invalid, "the coefficient of {} is not finite", quote(&name));
        }
        let variable = self.draft.variable(&name)?;
        sum.has_variables = true;
        add(&mut self.draft, variable, factor)
    }

    /// The section that the next tokens open, unless the first of them is a variable.
    fn keyword(&self) -> Option<(Section, usize)> {
        let (first, second) = (self.tokens.peek(), self.tokens.peek_second());
        let Token::Word(word) = &first.token else { return None };
        let (section, length) = Section::opened_by(word, &second.token)?;
        let program = &self.draft.program;
        let known = program.column_names.position(word);
        let is_used = length == 1
            && !second.leads
            && match second.token {
                Token::Relation(_) => section != Section::End || known.is_some(),
                Token::Sign(_) if known.is_some() => true,
                Token::Sign(_) => !matches!(section, Section::Constraints | Section::Bounds),
                _ => known.is_some() && is_free(&second.token),
            };
        // PuLP and CBC do not indent their lists. A variable that lacks a type is sure to come in
        // one, and a fixed one is told from a header by its case.
        let is_awaited = |variable: usize| {
            self.section.is_some_and(Section::is_list)
                && (second.at_margin || (!second.leads && self.header.stands_alone))
                && second.token != Token::End
                && !program.integer[variable]
                && (!program.bounds[variable].is_point()
                    || is_capital(word) != self.header.is_capital)
        };
        let is_variable = is_used || known.is_some_and(|v| !first.at_margin || is_awaited(v));
        (!is_variable).then_some((section, length))
    }

    fn signs(&mut self) -> Result<f64> {
        let mut product = 1.0;
        while let Token::Sign(sign) = *self.peek() {
            self.next()?;
            product *= sign;
        }
        Ok(product)
    }

    fn number(&mut self) -> Result<Quantity> {
        let sign = self.signs()?;
        let number = match self.next()? {
            Token::Number(number) => number,
            Token::Word(word) if is_infinity(&word) => Quantity::INFINITY,
            found => bail!(Invalid, "expected a number, found {found}"),
        };
        Ok(if sign < 0.0 { -number } else { number })
    }

    /// A number on the right of a row.
    fn limit(&mut self) -> Result<f64> {
        Ok(self.precision.hold_limit(self.number()?))
    }

    fn name(&mut self) -> Result<String> {
        match self.next()? {
            Token::Word(name) => Ok(name),
            found => bail!(Invalid, "expected a variable, found {found}"),
        }
    }

    fn relation(&mut self) -> Result<Relation> {
        match self.next()? {
            Token::Relation(relation) => Ok(relation),
            found => bail!(Invalid, "expected <=, >= or =, found {found}"),
        }
    }

    fn label(&mut self) -> Result<Option<String>> {
        let Token::Label(label) = self.peek() else { return Ok(None) };
        let label = label.clone();
        self.next().map(|_| Some(label))
    }

    fn unexpected(&mut self, wanted: &str) -> Result<()> {
        bail!(Invalid, "expected {wanted}; found {}", self.next()?)
    }

    fn peek(&self) -> &Token {
        &self.tokens.peek().token
    }

    fn next(&mut self) -> Result<Token> {
        self.line = self.tokens.peek().line;
        self.tokens.next()
    }
}

fn is_capital(word: &str) -> bool {
    word.starts_with(|c: char| c.is_ascii_uppercase())
}

fn is_free(token: &Token) -> bool {
    matches!(token, Token::Word(word) if word.eq_ignore_ascii_case("free"))
}

fn is_infinity(word: &str) -> bool {
    word.eq_ignore_ascii_case("inf") || word.eq_ignore_ascii_case("infinity")
}
