//! The simulation against its definition, and what plans promise.

mod chances;
mod plain;
mod plans;

use fastrand::Rng;

use super::random::{Purpose, Series};
use super::*;
use crate::centrality::tests::{random_graph, whole};
use crate::error::Result;
use crate::graph::Scope;
use crate::graph::{NodeId, NodeQuery, Restrictions, TemporalGraph};
use crate::progress::Progress;
use plain::PlainModel;

struct Case {
    graph: TemporalGraph,
    scope: Scope,
    restrictions: Restrictions,
    params: SimulationParams,
}

fn labels(nodes: impl IntoIterator<Item = u32>) -> Option<NodeQuery> {
    Some(NodeQuery::Labels(nodes.into_iter().map(|node| node.to_string()).collect()))
}

impl Case {
    /// With any kind of transition time, and perhaps weights, known cases and restrictions. Nobody recovers.
    fn random(rng: &mut Rng, nodes: u32, rows: usize, transmission: f64) -> Self {
        let shortest = rng.u64(..2);
        let (mut graph, mut scope) = random_graph(rng, nodes, rows, shortest);
        scope.weighted = rng.bool();
        let weight = |_| [0.0, 1e-300, 0.3, 1.0, 1.0, 2.5, f64::MAX][rng.usize(..7)];
        graph.edges.optional.weights = Some((0..graph.edges.len()).map(weight).collect());
        let restrictions = Restrictions {
            min_weight: (rng.u8(..5) == 0).then_some(0.5),
            exclude: labels([rng.u32(..nodes)]).filter(|_| rng.u8(..3) == 0),
            min_gap: (rng.u8(..4) == 0).then_some(whole(2)),
            from_nodes: labels([rng.u32(..nodes), rng.u32(..nodes)]).filter(|_| rng.bool()),
            to_nodes: None,
        };
        let start = [StartTime::FirstEdge, StartTime::Random][rng.usize(..2)];
        let params = SimulationParams {
            transmission: Transmission::Given(transmission),
            infectious_for: None,
            start,
            runs: 20_000,
            seed: rng.u64(..),
        };
        Self { graph, scope, restrictions, params }
    }

    fn of(nodes: u32, rows: &[(u32, u32, i64)], transmission: Transmission) -> Self {
        let graph = TemporalGraph::from_rows(nodes, rows, None);
        let params = SimulationParams {
            transmission,
            infectious_for: None,
            start: StartTime::FirstEdge,
            runs: 2000,
            seed: 0,
        };
        Self { scope: graph.whole(), graph, restrictions: Restrictions::default(), params }
    }

    fn network(&self) -> ContactNetwork {
        ContactNetwork::of(
            &self.restrictions.on(&self.graph).unwrap(),
            &self.scope,
            &self.params,
            &Progress::default(),
        )
        .unwrap()
    }

    fn plain(&self) -> PlainModel {
        PlainModel::new(&self.restrictions.on(&self.graph).unwrap(), &self.scope, &self.params)
    }

    fn simulated<T>(&self, threads: usize, work: impl FnOnce(&Simulator<'_>) -> Result<T>) -> T {
        work(&Simulator::on_threads(&self.network(), threads, &Progress::default()).unwrap().unwrap())
            .unwrap()
    }

    fn chances(&self) -> (Vec<f64>, SimulationSummary) {
        self.simulated(2, |simulator| simulator.chances(&Progress::default()))
    }
}
