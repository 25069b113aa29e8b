use super::*;
use crate::error::ColumnRef;

#[track_caller]
fn assert_says(file: impl AsRef<[u8]>, words: &str) {
    let error = refusal(file, "");
    assert!(error.to_string().contains(words), "{error}");
}

#[test]
fn a_bad_row_is_named_by_line_and_column_or_skipped_and_counted() {
    let good = "1,2,30\n".repeat(100_000);
    for (bad, column, text) in [("1,2,soon", "time", "\"soon\""), ("1,,30", "target", "1,,30")] {
        let file = format!("source,target,time\n{good}{bad}\n{good}{bad}\n");
        let error = refusal(&file, "");
        assert_eq!(
            (error.fault().line, &error.fault().column),
            (Some(100_002), &Some(ColumnRef::Name(column.into())))
        );
        assert!(error.to_string().contains(text), "{error}");
        let read = reading(&file, "on_error=skip");
        assert_eq!((read.graph.edges.len(), warning(&read, WarningCode::RowsSkipped).count), (200_000, 2));
    }
}

#[test]
fn a_bad_first_row_is_not_taken_for_a_title() {
    assert_eq!(refusal("a b x\nb c 2\na c 3\nc a 4\n", "").fault().line, Some(1));
}

#[test]
fn a_file_that_is_no_temporal_graph_says_why() {
    assert_says("", "no edges");
    assert_says("source,target,time\n", "no edges");
    assert_says("a a 1\n", "no edges");
    assert_says("1 2\n2 3\n3 1\n", "no time column");
    assert_says("from,to,weight\na,b,1\nb,c,2\n", "no time column");
    assert_says("a b 1b c 2c d 3", "--data-binary");
    assert_says("%PDF-1.7", "PDF");
}

#[test]
fn a_file_that_is_cut_short_is_never_read_in_part() {
    let edges = forms::random_edges(&mut fastrand::Rng::with_seed(1), 500);
    let text = String::from_iter((0..2000).map(|time| format!("a b {time}\n"))).into_bytes();
    let files: [(&str, &[u8]); 1] = [("edges.txt", &text)];
    let json = format!("[{}]", ["[1,2,3]"; 200].join(",")).into_bytes();
    let packed =
        [write::gzip(&text), write::bzip2(&text), write::zstd(&text), write::zip(&files), write::tar(&files)];
    let tables =
        [write::parquet, write::arrow, write::xlsx, write::xls, write::ods].map(|write| write(&edges));
    for file in packed.into_iter().chain(tables).chain([write::xz(&text), json]) {
        assert_says(&file[..file.len() * 2 / 3], "truncated");
    }
}

#[test]
fn the_limits_give_a_refusal() {
    assert_says(format!("a b 1\nb {} 2\n", "c".repeat(2 << 20)), "longer than 1 MiB");
    assert_says(format!("{{\"edges\":[{}", "[".repeat(100)), "levels deep");
    assert_says(format!("<gexf>{}", "<a>".repeat(100)), "levels deep");
    assert_says((0..6).fold(b"a b 1\n".to_vec(), |file, _| write::gzip(&file)), "layers deep");
    assert_says(write::tar(&[("README", &b""[..]); 10_001]), "more than 10000 files");
    let bomb = write::zstd(&format!("a b 1\n# {}\n", "x".repeat(1000)).repeat(9000).into_bytes());
    assert_eq!(refusal(bomb, "").code(), Code::TooLarge);
}
