//! From bytes to a graph.
