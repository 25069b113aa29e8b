//! What the answers share in estimating their time and memory.

/// About how long a pass over a graph's edges takes, for each edge.
pub(super) const EDGE_SECONDS: f64 = 50e-9;
/// About how long sorting a graph's nodes takes, for each node.
pub(crate) const NODE_SECONDS: f64 = 200e-9;

/// An answer, and the bytes that it holds until it has been read. They are often far fewer than computing it took.
pub(crate) struct Held<T> {
    pub answer: T,
    pub bytes: u64,
}
