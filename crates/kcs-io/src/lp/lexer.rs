//! A stream of tokens, with the names that only blanks set apart.
//!
//! Gurobi and others write any name that has no blank, so `a-b` may be one variable or two. Every
//! item is declared binary or integer, and those lists settle it.

use std::collections::HashSet;
use std::mem;

use super::section::Section;
use super::token::{self, NAME_BYTES, Token};
use crate::error::{Error, Result};
use crate::precision::Precision;
use crate::text::Text;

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
    precision: &'t Precision,
    line: String,
    at: usize,
    /// The next token and the one after it.
    ahead: [Placed; 2],
    /// What the first [`Token::Fault`] stands for.
    fault: Option<Error>,
    /// Whether the tokens so far end within a list of binaries or integers.
    in_list: bool,
    /// The listed names that the format's rules would cut up. They are sought when first needed.
    odd_names: Option<HashSet<String>>,
}

impl<'t, 'a> Lexer<'t, 'a> {
    pub(super) fn new(text: &'t mut Text<'a>, precision: &'t Precision) -> Result<Self> {
        let (line, fault, odd_names) = Default::default();
        let ahead =
            [(); 2].map(|()| Placed { token: Token::End, line: 0, leads: false, at_margin: false });
        let mut lexer =
            Self { text, precision, line, at: 0, ahead, fault, in_list: false, odd_names };
        lexer.next()?;
        lexer.next()?;
        Ok(lexer)
    }

    #[inline]
    pub(super) fn peek(&self) -> &Placed {
        &self.ahead[0]
    }

    pub(super) fn peek_second(&self) -> &Placed {
        &self.ahead[1]
    }

    pub(super) fn next(&mut self) -> Result<Token> {
        self.ahead.swap(0, 1);
        let token = mem::replace(&mut self.ahead[1].token, Token::End);
        if matches!(token, Token::Fault) {
            self.fault.take().map_or(Ok(()), Err)?;
        }
        self.look_further()?;
        Ok(token)
    }

    /// Whether the line of the token after next ends in some words.
    pub(super) fn line_ends_in(&self, words: &str) -> bool {
        self.line.trim_end().ends_with(words)
    }

    /// Skips what is left of the file.
    pub(super) fn drain(&mut self) -> Result<()> {
        self.text.drain()
    }

    /// Fills in the second token, which is `End` so far.
    fn look_further(&mut self) -> Result<()> {
        let mut leads = false;
        let has_more = loop {
            self.at = self.line.len() - self.line[self.at..].trim_ascii_start().len();
            if !matches!(self.line.as_bytes().get(self.at), None | Some(b'\\')) {
                break true;
            }
            let Some(line) = self.text.next_line()? else { break false };
            Section::without_level(line).clone_into(&mut self.line);
            (self.at, leads) = (0, true);
        };
        let second = &mut self.ahead[1];
        (second.line, second.leads) = (self.text.line(), leads);
        second.at_margin = has_more && self.at == 0;
        if has_more {
            self.at += self.cut()?;
        }
        self.in_list = match &self.ahead[1].token {
            Token::Word(word) => self.in_list || (leads && Section::opens_list(word)),
            _ => false,
        };
        Ok(())
    }

    /// Makes the second token of the text at which the line stands, and returns its length.
    #[inline]
    fn cut(&mut self) -> Result<usize> {
        let rest = &self.line[self.at..];
        let is_clear = |token: &Token, length: usize| {
            matches!(token, Token::Sign(_) | Token::Relation(_))
                || !rest.as_bytes().get(length).is_some_and(u8::is_ascii_graphic)
        };
        let length;
        (self.ahead[1].token, length) = match token::scan(rest, self.precision) {
            Ok((token, length)) if is_clear(&token, length) => (token, length),
            plain => self.whole_word()?.map_or(plain, Ok).unwrap_or_else(|fault| {
                self.fault.get_or_insert(fault.at(self.text.line()));
                (Token::Fault, self.line.len() - self.at)
            }),
        };
        Ok(length)
    }

    /// The text from blank to blank as one token, if it ends in a colon or is a listed name.
    fn whole_word(&mut self) -> Result<Option<(Token, usize)>> {
        let (before, rest) = self.line.split_at(self.at);
        let unsigned = before.strip_suffix(['+', '-']).unwrap_or(before);
        let ends = |byte: u8| byte.is_ascii_whitespace() || byte == b'\\';
        let length = rest.bytes().take(NAME_BYTES + 2).position(ends).unwrap_or(rest.len());
        if length > NAME_BYTES + 1 || !unsigned.bytes().next_back().is_none_or(ends) {
            return Ok(None);
        }
        let word = &rest[..length];
        let label = word.strip_suffix(':').filter(|l| !l.is_empty() && !l.ends_with(':'));
        if let Some(label) = label {
            return Ok(Some((Token::Label(label.into()), length)));
        }
        let odd_names = match &mut self.odd_names {
            Some(known) => known,
            none => none.insert(find_odd_names(rest, self.in_list, self.text)?),
        };
        Ok(odd_names.contains(word).then(|| (Token::Word(word.into()), length)))
    }
}

/// Searches the lists of binaries and integers, in the `rest` of a line and the text to come.
fn find_odd_names(rest: &str, mut in_list: bool, text: &mut Text<'_>) -> Result<HashSet<String>> {
    let mut names = HashSet::new();
    let mut search = |block: &str| {
        let uncommented = block.lines().filter_map(|line| line.split('\\').next());
        let mut before = "";
        for word in uncommented.flat_map(str::split_ascii_whitespace) {
            if Section::opens_list(word) {
                in_list = true;
            } else if in_list && !token::is_name(word) {
                // Sums and bounds are no list, and neither is the next section's header.
                in_list = !word.starts_with(['+', '-'])
                    && !word.ends_with(':')
                    && !word.contains(['<', '>', '='])
                    && !word.eq_ignore_ascii_case("semi-continuous")
                    && crate::number::parse(word).is_none();
                names.extend(in_list.then(|| word.to_owned()));
            } else if in_list {
                in_list = !Section::opens_sums(before, word);
            }
            before = word;
        }
        true
    };
    search(rest);
    text.look_ahead(search)?;
    Ok(names)
}
