//! A ranking as CSV that is safe to open in a spreadsheet.

use std::io;

use super::RankingRow;

const COLUMNS: [&str; 4] = ["rank", "node", "score", "log10_score"];

/// Writes the [`COLUMNS`] and then one for each of `attributes`, with an empty field for a null.
/// With `escape`, text goes through [`escape_formula`].
pub(crate) fn write_csv(
    out: impl io::Write,
    rows: impl IntoIterator<Item = RankingRow>,
    attributes: &[String],
    header: bool,
    escape: bool,
) -> io::Result<()> {
    let text = |text: String| if escape { escape_formula(text) } else { text };
    let mut writer = csv::WriterBuilder::new().has_headers(false).from_writer(out);
    if header {
        let heading = |name: &String| {
            if COLUMNS.contains(&name.as_str()) { format!("attributes.{name}") } else { text(name.clone()) }
        };
        writer
            .write_record(COLUMNS.map(String::from).into_iter().chain(attributes.iter().map(heading)))
            .map_err(io_error)?;
    }
    for mut row in rows {
        let values: Vec<String> =
            attributes.iter().map(|name| text(row.attributes.remove(name).unwrap_or_default())).collect();
        writer.serialize((row.rank, text(row.node), row.score, row.log10_score, values)).map_err(io_error)?;
    }
    writer.flush()
}

/// Puts a `'` before text that a spreadsheet would run as a formula.
pub(crate) fn escape_formula(mut text: String) -> String {
    if is_formula(&text) {
        text.insert(0, '\'');
    }
    text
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
