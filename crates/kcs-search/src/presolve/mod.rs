//! Shrinking an instance without losing its optimum.
