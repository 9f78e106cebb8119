//! The keywords that divide an LP file.

use super::lexer::Token;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Section {
    Constraints,
    Bounds,
    Binaries,
    Generals,
    /// A part that no packing program has, unless it is empty.
    Refused(&'static str),
    End,
}

/// A first word, the second if there must be one, and the section. Longer keywords come first.
const KEYWORDS: [(&[&str], Option<&str>, Section); 12] = [
    (&["subject"], Some("to"), Section::Constraints),
    (&["such"], Some("that"), Section::Constraints),
    (&["lazy"], Some("constraints"), Section::Constraints),
    (&["user"], Some("cuts"), Section::Constraints),
    (&["general"], Some("constraints"), Section::Refused("general constraints")),
    (&["st", "s.t.", "st."], None, Section::Constraints),
    (&["bounds", "bound"], None, Section::Bounds),
    (&["bin", "binary", "binaries"], None, Section::Binaries),
    (&["gen", "general", "generals", "int", "integer", "integers"], None, Section::Generals),
    (&["semi", "semis"], None, Section::Refused("semi-continuous variables")),
    (&["sos"], None, Section::Refused("SOS constraints")),
    (&["end"], None, Section::End),
];

impl Section {
    /// The section that `word`, and perhaps the `next` token, open; and how many tokens that takes.
    pub(super) fn opened_by(word: &str, next: &Token) -> Option<(Self, usize)> {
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
}
