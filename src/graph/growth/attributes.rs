//! What is known of a growing graph's attributes without joining them after each batch.
//!
//! Joining takes time for every node. So a batch that only sets values of known attributes is taken to bring new
//! values, which makes the size an upper bound, and the tables are joined again once that may be far off.

use std::sync::Arc;

use crate::graph::arrays::bytes_of;
use crate::graph::join::AttributeTable;
use crate::graph::node_id::NodeId;
use crate::graph::nodes::attributes::{AttributeOutline, AttributeSize, Attributes, ValueCode};
use crate::graph::nodes::label_index::LabelIndex;
use crate::graph::nodes::labels::Labels;

/// The size may be too high by one part in this many of the bytes of the nodes.
const SLACK_DIVISOR: u64 = 4;

#[derive(Clone)]
pub(super) struct AttributeTally {
    pub size: AttributeSize,
    pub outline: AttributeOutline,
    /// The attributes when they were last joined, the stamp of that version, and an index of their unmatched labels.
    pub joined: Arc<Attributes>,
    pub joined_at: u32,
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

    /// Whether the size can stand for a graph whose nodes take `node_bytes`, without joining the tables again.
    pub fn is_close_enough(&self, node_bytes: u64) -> bool {
        self.slack <= node_bytes / SLACK_DIVISOR
    }

    /// Counts a table that only sets values, and says whether its attributes are all known.
    pub fn count_values(&mut self, table: &AttributeTable) -> bool {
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
    pub fn count_nodes(&mut self, added: &Labels, is_node: impl Fn(&str) -> bool) {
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
