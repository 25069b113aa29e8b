//! Random-walk betweenness against one electrical network for each pair, and the links of a drawing.

use super::*;
use crate::graph::NodeId;

/// The potentials with `source` at 1 and `sink` at 0, by relaxing each node to its neighbours' mean.
fn potentials(neighbours: &[Vec<usize>], source: usize, sink: usize) -> Vec<f64> {
    let mut potentials = vec![0.0; neighbours.len()];
    potentials[source] = 1.0;
    loop {
        let before = potentials.clone();
        for (node, around) in neighbours.iter().enumerate() {
            if node != source && node != sink && !around.is_empty() {
                potentials[node] =
                    around.iter().map(|&other| potentials[other]).sum::<f64>() / around.len() as f64;
            }
        }
        if potentials == before {
            return potentials;
        }
    }
}

fn current_flow(neighbours: &[Vec<usize>]) -> Vec<f64> {
    let mut scores = vec![0.0; neighbours.len()];
    for (source, sink) in (0..neighbours.len()).flat_map(|source| (0..source).map(move |sink| (source, sink)))
    {
        let potentials = potentials(neighbours, source, sink);
        let on_links = |node: usize| -> f64 {
            neighbours[node].iter().map(|&other| (potentials[node] - potentials[other]).abs()).sum()
        };
        for node in
            (0..neighbours.len()).filter(|&node| node != source && node != sink && on_links(sink) > 0.0)
        {
            scores[node] += on_links(node) / 2.0 / on_links(sink);
        }
    }
    scores
}

#[test]
fn random_walk_betweenness_agrees_with_the_current_between_each_pair() {
    let mut rng = Rng::with_seed(6);
    for _ in 0..60 {
        let nodes = rng.u32(2..10);
        let rows = rng.usize(2..18);
        let (graph, scope) = random_graph(&mut rng, nodes, rows, 1);
        let mut neighbours = vec![Vec::new(); nodes as usize];
        for (a, b) in graph.edges.sources.iter().zip(&graph.edges.targets) {
            if !neighbours[a.index()].contains(&b.index()) {
                neighbours[a.index()].push(b.index());
                neighbours[b.index()].push(a.index());
            }
        }
        assert_close(&scores(&graph, &scope, Measure::RandomWalkBetweenness), &current_flow(&neighbours));
    }
}

#[test]
fn random_walk_betweenness_limits_the_component_and_not_the_graph() {
    let nodes = random_walk::MAX_COMPONENT as u32 + 1;
    let chain: Vec<_> = (1..nodes).map(|node| (node - 1, node, 0)).collect();
    let graph = TemporalGraph::from_rows(nodes, &chain, None);
    let error = outcome(&graph, &graph.whole(), Measure::RandomWalkBetweenness).unwrap_err();
    assert_eq!(error.fault().param.as_deref(), Some("measure"));
    assert!(error.to_string().contains("5001"), "{error}");

    let triples: Vec<_> = chain.into_iter().filter(|row| row.1 % 3 != 0).collect();
    let graph = TemporalGraph::from_rows(nodes, &triples, None);
    let middles: Vec<f64> = (0..nodes).map(|node| f64::from(node % 3 == 1)).collect();
    assert_close(&scores(&graph, &graph.whole(), Measure::RandomWalkBetweenness), &middles);
}

#[test]
fn links_count_the_edges_of_each_listed_pair_in_the_order_of_the_list() {
    let graph = TemporalGraph::from_rows(4, &[(0, 1, 1), (0, 1, 2), (1, 0, 3), (2, 0, 4), (3, 0, 5)], None);
    let links = |directed| -> Vec<(u32, u32, u64)> {
        let found = links(&graph.view(&Scope { directed, ..graph.whole() }), &[1, 0, 2].map(NodeId));
        found.into_iter().map(|(source, target, link)| (source.0, target.0, link.edges)).collect()
    };
    assert_eq!(links(true), [(1, 0, 1), (0, 1, 2), (2, 0, 1)]);
    assert_eq!(links(false), [(1, 0, 3), (0, 2, 1)]);
}
