//! Archives, compression and workbooks: a valid file is read, and what is left out is named.

use super::*;

const MONDAY: &[u8] = b"u,v,t\na,b,1\n";

#[test]
fn a_file_with_the_name_of_other_data_is_joined_if_it_has_the_columns_and_else_named() {
    let files: [(&str, &[u8]); 6] = [
        ("meta.csv", b"u,v,t\nc,d,3\n"),
        ("icu.csv", MONDAY),
        ("nodes.csv", b"id,age,since\na,31,2\n"),
        ("ent.csv", b"u,v,t\nb,c,2\n"),
        ("README", b"x y 1\n"),
        ("__MACOSX/._icu.csv", b"\0"),
    ];
    for archive in [write::zip(&files), write::tar(&files)] {
        let read = reading(archive, "");
        assert_eq!(listed(&read.graph), "a>b@1 b>c@2 c>d@3");
        let Warning { count, detail, .. } = warning(&read, WarningCode::FilesIgnored);
        assert!(*count == 2 && detail.contains("README, nodes.csv"), "{detail}");
    }
    assert_eq!(edges(write::zip(&[("notes.csv", b"from,to,time\na,b,1\n")])), "a>b@1");
    assert_eq!(edges(write::zip(&[("edges.txt", b"1 2 3\n"), ("nodes.txt", b"1 40 7\n")])), "1>2@3");
    let beside_json = write::zip(&[("calls.json", b"[[1,2,3]]"), ("meta.json", b"{\"directed\":false}")]);
    assert!(reading(beside_json, "").graph.directed);
}

#[test]
fn members_may_follow_each_other_and_zeros_may_follow_them() {
    for pack in [write::gzip, write::bzip2, write::xz, write::zstd] {
        assert_eq!(edges([pack(MONDAY), pack(b"b,c,2\n"), vec![0; 10_240]].concat()), "a>b@1 b>c@2");
        assert!(findings([pack(MONDAY), b"b,c,2\nc,d,3\nd,e,4\n".into()].concat(), "").contains("damaged"));
    }
}

#[test]
fn a_pax_header_gives_the_size_and_the_name() {
    let mut archive = tar::Builder::new(Vec::new());
    archive.append_pax_extensions([("size", &b"12"[..]), ("path", b"edges.csv")]).unwrap();
    let mut header = tar::Header::new_ustar();
    header.set_size(0);
    archive.append_data(&mut header, "README", MONDAY).unwrap();
    assert_eq!(edges(archive.into_inner().unwrap()), "a>b@1");
}

#[test]
fn a_format_that_is_not_read_is_named() {
    let stop_times = (
        "stop_times.txt",
        &b"trip_id,arrival_time,departure_time,stop_id,stop_sequence\n1,8:00:00,8:01:00,4,1\n"[..],
    );
    let mut in_lzma = write::zip(&[("edges.csv", MONDAY)]);
    let directory = memchr::memmem::find(&in_lzma, b"PK\x01\x02").unwrap();
    in_lzma[8] = 14;
    in_lzma[directory + 10] = 14;
    for (file, name) in [
        (write::zip(&[("stops.txt", b"stop_id\n4\n"), stop_times]), "GTFS"),
        (write::tar(&[stop_times]), "GTFS"),
        (in_lzma, "not compressed with Deflate"),
        (b"From a@x.org Tue Mar 12 09:05:07 2024\nFrom: a@x.org\nTo: b@x.org\n\nHi\n".into(), "mbox"),
        (write::zip(&[("[Content_Types].xml", b""), ("xl/workbook.bin", b"")]), "xlsb"),
        (write::zip(&[("content.xml", b"<document><text/></document>")]), "no spreadsheet"),
    ] {
        assert!(findings(&file, "").contains(name), "{}", findings(&file, ""));
    }
    assert_eq!(edges("From To Time\na b 1\n"), "a>b@1");
}

#[test]
fn an_open_document_s_repeats_comments_and_other_sheets_are_not_taken_for_more() {
    let cell = |text: &str| {
        format!(
            "<table:table-cell><office:annotation><text:p>No</text:p></office:annotation><text:p>{text}</text:p></table:table-cell>"
        )
    };
    let time =
        r#"<table:table-cell office:time-value="PT01H00M05S"><text:p>1 am</text:p></table:table-cell>"#;
    let blanks = r#"<table:table-cell table:number-columns-repeated="16000"/>"#;
    let sheets = format!(
        r#"<table:table table:name="Notes"><table:table-row>{}</table:table-row></table:table><table:table table:name="Calls">
        <table:table-row table:number-rows-repeated="2">{}{}{time}{blanks}</table:table-row>
        <table:table-row table:number-rows-repeated="1048000">{blanks}</table:table-row></table:table>"#,
        cell("About"),
        cell("A<text:s/><text:span>&amp;</text:span>B"),
        cell("c")
    );
    let read = reading(write::open_document(&sheets), "");
    assert_eq!(listed(&read.graph), "A &B>c@3605 A &B>c@3605");
    assert!(warning(&read, WarningCode::FilesIgnored).detail.contains("Notes"));
    let endless = write::open_document(
        &sheets
            .replace("repeated=\"2\"", "repeated=\"9999999999\"")
            .replace("Notes", "x")
            .replace("About", ""),
    );
    assert_eq!(refusal(endless, "").code(), Code::TooLarge);
}
