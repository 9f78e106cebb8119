//! Distinct names, stored compactly.

use std::fmt;
use std::hash::BuildHasher;

use foldhash::fast::RandomState;
use hashbrown::HashTable;
use hashbrown::hash_table::Entry;

/// A list of distinct names that finds a name's position in constant time.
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
    table: HashTable<Slot>,
    hasher: RandomState,
}

/// Keeping the hash spares a growing table from reading every name again.
#[derive(Clone, Copy)]
struct Slot {
    position: u32,
    hash: u32,
}

impl Names {
    /// An empty list.
    pub fn new() -> Self {
        Self::default()
    }

    /// Appends a name unless it is there. Returns its position, and whether it was new.
    pub fn insert(&mut self, name: &str) -> (usize, bool) {
        let hash = self.hasher.hash_one(name) as u32;
        let Self { text, ends, table, .. } = self;
        let is_it = |slot: &Slot| slot.hash == hash && at(text, ends, slot.position as _) == name;
        match table.entry(widen(hash), is_it, |slot| widen(slot.hash)) {
            Entry::Occupied(entry) => (entry.get().position as usize, false),
            Entry::Vacant(entry) => {
                entry.insert(Slot { position: ends.len() as u32, hash });
                text.push_str(name);
                ends.push(text.len());
                (ends.len() - 1, true)
            }
        }
    }

    /// The position of a name.
    pub fn position(&self, name: &str) -> Option<usize> {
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
