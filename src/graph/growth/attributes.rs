//! What is known of a growing graph's attributes without joining them after each batch.
//!
//! Joining takes time for every node. So a batch that only sets values of known attributes is taken to bring new
//! values, which makes the size an upper bound, and the tables are joined again once that may be far off.

use std::sync::Arc;

use super::GrowingGraph;
use crate::graph::arrays::bytes_of;
use crate::graph::attributes::{AttributeOutline, AttributeSize, Attributes, ValueCode};
use crate::graph::join::{AttributeTable, apply_tables};
use crate::graph::label_index::LabelIndex;
use crate::graph::labels::Labels;
use crate::graph::{NodeId, TemporalGraph};

/// The size may be too high by one part in this many of the bytes of the nodes.
const SLACK_DIVISOR: u64 = 4;

#[derive(Clone)]
pub(super) struct AttributeTally {
    pub size: AttributeSize,
    pub outline: AttributeOutline,
    /// The attributes when they were last joined, the stamp of that version, and an index of their unmatched labels.
    joined: Arc<Attributes>,
    joined_at: u32,
    unmatched: Arc<LabelIndex>,
    /// The unmatched labels before this one have become nodes.
    first_unmatched: u32,
    /// By how many bytes the size may be too high.
    slack: u64,
}

impl AttributeTally {
    pub fn of(joined: Arc<Attributes>, joined_at: u32) -> Self {
        Self {
            size: joined.size(),
            outline: joined.outline(),
            unmatched: Arc::new(LabelIndex::of(&joined.unmatched)),
            joined,
            joined_at,
            first_unmatched: 0,
            slack: 0,
        }
    }

    /// The attributes of the oldest version are counted with the tables.
    pub fn bytes(&self) -> u64 {
        self.unmatched.bytes() + if self.joined_at > 0 { self.joined.bytes() } else { 0 }
    }

    /// Counts a table that only sets values, and says whether its attributes are all known.
    fn count_values(&mut self, table: &AttributeTable) -> bool {
        let brought = table.attributes.size();
        let values = table.attributes.columns.iter().map(|column| column.values.bytes()).sum::<u64>();
        self.size.values += brought.values;
        self.size.bytes += values;
        self.size.row_bytes = self.size.row_bytes.max(brought.row_bytes);
        self.slack += values;
        self.outline.of_no_node = None;
        table.attributes.names().all(|name| self.outline.names.iter().any(|known| known == name))
    }

    /// Counts the rows of new nodes. `is_node` also knows those.
    fn count_nodes(&mut self, added: &Labels, is_node: impl Fn(&str) -> bool) {
        let waiting = &self.joined.unmatched;
        for (_, label) in added.iter() {
            if self.unmatched.find(waiting, label).is_some() {
                self.size.unmatched -= 1;
                self.size.bytes -= label.len() as u64 + bytes_of::<u64>(1);
                self.outline.of_no_node = None;
            } else {
                self.size.bytes += bytes_of::<ValueCode>(self.size.columns);
            }
        }
        let mut left =
            (self.first_unmatched..waiting.len() as u32).map(|row| (row, waiting.get(NodeId(row))));
        let first = left.find(|(_, label)| !is_node(label));
        self.first_unmatched = first.map_or(waiting.len() as u32, |(row, _)| row);
        self.outline.first_unmatched = first.map(|(_, label)| label.to_owned());
        self.outline.unmatched = self.size.unmatched;
    }
}

impl GrowingGraph {
    /// The tally after a batch that brings these `labels` and `tables`, and whose last version has this `stamp`.
    pub(super) fn tally_after(
        &self,
        base: &TemporalGraph,
        labels: &Labels,
        tables: &[AttributeTable],
        stamp: u32,
    ) -> AttributeTally {
        let mut tally = self.tally.clone();
        if tables.iter().all(|table| table.only_sets_values() && tally.count_values(table))
            && tally.slack <= self.summary.node_bytes() / SLACK_DIVISOR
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
}
