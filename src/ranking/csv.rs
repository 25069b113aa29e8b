//! A ranking as CSV that is safe to open in a spreadsheet.

use super::json::CHUNK_BYTES;
use super::row::RankingRow;
use crate::error::{Error, Result};

const FIXED_COLUMNS: [&str; 4] = ["rank", "node", "score", "log10_score"];

/// The columns that follow those of every ranking.
#[derive(Clone, Debug, Default)]
pub(crate) struct CsvHeader {
    /// The ranking's further numeric columns.
    pub columns: Vec<String>,
    pub attributes: Vec<String>,
}

impl CsvHeader {
    /// For the ranking that `rows` come from, without its attributes.
    pub fn of_rows(rows: &[RankingRow]) -> Self {
        let columns = rows.iter().take(1).flat_map(|row| row.columns.keys().cloned()).collect();
        Self { columns, attributes: Vec::new() }
    }

    fn headings(&self, text: impl Fn(String) -> String) -> Vec<String> {
        let numeric: Vec<String> =
            FIXED_COLUMNS.map(String::from).into_iter().chain(self.columns.clone()).collect();
        let heading = |name: &String| {
            if numeric.contains(name) { format!("attributes.{name}") } else { text(name.clone()) }
        };
        numeric.iter().cloned().chain(self.attributes.iter().map(heading)).collect()
    }
}

/// The header and the rows, with an empty field for a null. With `escape`, text goes through [`escape_formula`].
pub(super) fn csv_pieces(
    header: CsvHeader,
    mut rows: impl Iterator<Item = RankingRow>,
    escape: bool,
) -> impl Iterator<Item = Result<Vec<u8>>> {
    let text = move |text: String| if escape { escape_formula(text) } else { text };
    let mut headings = Some(header.headings(text));
    let mut next_piece = move || -> csv::Result<Vec<u8>> {
        let mut writer = csv::WriterBuilder::new().has_headers(false).from_writer(Vec::new());
        if let Some(headings) = headings.take() {
            writer.write_record(headings)?;
        }
        while writer.get_ref().len() < CHUNK_BYTES
            && let Some(mut row) = rows.next()
        {
            let figures: Vec<Option<f64>> = row.columns.into_values().collect();
            let values: Vec<String> = header
                .attributes
                .iter()
                .map(|name| text(row.attributes.remove(name).unwrap_or_default()))
                .collect();
            writer.serialize((row.rank, text(row.node), row.score, row.log10_score, figures, values))?;
        }
        Ok(writer.into_inner().map_err(csv::IntoInnerError::into_error)?)
    };
    std::iter::from_fn(move || match next_piece() {
        Ok(piece) if piece.is_empty() => None,
        piece => Some(piece.map_err(Error::internal)),
    })
}

/// Puts a `'` before text that a spreadsheet would run as a formula.
pub(crate) fn escape_formula(mut text: String) -> String {
    if is_formula(&text) {
        text.insert(0, '\'');
    }
    text
}

fn is_formula(label: &str) -> bool {
    // Some spreadsheets trim a cell before they look at it.
    let is_evaluated =
        label.starts_with(['\t', '\r', '\n']) || label.trim_start().starts_with(['=', '+', '-', '@']);
    is_evaluated && !label.parse::<f64>().is_ok_and(f64::is_finite)
}
