//! NetworkX's default edge list, where a Python dict follows the two ends: `a b {'time': 5, 'weight': 2}`.

use super::blocks;
use super::dialect::TextDialect;
use crate::error::Result;
use crate::ingest::assemble::{Assembler, TableReader};
use crate::ingest::delimiter::Delimiter;
use crate::ingest::formats::stream::{TextBlock, TextStream};
use crate::ingest::row::Row;
use crate::ingest::sniff::TableInfo;

/// The dialect of the part before the dict, if the text is such a list.
pub(super) fn dialect(head: &[u8]) -> Option<TextDialect> {
    let blanks = TextDialect::new(Delimiter::Blanks);
    let line = head
        .split(|&byte| byte == b'\n')
        .find(|line| !line.trim_ascii().is_empty() && !blanks.is_comment(line))?;
    let opening = memchr::memmem::find(line, b"{'").filter(|_| line.trim_ascii_end().ends_with(b"}"))?;
    let dialect = TextDialect::new(Delimiter::named(
        str::from_utf8(line.get(opening.checked_sub(1)?..opening)?).ok()?,
    )?);
    (dialect.split(&line[..opening]).width() == 2).then_some(dialect)
}

pub(super) fn read(
    mut stream: TextStream<'_>,
    dialect: &TextDialect,
    assembler: &mut Assembler<'_>,
) -> Result<()> {
    let mut table = TableReader::new(
        assembler,
        TableInfo { delimiter: Some(dialect.delimiter.to_string()), ..TableInfo::default() },
    )?;
    let mut block = TextBlock::default();
    let mut row = Row::default();
    while blocks::next(&mut stream, &mut block, dialect)? {
        let lines = (block.line..).zip(block.text().split(|&byte| byte == b'\n'));
        for (number, line) in lines.filter(|(_, line)| !dialect.is_comment(line)) {
            let (ends, dict) = line.split_at(memchr::memchr(b'{', line).unwrap_or(line.len()));
            let ends = dialect.split(ends);
            let dict = String::from_utf8_lossy(dict);
            // A third value before the dict means that a name has a blank in it, and nothing tells which.
            let ends = [("source", ends.get(0)), ("target", if ends.width() > 2 { "" } else { ends.get(1) })];
            table.push_named(&mut row, number, ends.into_iter().chain(entries(&dict)))?;
        }
    }
    table.finish()
}

fn entries(dict: &str) -> impl Iterator<Item = (&str, &str)> {
    let mut depth = 0;
    let mut quote = None;
    let is_between_entries = move |c: char| {
        match (quote, c) {
            (Some(open), _) => quote = (c != open).then_some(open),
            (None, '\'' | '"') => quote = Some(c),
            (None, '(' | '[' | '{') => depth += 1,
            (None, ')' | ']' | '}') => depth -= 1,
            (None, _) => return c == ',' && depth == 0,
        }
        false
    };
    let inner = dict.trim().strip_prefix('{').and_then(|rest| rest.strip_suffix('}')).unwrap_or_default();
    inner
        .split(is_between_entries)
        .filter_map(|entry| entry.split_once(':'))
        .map(|(key, value)| (bare(key), bare(value)))
}

/// A value without its quotes or its type: `np.int64(5)` is 5, and `Timestamp('2024-01-31', tz='UTC')` the date.
fn bare(value: &str) -> &str {
    let value = value.trim();
    let call = value.strip_suffix(')').and_then(|call| call.split_once('('));
    let value = call.map_or(value, |(_, arguments)| arguments);
    value.strip_prefix(['\'', '"']).and_then(|text| text.split(['\'', '"']).next()).unwrap_or(value)
}
