//! The tokens of a CPLEX LP file.

use std::collections::VecDeque;
use std::fmt;

use crate::error::{Result, bail, quote};
use crate::number;
use crate::text::Text;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Token {
    Word(String),
    /// A word and the colon after it.
    Label(String),
    Number(f64),
    /// 1 or −1.
    Sign(f64),
    Relation(Relation),
    End,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Relation {
    AtMost,
    AtLeast,
    Equal,
}

/// A token and where it stands.
pub(super) struct Placed {
    pub(super) token: Token,
    pub(super) line: u64,
    /// Whether it is the first on its line.
    pub(super) leads: bool,
    /// Whether it leads, and is not indented either.
    pub(super) at_margin: bool,
}

pub(super) struct Lexer<'t, 'a> {
    text: &'t mut Text<'a>,
    line: String,
    at: usize,
    /// The next token and the one after it.
    ahead: VecDeque<Placed>,
}

impl<'t, 'a> Lexer<'t, 'a> {
    pub(super) fn new(text: &'t mut Text<'a>) -> Result<Self> {
        let mut lexer = Self { text, line: String::new(), at: 0, ahead: VecDeque::new() };
        lexer.look_further()?;
        lexer.look_further()?;
        Ok(lexer)
    }

    pub(super) fn peek(&self) -> &Placed {
        &self.ahead[0]
    }

    pub(super) fn peek_second(&self) -> &Placed {
        &self.ahead[1]
    }

    pub(super) fn next(&mut self) -> Result<Token> {
        self.look_further()?;
        Ok(self.ahead.pop_front().map_or(Token::End, |placed| placed.token))
    }

    fn look_further(&mut self) -> Result<()> {
        let mut leads = false;
        let (token, at_margin) = loop {
            let rest = self.line[self.at..].trim_ascii_start();
            if !rest.is_empty() && !rest.starts_with('\\') {
                let at_margin = rest.len() == self.line.len();
                let (token, length) = scan(rest).map_err(|error| error.at(self.text.line()))?;
                self.at = self.line.len() - rest.len() + length;
                break (token, at_margin);
            }
            let Some(line) = self.text.next_line()? else { break (Token::End, false) };
            line.clone_into(&mut self.line);
            (self.at, leads) = (0, true);
        };
        self.ahead.push_back(Placed { token, line: self.text.line(), leads, at_margin });
        Ok(())
    }
}

/// The token at the start of `rest`, and its length.
fn scan(rest: &str) -> Result<(Token, usize)> {
    Ok(match rest.as_bytes() {
        [b'-', b'>', ..] => {
            bail!(NotPacking, "not a packing program: it has indicator constraints")
        }
        [b'[' | b']' | b'^', ..] => {
            bail!(NotPacking, "not a packing program: it has quadratic terms")
        }
        [b':', ..] if rest.starts_with("::") => {
            bail!(NotPacking, "not a packing program: it has SOS constraints")
        }
        [b';', ..] | [b'/', b'*' | b'/', ..] => return Err(super::lp_solve_refusal()),
        [b'+', ..] => (Token::Sign(1.0), 1),
        [b'-', ..] => (Token::Sign(-1.0), 1),
        [b'<', b'=', ..] | [b'=', b'<', ..] => (Token::Relation(Relation::AtMost), 2),
        [b'>', b'=', ..] | [b'=', b'>', ..] => (Token::Relation(Relation::AtLeast), 2),
        [b'=', b'=', ..] => (Token::Relation(Relation::Equal), 2),
        [b'<', ..] => (Token::Relation(Relation::AtMost), 1),
        [b'>', ..] => (Token::Relation(Relation::AtLeast), 1),
        [b'=', ..] => (Token::Relation(Relation::Equal), 1),
        [b'*' | b':', ..] => bail!(Invalid, "{} cannot stand here", quote(&rest[..1])),
        _ => return scan_word(rest),
    })
}

fn scan_word(rest: &str) -> Result<(Token, usize)> {
    let word = &rest[..word_length(rest)];
    let after = rest[word.len()..].trim_ascii_start();
    if after.starts_with(':') && !after.starts_with("::") {
        return Ok((Token::Label(word.into()), rest.len() - after.len() + 1));
    }
    if !word.starts_with(|c: char| c.is_ascii_digit() || c == '.') {
        return Ok((Token::Word(word.into()), word.len()));
    }
    // A name may follow a number directly, but `3,5` or `1.2.3` is a number that is misspelt.
    match fast_float2::parse_partial(rest) {
        Ok((number, length)) if !rest[length..].starts_with([',', '.']) => {
            Ok((Token::Number(number), length))
        }
        _ => Ok((Token::Number(number::finite(word)?), word.len())),
    }
}

/// A name runs up to a blank or an operator. It may hold brackets, as Gurobi's `x[1,2]` does.
fn word_length(rest: &str) -> usize {
    let ends = |byte: u8| {
        byte.is_ascii_whitespace()
            || matches!(byte, b'+' | b'-' | b'*' | b'^' | b'<' | b'>' | b'=' | b':' | b';' | b'\\')
    };
    rest.bytes().position(ends).unwrap_or(rest.len())
}

impl fmt::Display for Token {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Word(word) => f.write_str(&quote(word)),
            Self::Label(label) => write!(f, "the label {}", quote(label)),
            Self::Number(number) => write!(f, "the number {number}"),
            Self::Sign(_) => f.write_str("a sign"),
            Self::Relation(_) => f.write_str("a comparison"),
            Self::End => f.write_str("the end of the file, so it is probably cut off"),
        }
    }
}
