//! What is known of a graph without its edges at hand.

use serde::{Deserialize, Serialize};

use super::edges::optional::ColumnSet;
use super::nodes::attributes::AttributeSize;
use super::scope::Delta;
use super::shape::Shape;
use super::temporal::TemporalGraph;
use crate::time::{Clock, Time, TimeUnit};

/// Enough to describe a graph, check job parameters and estimate memory. It is stored as JSON.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Summary {
    pub nodes: u64,
    pub edges: u64,
    /// Distinct departure times.
    pub times: u64,
    pub directed: bool,
    pub decimals: u8,
    pub unit: Option<TimeUnit>,
    /// The first and last departure, and the last arrival.
    pub first: Time,
    pub last: Time,
    pub end: Time,
    #[serde(flatten)]
    pub columns: ColumnSet,
    /// Whether every transition time is above 0.
    pub strict: bool,
    pub label_bytes: u64,
    pub edge_bytes: u64,
    #[serde(default)]
    pub attributes: AttributeSize,
}

impl Summary {
    pub fn of(graph: &TemporalGraph) -> Self {
        let view = graph.view(&graph.whole());
        let departure = |ticks: Option<&i64>| ticks.map_or(Time::ZERO, |&ticks| graph.clock.time(ticks));
        Self {
            nodes: graph.labels.len() as u64,
            edges: view.len() as u64,
            times: view.times.len() as u64,
            directed: graph.directed,
            decimals: graph.clock.decimals,
            unit: graph.clock.unit,
            first: departure(view.times.first()),
            last: departure(view.times.last()),
            end: view.last_arrival().unwrap_or_default(),
            columns: graph.edges.optional.present(),
            strict: view.is_strict(),
            label_bytes: graph.labels.bytes(),
            edge_bytes: graph.edges.bytes(),
            attributes: graph.attributes.size(),
        }
    }

    pub fn clock(&self) -> Clock {
        Clock { decimals: self.decimals, unit: self.unit }
    }

    /// The transition time of every edge where a job sets none: one tick, unless edges have their own.
    pub fn uniform_delta(&self) -> Option<Time> {
        (!self.columns.transitions).then(|| self.clock().tick())
    }

    /// When the last edge arrives, if edges take `delta`.
    pub fn last_arrival(&self, delta: Delta) -> Time {
        match delta {
            Delta::Uniform(delta) => self.last + delta,
            Delta::Own => self.end,
        }
    }

    pub fn shape(&self) -> Shape {
        Shape { nodes: self.nodes, edges: self.edges, times: self.times, columns: self.columns }
    }

    /// Memory that the loaded graph holds.
    pub fn bytes(&self) -> u64 {
        self.node_bytes() + self.edge_bytes
    }

    /// Memory that the labels and attributes hold.
    pub fn node_bytes(&self) -> u64 {
        self.label_bytes + self.attributes.bytes
    }
}
