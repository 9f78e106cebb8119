//! Tighter bounds, from constraints that every selection meets.
