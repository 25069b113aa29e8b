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

fn lines(head: &[u8]) -> impl Iterator<Item = &[u8]> {
    head.split(|byte| b"\r\n".contains(byte)).filter(|line| !line.is_empty())
}

fn words(line: &[u8]) -> String {
    String::from_utf8_lossy(line).to_lowercase().replace(['%', ','], " ")
}
