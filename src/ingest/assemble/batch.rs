//! Edges that have been parsed, on any thread, and wait for their node numbers.

use crate::error::Error;
use crate::graph::{OptionalColumns, OptionalValues, refine_run};
use crate::ingest::row::Row;
use crate::ingest::sniff::times::FixedPoint;

/// A batch that is filled row by row is handed on at this size.
const MAX_EDGES: usize = 8192;
const MAX_TEXT_BYTES: usize = 1 << 18;

/// A node's label: a plain whole number as itself, or else the place of its text in the batch.
#[derive(Clone, Copy, Debug)]
pub(in crate::ingest) struct LabelKey(pub u64);

impl LabelKey {
    const TEXT: u64 = 1 << 63;

    pub(super) fn is_text(self) -> bool {
        self.0 >= Self::TEXT
    }

    /// The key of a label that is a number written in the one plain way: `7`, but not `007` or `+7`.
    pub(super) fn of_number(label: &str) -> Option<Self> {
        let is_plain = label == "0" || label.starts_with(|c| matches!(c, '1'..='9'));
        label.parse().ok().filter(|&number| is_plain && number < Self::TEXT).map(Self)
    }
}

#[derive(Default)]
pub(in crate::ingest) struct Batch {
    /// Each edge's source, then its target.
    pub(super) ends: Vec<LabelKey>,
    /// The labels that are not numbers, and where each ends.
    pub(super) text: String,
    text_ends: Vec<usize>,
    /// In ticks of 10^-`decimals`.
    pub(super) times: Vec<i64>,
    pub(super) optional: OptionalColumns,
    pub(super) decimals: u8,
    /// If the table has attributes, for each edge: its two labels, and then its value of each attribute.
    pub(super) attribute_cells: Row,
    pub issues: BatchIssues,
}

/// The rows of a batch that were skipped or rounded.
#[derive(Default)]
pub(in crate::ingest) struct BatchIssues {
    pub skipped: u64,
    pub first_skipped: Option<Error>,
    pub rounded: u64,
}

impl Batch {
    pub fn len(&self) -> usize {
        self.times.len()
    }

    pub fn is_full(&self) -> bool {
        self.len() >= MAX_EDGES || self.text.len() + self.attribute_cells.bytes() >= MAX_TEXT_BYTES
    }

    pub fn clear(&mut self) {
        self.ends.clear();
        self.text.clear();
        self.text_ends.clear();
        self.times.clear();
        self.optional.clear();
        self.attribute_cells.start(0);
        (self.decimals, self.issues) = (0, BatchIssues::default());
    }

    /// Whether [`Self::push_whole`] may be used.
    pub fn counts_whole_ticks(&self) -> bool {
        self.decimals == 0
    }

    #[inline]
    pub fn push_whole(&mut self, source: LabelKey, target: LabelKey, time: i64) {
        self.ends.extend([source, target]);
        self.times.push(time);
    }

    /// An edge's time and transition time in the batch's ticks, which become finer if they must.
    /// `None` if its times and those of the batch cannot share a tick. The batch is then unusable.
    pub fn ticks(&mut self, time: FixedPoint, transition: Option<FixedPoint>) -> Option<(i64, Option<u64>)> {
        self.refine(self.decimals.max(time.decimals()).max(transition.map_or(0, FixedPoint::decimals)))?;
        let time = time.ticks(self.decimals)?;
        let Some(transition) = transition else { return Some((time, None)) };
        let transition =
            transition.ticks(self.decimals).filter(|&ticks| time.checked_add(ticks).is_some())?;
        Some((time, Some(transition as u64)))
    }

    /// Adds an edge whose times came from [`Self::ticks`].
    pub fn push(&mut self, [source, target]: [&str; 2], time: i64, values: OptionalValues) {
        self.optional.push(values);
        let (source, target) = (self.key(source), self.key(target));
        self.push_whole(source, target, time);
    }

    pub(super) fn refine(&mut self, decimals: u8) -> Option<()> {
        if decimals > self.decimals {
            for (row, time) in self.times.iter_mut().enumerate() {
                refine_run(time, &mut self.optional, row..row + 1, decimals - self.decimals)?;
            }
            self.decimals = decimals;
        }
        Some(())
    }

    fn key(&mut self, label: &str) -> LabelKey {
        LabelKey::of_number(label).unwrap_or_else(|| {
            self.text.push_str(label);
            self.text_ends.push(self.text.len());
            LabelKey(LabelKey::TEXT + self.text_ends.len() as u64 - 1)
        })
    }

    pub(super) fn text_of(&self, key: LabelKey) -> &str {
        let index = (key.0 - LabelKey::TEXT) as usize;
        &self.text[index.checked_sub(1).map_or(0, |before| self.text_ends[before])..self.text_ends[index]]
    }
}
