//! How a text is delimited, and which of its lines are comments.

use crate::ingest::delimiter::Delimiter;
use crate::ingest::row::Row;
use crate::ingest::sniff::times::ParsedTime;

pub(super) const COMMENT_MARKS: [u8; 2] = *b"#%";

pub(super) struct TextDialect {
    pub delimiter: Delimiter,
    /// The cells of a usual row, or 0 while that is not known.
    pub width: usize,
    /// Between blanks, the columns whose dates have blanks in them.
    pub spaced_dates: Vec<usize>,
    /// Whether labels start with a comment mark, as hashtags do. Only a mark before a blank then opens a comment.
    pub has_marked_labels: bool,
}

impl TextDialect {
    pub fn new(delimiter: Delimiter) -> Self {
        Self { delimiter, width: 0, spaced_dates: Vec::new(), has_marked_labels: false }
    }

    /// The bytes of which either may stand between two cells.
    pub fn separators(&self) -> [u8; 2] {
        match self.delimiter {
            Delimiter::Blanks => *b" \t",
            Delimiter::Byte(byte) => [byte; 2],
        }
    }

    /// Whether a comment, such as `#tag,bob,5`, may be an edge whose source starts with the comment mark.
    pub fn looks_like_edge(&self, comment: &Row) -> bool {
        comment.width() == self.width
            && comment.get(0).len() > 1
            && comment.cells().skip(2).any(|cell| ParsedTime::guess(cell).is_some())
    }

    pub fn is_comment(&self, line: &[u8]) -> bool {
        // A tab may delimit an empty first cell.
        match &line[line.iter().take_while(|&&byte| byte == b' ').count()..] {
            [mark, rest @ ..] if COMMENT_MARKS.contains(mark) => {
                !self.has_marked_labels
                    || rest.first().is_none_or(|next| next.is_ascii_whitespace() || next == mark)
            }
            line => declared_delimiter(line).is_some() || line.starts_with(b"```"),
        }
    }
}

/// The delimiter that a line such as `sep=;` declares.
pub(super) fn declared_delimiter(line: &[u8]) -> Option<Delimiter> {
    let (word, rest) = line.strip_prefix(b"\"").unwrap_or(line).split_at_checked(4)?;
    let (mark, padding) = rest.split_at_checked(1)?;
    let is_declaration =
        word.eq_ignore_ascii_case(b"sep=") && padding.iter().all(|byte| !byte.is_ascii_alphanumeric());
    Delimiter::named(str::from_utf8(mark).ok()?).filter(|_| is_declaration)
}
