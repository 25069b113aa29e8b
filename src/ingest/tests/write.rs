//! Writes the containers and binary formats that the tests read.

use std::io::{Cursor, Write};
use std::sync::Arc;

use parquet::data_type::{ByteArray, ByteArrayType, Int64Type};
use parquet::file::writer::SerializedFileWriter;
use parquet::schema::parser::parse_message_type;

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

pub fn bzip2(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

pub fn zstd(bytes: &[u8]) -> Vec<u8> {
    zstd::encode_all(bytes, 1).unwrap()
}

pub fn zip(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for &(name, bytes) in files {
        archive.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

pub fn tar(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = tar::Builder::new(Vec::new());
    for &(name, bytes) in files {
        let mut header = tar::Header::new_gnu();
        header.set_size(bytes.len() as u64);
        archive.append_data(&mut header, name, bytes).unwrap();
    }
    archive.into_inner().unwrap()
}

/// `(source, target, Unix seconds)`
pub type Edge = (String, String, i64);

/// With time stamps in milliseconds.
pub fn parquet(edges: &[Edge]) -> Vec<u8> {
    let schema = "message edges {
        required binary src (UTF8); required binary dst (UTF8); required int64 at (TIMESTAMP_MILLIS);
    }";
    let schema = Arc::new(parse_message_type(schema).unwrap());
    let mut file = SerializedFileWriter::new(Vec::new(), schema, Arc::default()).unwrap();
    for edges in edges.chunks(700) {
        let mut group = file.next_row_group().unwrap();
        let ends = edges.iter().map(|(source, target, _)| (source.as_str().into(), target.as_str().into()));
        for labels in <[Vec<ByteArray>; 2]>::from(ends.unzip()) {
            let mut column = group.next_column().unwrap().unwrap();
            column.typed::<ByteArrayType>().write_batch(&labels, None, None).unwrap();
            column.close().unwrap();
        }
        let times: Vec<i64> = edges.iter().map(|edge| edge.2 * 1000).collect();
        let mut column = group.next_column().unwrap().unwrap();
        column.typed::<Int64Type>().write_batch(&times, None, None).unwrap();
        column.close().unwrap();
        group.close().unwrap();
    }
    file.into_inner().unwrap()
}

/// With real date cells: days since 1900, in a date's style.
pub fn xlsx(edges: &[Edge]) -> Vec<u8> {
    const OFFICE: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let text = |text: &str| format!(r#"<c t="inlineStr"><is><t>{text}</t></is></c>"#);
    let row = |(source, target, time): &Edge| {
        let days = 25_569.0 + *time as f64 / 86_400.0;
        format!(r#"<row>{}{}<c s="1"><v>{days}</v></c></row>"#, text(source), text(target))
    };
    let (header, rows) = (["From", "To", "When"].map(text).concat(), edges.iter().map(row));
    let sheet = format!(
        "<worksheet><sheetData><row>{header}</row>{}</sheetData></worksheet>",
        String::from_iter(rows)
    );
    let workbook = format!(
        r#"<workbook xmlns:r="{OFFICE}"><sheets><sheet name="Calls" sheetId="1" r:id="a"/></sheets></workbook>"#
    );
    let link = |kind, target| {
        format!(
            r#"<Relationships><Relationship Id="a" Type="{OFFICE}/{kind}" Target="{target}"/></Relationships>"#
        )
    };
    zip(&[
        ("[Content_Types].xml", b"<Types/>"),
        ("_rels/.rels", link("officeDocument", "xl/workbook.xml").as_bytes()),
        ("xl/workbook.xml", workbook.as_bytes()),
        ("xl/_rels/workbook.xml.rels", link("worksheet", "worksheets/sheet1.xml").as_bytes()),
        (
            "xl/styles.xml",
            br#"<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="22"/></cellXfs></styleSheet>"#,
        ),
        ("xl/worksheets/sheet1.xml", sheet.as_bytes()),
    ])
}
