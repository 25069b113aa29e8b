//! A ranking as CSV that is safe to open in a spreadsheet.

use std::io;

use super::RankingRow;

/// Writes `rank,node,score,log10_score`, with an empty field for a null.
/// With `escape`, a label that a spreadsheet would run as a formula gets a leading `'`.
pub(crate) fn write_csv(
    out: impl io::Write,
    rows: impl IntoIterator<Item = RankingRow>,
    header: bool,
    escape: bool,
) -> io::Result<()> {
    let mut writer = csv::Writer::from_writer(out);
    if header {
        writer.write_record(["rank", "node", "score", "log10_score"]).map_err(io_error)?;
    }
    for mut row in rows {
        if escape && is_formula(&row.node) {
            row.node.insert(0, '\'');
        }
        writer.serialize((row.rank, row.node, row.score, row.log10_score)).map_err(io_error)?;
    }
    writer.flush()
}

/// Keeps the kind of the error, so that a caller can tell a closed pipe from a full disk.
fn io_error(error: csv::Error) -> io::Error {
    match error.kind() {
        csv::ErrorKind::Io(cause) => io::Error::new(cause.kind(), error),
        _ => io::Error::other(error),
    }
}

fn is_formula(label: &str) -> bool {
    // Some spreadsheets trim a cell before they look at it.
    let runs = label.starts_with(['\t', '\r', '\n']) || label.trim_start().starts_with(['=', '+', '-', '@']);
    runs && !label.parse::<f64>().is_ok_and(f64::is_finite)
}
