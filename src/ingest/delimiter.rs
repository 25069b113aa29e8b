//! What separates the columns of text: the values of the option `delimiter`.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Delimiter {
    /// Any number of spaces and tabs.
    Blanks,
    Byte(u8),
}

impl Delimiter {
    pub fn named(name: &str) -> Option<Self> {
        Some(match name.as_bytes() {
            b" " | b"space" | b"blank" | b"blanks" | b"whitespace" => Self::Blanks,
            b"\t" | b"\\t" | b"tab" => Self::Byte(b'\t'),
            b"comma" => Self::Byte(b','),
            b"semicolon" => Self::Byte(b';'),
            b"bar" | b"pipe" => Self::Byte(b'|'),
            &[byte] if byte.is_ascii_punctuation() && byte != b'"' => Self::Byte(byte),
            _ => return None,
        })
    }
}

impl fmt::Display for Delimiter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Blanks => f.write_str(" "),
            Self::Byte(byte) => write!(f, "{}", char::from(*byte)),
        }
    }
}
