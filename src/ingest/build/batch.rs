//! Edges that have been parsed, on any thread, and wait for their node numbers.

use super::scale;
use crate::error::Error;
use crate::ingest::times::Stamp;

/// A node's label: a plain whole number as itself, or else the place of its text in the batch.
#[derive(Clone, Copy, Debug)]
pub(in crate::ingest) struct Key(pub u64);

impl Key {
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
    pub(super) ends: Vec<Key>,
    /// The labels that are not numbers, and where each ends.
    pub(super) text: String,
    text_ends: Vec<usize>,
    /// In ticks of 10^-`decimals`.
    pub(super) times: Vec<i64>,
    /// One for each edge, or none at all.
    pub(super) transitions: Vec<u64>,
    pub(super) decimals: u8,
    pub tally: Tally,
}

/// What else the rows of a batch held.
#[derive(Default)]
pub(in crate::ingest) struct Tally {
    pub skipped: u64,
    pub first_skipped: Option<Error>,
    pub rounded: u64,
}

impl Batch {
    pub fn len(&self) -> usize {
        self.times.len()
    }

    pub fn is_full(&self) -> bool {
        self.len() >= 8192 || self.text.len() >= 1 << 18
    }

    pub fn clear(&mut self) {
        self.ends.clear();
        self.text.clear();
        self.text_ends.clear();
        self.times.clear();
        self.transitions.clear();
        (self.decimals, self.tally) = (0, Tally::default());
    }

    /// Whether [`Self::push_whole`] may be used.
    pub fn counts_whole_ticks(&self) -> bool {
        self.decimals == 0
    }

    #[inline]
    pub fn push_whole(&mut self, source: Key, target: Key, time: i64) {
        self.ends.extend([source, target]);
        self.times.push(time);
    }

    /// Adds an edge. `None` if its times and those of the batch cannot share a tick, which spoils the batch.
    pub fn push(
        &mut self,
        [source, target]: [&str; 2],
        time: Stamp,
        transition: Option<Stamp>,
    ) -> Option<()> {
        // A self-loop only names its node, so it must not make the tick finer.
        let or_zero = |stamp| if source == target { Stamp::default() } else { stamp };
        let (time, transition) = (or_zero(time), transition.map(or_zero));
        self.refine(self.decimals.max(time.decimals()).max(transition.map_or(0, Stamp::decimals)))?;
        let time = time.ticks(self.decimals)?;
        if let Some(transition) = transition {
            let transition =
                transition.ticks(self.decimals).filter(|&ticks| time.checked_add(ticks).is_some())?;
            self.transitions.push(transition as u64);
        }
        let (source, target) = (self.key(source), self.key(target));
        self.push_whole(source, target, time);
        Some(())
    }

    pub(super) fn refine(&mut self, decimals: u8) -> Option<()> {
        if decimals > self.decimals {
            let factor = 10i64.pow((decimals - self.decimals).into());
            for (row, time) in self.times.iter_mut().enumerate() {
                scale(time, self.transitions.get_mut(row..=row).unwrap_or_default(), factor)?;
            }
            self.decimals = decimals;
        }
        Some(())
    }

    fn key(&mut self, label: &str) -> Key {
        Key::of_number(label).unwrap_or_else(|| {
            self.text.push_str(label);
            self.text_ends.push(self.text.len());
            Key(Key::TEXT + self.text_ends.len() as u64 - 1)
        })
    }

    pub(super) fn text_of(&self, key: Key) -> &str {
        let index = (key.0 - Key::TEXT) as usize;
        &self.text[index.checked_sub(1).map_or(0, |before| self.text_ends[before])..self.text_ends[index]]
    }
}
