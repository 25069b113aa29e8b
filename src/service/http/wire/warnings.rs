//! Warnings as a header, for an answer in CSV, which has no place for them.

use std::fmt::Write;

use axum::http::{HeaderName, HeaderValue};

use crate::ingest::Warning;

pub(crate) const WARNINGS: HeaderName = HeaderName::from_static("walkrank-warnings");

/// By default, nginx takes 4 KiB of headers in all.
const MAX_BYTES: usize = 3000;

/// Fixes are kept for as long as each detail can keep this many characters.
const MIN_DETAIL_BESIDE_FIXES: usize = 100;

/// The JSON of every warning, made to fit: the longest details are cut short, and then the fixes are left out.
/// `None` if there are no warnings.
pub(super) fn header_value(warnings: &[Warning]) -> Option<HeaderValue> {
    if warnings.is_empty() {
        return None;
    }
    let lengths = std::iter::successors(Some(MAX_BYTES), |&length| (length > 0).then_some(length * 3 / 4));
    let with_fixes = lengths.clone().take_while(|&length| length >= MIN_DETAIL_BESIDE_FIXES);
    let mut attempts = with_fixes.map(|length| (length, true)).chain(lengths.map(|length| (length, false)));
    let json = attempts.find_map(|(length, keeps_fixes)| {
        let cut = Vec::from_iter(warnings.iter().map(|warning| cut_short(warning, length, keeps_fixes)));
        Some(in_ascii(&serde_json::to_string(&cut).ok()?)).filter(|json| json.len() <= MAX_BYTES)
    });
    json?.try_into().ok()
}

fn cut_short(warning: &Warning, characters: usize, keeps_fixes: bool) -> Warning {
    let detail = match warning.detail.char_indices().nth(characters) {
        Some((end, _)) => format!("{}…", &warning.detail[..end]),
        None => warning.detail.clone(),
    };
    let fixes = if keeps_fixes { warning.fixes.clone() } else { Vec::new() };
    Warning { detail, fixes, ..*warning }
}

/// The same JSON, with an escape for every character that a header cannot hold.
fn in_ascii(json: &str) -> String {
    let mut ascii = String::with_capacity(json.len());
    for unit in json.encode_utf16() {
        match u8::try_from(unit) {
            Ok(byte @ b' '..=b'~') => ascii.push(byte.into()),
            _ => _ = write!(ascii, "\\u{unit:04x}"),
        }
    }
    ascii
}

#[cfg(test)]
mod tests {
    use super::{MAX_BYTES, header_value};
    use crate::error::Fix;
    use crate::ingest::{Warning, WarningCode};

    fn through_header(warnings: &[Warning]) -> Vec<Warning> {
        let header = header_value(warnings).unwrap();
        assert!(header.len() <= MAX_BYTES);
        serde_json::from_str(header.to_str().unwrap()).unwrap()
    }

    fn warning(detail: String) -> Warning {
        let fixes = vec![Fix::new("Let edges lead both ways", [("directed", false)])];
        Warning { code: WarningCode::LabelsWithoutEdges, count: u64::MAX, detail, fixes }
    }

    #[test]
    fn any_character_survives_the_header() {
        let warnings = [warning("\r\n\0\t\u{7f}\u{85}\"\\ é北🦀".into())];
        assert_eq!(through_header(&warnings), warnings);
    }

    #[test]
    fn long_details_are_cut_and_no_warning_is_lost() {
        let mut warnings = vec![warning("🦀".repeat(5000)); 25];
        let read = through_header(&warnings);
        assert!(read.len() == 25 && read.iter().all(|warning| warning.detail.ends_with("🦀…")));

        warnings.splice(1.., [warning("short".into())]);
        assert_eq!(through_header(&warnings)[1], warnings[1]);
    }
}
