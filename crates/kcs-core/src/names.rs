//! Distinct names, stored compactly.

use std::fmt;
use std::hash::BuildHasher;

use foldhash::fast::RandomState;
use hashbrown::HashTable;
use hashbrown::hash_table::Entry;

/// A list of distinct names that finds a name's position in constant time.
///
/// Names that count upward from the first, as `x1`, `x2`, … do, are found by arithmetic and take
/// no room in the hash table.
///
/// ```
/// let mut names = kcs_core::Names::new();
/// assert_eq!(names.insert("web"), (0, true));
/// assert_eq!(names.insert("db"), (1, true));
/// assert_eq!(names.insert("web"), (0, false));
/// assert_eq!(names.get(1), Some("db"));
/// ```
#[derive(Clone, Default)]
pub struct Names {
    text: String,
    ends: Vec<usize>,
    run: Run,
    /// The names after the run.
    table: HashTable<Slot>,
    hasher: RandomState,
}

/// Keeping the hash spares a growing table from reading every name again.
#[derive(Clone, Copy)]
struct Slot {
    position: u32,
    hash: u32,
}

/// The leading names that are one stem and then consecutive numbers.
#[derive(Clone, Default)]
struct Run {
    stem: String,
    first: usize,
    /// Numbers are padded with zeros to this many digits.
    width: usize,
    len: usize,
}

impl Run {
    /// Few enough that the number fits in 32 bits.
    const MOST_DIGITS: usize = 9;

    fn starting_at(name: &str) -> Self {
        let width = name.bytes().rev().take_while(u8::is_ascii_digit).count();
        let (stem, digits) = name.split_at(name.len() - width.min(Self::MOST_DIGITS));
        Self { stem: stem.into(), first: digits.parse().unwrap_or(0), width: digits.len(), len: 0 }
    }

    /// Where a name would stand if the run went on for ever.
    #[inline]
    fn position(&self, name: &str) -> Option<usize> {
        let (stem, digits) = name.as_bytes().split_at_checked(self.stem.len())?;
        let padded = digits.len() == self.width;
        let spelled = padded || (digits.len() > self.width && digits[0] != b'0' && self.width > 0);
        // A stem is a few bytes, for which a loop is quicker than a call to compare memory.
        if !spelled
            || digits.len() > Self::MOST_DIGITS
            || !self.stem.bytes().eq(stem.iter().copied())
        {
            return None;
        }
        let push = |number: usize, digit: &u8| {
            digit.is_ascii_digit().then(|| 10 * number + usize::from(digit - b'0'))
        };
        digits.iter().try_fold(0, push)?.checked_sub(self.first)
    }
}

impl Names {
    /// An empty list.
    pub fn new() -> Self {
        Self::default()
    }

    /// Appends a name unless it is there. Returns its position, and whether it was new.
    pub fn insert(&mut self, name: &str) -> (usize, bool) {
        let next = self.len();
        if next == 0 {
            self.run = Run::starting_at(name);
        }
        match self.run.position(name) {
            Some(position) if position < self.run.len => return (position, false),
            Some(position) if position == next && self.run.len == next => self.run.len += 1,
            _ => {
                let hash = self.hasher.hash_one(name) as u32;
                let Self { text, ends, table, .. } = self;
                let is_it = |s: &Slot| s.hash == hash && at(text, ends, s.position as _) == name;
                match table.entry(widen(hash), is_it, |slot| widen(slot.hash)) {
                    Entry::Occupied(entry) => return (entry.get().position as usize, false),
                    Entry::Vacant(entry) => entry.insert(Slot { position: next as u32, hash }),
                };
            }
        }
        self.text.push_str(name);
        self.ends.push(self.text.len());
        (next, true)
    }

    /// The position of a name.
    #[inline]
    pub fn position(&self, name: &str) -> Option<usize> {
        if let Some(position) = self.run.position(name).filter(|&at| at < self.run.len) {
            return Some(position);
        }
        let hash = self.hasher.hash_one(name) as u32;
        let is_it = |slot: &Slot| slot.hash == hash && self.get(slot.position as _) == Some(name);
        self.table.find(widen(hash), is_it).map(|slot| slot.position as usize)
    }

    /// The name at a position.
    #[inline]
    pub fn get(&self, position: usize) -> Option<&str> {
        (position < self.len()).then(|| at(&self.text, &self.ends, position))
    }

    /// The number of names.
    #[inline]
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// Whether there are no names.
    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    /// The names, in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &str> {
        (0..self.len()).map(|position| at(&self.text, &self.ends, position))
    }
}

#[inline]
fn at<'a>(text: &'a str, ends: &[usize], position: usize) -> &'a str {
    let start = position.checked_sub(1).map_or(0, |before| ends[before]);
    &text[start..ends[position]]
}

/// The table reads both the lowest and the highest bits of a hash.
#[inline]
fn widen(hash: u32) -> u64 {
    u64::from(hash).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

impl PartialEq for Names {
    fn eq(&self, other: &Self) -> bool {
        self.ends == other.ends && self.text == other.text
    }
}

impl Eq for Names {}

impl fmt::Debug for Names {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbered_names_are_told_from_their_lookalikes() {
        let lookalikes = ["x", "x0", "x00", "x08", "x8", "x9", "x09", "x10", "x010", "x11", "y9"];
        let others = ["", "7", "8", "007", "é1", "x+9", "x99999999999", "x100000000000"];
        let pool = [&lookalikes[..], &others].concat();
        for code in 0..pool.len().pow(3) {
            let start = [1, pool.len(), pool.len().pow(2)].map(|p| pool[code / p % pool.len()]);
            let (mut names, mut list) = (Names::new(), Vec::new());
            for &name in start.iter().chain(&pool) {
                let known = list.iter().position(|&other| other == name);
                assert_eq!(names.position(name), known, "{name} in {list:?}");
                assert_eq!(names.insert(name), (known.unwrap_or(list.len()), known.is_none()));
                list.extend(known.is_none().then_some(name));
            }
            assert!(names.iter().eq(list));
        }
    }
}
