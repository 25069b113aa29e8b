//! What the fast paths of all formats share: three cells to an edge, with no row in between.

use super::batch::{Batch, LabelKey};
use super::edge_parser::EdgeParser;
use super::node_cell;
use crate::ingest::row::trimmed;

impl EdgeParser {
    /// The columns of the source, the target and the time, if an edge needs no other and takes them as they are.
    pub fn plain_columns(&self) -> Option<[usize; 3]> {
        let layout = &self.layout;
        let is_plain = layout.optional.iter().next().is_none()
            && layout.attributes.is_empty()
            && layout.time_parts.is_none()
            && layout.time_sets.is_none()
            && layout.float_id_column.is_none()
            && layout.split.is_none()
            && !layout.is_bipartite;
        is_plain.then_some([layout.source, layout.target, layout.time])
    }

    /// The fast path for the cells of [`Self::plain_columns`], which must have no control characters.
    /// With `None` it has added no edge, and [`Self::read`] must take the row.
    #[inline(always)]
    pub fn read_plain(&self, [source, target, time]: [&str; 3], batch: &mut Batch) -> Option<()> {
        let time = batch.exact_ticks(self.times.parse(trimmed(time))?)?;
        let source = self.plain_key(trimmed(source).as_bytes(), batch)?;
        let target = self.plain_key(trimmed(target).as_bytes(), batch)?;
        batch.push_whole(source, target, time);
        Some(())
    }

    /// The key of one such cell, in UTF-8 and trimmed, if it is a label that needs no second look.
    #[inline(always)]
    pub fn plain_key(&self, label: &[u8], batch: &mut Batch) -> Option<LabelKey> {
        if self.layout.has_numbered_nodes {
            LabelKey::of_number(label)
        } else if label.is_empty() || node_cell::may_have_exponent(label) {
            None
        } else {
            Some(batch.key(label))
        }
    }
}
