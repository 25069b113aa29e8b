//! Which fixes a file gets. The helpers that read it see each of them work.

use serde_json::{Value, json};

use super::*;

/// What each fix of the error or of the warnings sets.
fn offered(file: impl AsRef<[u8]>, query: &str) -> Value {
    let answer = try_read_from(file.as_ref(), query, None);
    messages(&answer).into_iter().flat_map(|(_, fixes)| fixes).map(|fix| json!(fix.set)).collect()
}

/// A table whose rows have no time where `is_bad` says so.
fn table(rows: usize, is_bad: impl Fn(usize) -> bool) -> String {
    let row = |row| {
        let time = if is_bad(row) { "soon".into() } else { row.to_string() };
        format!("n{},n{},{time}\n", row % 7, (row + 3) % 7)
    };
    format!("from,to,time\n{}", String::from_iter((0..rows).map(row)))
}

#[test]
fn bad_rows_are_to_be_skipped_only_if_fewer_than_a_third_are_bad() {
    let skip = json!([{"on_error": "skip"}]);
    assert_eq!(offered(table(3, |row| row == 1), ""), skip);
    assert_eq!(offered(table(300, |row| row % 4 == 1), ""), skip);
    // These are many in their stretch of the file, and few in all of it.
    assert_eq!(offered(table(9000, |row| row > 7000), ""), skip);
    for file in [table(300, |row| row % 3 == 1), table(9000, |row| row == 5 || row > 5000)] {
        assert_eq!(offered(&file, ""), json!([]));
        assert!(!findings(&file, "").contains("skip"));
    }
}

#[test]
fn skipping_is_not_offered_for_a_file_that_would_still_be_refused() {
    let file = table(3000, |row| row == 5) + "n1,\"n2,3000\n";
    let error = refusal(&file, "");
    assert_eq!((error.line(), error.fixes()), (Some(7), &[][..]));
    assert!(error.to_string().contains("line 3002: a quote opens"), "{error}");
}

#[test]
fn the_reader_stops_some_way_after_a_bad_row() {
    let endless = std::iter::repeat(*b"a,b,1\n").flatten();
    let mut bytes = b"from,to,time\na,b,1\na,,2\n".iter().copied().chain(endless);
    let body = context::ReadWith(|buffer: &mut [u8]| {
        buffer.fill_with(|| bytes.next().unwrap());
        Ok(buffer.len())
    });
    let limits = |limits: &Limits<'_>| read(body, &ReadOptions::default(), limits);
    let error = without_limits(limits).unwrap_err();
    assert_eq!((error.line(), error.fixes()[0].label()), (Some(3), "Skip bad rows"));
}

#[test]
fn a_reading_with_no_bad_rows_is_offered_in_place_of_skipping() {
    let january =
        String::from_iter((1..=13).map(|day| format!("n{},n{},01/{day:02}/2024\n", day % 3, (day + 1) % 3)));
    assert_eq!(offered(&january, "time_format=day_first"), json!([{"time_format": null}]));
    assert_eq!(offered(&january, "time_format=%Y-%m-%d"), json!([{"time_format": null}]));
    assert_eq!(offered(table(9, |_| false), "time=from"), json!([{"time": null}]));
    assert_eq!(offered(table(9, |_| false), "delimiter=;"), json!([{"delimiter": "comma"}]));
    let latin = [table(9, |_| false).as_bytes(), b"Ren\xe9e,n1,10\n"].concat();
    assert_eq!(offered(latin, "encoding=utf-8"), json!([{"encoding": null}]));
}

#[test]
fn a_misspelled_column_is_offered_its_name() {
    assert_eq!(offered(table(9, |_| false), "time=tmie"), json!([{"time": "time"}, {"time": null}]));
}

#[test]
fn every_finding_of_a_merged_warning_keeps_its_fix() {
    let file = "from,to,time\na@x.org,b@x.org;c@x.org,1\nd@x.org,b@x.org,2\n";
    assert_eq!(reading(file, "").warnings.len(), 1);
    assert_eq!(offered(file, ""), json!([{"split": ";"}, {"directed": false}]));
}

#[test]
fn an_error_has_the_columns_of_its_table_if_there_is_one() {
    let good = "from,to,time\na,b,01/02/2024\nb,c,03/02/2024\n";
    let columns = reading(good, "time_format=day_first").read_as.columns;
    for query in ["", "time=when", "time_format=%Y", "time_format=day_first&weight=from"] {
        assert_eq!(refusal(good, query).fault().columns, columns, "{query}");
    }
    assert_eq!(refusal(table(9, |row| row == 4), "").fault().columns.len(), 3);
    assert_eq!(refusal("a,a,1\n", "").fault().columns.len(), 3);
    assert!(refusal(b"\x1f\x8b\x08", "").fault().columns.is_empty());
}

#[test]
fn a_table_that_breaks_off_among_its_first_rows_still_shows_its_columns() {
    let open_quote = "from,to,time\na,b,1\nb,c,2\n\"c,d,3\nd,e,4\n";
    for file in [open_quote, r#"[{"from":"a","to":"b","time":1},{"fr"#] {
        let error = refusal(file, "");
        let names = Vec::from_iter(error.fault().columns.iter().filter_map(|column| column.name.as_deref()));
        assert_eq!(names, ["from", "to", "time"], "{error}");
    }
}

#[test]
fn an_append_with_dates_is_shown_a_date() {
    let first = reading("a,b,1\nb,c,2\n", "");
    let more = "from,to,time\na,b,7\nb,c,2026-03-01\nc,d,2026-03-02\nd,e,2026-03-03\n";
    let error = try_read_from(more.as_bytes(), "", Some(&first)).err().unwrap();
    assert!(error.to_string().contains("such as \"2026-03-01\""), "{error}");
}
