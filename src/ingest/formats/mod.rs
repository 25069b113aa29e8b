//! Phase 4: one reader for each format. Each turns a file into rows, and pushes them into a
//! [`TableReader`](super::assemble::TableReader).

mod arrow;
pub(super) mod edge_list;
mod gexf;
mod graphml;
mod json;
mod parallel;
mod parquet;
mod pipeline;
mod stream;
mod text;
mod typed;
mod vectors;
mod workbook;
mod xml;

use std::io::Read;

use super::assemble::Assembler;
use super::container::{Content, DecodedText};
use super::context::fill;
use super::options::InputFormat;
use crate::error::Result;
use workbook::{OdsWorkbook, XlsWorkbook, XlsxWorkbook};

/// Enough for the comments that may open an XML file.
const HEAD: usize = 4096;

/// Reads a file that lay inside `depth` layers of packing, with the reader of its format.
pub(super) fn read(content: Content<'_, '_>, depth: usize, assembler: &mut Assembler<'_>) -> Result<()> {
    let context = assembler.context;
    match content {
        Content::Text(decoded) => read_text(decoded, assembler),
        Content::Parquet(file) => parquet::read(file, depth, assembler),
        Content::Arrow(stream) => arrow::read(stream, depth, assembler),
        Content::Xlsx(archive) => {
            workbook::read(&mut XlsxWorkbook::open(archive, depth, context)?, assembler)
        }
        Content::Ods(archive) => workbook::read(&mut OdsWorkbook::open(archive, depth, context)?, assembler),
        Content::Xls(file) => workbook::read(&mut XlsWorkbook::open(file, context)?, assembler),
    }
}

/// Reads one of the formats that are text.
fn read_text(decoded: &mut DecodedText<'_>, assembler: &mut Assembler<'_>) -> Result<()> {
    let options = assembler.context.options;
    let mut head = Vec::with_capacity(HEAD);
    fill(decoded, &mut head, HEAD)?;
    let stream = &mut head.as_slice().chain(&mut *decoded);
    match options.input_format.unwrap_or_else(|| recognise(&head)) {
        InputFormat::Text => text::read(stream, assembler)?,
        InputFormat::Json => json::read(stream, assembler)?,
        InputFormat::Gexf => gexf::read(stream, assembler)?,
        InputFormat::Graphml => graphml::read(stream, assembler)?,
        InputFormat::Parquet
        | InputFormat::Arrow
        | InputFormat::Xlsx
        | InputFormat::Xls
        | InputFormat::Ods => return options.check_format(recognise(&head)),
    }
    let encoding = decoded.encoding(&mut assembler.warnings);
    if let Some(read_as) = &mut assembler.read_as {
        read_as.encoding.get_or_insert(encoding);
    }
    Ok(())
}

fn recognise(head: &[u8]) -> InputFormat {
    match head.trim_ascii_start() {
        text if json::opens(text) => InputFormat::Json,
        text if xml::opens(text) && memchr::memmem::find(text, b"<graphml").is_some() => InputFormat::Graphml,
        text if xml::opens(text) => InputFormat::Gexf,
        _ => InputFormat::Text,
    }
}
