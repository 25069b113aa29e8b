//! One score for each node, within the range of a double or beyond it.

use super::node_id::NodeId;

/// `mantissa · 2^exponent`, never negative, infinite or NaN.
///
/// The mantissa is from 1 up to 2, or both parts are 0. The exponent is a whole number; it is a
/// float because a short half-life over a long wait takes it past any integer type.
#[derive(Clone, Copy, Debug, Default, PartialEq, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(crate) struct Score {
    pub mantissa: f64,
    pub exponent: f64,
}

impl Score {
    /// `value · 2^exponent`, for a finite `value` that is not negative and a whole `exponent`.
    pub fn new(value: f64, exponent: f64) -> Self {
        const FRACTION: u64 = (1 << 52) - 1;
        if value == 0.0 {
            return Self::default();
        }
        if value < f64::MIN_POSITIVE {
            return Self::new(value * 2f64.powi(64), exponent - 64.0);
        }
        let bits = value.to_bits();
        Self {
            mantissa: f64::from_bits(bits & FRACTION | 1f64.to_bits()),
            exponent: exponent + (bits >> 52) as f64 - 1023.0,
        }
    }

    /// The score as a double, unless it is outside the range where a double has all its digits.
    pub fn value(self) -> Option<f64> {
        (-1022.0..=1023.0)
            .contains(&self.exponent)
            .then(|| self.mantissa * f64::from_bits(((self.exponent + 1023.0) as u64) << 52))
    }

    /// `None` for a score of 0.
    pub fn log10(self) -> Option<f64> {
        (self.mantissa > 0.0).then(|| match self.value() {
            Some(value) => value.log10(),
            None => self.mantissa.log10() + self.exponent * std::f64::consts::LOG10_2,
        })
    }
}

/// The scores of all nodes, by node number.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Scores {
    /// Each is 0 or a positive normal double.
    Plain(Vec<f64>),
    Wide(Vec<Score>),
}

impl Scores {
    pub fn len(&self) -> usize {
        match self {
            Self::Plain(scores) => scores.len(),
            Self::Wide(scores) => scores.len(),
        }
    }

    pub fn get(&self, node: NodeId) -> Score {
        self.at(node.index())
    }

    pub fn at(&self, index: usize) -> Score {
        match self {
            Self::Plain(scores) => Score::new(scores[index], 0.0),
            Self::Wide(scores) => scores[index],
        }
    }

    pub fn as_bytes(&self) -> &[u8] {
        match self {
            Self::Plain(scores) => bytemuck::cast_slice(scores),
            Self::Wide(scores) => bytemuck::cast_slice(scores),
        }
    }
}
