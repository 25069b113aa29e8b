//! The fast path: an edge that is written just as the one before it, but for its values.
//!
//! Its keys and punctuation are compared as they stand, and only its values are scanned.

use std::borrow::Cow;

use serde_json::value::RawValue;

use super::values::scalar;
use crate::ingest::formats::vectors::next_mark;

#[derive(Default)]
pub(super) struct Template {
    /// All of an edge's text that is not a value. Empty if there is no template.
    fixed: Vec<u8>,
    slots: Vec<ValueSlot>,
}

struct ValueSlot {
    /// Where the fixed text before it ends.
    after: usize,
    /// 0 for the source, 1 for the target, 2 for the time.
    role: Option<usize>,
    /// An object in the place of another value may have fields that are columns.
    is_object: bool,
}

impl Template {
    /// Learns from the `text` of an edge and its `values`, which are parts of that text, each with its column.
    /// `columns` are those of the three roles.
    pub fn learn<'t>(
        &mut self,
        text: &[u8],
        values: impl Iterator<Item = (Option<usize>, &'t RawValue)>,
        columns: [usize; 3],
    ) {
        self.fixed.clear();
        self.slots.clear();
        let mut end = 0;
        let mut open = columns.map(Some);
        for (column, value) in values {
            let start = value.get().as_ptr().addr() - text.as_ptr().addr();
            self.fixed.extend_from_slice(&text[end..start]);
            end = start + value.get().len();
            let role = open
                .iter()
                .position(|&open| open.is_some() && open == column)
                .inspect(|&role| open[role] = None);
            self.slots.push(ValueSlot {
                after: self.fixed.len(),
                role,
                is_object: value.get().starts_with('{'),
            });
        }
        self.fixed.extend_from_slice(&text[end..]);
        if open != [None; 3] {
            self.fixed.clear();
        }
    }

    /// The source, the target and the time of the edge at `position`, and where it ends.
    #[inline]
    pub fn read<'t>(&self, text: &'t str, mut position: usize) -> Option<([Cow<'t, str>; 3], usize)> {
        let bytes = text.as_bytes();
        let mut cells = [const { Cow::Borrowed("") }; 3];
        let mut compared = 0;
        if self.fixed.is_empty() {
            return None;
        }
        for slot in &self.slots {
            position = after(bytes, position, &self.fixed[compared..slot.after])?;
            compared = slot.after;
            let (cell, end) = match plain_value(text, position) {
                Some((cell, end)) => (cell.into(), end),
                None => any_value(text, position, slot)?,
            };
            position = end;
            if let Some(role) = slot.role {
                cells[role] = cell;
            }
        }
        Some((cells, after(bytes, position, &self.fixed[compared..])?))
    }
}

/// The position after `expected`, if that comes next.
#[inline(always)]
fn after(text: &[u8], position: usize, expected: &[u8]) -> Option<usize> {
    let found = text.get(position..position + expected.len())?;
    // Two words that overlap compare a usual key without a call.
    let ends = |bytes: &[u8]| Some((*bytes.first_chunk::<8>()?, *bytes.last_chunk::<8>()?));
    let is_equal = match expected.len() {
        ..8 => found.iter().zip(expected).all(|(one, other)| one == other),
        8..=16 => ends(found) == ends(expected),
        _ => found == expected,
    };
    is_equal.then_some(position + expected.len())
}

/// A string with no escapes or a whole number, and where it ends.
#[inline(always)]
fn plain_value(text: &str, start: usize) -> Option<(&str, usize)> {
    let bytes = text.as_bytes();
    match bytes.get(start)? {
        b'"' => {
            let end = next_mark(bytes, start + 1, *b"\"\\").filter(|&end| bytes[end] == b'"')?;
            Some((&text[start + 1..end], end + 1))
        }
        b'1'..=b'9' => {
            let end = start + bytes[start..].iter().position(|byte| !byte.is_ascii_digit())?;
            (!b".eE".contains(&bytes[end])).then(|| (&text[start..end], end))
        }
        _ => None,
    }
}

fn any_value<'t>(text: &'t str, start: usize, slot: &ValueSlot) -> Option<(Cow<'t, str>, usize)> {
    let mut values = serde_json::Deserializer::from_str(&text[start..]).into_iter::<&RawValue>();
    let value = values.next()?.ok().filter(|value| slot.is_object || !value.get().starts_with('{'))?;
    let cell = if slot.role.is_some() { scalar(value) } else { Cow::default() };
    (!cell.bytes().any(|byte| byte < b' ')).then(|| (cell, start + values.byte_offset()))
}
