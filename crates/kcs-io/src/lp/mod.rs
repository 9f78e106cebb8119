//! CPLEX LP.

mod draft;
mod lexer;
mod section;

use self::draft::Draft;
use self::lexer::{Lexer, Placed, Relation, Token};
use self::section::Section;
use crate::error::{Error, Result, bail, fault, quote};
use crate::program::{Interval, Program};
use crate::text::Text;
use crate::{Sense, exact};

pub(crate) fn read(text: &mut Text<'_>) -> Result<Program> {
    let mut parser = Parser { tokens: Lexer::new(text)?, draft: Draft::default(), line: 0 };
    parser.file().map_err(|error| error.at(parser.line))?;
    Ok(parser.draft.finish())
}

fn lp_solve_refusal() -> Error {
    fault!(
        Invalid,
        "this looks like lp_solve's LP language, and only CPLEX LP is read; \
         have lp_solve write the model as MPS"
    )
}

struct Parser<'t, 'a> {
    tokens: Lexer<'t, 'a>,
    draft: Draft,
    /// The line of the last token taken.
    line: u64,
}

/// Where the terms of a sum go: each is a variable and its coefficient.
type AddTerm = fn(&mut Draft, usize, f64) -> Result<()>;

/// What is left of a sum once its terms are handed on.
#[derive(Default)]
struct Sum {
    constant: f64,
    has_variables: bool,
}

impl Parser<'_, '_> {
    fn file(&mut self) -> Result<()> {
        self.objective()?;
        let mut section = None;
        while section != Some(Section::End) {
            if let Some((opened, length)) = self.keyword() {
                (0..length).try_for_each(|_| self.next().map(drop))?;
                section = Some(opened);
                continue;
            }
            match section {
                _ if *self.peek() == Token::End => {
                    bail!(Invalid, "the file ends without End, so it is probably cut off")
                }
                Some(Section::Constraints) => self.constraint()?,
                Some(Section::Bounds) => self.bound()?,
                Some(Section::Binaries | Section::Generals) => {
                    let name = self.name()?;
                    self.draft.make_integer(&name, section == Some(Section::Binaries))?;
                }
                Some(Section::Refused(part)) => {
                    bail!(NotPacking, "not a packing program: it has {part}")
                }
                None | Some(Section::End) => return self.unexpected("a sign or Subject To"),
            }
        }
        if *self.peek() == Token::End { Ok(()) } else { self.unexpected("nothing after End") }
    }

    fn objective(&mut self) -> Result<()> {
        self.draft.program.sense = match self.peek() {
            Token::Label(word) if Sense::named(word).is_some() => return Err(lp_solve_refusal()),
            Token::Word(word) if Sense::named(word).is_some() => Sense::named(word),
            _ => return self.unexpected("Maximize or Minimize, with which an LP file begins"),
        };
        self.next()?;
        self.label()?;
        self.draft.program.constant = self.sum(Draft::add_cost)?.constant;
        Ok(())
    }

    /// `terms ≤ number`, or `number ≤ terms`, or both at once.
    fn constraint(&mut self) -> Result<()> {
        let label = self.label()?;
        let (mut interval, mut sum) = (Interval::ALL, self.sum(Draft::add_term)?);
        let relation = self.relation()?;
        if sum.has_variables {
            relation.apply(&mut interval, exact::add(self.number()?, -sum.constant));
        } else {
            let left = sum.constant;
            sum = self.right_side()?;
            let (relation, sign) =
                if sum.has_variables { (relation.reversed(), 1.0) } else { (relation, -1.0) };
            relation.apply(&mut interval, sign * exact::add(left, -sum.constant));
            if let Token::Relation(_) = self.peek() {
                self.relation()?.apply(&mut interval, exact::add(self.number()?, -sum.constant));
            }
        }
        let Placed { token, leads, .. } = self.tokens.peek();
        if !leads && !matches!(token, Token::Label(_) | Token::End) && self.keyword().is_none() {
            return self.unexpected("one number on the right, and every variable on the left");
        }
        self.draft.close_row(label.as_deref(), interval)
    }

    /// `x free`, `x ≤ number`, `number ≤ x`, or the last two at once.
    fn bound(&mut self) -> Result<()> {
        let starts_with_name = matches!(self.peek(), Token::Word(word) if !is_infinity(word));
        let left = if starts_with_name { None } else { Some((self.number()?, self.relation()?)) };
        let name = self.name()?;
        let variable = self.draft.variable(&name)?;
        let mut bounds = self.draft.program.bounds[variable];
        if let Some((number, relation)) = left {
            relation.reversed().apply(&mut bounds, number);
        }
        if left.is_none() && matches!(self.peek(), Token::Word(w) if w.eq_ignore_ascii_case("free"))
        {
            self.next()?;
            bounds = Interval::ALL;
        } else if left.is_none() || matches!(self.peek(), Token::Relation(_)) {
            self.relation()?.apply(&mut bounds, self.number()?);
        }
        self.draft.program.bounds[variable] = bounds;
        Ok(())
    }

    /// A sum that may be empty.
    fn sum(&mut self, add: AddTerm) -> Result<Sum> {
        let begins = matches!(self.peek(), Token::Word(_) | Token::Number(_) | Token::Sign(_));
        if begins && self.keyword().is_none() { self.terms(1.0, add) } else { Ok(Sum::default()) }
    }

    /// What follows `number ≤`: a sum, or in an empty row a number that ends its line.
    fn right_side(&mut self) -> Result<Sum> {
        let sign = self.signs()?;
        if matches!(self.peek(), Token::Number(_)) && self.tokens.peek_second().leads {
            return Ok(Sum { constant: sign * self.number()?, has_variables: false });
        }
        self.terms(sign, Draft::add_term)
    }

    /// One term or more, the first of them times `sign`.
    fn terms(&mut self, sign: f64, add: AddTerm) -> Result<Sum> {
        let mut sum = Sum::default();
        self.term(sign, &mut sum, add)?;
        while let Token::Sign(_) = self.peek() {
            self.term(1.0, &mut sum, add)?;
        }
        Ok(sum)
    }

    fn term(&mut self, sign: f64, sum: &mut Sum, add: AddTerm) -> Result<()> {
        let mut factor = sign * self.signs()?;
        if !matches!(self.peek(), Token::Word(word) if !is_infinity(word)) {
            factor *= self.number()?;
            // On a coefficient's line, a word that is a keyword by itself names a variable.
            let leads = self.tokens.peek().leads;
            let is_header = self.keyword().is_some_and(|(_, length)| leads || length == 2);
            if is_header || !matches!(self.peek(), Token::Word(_)) {
                sum.constant = exact::add(sum.constant, factor);
                if sum.constant.is_nan() {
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

    /// The section that the next tokens open. A known variable is a keyword only at the margin.
    fn keyword(&self) -> Option<(Section, usize)> {
        let Placed { token: Token::Word(word), at_margin, .. } = self.tokens.peek() else {
            return None;
        };
        let opened = Section::opened_by(word, &self.tokens.peek_second().token)?;
        (*at_margin || self.draft.program.column_names.position(word).is_none()).then_some(opened)
    }

    fn signs(&mut self) -> Result<f64> {
        let mut product = 1.0;
        while let Token::Sign(sign) = *self.peek() {
            self.next()?;
            product *= sign;
        }
        Ok(product)
    }

    fn number(&mut self) -> Result<f64> {
        let sign = self.signs()?;
        match self.next()? {
            Token::Number(number) => Ok(sign * number),
            Token::Word(word) if is_infinity(&word) => Ok(sign * f64::INFINITY),
            found => bail!(Invalid, "expected a number, found {found}"),
        }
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

fn is_infinity(word: &str) -> bool {
    word.eq_ignore_ascii_case("inf") || word.eq_ignore_ascii_case("infinity")
}
