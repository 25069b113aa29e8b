//! Tells the header, and titles above it, from the data.

use foldhash::HashSet;

use super::columns::names::{ColumnName, NameMeaning, PAIRS};
use super::columns::profile::{as_time, commonest};
use super::columns::sample::Sample;
use super::table_info::TableInfo;
use crate::ingest::options::{InputFormat, ReadOptions};
use crate::ingest::read_as::ReadAs;
use crate::ingest::row::Row;
use crate::ingest::time_format::TimeFormat;

/// The most rows that may stand above the data.
const MAX_TOP: usize = 40;
/// Rows that show what the data looks like.
const BODY: usize = 200;

/// What stands at the start of a table, above its data.
#[derive(Default)]
pub(super) struct TableStart {
    /// How many rows are neither header nor data.
    pub titles: usize,
    pub header: Option<Row>,
    /// By column. Empty without a header.
    pub names: Vec<String>,
    /// The first row of data.
    pub start: usize,
}

pub(super) fn find(
    rows: &[Row],
    info: &TableInfo,
    options: &ReadOptions,
    earlier: Option<&ReadAs>,
    pattern: Option<&TimeFormat>,
) -> TableStart {
    if !info.names.is_empty() || rows.is_empty() {
        return TableStart { names: info.names.clone(), ..TableStart::default() };
    }
    let body = &rows[(rows.len() / 2).min(MAX_TOP)..];
    let body = Sample::new(&body[..body.len().min(BODY)], Vec::new(), pattern);
    let width = commonest(body.rows.iter().map(Row::width)).unwrap_or(0);
    let search = HeaderSearch { rows, options, earlier, pattern, body, width };
    let non_edges =
        rows.iter().take(MAX_TOP).enumerate().take_while(|&(index, _)| search.is_not_an_edge(index)).count();
    let last_non_edge = non_edges.checked_sub(1).filter(|&index| search.could_be_header(&rows[index]));
    let header = match options.header {
        Some(false) => None,
        Some(true) => search.named_header().or(last_non_edge).or(Some(non_edges.min(rows.len() - 1))),
        None => search.named_header().or(last_non_edge),
    };
    if let Some(index) = header {
        let names = names_of(&rows[index], &rows[index + 1..]);
        let rule = rows.get(index + 1).is_some_and(is_rule);
        return TableStart {
            titles: index,
            header: Some(rows[index].clone()),
            names,
            start: index + 1 + usize::from(rule),
        };
    }
    // JSON has no titles, and a row that was declared to be data must not vanish as one.
    let titles =
        if info.format == InputFormat::Json { 0 } else { non_edges - usize::from(last_non_edge.is_some()) };
    let is_header =
        |comment: &&Row| options.header != Some(false) && comment.width() == width && names_roles(comment);
    let names = info.comments.iter().rfind(is_header).map(|comment| names_of(comment, &[]));
    TableStart { titles, header: None, names: names.unwrap_or_default(), start: titles }
}

/// Whether a row names both ends of an edge, or an end and the time.
pub(in crate::ingest) fn names_roles(row: &Row) -> bool {
    let names: Vec<ColumnName> = row.cells().take(BODY).map(ColumnName::new).collect();
    let has = |whole: &str| names.iter().any(|name| name.whole == whole);
    let roles = [NameMeaning::Source, NameMeaning::Target, NameMeaning::Time];
    let named = |meaning| names.iter().any(|name| name.means(meaning) && name.whole.len() < 24);
    let has_pair = PAIRS.iter().any(|(source, target)| has(source) && has(target))
        || names.windows(2).any(|pair| pair[0].precedes(&pair[1]));
    let meaningful = names.iter().filter(|name| roles.iter().any(|&role| name.means(role))).count();
    (meaningful >= 2 && roles.into_iter().filter(|&role| named(role)).count() >= 2)
        || (has_pair && named(NameMeaning::Time))
}

/// The names by column. R and pandas print no name above the column that numbers the rows.
fn names_of(header: &Row, data: &[Row]) -> Vec<String> {
    let data = &data[..data.len().min(BODY)];
    let number = |row: &Row| row.get(0).parse::<u64>().ok().filter(|_| row.width() == header.width() + 1);
    let numbers: Vec<_> = data.iter().map(number).collect::<Option<_>>().unwrap_or_default();
    // A few nodes may well be distinct, so a few rows must be numbered in order.
    let is_shifted = match numbers.len() {
        0 => false,
        1..30 => numbers.iter().zip(numbers[0].min(1)..).all(|(&number, expected)| number == expected),
        length => numbers.iter().collect::<HashSet<_>>().len() == length,
    };
    let names = header.cells().take(header.width()).map(str::to_owned);
    is_shifted.then(String::new).into_iter().chain(names).collect()
}

/// A line under a header, as in Markdown or a database's output.
fn is_rule(row: &Row) -> bool {
    row.cells().all(|cell| cell.bytes().all(|byte| b"-=:+".contains(&byte)))
}

struct HeaderSearch<'a> {
    rows: &'a [Row],
    options: &'a ReadOptions,
    earlier: Option<&'a ReadAs>,
    pattern: Option<&'a TimeFormat>,
    /// Rows well below the top.
    body: Sample<'a>,
    width: usize,
}

impl HeaderSearch<'_> {
    fn has_time(&self, row: &Row) -> bool {
        row.cells().any(|cell| as_time(cell, self.pattern).is_some())
    }

    fn could_be_header(&self, row: &Row) -> bool {
        (row.width() + 1 >= self.width && row.width() >= 3 && !self.has_time(row) && self.is_near_width(row))
            || self.is_default_header(row)
    }

    fn is_near_width(&self, row: &Row) -> bool {
        let fills = |column: usize| self.body.columns.get(column).is_some_and(|column| !column.is_empty());
        row.width() <= self.body.rows.iter().map(Row::len).max().unwrap_or(0)
            && (row.width() >= self.width
                || !fills(row.width())
                || self.body.rows[0].get(0).parse::<u64>().is_ok())
    }

    /// Whether it is `0,1,2`, as pandas heads columns without names, above rows that do not look like that.
    fn is_default_header(&self, row: &Row) -> bool {
        let has_index = row.get(0).is_empty();
        let names = row.cells().skip(usize::from(has_index));
        let differs = self.body.columns.iter().any(|column| !column.is_numbers() && !column.is_empty());
        row.width() == self.width
            && self.width >= 3
            && names.enumerate().all(|(number, name)| name == number.to_string())
            && (has_index || differs || self.body.columns.iter().any(|column| column.is_unix()))
    }

    /// The first row that has no time in it, and has names that are known or that the options give.
    fn named_header(&self) -> Option<usize> {
        let options = self.options;
        let given =
            options.source.iter().chain(&options.target).map(String::as_str).chain(options.value_columns());
        let earlier = self.earlier.iter().flat_map(|earlier| &earlier.columns).map(|column| &column.name);
        let expected: Vec<&str> = given.chain(earlier.flatten().map(String::as_str)).collect();
        let is_expected = |cell: &str| expected.iter().any(|name| name.eq_ignore_ascii_case(cell));
        let is_header = |row: &Row| {
            row.width() >= 2
                && !self.has_time(row)
                && (names_roles(row) || row.cells().filter(|cell| is_expected(cell)).count() >= 2)
        };
        // A title may read like a header, so the last of several before the data counts.
        let mut edges = 0;
        let mut top = self.rows.iter().take(MAX_TOP).enumerate().take_while(|(_, row)| {
            edges += usize::from(row.width() == self.width && self.has_time(row));
            edges <= 2
        });
        let first = top.find(|(_, row)| is_header(row) && row.width() + 1 >= self.width.min(4))?.0;
        let below =
            self.rows.iter().enumerate().take(MAX_TOP).skip(first).take_while(|(_, row)| !self.has_time(row));
        let fits = |row: &Row| row.width() == self.width && is_header(row);
        Some(if fits(&self.rows[first]) {
            first
        } else {
            below.filter(|(_, row)| fits(row)).last().map_or(first, |(index, _)| index)
        })
    }

    /// Whether a row at the top is a title, a header or a count, and not an edge, good or bad.
    fn is_not_an_edge(&self, index: usize) -> bool {
        let row = &self.rows[index];
        let below = &self.rows[index + 1..];
        if below.is_empty() {
            return false;
        }
        if self.is_default_header(row)
            || (row.cells().filter(|cell| !cell.is_empty()).count() == 1 && self.width > 2)
        {
            return true;
        }
        let number = |column| row.get(column).parse::<usize>().ok();
        if let (2, 3.., Some(nodes), Some(edges)) = (row.width(), self.width, number(0), number(1)) {
            // Counts of nodes and edges. A sample that is cut short shows only that there are many edges.
            return index == 0
                && nodes <= 2 * edges
                && (edges == below.len() || (edges > below.len() && below.len() > 1000));
        }
        let timed = self.body.columns.iter().enumerate().filter(|(_, column)| column.kind().is_some());
        let (fits, misfits): (Vec<_>, Vec<_>) =
            timed.partition(|&(column, _)| as_time(row.get(column), self.pattern).is_some());
        let words = misfits.iter().filter(|&&(column, _)| !row.get(column).is_empty()).count();
        let is_label = |column: usize| {
            let cell = row.get(column);
            !cell.is_empty()
                && below
                    .iter()
                    .take(BODY)
                    .any(|other| self.has_time(other) && other.cells().any(|label| label == cell))
        };
        let is_unlike = (fits.is_empty() && !misfits.is_empty())
            || words >= 2
            || (words == 1 && row.width() != self.width);
        let is_wordy = row.width() > self.width + 1 && self.width > 2 && fits.len() <= 1;
        (is_unlike || is_wordy) && !(0..row.width().min(8)).any(is_label)
    }
}
