//! Methods that improve a selection without proving anything.
//!
//! Each works on a [`Board`], the 0/1 program over the part of the instance that it may change,
//! and returns which lots of the board it would choose. That choice is feasible, but need not be
//! better: the [`Incumbent`] takes from it only the pieces that gain.

mod anneal;
mod belief;
mod board;
mod conflicts;
mod cooling;
mod incumbent;
mod loads;
mod scope;
mod trail;

pub(crate) use anneal::anneal;
pub(crate) use belief::propagate;
pub(crate) use board::Board;
pub(crate) use conflicts::{drift, hop, tabu};
pub(crate) use incumbent::{Incumbent, Proposal};
pub(crate) use scope::Neighbours;
