//! The mean over independent inputs, with each left out in turn.
