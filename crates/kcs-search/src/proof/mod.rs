//! Closing the gap from above.
