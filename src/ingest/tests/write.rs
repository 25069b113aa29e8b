//! Writes the containers and binary formats that the tests read.

use std::io::{Cursor, Write};
use std::sync::Arc;

use arrow_array::{ArrayRef, RecordBatch, StringArray, TimestampSecondArray};
use parquet::basic::Compression;
use parquet::data_type::{ByteArray, ByteArrayType, Int64Type};
use parquet::file::properties::WriterProperties;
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

pub fn xz(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = lzma_rust2::XzWriter::new(Vec::new(), lzma_rust2::XzOptions::with_preset(0)).unwrap();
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
    let codecs = [Compression::UNCOMPRESSED, Compression::BROTLI(Default::default()), Compression::SNAPPY];
    let variant = edges.first().map_or(0, |edge| edge.2 as usize / 60);
    let properties = WriterProperties::builder()
        .set_compression(codecs[variant % 3])
        .set_dictionary_enabled(variant.is_multiple_of(2));
    let mut file = SerializedFileWriter::new(Vec::new(), schema, properties.build().into()).unwrap();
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
    let header = ["From", "To", "When"].map(text).concat();
    let rows = edges.iter().map(row);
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

/// A file, which is Feather, with LZ4.
pub fn arrow(edges: &[Edge]) -> Vec<u8> {
    let columns: [(_, ArrayRef); 3] = [
        ("from", Arc::new(StringArray::from_iter_values(edges.iter().map(|edge| &edge.0)))),
        ("to", Arc::new(StringArray::from_iter_values(edges.iter().map(|edge| &edge.1)))),
        ("time", Arc::new(TimestampSecondArray::from_iter_values(edges.iter().map(|edge| edge.2)))),
    ];
    let batch = RecordBatch::try_from_iter(columns).unwrap();
    let options = arrow_ipc::writer::IpcWriteOptions::default()
        .try_with_compression(Some(arrow_ipc::CompressionType::LZ4_FRAME));
    let mut file =
        arrow_ipc::writer::FileWriter::try_new_with_options(Vec::new(), &batch.schema(), options.unwrap())
            .unwrap();
    (0..edges.len())
        .step_by(700)
        .for_each(|start| file.write(&batch.slice(start, 700.min(edges.len() - start))).unwrap());
    file.into_inner().unwrap()
}

pub fn open_document(sheets: &str) -> Vec<u8> {
    zip(&[("content.xml", format!("<office:spreadsheet>{sheets}</office:spreadsheet>").as_bytes())])
}

pub fn ods(edges: &[Edge]) -> Vec<u8> {
    let row = |(source, target, time): &Edge| {
        let date = jiff::Timestamp::from_second(*time).unwrap().strftime("%Y-%m-%dT%H:%M:%S");
        let ends =
            [source, target].map(|label| format!("<t:table-cell><x:p>{label}</x:p></t:table-cell>")).concat();
        format!(r#"<t:table-row>{ends}<t:table-cell office:date-value="{date}"/></t:table-row>"#)
    };
    open_document(&format!(
        r#"<t:table table:name="Calls">{}</t:table>"#,
        String::from_iter(edges.iter().map(row))
    ))
}

/// BIFF8 with strings in their cells, and Unix seconds.
pub fn xls(edges: &[Edge]) -> Vec<u8> {
    let record =
        |kind: u16, data: &[u8]| [&kind.to_le_bytes(), &(data.len() as u16).to_le_bytes(), data].concat();
    let beginning = |kind| record(0x809, &[0, 6, kind, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]);
    let end = record(0x0a, &[]);
    let mut stream =
        [beginning(5), record(0x85, b"\x25\0\0\0\0\0\x01\0A"), end.clone(), beginning(0x10)].concat();
    for (row, (source, target, time)) in (0u16..).zip(edges) {
        let cell = |kind, column: u16, value: &[u8]| {
            record(kind, &[&row.to_le_bytes(), &column.to_le_bytes(), &[0, 0][..], value].concat())
        };
        for (column, label) in (0..).zip([source, target]) {
            let units = label.encode_utf16().flat_map(u16::to_le_bytes);
            stream.extend(cell(
                0x204,
                column,
                &Vec::from_iter([label.chars().count() as u8, 0, 1].into_iter().chain(units)),
            ));
        }
        stream.extend(cell(0x203, 2, &(*time as f64).to_le_bytes()));
    }
    let mut file = cfb::CompoundFile::create(Cursor::new(Vec::new())).unwrap();
    file.create_stream("Workbook").unwrap().write_all(&[stream, end].concat()).unwrap();
    file.into_inner().into_inner()
}
