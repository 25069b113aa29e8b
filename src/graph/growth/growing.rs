//! Adds batches to a graph, and moves its base between versions.

use std::sync::Arc;

use super::attributes::AttributeTally;
use super::summary::summary_after;
use crate::error::Result;
use crate::graph::edges::Edges;
use crate::graph::join::{
    AttributeTable, LaterEdges, Segment, StampedEdges, Stamps, apply_tables, join_attributes_memory,
};
use crate::graph::node_id::NodeId;
use crate::graph::nodes::attributes::AttributeOutline;
use crate::graph::nodes::label_index::LabelIndex;
use crate::graph::nodes::labels::Labels;
use crate::graph::summary::Summary;
use crate::graph::temporal::TemporalGraph;

/// All that a growing graph holds beside its base. Methods that take a base must be given the current one.
pub(crate) struct GrowingGraph {
    /// The versions that it can give. Stamps and tables count from the oldest.
    pub oldest: u64,
    pub newest: u64,
    pub base_version: u64,
    /// Of the newest version.
    pub summary: Summary,
    base_stamps: Stamps,
    pending: StampedEdges,
    /// The labels that the base lacks, and an index of both.
    pending_labels: Labels,
    index: LabelIndex,
    /// The attributes of the oldest version, and what each later one brought.
    tables: Vec<AttributeTable>,
    table_bytes: u64,
    tally: AttributeTally,
}

/// What a batch makes of a graph, worked out without changing it.
pub(crate) struct Addition {
    pub summary: Summary,
    pub attributes: AttributeOutline,
    numbers: Vec<NodeId>,
    labels: Labels,
    tables: Vec<AttributeTable>,
    tally: AttributeTally,
}

impl GrowingGraph {
    /// Indexes the labels of `base`, which is `version`.
    pub fn new(base: &TemporalGraph, version: u64) -> Self {
        let tables = Vec::from_iter(AttributeTable::of(&base.attributes));
        let pending = Edges::with_capacity(0, 0, base.edges.optional.present());
        Self {
            oldest: version,
            newest: version,
            base_version: version,
            summary: Summary::of(base),
            base_stamps: Stamps::uniform(base.edges.len()),
            pending: StampedEdges::of(pending, base.clock.decimals),
            pending_labels: Labels::default(),
            index: LabelIndex::of(&base.labels),
            table_bytes: tables.iter().map(AttributeTable::bytes).sum(),
            tables,
            tally: AttributeTally::of(Arc::clone(&base.attributes), 0),
        }
    }

    pub fn bytes(&self) -> u64 {
        self.index.bytes() + self.pending_bytes() + self.history_bytes() + self.tally.bytes()
    }

    pub(super) fn pending_bytes(&self) -> u64 {
        self.pending.bytes() + self.pending_labels.bytes()
    }

    /// The part of its bytes that only serves older versions, and that no newer one makes smaller.
    pub fn history_bytes(&self) -> u64 {
        self.base_stamps.bytes() + self.table_bytes
    }

    fn label<'a>(&'a self, base: &'a TemporalGraph, node: NodeId) -> &'a str {
        match node.index().checked_sub(base.labels.len()) {
            None => base.labels.get(node),
            Some(pending) => self.pending_labels.get(NodeId(pending as u32)),
        }
    }

    fn find(&self, base: &TemporalGraph, label: &str) -> Option<NodeId> {
        self.index.find_with(|node| self.label(base, node), label)
    }

    /// A version as stamps and tables count it.
    fn stamp(&self, version: u64) -> u32 {
        (version - self.oldest) as u32
    }

    /// Fails if the graph cannot take the batch.
    pub fn plan(&self, base: &TemporalGraph, batch: &Segment) -> Result<Addition> {
        let mut labels = Labels::default();
        let known = self.summary.nodes as usize;
        Edges::check_size(
            self.summary.edges as usize + batch.stamped.edges.len(),
            known + batch.labels.len(),
        )?;
        let number = |(_, label)| {
            self.find(base, label).unwrap_or_else(|| NodeId(known as u32 + labels.push(label).0))
        };
        let numbers: Vec<NodeId> = batch.labels.iter().map(number).collect();
        let first = self.stamp(self.newest + 1);
        let tables = Vec::from_iter(batch.tables.iter().map(|table| table.renumbered(&numbers, first)));
        let tally = self.tally_after(base, &labels, &tables, first + batch.versions - 1);
        let summary = Summary {
            attributes: tally.size,
            ..summary_after(&self.summary, base, &self.pending, &batch.stamped, &labels)?
        };
        Ok(Addition { summary, attributes: tally.outline.clone(), numbers, labels, tables, tally })
    }

    /// The tally after a batch that brings these `labels` and `tables`, and whose last version has this `stamp`.
    fn tally_after(
        &self,
        base: &TemporalGraph,
        labels: &Labels,
        tables: &[AttributeTable],
        stamp: u32,
    ) -> AttributeTally {
        let mut tally = self.tally.clone();
        if tables.iter().all(|table| table.only_sets_values() && tally.count_values(table))
            && tally.is_close_enough(self.summary.node_bytes())
        {
            if !tally.joined.is_empty() {
                let added = LabelIndex::of(labels);
                tally.count_nodes(labels, |label| {
                    self.find(base, label).or(added.find(labels, label)).is_some()
                });
            }
            return tally;
        }
        let mut all = Labels::clone(&base.labels);
        [&self.pending_labels, labels].into_iter().for_each(|more| all.extend_from(more, 0..more.len()));
        let before = AttributeTable::of(&tally.joined);
        let since = self.tables_between(tally.joined_at, stamp).iter().chain(tables);
        AttributeTally::of(apply_tables(&all, before.iter().chain(since)), stamp)
    }

    /// Adds the batch that `addition` was just planned for.
    pub fn add(&mut self, batch: &Segment, addition: Addition) -> Result<()> {
        let Addition { summary, numbers, labels, tables, tally, .. } = addition;
        let first_version = self.stamp(self.newest + 1);
        self.pending.insert(&[LaterEdges {
            stamped: &batch.stamped,
            numbers: Some(&numbers),
            first_version,
        }])?;
        for (node, label) in labels.iter() {
            self.index.add(NodeId(self.summary.nodes as u32 + node.0), label);
        }
        match self.pending_labels.len() {
            0 => self.pending_labels = labels,
            _ => self.pending_labels.extend_from(&labels, 0..labels.len()),
        }
        self.table_bytes += tables.iter().map(AttributeTable::bytes).sum::<u64>();
        self.tables.extend(tables);
        self.summary = summary;
        self.tally = tally;
        self.newest += u64::from(batch.versions);
        Ok(())
    }

    /// The bytes that inserting edges takes if it moves this many: a copy of them, and their sort.
    pub(super) fn tail_memory(bytes: u64) -> u64 {
        2 * bytes
    }

    fn attribute_memory(&self, version: &Summary) -> u64 {
        let labels = if self.tables.is_empty() { 0 } else { version.label_bytes };
        labels + join_attributes_memory(version.nodes, &[version.attributes])
    }

    /// Makes `version`, which has this `summary` and is not before the base, the base.
    pub fn advance(
        &mut self,
        mut base: TemporalGraph,
        version: u64,
        summary: &Summary,
    ) -> Result<TemporalGraph> {
        let old = self.stamp(self.base_version);
        let new = self.stamp(version);
        let mut due = self.pending.pick(..=new, 0);
        due.coarsen(summary.decimals);
        self.pending = self.pending.pick(new + 1.., 0);
        let mut stamped = StampedEdges {
            edges: base.edges,
            decimals: base.clock.decimals,
            stamps: std::mem::take(&mut self.base_stamps),
        };
        stamped.insert(&[LaterEdges { stamped: &due, numbers: None, first_version: 0 }])?;
        base.edges = stamped.edges;
        base.clock.decimals = stamped.decimals;
        self.base_stamps = stamped.stamps;

        let added = (summary.nodes as usize).saturating_sub(base.labels.len()).min(self.pending_labels.len());
        if added > 0 {
            Arc::make_mut(&mut base.labels).extend_from(&self.pending_labels, 0..added);
            self.pending_labels = self.pending_labels.copy(added..self.pending_labels.len());
        }
        let before = AttributeTable::of(&base.attributes);
        base.attributes = apply_tables(&base.labels, before.iter().chain(self.tables_between(old, new)));
        self.base_version = version;
        Ok(base)
    }

    /// A copy of a base that others hold, for [`GrowingGraph::advance`].
    pub fn copy_base(&self, base: &TemporalGraph) -> TemporalGraph {
        let edges = &base.edges;
        let pending = &self.pending.edges;
        let mut copy = Edges::with_capacity(
            edges.len() + pending.len(),
            edges.times.len() + pending.times.len(),
            edges.optional.present(),
        );
        copy.extend_from(edges, 0..edges.len());
        TemporalGraph {
            labels: Arc::clone(&base.labels),
            attributes: Arc::clone(&base.attributes),
            edges: copy,
            ..*base
        }
    }

    /// The most bytes that [`GrowingGraph::advance`] takes beside the base that it is given.
    pub fn advance_memory(&self, base: &TemporalGraph, version: &Summary) -> u64 {
        let edges = &base.edges;
        let earliest = self.pending.departures().next();
        let kept_moments =
            earliest.map_or(edges.times.len(), |earliest| edges.moments_up_to(base.clock, earliest));
        let moved = edges.len() as u64 - u64::from(edges.starts[kept_moments]);
        let tail = Edges::memory(moved, (edges.times.len() - kept_moments) as u64, version.columns);
        // A column may move as it grows, and rankings may share the labels.
        let moving = (edges.bytes() / 2).max(version.label_bytes);
        Self::tail_memory(tail + 2 * self.pending_bytes()) + moving + self.attribute_memory(version)
    }

    /// A copy of `version`, which has this `summary` and is not after the base.
    pub fn rewind(&self, base: &TemporalGraph, version: u64, summary: &Summary) -> TemporalGraph {
        let stamp = self.stamp(version);
        let mut edges = base.edges.copy(&self.base_stamps.pick(..=stamp, 0).0);
        edges.coarsen_ticks(base.clock.decimals, summary.decimals);
        let labels = match summary.nodes as usize {
            nodes if nodes < base.labels.len() => Arc::new(base.labels.copy(0..nodes)),
            _ => Arc::clone(&base.labels),
        };
        let attributes =
            apply_tables(&labels, self.tables.iter().take_while(|table| table.version() <= stamp));
        TemporalGraph { labels, attributes, edges, clock: summary.clock(), directed: base.directed }
    }

    /// The most bytes that [`GrowingGraph::rewind`] takes beside its result.
    pub fn rewind_memory(&self, version: &Summary) -> u64 {
        Self::tail_memory(self.base_stamps.bytes()) + self.attribute_memory(version)
    }

    /// Those after the stamp `after`, up to `last`.
    fn tables_between(&self, after: u32, last: u32) -> &[AttributeTable] {
        let up_to = |stamp| self.tables.partition_point(|table| table.version() <= stamp);
        &self.tables[up_to(after)..up_to(last)]
    }
}
