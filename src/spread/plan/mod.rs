//! Plans: the nodes that best serve a goal, and curves that set them beside other strategies.
//!
//! A plan is greedy. In each round, runs estimate what every node would add to the picks so far. The best few then
//! race, on common random numbers, against the next nodes of some rankings, and the winner is picked.

mod coverage;
mod curves;
mod greedy;
mod objective;
mod objectives;
mod race;
mod start;
mod stop;
mod watch;

use super::model::Goal;
use super::network::ContactNetwork;
use super::outbreak::Outbreak;
use super::random::{Purpose, Series};
use crate::centrality::max_threads;
use crate::graph::arrays::{VEC_GROWTH, bytes_of};
use crate::graph::{NodeId, NodeSet};
pub use curves::CurvePoint;
pub(crate) use curves::curves;
pub(crate) use greedy::choose;

/// The most bytes that [`choose`] or [`curves`] take beyond [`Simulator::memory`](super::Simulator::memory).
pub(crate) fn memory(nodes: u64, goal: Goal, picks: u64) -> u64 {
    let objective = match goal {
        Goal::Stop => stop::StopObjective::memory(nodes),
        Goal::Start => start::StartObjective::memory(nodes) + Outbreak::trial_memory(nodes),
        Goal::Watch => watch::WatchObjective::memory(nodes),
    };
    let lists = VEC_GROWTH * bytes_of::<NodeId>(nodes);
    max_threads() as u64 * (objective + lists) + greedy::memory(nodes, picks) + lists
}

/// All nodes: those with an edge in random order, and then the others.
pub(crate) fn random_order(network: &ContactNetwork) -> impl Iterator<Item = NodeId> + use<> {
    let mut nodes = network.population.candidates();
    Series::new(network.params.seed, Purpose::RandomPicks).run(0).stream(0).shuffle(&mut nodes);
    let drawn = NodeSet::new(network.nodes(), nodes.iter().copied());
    let others = (0..network.nodes() as u32).map(NodeId).filter(move |&node| !drawn.has(node));
    nodes.into_iter().chain(others)
}
