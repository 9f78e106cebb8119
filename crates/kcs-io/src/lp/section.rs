//! The keywords that divide an LP file.

use super::token::Token;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Section {
    Constraints,
    Bounds,
    Binaries,
    Generals,
    /// Generals, but that solvers disagree on their upper bound.
    Integers,
    /// A part that no packing program has, unless it is empty.
    Refused(&'static str),
    End,
}

/// A first word, the second if there must be one, and the section. Longer keywords come first.
const KEYWORDS: [(&[&str], Option<&str>, Section); 16] = [
    (&["subject"], Some("to"), Section::Constraints),
    (&["such"], Some("that"), Section::Constraints),
    (&["lazy"], Some("constraints"), Section::Constraints),
    (&["user"], Some("cuts"), Section::Constraints),
    (&["delayed"], Some("rows"), Section::Constraints),
    (&["model"], Some("cuts"), Section::Constraints),
    (&["general"], Some("constraints"), Section::Refused("general constraints")),
    (&["st", "s.t.", "st."], None, Section::Constraints),
    (&["bounds", "bound"], None, Section::Bounds),
    (&["bin", "binary", "binaries"], None, Section::Binaries),
    (&["gen", "general", "generals"], None, Section::Generals),
    (&["int", "ints", "integer", "integers"], None, Section::Integers),
    (&["pwlobj"], None, Section::Refused("a piecewise linear objective")),
    (&["semi", "semis"], None, Section::Refused("semi-continuous variables")),
    (&["sos"], None, Section::Refused("SOS constraints")),
    (&["end"], None, Section::End),
];

impl Section {
    /// The section that `word`, and perhaps the `next` token, open; and how many tokens that takes.
    pub(super) fn opened_by(word: &str, next: &Token) -> Option<(Self, usize)> {
        if !word.bytes().all(|byte| byte.is_ascii_alphabetic() || byte == b'.') {
            return None;
        }
        let follows =
            |second: &str| matches!(next, Token::Word(w) if w.eq_ignore_ascii_case(second));
        let &(_, second, section) = KEYWORDS.iter().find(|(firsts, second, _)| {
            firsts.iter().any(|first| first.eq_ignore_ascii_case(word))
                && second.is_none_or(follows)
        })?;
        // The hyphen in `semi-continuous` is read as a sign.
        let hyphenated = word.eq_ignore_ascii_case("semi") && *next == Token::Sign(-1.0);
        Some((section, if hyphenated { 3 } else { 1 + usize::from(second.is_some()) }))
    }

    /// Whether it lists variables.
    pub(super) fn is_list(self) -> bool {
        matches!(self, Self::Binaries | Self::Generals | Self::Integers)
    }

    pub(super) fn opens_list(word: &str) -> bool {
        Self::opened_by(word, &Token::End).is_some_and(|(section, _)| section.is_list())
    }

    /// Whether a word, with the one before it, completes a header of constraints.
    pub(super) fn opens_sums(before: &str, word: &str) -> bool {
        let mut sums = KEYWORDS.iter().filter(|(.., section)| *section == Self::Constraints);
        sums.any(|(firsts, second, _)| {
            let start = if second.is_some() { before } else { word };
            firsts.iter().any(|first| first.eq_ignore_ascii_case(start))
                && second.is_none_or(|second| second.eq_ignore_ascii_case(word))
        })
    }

    /// A line without the level that Gurobi puts after `Lazy Constraints`.
    pub(super) fn without_level(line: &str) -> &str {
        const HEADER: &str = "lazy constraints";
        let is_level =
            |rest: &str| rest.split('\\').next().is_some_and(|l| l.trim().parse::<i8>().is_ok());
        let indent = line.len() - line.trim_ascii_start().len();
        match line[indent..].split_at_checked(HEADER.len()) {
            Some((start, rest)) if start.eq_ignore_ascii_case(HEADER) && is_level(rest) => {
                &line[..indent + HEADER.len()]
            }
            _ => line,
        }
    }
}
