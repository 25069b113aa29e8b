//! A view's arcs, laid out so that following one needs no search.

use std::ops::Range;

use super::model::{SimulationParams, StartTime};
use super::population::Population;
use crate::centrality::{Adjacency, TimedArc};
use crate::error::Result;
use crate::graph::arrays::bytes_of;
use crate::graph::{Delta, EdgeView, NodeId, RestrictedGraph, Scope, Shape, TransitionTicks};
use crate::progress::Progress;

#[derive(Clone, Copy, Default)]
pub(super) struct Contact {
    pub target: NodeId,
    /// The rank of its time of arrival among all such times, from 1.
    pub arrival: u32,
    /// The position of the first of the target's contacts that can follow this one, or the end of them all.
    pub onward: u32,
}

/// All of a simulation but its chance of transmission.
pub(crate) struct ContactNetwork {
    pub(super) params: SimulationParams,
    pub(super) population: Population,
    /// By source, and then in order of time.
    pub(super) contacts: Adjacency<Contact>,
    /// One for each contact, if weights count.
    pub(super) weights: Option<Vec<f64>>,
    /// One tick for each contact, where [`needs_departures`].
    departures: Vec<i64>,
    /// By rank of arrival, less 1: the first tick at or after it.
    arrival_ticks: Vec<i128>,
    /// The part of a tick by which every arrival is earlier than that.
    pub(super) slack: f64,
    /// The mean of `infectious_for`, in ticks.
    pub(super) infectious_ticks: Option<f64>,
}

fn needs_departures(scope: &Scope, params: &SimulationParams) -> bool {
    params.infectious_for.is_some() || params.start == StartTime::Random || scope.delta == Delta::Own
}

impl ContactNetwork {
    /// The network of the edges within `scope`.
    pub fn of(
        graph: &RestrictedGraph<'_>,
        scope: &Scope,
        params: &SimulationParams,
        progress: &Progress,
    ) -> Result<Self> {
        let population = Population::new(
            &graph.graph.view(scope),
            graph.start_nodes(),
            graph.exclude().cloned(),
            progress,
        )?;
        Self::new(&graph.view(scope, progress)?, population, params, progress)
    }

    /// `population` numbers its nodes as `edges` does.
    pub fn new(
        edges: &EdgeView<'_>,
        population: Population,
        params: &SimulationParams,
        progress: &Progress,
    ) -> Result<Self> {
        let directed = edges.scope.directed;
        let departures = match needs_departures(&edges.scope, params) {
            true => Adjacency::new(edges, directed, progress, |arc| arc.time)?,
            false => Adjacency::default(),
        };
        let (mut contacts, arrival_ticks, slack) = match edges.transition_ticks() {
            TransitionTicks::Uniform { ticks, slack } => {
                let arrivals: Vec<i128> =
                    edges.times.iter().map(|&time| i128::from(time) + i128::from(ticks)).collect();
                (contacts_in_order(edges, &arrivals, progress)?, arrivals, slack)
            }
            TransitionTicks::Own(transitions) => {
                let (contacts, arrivals) = contacts_by_search(edges, transitions, &departures, progress)?;
                (contacts, arrivals, 0.0)
            }
        };
        // So far `onward` counts from the target's first contact.
        contacts
            .arcs
            .iter_mut()
            .for_each(|contact| contact.onward += contacts.starts[contact.target.index()]);
        let by_contact = |weights: &[f64]| Adjacency::new(edges, directed, progress, |arc| weights[arc.edge]);
        Ok(Self {
            params: *params,
            population,
            contacts,
            weights: edges.weights().map(by_contact).transpose()?.map(|weights| weights.arcs),
            departures: departures.arcs,
            arrival_ticks,
            slack,
            infectious_ticks: params.infectious_for.map(|mean| mean.to_f64() * edges.clock.ticks_per_unit()),
        })
    }

    /// The most bytes that [`ContactNetwork::of`] takes beside the view.
    pub(super) fn memory(shape: Shape, scope: &Scope, params: &SimulationParams) -> u64 {
        let nodes = shape.nodes;
        let arcs = shape.arcs(scope);
        let arrivals = if scope.delta == Delta::Own { shape.edges } else { shape.times };
        Population::memory(nodes)
            + Adjacency::<Contact>::memory(nodes, arcs)
            + bytes_of::<u32>(nodes)
            + bytes_of::<i128>(arrivals)
            + if needs_departures(scope, params) { Adjacency::<i64>::memory(nodes, arcs) } else { 0 }
            + if scope.weighted { Adjacency::<f64>::memory(nodes, arcs) } else { 0 }
    }

    pub(super) fn nodes(&self) -> usize {
        self.contacts.nodes()
    }

    /// The positions of a node's contacts.
    #[inline]
    pub(super) fn positions(&self, node: NodeId) -> Range<u32> {
        self.contacts.starts[node.index()]..self.contacts.starts[node.index() + 1]
    }

    /// The first tick at or after the arrival of this rank.
    pub(super) fn arrival_tick(&self, arrival: u32) -> i128 {
        self.arrival_ticks[arrival as usize - 1]
    }

    /// The end of those of one node's `positions` that leave before `tick`.
    pub(super) fn end_before(&self, positions: Range<u32>, tick: i128) -> u32 {
        let departures = &self.departures[positions.start as usize..positions.end as usize];
        let is_before = |&time: &i64| i128::from(time) < tick;
        match departures.last().is_none_or(is_before) {
            true => positions.end,
            false => positions.start + departures.partition_point(is_before) as u32,
        }
    }
}

/// For edges that arrive in the order in which they leave: one sweep counts what has left each node.
fn contacts_in_order(
    edges: &EdgeView<'_>,
    arrivals: &[i128],
    progress: &Progress,
) -> Result<Adjacency<Contact>> {
    let directed = edges.scope.directed;
    let mut departed = vec![0; edges.nodes];
    let mut departing = edges.moments().peekable();
    let mut arrival = 0;
    let mut now = None;
    Adjacency::new(edges, directed, progress, |arc| {
        if now != Some(arc.time) {
            let tick = arrivals[arrival as usize];
            while let Some((_, moment)) = departing.next_if(|&(time, _)| i128::from(time) < tick) {
                let targets = if directed { &[] } else { &edges.targets[moment.clone()] };
                edges.sources[moment].iter().chain(targets).for_each(|node| departed[node.index()] += 1);
            }
            arrival += 1;
            now = Some(arc.time);
        }
        Contact { target: arc.target, arrival, onward: departed[arc.target.index()] }
    })
}

/// For edges with their own transition times. Also returns the distinct ticks of arrival.
fn contacts_by_search(
    edges: &EdgeView<'_>,
    transitions: &[u64],
    departures: &Adjacency<i64>,
    progress: &Progress,
) -> Result<(Adjacency<Contact>, Vec<i128>)> {
    let arrival = |time: i64, edge: usize| i128::from(time) + i128::from(transitions[edge]);
    let mut arrivals = Vec::with_capacity(edges.len());
    edges.moments().for_each(|(time, moment)| arrivals.extend(moment.map(|edge| arrival(time, edge))));
    arrivals.sort_unstable();
    arrivals.dedup();
    let describe = |TimedArc { target, time, edge, .. }| {
        let tick = arrival(time, edge);
        Contact {
            target,
            arrival: arrivals.partition_point(|&other| other <= tick) as u32,
            onward: departures.of(target).partition_point(|&time| i128::from(time) < tick) as u32,
        }
    };
    Ok((Adjacency::new(edges, edges.scope.directed, progress, describe)?, arrivals))
}
