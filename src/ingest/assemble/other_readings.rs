//! Looks for options under which a table that was refused can be read.
//!
//! Each candidate is tried on the table's first rows and on the row that failed. It is offered as a fix only
//! if none of them is bad.

use std::sync::Arc;

use super::bad_rows::are_few;
use super::rows::batch::Batch;
use super::rows::edge_parser::EdgeParser;
use crate::error::{Fix, Result};
use crate::ingest::context::ReadContext;
use crate::ingest::options::ReadOptions;
use crate::ingest::read_as::ReadAs;
use crate::ingest::row::Row;
use crate::ingest::sniff::times::FormatEvidence;
use crate::ingest::sniff::{TableInfo, find_layout};
use crate::ingest::time_format::TimeFormat;
use crate::ingest::warnings::Warnings;

/// The first rows of a table, and all else that its layout was worked out from.
pub(super) struct SampledTable {
    pub rows: Arc<[Row]>,
    pub info: TableInfo,
    /// How the first file of the archive, or of the graph, was read.
    pub earlier: Option<ReadAs>,
}

/// Options that may be what is wrong, each with the label of leaving it out.
const DOUBTFUL_OPTIONS: [(&str, &[&str]); 9] = [
    ("Detect the header", &["header"]),
    ("Detect the time column", &["time"]),
    ("Detect the source column", &["source"]),
    ("Detect the target column", &["target"]),
    ("Detect the columns", &["source", "target", "time"]),
    ("Read each cell as one node", &["split"]),
    ("Read no weights", &["weight"]),
    ("Read no transition times", &["transition"]),
    ("Read no arrival times", &["arrival"]),
];

const TIME_FORMATS: [(&str, TimeFormat); 5] = [
    ("Read dates day first", TimeFormat::DayFirst),
    ("Read dates month first", TimeFormat::MonthFirst),
    ("Read dates year first", TimeFormat::YearFirst),
    ("Read numbers with a decimal point", TimeFormat::DecimalPoint),
    ("Read numbers with a decimal comma", TimeFormat::DecimalComma),
];

impl SampledTable {
    /// The fixes for a table that was refused as a whole, or for its `bad_row`.
    pub fn other_readings(&self, bad_row: Option<&Row>, context: &ReadContext<'_>) -> Vec<Fix> {
        let options = context.options;
        let count_with = |options: &ReadOptions| self.count_rows(options, bad_row, context).ok();
        let works = |fix: &Fix| {
            let counts = options.with_fix(fix).ok().as_ref().and_then(count_with);
            counts.is_some_and(|counts| counts.bad == 0 && counts.good > 0)
        };
        let leave_out = |label: &str, names: &[&str]| {
            let given = Vec::from_iter(names.iter().copied().filter(|name| options.has(name)));
            (!given.is_empty() && !context.is_edge_list).then(|| Fix::without(label, given)).filter(works)
        };
        let counts = count_with(options);
        // Then the trial cannot tell one reading from another.
        if counts.as_ref().is_some_and(|counts| counts.bad == 0) {
            return Vec::new();
        }
        if let Some(fix) = leave_out("Detect how times are written", &["time_format"]) {
            return vec![fix];
        }
        let formats =
            TIME_FORMATS.map(|(label, format)| Fix::new(label, [("time_format", format.to_string())]));
        let mut fixes = Vec::from_iter(formats.into_iter().filter(works));
        fixes.extend(self.other_encoding(bad_row, options));
        // A few bad rows are no reason to doubt what the user has said about the columns.
        if fixes.is_empty() && counts.is_none_or(|counts| !are_few(counts.bad, counts.good)) {
            fixes.extend(DOUBTFUL_OPTIONS.into_iter().find_map(|(label, names)| leave_out(label, names)));
            fixes.extend(self.other_delimiter(options));
        }
        fixes
    }

    /// How many of the first rows, with `bad_row`, are good and bad under `options`.
    fn count_rows(
        &self,
        options: &ReadOptions,
        bad_row: Option<&Row>,
        context: &ReadContext<'_>,
    ) -> Result<RowCounts> {
        let context = ReadContext::new(options, context.base, context.limits);
        let (layout, start) =
            find_layout(&self.rows, &self.info, options, self.earlier.as_ref(), &mut Warnings::default())?;
        let later_row = bad_row.filter(|row| self.rows.last().is_some_and(|last| last.line < row.line));
        let rows = self.rows[start..].iter().chain(later_row);
        let mut evidence = FormatEvidence::default();
        rows.clone().for_each(|row| layout.add_time_evidence(row, &mut evidence));
        // Where no row decides the order of a date, either order reads them all.
        let time_format = options.given_time_format()?.or(evidence.decided()).unwrap_or(TimeFormat::DayFirst);
        let parser = EdgeParser::new(layout, Some(time_format), &context)?;
        let mut counts = RowCounts { good: 0, bad: 0 };
        let mut batch = Batch::default();
        for row in rows {
            context.limits.progress.check()?;
            parser.read(row, &mut batch)?;
            counts.bad += u64::from(batch.issues.skipped > 0);
            counts.good += u64::from(batch.len() > 0);
            batch.clear();
        }
        Ok(counts)
    }

    /// A given encoding is wrong if it fails on a row, and has decoded nothing but ASCII.
    fn other_encoding(&self, bad_row: Option<&Row>, options: &ReadOptions) -> Option<Fix> {
        let is_undecoded = bad_row?.cells().any(|cell| cell.contains('\0'));
        let is_ascii = self.rows.iter().chain(bad_row).flat_map(Row::cells).all(str::is_ascii);
        (options.encoding.is_some() && is_undecoded && is_ascii)
            .then(|| Fix::without("Detect the encoding", ["encoding"]))
    }

    /// A given delimiter is wrong if it splits no row, and another would split each into three or more.
    fn other_delimiter(&self, options: &ReadOptions) -> Option<Fix> {
        options.delimiter.as_ref().filter(|_| !self.rows.is_empty())?;
        let marks = [('\t', "tab"), (';', "semicolon"), ('|', "bar"), (',', "comma"), (' ', "space")];
        let splits = |row: &Row, mark: char| row.width() == 1 && row.get(0).matches(mark).count() >= 2;
        let (_, name) = marks.into_iter().find(|&(mark, _)| self.rows.iter().all(|row| splits(row, mark)))?;
        Some(Fix::new(format!("Split the columns at each {name}"), [("delimiter", name)]))
    }
}

struct RowCounts {
    good: u64,
    bad: u64,
}
