//! Distinct index types for items and constraints.

macro_rules! id {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
        pub struct $name(u32);

        impl $name {
            /// The id at a position, counted from 0. A position past 32 bits gives an id that
            /// no instance knows.
            #[inline]
            pub fn new(index: usize) -> Self {
                Self(u32::try_from(index).unwrap_or(u32::MAX))
            }

            /// The position, counted from 0 in the order of creation.
            #[inline]
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}

id! {
    /// An item of an [`Instance`](crate::Instance).
    ItemId
}

id! {
    /// A constraint of an [`Instance`](crate::Instance).
    ConstraintId
}

/// The most items, or constraints, that ids can tell apart.
pub(crate) const MOST_IDS: usize = u32::MAX as usize - 1;
