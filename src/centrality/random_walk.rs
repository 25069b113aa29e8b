//! Random-walk betweenness (Newman, 2005): the current through a node when one unit flows between
//! two others, summed over all pairs, with every link of the undirected static graph a unit resistor.
//!
//! Ground one node of a component and invert the Laplacian of the rest. The current on the link
//! (v, w) from s to t is then x(s) − x(t), where x is row v of the inverse minus row w. Sorting x
//! sums its size over all pairs in O(n log n) (Brandes and Fleischer, 2005).

use super::adjacency::Adjacency;
use super::parallel::{Tasks, max_threads};
use super::renumber::ActiveShape;
use crate::error::{Error, Result};
use crate::graph::arrays::bytes_of;
use crate::graph::{EdgeView, NodeId};
use crate::progress::Progress;

/// The most nodes in a component: its matrix is dense, 200 MB at this size, and takes cubic time.
pub(super) const MAX_COMPONENT: usize = 5_000;

/// Links in one task.
const BATCH: usize = 64;

pub(super) fn memory(ActiveShape { nodes, edges, .. }: ActiveShape) -> u64 {
    let undirected_arcs = 2 * edges;
    let graph = Adjacency::flatten_memory(nodes, undirected_arcs);
    let components = bytes_of::<Vec<NodeId>>(nodes) + bytes_of::<NodeId>(nodes);
    let positions_and_scores = bytes_of::<u32>(nodes) + bytes_of::<f64>(nodes);
    let side = nodes.min(MAX_COMPONENT as u64);
    let max_pairs = side * side / 2;
    let links = bytes_of::<(u32, u32)>(edges.min(max_pairs));
    let matrix = bytes_of::<f64>(side * side);
    let row = bytes_of::<f64>(side);
    // The potentials, the currents, and each thread's drops.
    let rows = row + row + max_threads() as u64 * row;
    graph + components + positions_and_scores + links + matrix + rows
}

pub(super) fn scores(edges: &EdgeView<'_>, progress: &Progress) -> Result<Vec<f64>> {
    let graph = Adjacency::flatten(edges, false, progress)?;
    let components = components(&graph, progress)?;
    let cost = |component: &Vec<NodeId>| (component.len() as f64).powi(3);
    let total: f64 = components.iter().map(cost).sum();
    let mut positions = vec![0; edges.nodes];
    let mut scores = vec![0.0; edges.nodes];
    let mut done = 0.0;
    for nodes in &components {
        let progress = progress.part(done / total, (done + cost(nodes)) / total);
        done += cost(nodes);
        for (node, position) in nodes.iter().zip(0..) {
            positions[node.index()] = position;
        }
        let mut links = Vec::new();
        for (&node, v) in nodes.iter().zip(0..) {
            links.extend(graph.of(node).iter().map(|w| (v, positions[w.index()])).filter(|(v, w)| v < w));
        }
        let inverse = grounded_inverse(nodes.len(), &links, &progress.part(0.0, 0.4))?;
        let currents = currents(nodes.len(), &links, &inverse, &progress.part(0.4, 1.0))?;
        // Current crosses every node but a leaf, whose sum is only rounding error.
        for (&node, current) in nodes.iter().zip(currents).filter(|&(&node, _)| graph.of(node).len() > 1) {
            scores[node.index()] = current;
        }
    }
    Ok(scores)
}

/// The components of three nodes or more, each by rising degree, which keeps elimination sparse.
fn components(graph: &Adjacency<NodeId>, progress: &Progress) -> Result<Vec<Vec<NodeId>>> {
    let mut components = Vec::new();
    let mut seen = vec![false; graph.nodes()];
    for root in graph.senders() {
        if std::mem::replace(&mut seen[root.index()], true) {
            continue;
        }
        let mut nodes = vec![root];
        let mut visited = 0;
        while let Some(&node) = nodes.get(visited) {
            progress.check()?;
            nodes.extend(graph.of(node).iter().filter(|w| !std::mem::replace(&mut seen[w.index()], true)));
            visited += 1;
        }
        if nodes.len() > MAX_COMPONENT {
            return Err(Error::invalid_parameter(
                "measure",
                format!(
                    "random_walk_betweenness takes connected components of up to {MAX_COMPONENT} nodes, and \
                     this graph has one of {}. Narrow it with from and to, or use static_betweenness with \
                     samples.",
                    nodes.len()
                ),
            )
            .with_fix(
                "Estimate static betweenness",
                [("measure", "static_betweenness"), ("samples", "1000")],
            ));
        }
        if nodes.len() > 2 {
            nodes.sort_by_key(|&node| graph.of(node).len());
            components.push(nodes);
        }
    }
    Ok(components)
}

/// The potential at each node for a unit of current from each node to the last, row by row.
///
/// Nodes are eliminated one by one, their links replaced by links among their neighbours. A pivot is
/// the sum of the links that remain, so nothing is ever subtracted and every entry keeps its digits.
fn grounded_inverse(n: usize, links: &[(u32, u32)], progress: &Progress) -> Result<Vec<f64>> {
    // Right of the diagonal, row v holds the conductances from v to the nodes after it.
    let mut matrix = vec![0.0; n * n];
    for &(v, w) in links {
        matrix[v as usize * n + w as usize] = 1.0;
    }
    for v in 0..n - 1 {
        progress.report(0.4 * v as f64 / n as f64)?;
        let (row, later) = matrix[v * n..].split_at_mut(n);
        row[v] = 1.0 / row[v + 1..].iter().sum::<f64>();
        for (w, other) in (v + 1..).zip(later.chunks_exact_mut(n)) {
            add_scaled(&mut other[w + 1..], row[w] * row[v], &row[w + 1..]);
        }
    }
    // Back substitution: v's potential is the weighted mean of the later nodes', plus that of its own
    // current.
    let mut potentials = vec![0.0; n];
    for v in (0..n - 1).rev() {
        progress.report(1.0 - 0.6 * v as f64 / n as f64)?;
        let (row, later) = matrix[v * n..].split_at_mut(n);
        let resistance = row[v];
        let potentials = &mut potentials[v + 1..];
        potentials.fill(0.0);
        for (conductance, other) in row[v + 1..].iter().zip(later.chunks_exact(n)) {
            add_scaled(potentials, conductance * resistance, &other[v + 1..]);
        }
        row[v] *= 1.0 + row[v + 1..].iter().zip(&*potentials).map(|(a, b)| a * b).sum::<f64>();
        row[v + 1..].copy_from_slice(potentials);
        for (&potential, other) in potentials.iter().zip(later.chunks_exact_mut(n)) {
            other[v] = potential;
        }
    }
    Ok(matrix)
}

fn add_scaled(sums: &mut [f64], factor: f64, terms: &[f64]) {
    if factor != 0.0 {
        for (sum, term) in sums.iter_mut().zip(terms) {
            *sum += factor * term;
        }
    }
}

/// The current through each node: half of that on its links, over the pairs that it is not in.
fn currents(n: usize, links: &[(u32, u32)], inverse: &[f64], progress: &Progress) -> Result<Vec<f64>> {
    let row = |node: u32| &inverse[node as usize * n..][..n];
    let batches: &Vec<_> = &links.chunks(BATCH).collect();
    let start = || {
        let mut drops = Vec::with_capacity(n);
        move |batch: usize| {
            let both_ends = batches[batch].iter().map(|&(v, w)| {
                drops.clear();
                drops.extend(row(v).iter().zip(row(w)).map(|(at_v, at_w)| at_v - at_w));
                drops.sort_unstable_by(f64::total_cmp);
                // The drop from v to w is greatest for a current that enters at v, and least at w.
                (pairwise_differences(&drops[..n - 1]), pairwise_differences(&drops[1..]))
            });
            Ok(both_ends.collect::<Vec<_>>())
        }
    };
    let mut currents = vec![0.0; n];
    Tasks::new(batches.len(), BATCH * 16 * n).run(progress, start, |batch, sums| {
        for (&(v, w), (without_v, without_w)) in batches[batch].iter().zip(sums) {
            currents[v as usize] += without_v / 2.0;
            currents[w as usize] += without_w / 2.0;
        }
    })?;
    Ok(currents)
}

/// The sum of the differences of all pairs: each gap counts once for every pair that spans it.
fn pairwise_differences(sorted: &[f64]) -> f64 {
    let pairs_across = |below: usize| (below * (sorted.len() - below)) as f64;
    sorted.windows(2).zip(1..).map(|(gap, below)| (gap[1] - gap[0]) * pairs_across(below)).sum()
}
