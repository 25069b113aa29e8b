//! Works out a text's dialect from its first lines.

use super::dialect::{COMMENT_MARKS, TextDialect, declared_delimiter};
use super::split::{Record, Records, date_length};
use crate::ingest::delimiter::Delimiter;
use crate::ingest::row::Row;
use crate::ingest::sniff::times::ParsedTime;
use crate::ingest::sniff::{as_time, commonest, names_a_time, names_roles};

/// Records that the dialect is worked out from.
pub(super) const RECORDS: usize = 200;

impl TextDialect {
    pub fn detect(head: &[u8], given: Option<Delimiter>) -> Self {
        let delimiter = given.or_else(|| declared_in(head)).unwrap_or_else(|| likeliest_delimiter(head));
        let mut dialect = Self::new(delimiter);
        dialect.has_marked_labels = dialect.finds_marked_labels(head);
        if delimiter == Delimiter::Blanks {
            dialect.find_spaced_dates(head);
        }
        dialect.width = commonest(dialect.rows(head).iter().map(Row::width)).unwrap_or(0);
        dialect
    }

    /// A table of nodes has no times to go by. Its delimiter is the mark that cuts the most rows into the same
    /// two or more cells, if that is most rows, and else blanks.
    pub fn detect_for_nodes(head: &[u8], given: Option<Delimiter>) -> Self {
        let dialect = |delimiter| Self { has_marked_labels: true, ..Self::new(delimiter) };
        let regular_rows = |mark: u8| {
            let rows = dialect(Delimiter::Byte(mark)).rows(head);
            let usual = commonest(rows.iter().map(Row::len)).filter(|&cells| cells > 1)?;
            let count = rows.iter().filter(|row| row.len() == usual).count();
            (2 * count >= rows.len() && rows[0].len() > 1).then_some(count)
        };
        // Of equals, the last wins.
        let marks = b",|;\t".iter().filter_map(|&mark| Some((regular_rows(mark)?, Delimiter::Byte(mark))));
        let likeliest = || marks.max_by_key(|&(rows, _)| rows).map_or(Delimiter::Blanks, |(_, mark)| mark);
        dialect(given.or_else(|| declared_in(head)).unwrap_or_else(likeliest))
    }

    /// The first records that are not blank.
    fn records(&self, head: &[u8]) -> Vec<(Record, Row)> {
        let mut records = Records::new(head, 1, self);
        let mut row = Row::default();
        let all = std::iter::from_fn(|| Some((records.next(&mut row)?, row.clone())));
        let mut rows = 0;
        let wanted = all.filter(|(_, row)| row.width() > 0).take_while(|(record, _)| {
            rows += usize::from(*record == Record::Row);
            rows <= RECORDS
        });
        wanted.take(10 * RECORDS).collect()
    }

    fn rows(&self, head: &[u8]) -> Vec<Row> {
        self.records(head)
            .into_iter()
            .filter(|(record, _)| *record == Record::Row)
            .map(|(_, row)| row)
            .collect()
    }

    fn finds_marked_labels(&self, head: &[u8]) -> bool {
        let is_marked =
            |cell: &str| cell.len() > 1 && COMMENT_MARKS.contains(&cell.as_bytes()[0]) && cell != "#N/A";
        let records = self.records(head);
        let edges = records.iter().map(|(_, row)| row).filter(|row| row.width() >= 3 && has_time(row));
        let marked = edges.clone().filter(|row| is_marked(row.get(0))).count();
        edges.clone().any(|row| is_marked(row.get(1))) || (marked > 1 && marked == edges.count())
    }

    fn find_spaced_dates(&mut self, head: &[u8]) {
        let mut rows = self.rows(head);
        for column in 0..8 {
            let wide = rows.iter().filter(|row| row.width() > (column + 1).max(3));
            let dated =
                wide.filter(|row| date_length(row.joined(column..row.width()).as_bytes()).is_some()).count();
            // A header such as `date time source target` gives the time of day a column of its own.
            let is_headed_apart = rows.iter().take_while(|row| !has_time(row)).last().is_some_and(|header| {
                names_a_time(header.get(column)) && Some(header.width()) == rows.last().map(Row::width)
            });
            if dated > 0 && 2 * dated >= rows.len().saturating_sub(2) && !is_headed_apart {
                self.spaced_dates.push(column);
                rows = self.rows(head);
            }
        }
    }

    /// Whether its mark cuts most rows into the same three or more cells, and a header above them too. Without
    /// a header, most rows must have their blanks in the last cell, and a number after the first.
    fn is_confirmed(&self, head: &[u8]) -> bool {
        let Delimiter::Byte(mark) = self.delimiter else { return false };
        let records = self.records(head);
        let rows = self.rows(head);
        let Some(usual) = commonest(rows.iter().map(Row::len)).filter(|&cells| cells >= 3) else {
            return false;
        };
        let is_most = |count: usize| 4 * count >= 3 * rows.len();
        let is_header = |row: &Row| {
            let mut words = row.cells().flat_map(str::split_whitespace);
            row.width() >= 3
                && (names_roles(row) || !words.any(|word| word.starts_with(|c: char| c.is_ascii_digit())))
        };
        let may_be_header = |(record, row): &&(Record, Row)| {
            row.len() == usual && (*record == Record::Row || names_roles(row))
        };
        let first = records.iter().find(may_be_header).map(|(_, row)| row);
        let is_dense = |row: &&Row| {
            let has_blank = |column: usize| row.get(column).contains([' ', '\t']);
            let after_blank = row.get(usual - 1).split_whitespace().nth(1);
            !(0..usual - 1).any(has_blank)
                && after_blank.is_some_and(|word| word.starts_with(|c: char| c.is_ascii_digit()))
                && mark != b'\t'
        };
        is_most(rows.iter().filter(|row| row.len() == usual).count())
            && (first.is_some_and(is_header) || is_most(rows.iter().filter(is_dense).count()))
    }

    /// The share of rows that this dialect cuts into the same three or more cells, one of them a time.
    fn fitness(&self, head: &[u8]) -> f64 {
        let records = self.records(head);
        let has_rows = records.iter().any(|(record, row)| *record == Record::Row && has_time(row));
        let rows =
            records.iter().filter(|(record, _)| *record != Record::Comment || !has_rows).map(|(_, row)| row);
        let rows: Vec<&Row> = rows.collect();
        let holds_numbers = |cell: &str| {
            cell.contains([' ', '\t'])
                && ParsedTime::guess(cell).is_none()
                && cell.split_whitespace().all(|word| word.parse::<f64>().is_ok())
        };
        let is_cut_short = |row: &Row| match self.delimiter {
            Delimiter::Blanks => {
                row.cells().take(2).all(|cell| cell.ends_with([',', ';', '|']) || cell == "|")
            }
            Delimiter::Byte(_) => row.cells().take(2).any(holds_numbers),
        };
        let whole = rows.iter().filter(|row| row.width() >= 3 && has_time(row) && !is_cut_short(row));
        // Tabs that only align columns come in any number, which leaves the cells in different places.
        let shape = |row: &&Row| if self.delimiter == Delimiter::Byte(b'\t') { row.len() } else { 0 };
        let usual = commonest(whole.clone().map(shape));
        whole.filter(|row| Some(shape(row)) == usual).count() as f64 / rows.len().max(1) as f64
    }
}

fn declared_in(head: &[u8]) -> Option<Delimiter> {
    head.split(|byte| b"\r\n".contains(byte)).next().and_then(declared_delimiter)
}

fn has_time(row: &Row) -> bool {
    row.cells().any(|cell| as_time(cell, None).is_some())
}

fn likeliest_delimiter(head: &[u8]) -> Delimiter {
    let start = &head[..head.len().min(1 << 16)];
    let marks = b"\t;|,"
        .iter()
        .filter(|&&mark| memchr::memchr(mark, start).is_some())
        .map(|&mark| Delimiter::Byte(mark));
    let mut candidates: Vec<Delimiter> = marks.chain([Delimiter::Blanks]).collect();
    if let [only] = candidates[..] {
        // MovieLens writes `1::2::5::978300760`, which reads as empty columns between colons.
        let has_only_colons =
            memchr::memchr(b' ', start).is_none() && memchr::memmem::find(start, b"::").is_some();
        return if has_only_colons { Delimiter::Byte(b':') } else { only };
    }
    // Times such as `Day 1 09:05` may look better between blanks, but a header that a mark cuts as it cuts the rows decides.
    if candidates.iter().any(|&delimiter| TextDialect::new(delimiter).is_confirmed(start)) {
        candidates.pop();
    }
    // Blanks occur inside names and dates, so punctuation wins unless blanks fit clearly better.
    // A tab gets no such preference.
    let penalty = |delimiter| {
        if delimiter == Delimiter::Blanks && candidates[0] != Delimiter::Byte(b'\t') { 0.7 } else { 1.0 }
    };
    let scored = candidates
        .iter()
        .map(|&delimiter| (TextDialect::new(delimiter).fitness(start) * penalty(delimiter), delimiter));
    let best = scored.reduce(|best, other| if other.0 > best.0 { other } else { best });
    best.filter(|(fitness, _)| *fitness > 0.0).map_or_else(
        // No reading has times. The one with the most columns makes for the clearest message.
        || {
            let width = |delimiter| commonest(TextDialect::new(delimiter).rows(start).iter().map(Row::width));
            candidates
                .iter()
                .copied()
                .find(|&delimiter| width(delimiter) > Some(1))
                .unwrap_or(Delimiter::Blanks)
        },
        |(_, delimiter)| delimiter,
    )
}
