//! The order of tied nodes: whole numbers first, by value and then by text, and the rest by bytes.

use std::cmp::{Ordering, Reverse};

use crate::graph::{Labels, NodeId};

/// The digits of a whole number without its leading zeros, after their count.
type Magnitude<'a> = (usize, &'a [u8]);

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum LabelValue<'a> {
    Negative(Reverse<Magnitude<'a>>),
    Natural(Magnitude<'a>),
    Text,
}

fn value(label: &str) -> LabelValue<'_> {
    let digits = label.strip_prefix('-').unwrap_or(label);
    if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return LabelValue::Text;
    }
    let significant = digits.trim_start_matches('0').as_bytes();
    let magnitude = (significant.len(), significant);
    if digits.len() < label.len() {
        LabelValue::Negative(Reverse(magnitude))
    } else {
        LabelValue::Natural(magnitude)
    }
}

pub(crate) fn compare(a: &str, b: &str) -> Ordering {
    (value(a), a).cmp(&(value(b), b))
}

/// A number that orders labels as [`compare`] does wherever it differs, so a sort seldom reads them.
pub(super) fn prefix(label: &str) -> u64 {
    const TEXT: u64 = 1 << 63;
    const ZERO: u64 = 1 << 62;
    let size = |(count, digits): Magnitude<'_>| match count {
        ..=18 => digits.iter().fold(0, |size, digit| size * 10 + u64::from(digit - b'0')),
        _ => ZERO - 1,
    };
    match value(label) {
        LabelValue::Negative(Reverse(magnitude)) => ZERO - size(magnitude),
        LabelValue::Natural(magnitude) => ZERO + size(magnitude),
        LabelValue::Text => TEXT | head(label.as_bytes()) >> 1,
    }
}

/// The first eight bytes, as a number that orders as they do.
fn head(label: &[u8]) -> u64 {
    label.iter().zip((0..8).rev()).fold(0, |head, (&byte, place)| head | u64::from(byte) << (8 * place))
}

/// One node whose label very many others are compared with.
#[derive(Clone, Copy)]
pub(super) struct PivotLabel<'a> {
    labels: &'a Labels,
    label: &'a str,
    is_number: bool,
}

impl<'a> PivotLabel<'a> {
    pub fn new(labels: &'a Labels, node: NodeId) -> Self {
        let label = labels.get(node);
        Self { labels, label, is_number: value(label) != LabelValue::Text }
    }

    /// Whether this label comes before that of `node`. Length and first byte decide most cases.
    #[inline(always)]
    pub fn precedes(self, node: NodeId) -> bool {
        let other = self.labels.get(node);
        match other.as_bytes().first() {
            Some(b'1'..) if self.is_number && other.len() > self.label.len() => true,
            Some(b':'..) => self.is_number || self.label < other,
            _ => compare(self.label, other).is_lt(),
        }
    }
}
