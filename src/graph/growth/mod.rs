//! A graph that takes appends at a cost that follows the batch, and gives any of its recent versions.
//!
//! The *base* is one version as an ordinary graph, which the caller holds and may share. An append only numbers its
//! nodes and joins the *pending* edges. Those move into the base when a later version is asked for: in place if nobody
//! else holds it. An earlier version is cut out of the base by the stamps of its edges.

mod attributes;
mod batch;
mod growing;
mod summary;
#[cfg(test)]
mod tests;

pub(crate) use batch::BatchSize;
pub(crate) use growing::GrowingGraph;
