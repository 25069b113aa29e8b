//! Edges that have been parsed, on any thread, and wait for their node numbers.

use crate::error::Error;
use crate::graph::{HashedLabels, OptionalColumns, OptionalValues, refine_moment};
use crate::ingest::row::Row;
use crate::ingest::sniff::times::{FixedPoint, ParsedTime};

/// A batch that is filled row by row is handed on at this size.
const MAX_EDGES: usize = 8192;
const MAX_TEXT_BYTES: usize = 1 << 18;

/// A node's label: a plain whole number as itself, or else the place of its text in the batch.
#[derive(Clone, Copy, Debug)]
pub(in crate::ingest) struct LabelKey(pub u64);

impl LabelKey {
    const TEXT: u64 = 1 << 63;

    /// Its index in [`Batch::texts`], if it is not a number.
    #[inline]
    pub(in crate::ingest::assemble) fn text_index(self) -> Option<usize> {
        self.0.checked_sub(Self::TEXT).map(|index| index as usize)
    }

    /// The key of a label that is a number written in the one plain way: `7`, but not `007` or `+7`.
    #[inline(always)]
    pub(in crate::ingest::assemble) fn of_number(label: &[u8]) -> Option<Self> {
        let digit =
            |number: u64, byte: &u8| byte.is_ascii_digit().then(|| 10 * number + u64::from(byte - b'0'));
        match label {
            [b'0'] | [b'1'..=b'9', ..] if label.len() < 20 => {
                label.iter().try_fold(0, digit).filter(|&number| number < Self::TEXT).map(Self)
            }
            _ => None,
        }
    }
}

#[derive(Default)]
pub(in crate::ingest) struct Batch {
    /// Each edge's source, then its target.
    pub(in crate::ingest::assemble) ends: Vec<LabelKey>,
    /// The labels that are not numbers.
    pub(in crate::ingest::assemble) texts: HashedLabels,
    /// In ticks of 10^-`decimals`.
    pub(in crate::ingest::assemble) times: Vec<i64>,
    pub(in crate::ingest::assemble) optional: OptionalColumns,
    pub(in crate::ingest::assemble) decimals: u8,
    /// If the table has attributes, for each edge: its two labels, and then its value of each attribute.
    pub(in crate::ingest::assemble) attribute_cells: Row,
    pub issues: BatchIssues,
}

/// The rows of a batch that were skipped or rounded.
#[derive(Default)]
pub(in crate::ingest) struct BatchIssues {
    /// Bad rows.
    pub skipped: u64,
    pub first_skipped: Option<(Error, Row)>,
    /// The edges beyond the first of each row.
    pub further_edges: u64,
    pub rounded: u64,
    /// Rows with an empty list of nodes.
    pub empty_lists: u64,
    /// Comments that look like edges.
    pub commented_out: u64,
}

impl Batch {
    pub fn len(&self) -> usize {
        self.times.len()
    }

    pub fn is_full(&self) -> bool {
        self.len() + self.issues.skipped as usize >= MAX_EDGES || self.text_bytes() >= MAX_TEXT_BYTES
    }

    /// Of its labels and attributes.
    pub fn text_bytes(&self) -> usize {
        self.texts.text_bytes() + self.attribute_cells.bytes()
    }

    pub fn clear(&mut self) {
        self.ends.clear();
        self.texts.clear();
        self.times.clear();
        self.optional.clear();
        self.attribute_cells.start(0);
        self.decimals = 0;
        self.issues = BatchIssues::default();
    }

    /// Whether a whole number is its own count of ticks.
    pub fn counts_whole_ticks(&self) -> bool {
        self.decimals == 0
    }

    /// Adds an edge with no optional values, whose time is in the batch's ticks.
    #[inline(always)]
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

    /// A time in the batch's ticks, if it needs no finer ones and was not rounded.
    #[inline(always)]
    pub fn exact_ticks(&self, time: ParsedTime) -> Option<i64> {
        time.value.ticks(self.decimals).filter(|_| !time.rounded && time.value.decimals() <= self.decimals)
    }

    /// Adds an edge whose times came from [`Self::ticks`].
    pub fn push(&mut self, [source, target]: [&str; 2], time: i64, values: OptionalValues) {
        self.optional.push(values);
        let source = self.key(source.as_bytes());
        let target = self.key(target.as_bytes());
        self.push_whole(source, target, time);
    }

    pub(in crate::ingest::assemble) fn refine(&mut self, decimals: u8) -> Option<()> {
        if decimals > self.decimals {
            for (row, time) in self.times.iter_mut().enumerate() {
                refine_moment(time, &mut self.optional, row..row + 1, decimals - self.decimals)?;
            }
            self.decimals = decimals;
        }
        Some(())
    }

    /// `label` is UTF-8.
    #[inline(always)]
    pub(in crate::ingest::assemble) fn key(&mut self, label: &[u8]) -> LabelKey {
        LabelKey::of_number(label).unwrap_or_else(|| LabelKey(LabelKey::TEXT + self.texts.push(label) as u64))
    }
}
