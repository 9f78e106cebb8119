//! Names in formats that cannot hold every name.
//!
//! A name that a format holds is left alone. In any other, each offending character becomes `%`
//! and its bytes in hexadecimal, as do `%` and `~`. A `~` is then appended for as long as the
//! result is another's name. So two names never collide, and a name is spelled without looking
//! at the rest.

use std::borrow::Cow;
use std::cell::{Cell, OnceCell};
use std::fmt::Write;

use kcs_core::{ConstraintId, Instance, ItemId};

use crate::error::quote;
use crate::names;

/// Solvers cut longer names, or refuse them.
const MOST_BYTES: usize = 255;

/// What is left of a name that is too long.
const STUMP_BYTES: usize = 200;

/// The names that a format holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Alphabet {
    /// MPS and `.sol`: one word that starts no comment.
    Word,
    Lp,
    /// A CSV cell, which readers trim.
    Cell,
}

impl Alphabet {
    fn forbids(self, c: char) -> bool {
        match self {
            Self::Word => c.is_whitespace() || c.is_control(),
            Self::Lp => Self::Word.forbids(c) || "+-*/^<>=:[]\\;".contains(c),
            Self::Cell => c.is_control(),
        }
    }

    /// Whether the first character must be escaped, though it may stand elsewhere.
    fn forbids_start(self, name: &str) -> bool {
        match self {
            Self::Word => name.starts_with(['#', '=', '$']) || is_reserved_in_mps(name),
            Self::Lp => {
                name.starts_with(|c: char| c.is_ascii_digit() || c == '.')
                    || is_reserved_in_lp(name)
            }
            Self::Cell => name.starts_with(char::is_whitespace),
        }
    }

    fn is_too_long(self, name: &str) -> bool {
        self != Self::Cell && name.len() > MOST_BYTES
    }

    fn holds(self, name: &str) -> bool {
        let is_plain = name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
        let is_sound =
            || !name.contains(|c| self.forbids(c)) && !name.ends_with(char::is_whitespace);
        !name.is_empty()
            && !self.is_too_long(name)
            && !self.forbids_start(name)
            && (is_plain || is_sound())
    }

    fn escape(self, name: &str, index: usize) -> String {
        let mut escaped = String::new();
        for (at, c) in name.char_indices() {
            let is_edge = (at == 0 && self.forbids_start(name))
                || (at + c.len_utf8() == name.len() && c.is_whitespace());
            if is_edge || self.forbids(c) || matches!(c, '%' | '~') {
                for byte in c.encode_utf8(&mut [0; 4]).bytes() {
                    let _ = write!(escaped, "%{byte:02X}");
                }
            } else {
                escaped.push(c);
            }
        }
        if escaped.is_empty() || self.is_too_long(&escaped) {
            let end = (0..=STUMP_BYTES).rfind(|&at| escaped.is_char_boundary(at));
            escaped = format!("{}~{index}", &escaped[..end.unwrap_or(0)]);
        }
        escaped
    }
}

/// A name with its escapes undone, however many formats it has been through.
pub(crate) fn unescaped(name: &str) -> Cow<'_, str> {
    /// Far more conversions than anyone makes.
    const MOST_LAYERS: usize = 16;
    let mut name = Cow::Borrowed(name);
    for _ in 0..MOST_LAYERS {
        match unescape_once(&name) {
            Some(plainer) => name = plainer.into(),
            None => break,
        }
    }
    name
}

fn unescape_once(name: &str) -> Option<String> {
    let (first, rest) = name.trim_end_matches('~').split_once('%')?;
    let mut bytes = first.as_bytes().to_vec();
    for piece in rest.split('%') {
        let (code, text) = piece.split_at_checked(2)?;
        bytes.push(u8::from_str_radix(code, 16).ok()?);
        bytes.extend(text.as_bytes());
    }
    String::from_utf8(bytes).ok()
}

/// The character that starts Xpress's escapes, if this comment of a file declares one.
pub(crate) fn xpress_mark(comment: &str) -> Option<char> {
    let declared = comment.trim_start().strip_prefix(['*', '\\'])?.trim();
    declared.strip_prefix("Names escaped using:")?.trim().parse().ok()
}

/// A name without Xpress's escapes, unless it has none or they are malformed. Under the mark `@`,
/// `@5B` is a byte in hexadecimal, and `@_` goes before a name that looks like a number or keyword.
pub(crate) fn xpress_unescaped(name: &str, mark: char) -> Option<String> {
    let (first, rest) = name.split_once(mark)?;
    let mut bytes = first.as_bytes().to_vec();
    for piece in rest.split(mark) {
        if let Some(text) = piece.strip_prefix('_') {
            bytes.extend(text.as_bytes());
        } else {
            let (code, text) = piece.split_at_checked(2)?;
            bytes.push(u8::from_str_radix(code, 16).ok()?);
            bytes.extend(text.as_bytes());
        }
    }
    String::from_utf8(bytes).ok().filter(|plain| !plain.is_empty())
}

/// Undoes Xpress's escapes in a list of names, unless two of them would become the same.
pub(crate) fn undo_xpress_escapes(names: &mut kcs_core::Names, mark: char) {
    let mut plain = kcs_core::Names::new();
    let are_distinct = names
        .iter()
        .all(|name| plain.insert(xpress_unescaped(name, mark).as_deref().unwrap_or(name)).1);
    if are_distinct {
        *names = plain;
    }
}

/// The variable, fixed at 1, whose cost is the objective's constant in the LP files that we write.
/// It gets a `~` after it for as long as an item has the name.
pub(crate) const CONSTANT_VARIABLE: &str = "kcs_constant";

pub(crate) fn is_constant_variable(name: &str) -> bool {
    name.trim_end_matches('~') == CONSTANT_VARIABLE
}

/// The start of a name that was too long to write, unescaped, and its position.
pub(crate) fn stump(name: &str) -> Option<(Cow<'_, str>, usize)> {
    /// What stays of any name, if every byte of it is escaped.
    const SURE_BYTES: usize = STUMP_BYTES / 3 - 4;
    let (start, index) = name.trim_end_matches('~').rsplit_once('~')?;
    let cuts = (start.len().saturating_sub(12)..=start.len()).rev();
    let mut starts = cuts.filter_map(|end| start.get(..end)).map(unescaped);
    let start = starts.find(|start| !start.contains('%')).unwrap_or(start.into());
    Some((start, index.parse().ok()?)).filter(|(s, _)| s.is_empty() || s.len() >= SURE_BYTES)
}

/// Whether HiGHS takes a column for a marker, or for a header that may have words after it.
fn is_reserved_in_mps(name: &str) -> bool {
    const KEYWORDS: [&str; 6] =
        ["'MARKER'", "NAME", "OBJSENSE", "QSECTION", "QCMATRIX", "CSECTION"];
    KEYWORDS.iter().any(|keyword| keyword.eq_ignore_ascii_case(name))
}

/// Whether some LP reader takes a name for a keyword, or its start for a number.
fn is_reserved_in_lp(name: &str) -> bool {
    const KEYWORDS: &str = "max maximize maximise maximum min minimize minimise minimum st s.t. \
        st. subject such to that bound bounds free bin binary binaries gen general generals int \
        ints integer integers pwlobj semi semis sos lazy user end";
    let starts = |start: &str| name.get(..3).is_some_and(|three| three.eq_ignore_ascii_case(start));
    let could_be = || name.bytes().all(|byte| byte.is_ascii_alphabetic() || byte == b'.');
    // CPLEX reads `3 e1` as 30.
    matches!(name.as_bytes(), [b'e' | b'E'] | [b'e' | b'E', b'0'..=b'9', ..])
        || starts("inf")
        || starts("nan")
        || (could_be() && KEYWORDS.split(' ').any(|k| k.eq_ignore_ascii_case(name)))
}

/// Spells names in one alphabet, and remembers whether any had to change.
#[derive(Debug)]
pub(crate) struct Speller<Names> {
    /// The instance whose names they are, if there is one.
    instance: Names,
    alphabet: Alphabet,
    example: OnceCell<String>,
    has_more: Cell<bool>,
}

impl<'a> Speller<&'a Instance> {
    pub(crate) fn item(&self, item: ItemId) -> Cow<'a, str> {
        let is_taken = |name: &str| self.instance.find_item(name).is_some();
        self.spell(self.instance.item_name(item), item.index(), is_taken)
    }

    pub(crate) fn constraint(&self, constraint: ConstraintId) -> Cow<'a, str> {
        let is_taken = |name: &str| self.instance.find_constraint(name).is_some();
        self.spell(self.instance.constraint_name(constraint), constraint.index(), is_taken)
    }
}

impl<Names> Speller<Names> {
    pub(crate) fn new(instance: Names, alphabet: Alphabet) -> Self {
        Self { instance, alphabet, example: OnceCell::new(), has_more: Cell::new(false) }
    }

    /// Spells the name at `index` in some list.
    pub(crate) fn spell<'n>(
        &self,
        name: Cow<'n, str>,
        index: usize,
        is_taken: impl Fn(&str) -> bool,
    ) -> Cow<'n, str> {
        if self.alphabet.holds(&name) {
            return name;
        }
        let escaped = names::unused(self.alphabet.escape(&name, index), is_taken);
        let example = format!("{} is written as {}", quote(&name), quote(&escaped));
        self.has_more
            .set(self.has_more.get() || *self.example.get_or_init(|| example.clone()) != example);
        escaped.into()
    }

    /// A warning, if a name had to change.
    pub(crate) fn warning(self) -> Option<String> {
        let more = if self.has_more.get() { ", and others likewise" } else { "" };
        let example = self.example.into_inner()?;
        Some(format!("the format cannot hold every name: {example}{more}"))
    }
}
