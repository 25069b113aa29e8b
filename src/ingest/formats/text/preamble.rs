//! What the top of a text says about the rest: a banner, a header in a comment, or another format.

use super::detect::RECORDS;
use super::dialect::TextDialect;
use crate::ingest::options::InputFormat;
use crate::ingest::sniff::{Banner, TableInfo};

/// What the comments above the first row tell.
pub(super) fn info(head: &[u8], dialect: &TextDialect) -> TableInfo {
    let comments: Vec<&[u8]> =
        lines(head).take_while(|line| dialect.is_comment(line)).take(RECORDS).collect();
    let cells = |line: &&[u8]| {
        // A header may follow a few words, as in `# Columns: time source target`.
        let start = memchr::memmem::find(line, b": ").map_or(0, |colon| colon + 1);
        let marks = line[start..].iter().take_while(|byte| b"#% ".contains(byte)).count();
        dialect.split(&line[start + marks..])
    };
    TableInfo {
        format: InputFormat::Text,
        delimiter: Some(dialect.delimiter.to_string()),
        banner: comments.first().and_then(|line| banner(line)),
        comments: comments.iter().map(cells).collect(),
        ..TableInfo::default()
    }
}

fn banner(line: &[u8]) -> Option<Banner> {
    let words = words(line.strip_prefix(b"%")?);
    let words: Vec<&str> = words.split_whitespace().collect();
    let plain = Banner { directed: true, is_bipartite: false, has_size_line: false };
    match words[..] {
        ["sym", ..] => Some(Banner { directed: false, ..plain }),
        ["asym", ..] => Some(plain),
        ["bip", ..] => Some(Banner { is_bipartite: true, ..plain }),
        ["matrixmarket", .., symmetry] => {
            Some(Banner { directed: symmetry != "symmetric", has_size_line: true, ..plain })
        }
        _ => None,
    }
}

/// The name of a graph format that has lines of numbers, and so might pass for a table.
pub(super) fn other_format(head: &[u8]) -> Option<&'static str> {
    lines(head).take(8).find_map(|line| {
        let words = words(&line[..line.len().min(200)]);
        match words.split_whitespace().collect::<Vec<_>>()[..] {
            ["*vertices", _, ..] => Some("Pajek"),
            ["graph", "[", ..] => Some("GML"),
            ["graph" | "digraph" | "strict", .., "{"] => Some("Graphviz"),
            ["dl", count, ..] if count.starts_with("n=") => Some("UCINET"),
            ["nodedef>name" | "nodedef>", ..] => Some("GDF"),
            _ => None,
        }
    })
}

/// Whether it starts with the header of a message, after mbox's `From ` line or without.
pub(super) fn is_mail(head: &[u8]) -> bool {
    let field = |line: &[u8]| {
        let (name, value) = line.split_at(memchr::memchr(b':', line)?);
        let is_field =
            value.starts_with(b": ") && name.iter().all(|byte| byte.is_ascii_alphanumeric() || *byte == b'-');
        is_field.then(|| name.to_ascii_lowercase())
    };
    let mut lines = lines(head).take(RECORDS).peekable();
    let is_mbox = lines.next_if(|line| line.starts_with(b"From ")).is_some();
    let fields: Vec<_> = lines.filter(|line| !line[0].is_ascii_whitespace()).map_while(field).collect();
    let has = |name: &[u8]| fields.iter().any(|field| field == name);
    (is_mbox && fields.len() >= 2)
        || (has(b"from") && has(b"to") && has(b"date") && has(b"subject") && has(b"message-id"))
}

/// Whether it is the `stop_times.txt` of a GTFS timetable.
pub(super) fn is_gtfs(head: &[u8]) -> bool {
    let header = lines(head)
        .next()
        .map(|line| words(&line[..line.len().min(1000)]).replace('"', " "))
        .unwrap_or_default();
    ["trip_id", "stop_id", "stop_sequence"]
        .iter()
        .all(|&name| header.split_whitespace().any(|word| word == name))
        && header.matches("stop_id").count() == 1
}

fn lines(head: &[u8]) -> impl Iterator<Item = &[u8]> {
    head.split(|byte| b"\r\n".contains(byte)).filter(|line| !line.is_empty())
}

fn words(line: &[u8]) -> String {
    String::from_utf8_lossy(line).to_lowercase().replace(['%', ','], " ")
}
