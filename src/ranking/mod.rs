//! From scores to ranks.
