//! Zip and tar archives: their data files are read one after another, as one table.

use std::fs::File;
use std::io::{self, BufReader, Read};

use zip::ZipArchive;

use super::context::{MAX_MEMBERS, ReadWith, damaged, unreadable};
use super::options::Format;
use super::report::{WarningCode, ambiguous, choice, list};
use super::sink::{Refusal, Sink};
use super::{invalid, unpack, xlsx};
use crate::error::{Error, Result, excerpt};

/// Words that mark a file or a sheet as a description of the data.
const ASIDES: &[&str] = &[
    "readme",
    "meta",
    "metadata",
    "license",
    "licence",
    "copying",
    "citation",
    "changelog",
    "notes",
    "codebook",
];
/// The same, unless the name also speaks of edges.
const NODE_LISTS: &[&str] = &["nodes", "nodelist", "vertices", "labels", "attributes", "ent"];
const TABLES: &[&str] =
    &["csv", "tsv", "txt", "dat", "edges", "mtx", "json", "jsonl", "parquet", "xlsx", "gexf"];
const DOCUMENTS: &[&str] = &[
    "md", "rst", "html", "htm", "pdf", "doc", "docx", "rtf", "bib", "tex", "png", "jpg", "jpeg", "svg", "py",
    "r", "m", "sh", "ipynb", "yml", "yaml", "toml", "ini", "md5", "sha256",
];

pub(super) fn is_tar(head: &[u8]) -> bool {
    let Some(block) = head.get(..512) else { return false };
    let sum: u32 =
        block[..148].iter().chain(&[b' '; 8]).chain(&block[156..]).map(|&byte| u32::from(byte)).sum();
    block.contains(&0) && tar::Header::from_byte_slice(block).cksum().is_ok_and(|stated| stated == sum)
}

pub(super) fn read_tar(stream: &mut dyn Read, depth: usize, sink: &mut Sink<'_>) -> Result<()> {
    let context = sink.context;
    let broken = |error| damaged("tar", error);
    let mut members = Members::default();
    let mut archive = tar::Archive::new(stream);
    let mut long_name = None;
    // Raw entries, because the library would hold a long name of any size in memory.
    for entry in archive.entries().map_err(broken)?.raw(true) {
        let entry = entry.map_err(broken)?;
        let kind = entry.header().entry_type();
        let short_name = String::from_utf8_lossy(&entry.path_bytes()).into_owned();
        let mut rest = entry.take(0);
        rest.set_limit(rest.get_ref().size());
        if kind.is_gnu_longname() || kind.is_pax_local_extensions() {
            let mut text = Vec::new();
            rest.take(1 << 16).read_to_end(&mut text).map_err(broken)?;
            long_name = long_name_in(&text, kind).or(long_name);
            continue;
        }
        let name = long_name.take().unwrap_or(short_name);
        let whole = ReadWith(|buffer: &mut [u8]| match rest.read(buffer)? {
            0 if rest.limit() > 0 && !buffer.is_empty() => Err(io::ErrorKind::UnexpectedEof.into()),
            length => Ok(length),
        });
        if kind.is_file() {
            members.read(&name, sink, |sink| {
                unpack::read(&mut context.unpacked(whole, depth + 1, "tar"), depth + 1, sink)
            })?;
        }
    }
    // Reading on to the end makes a decompressor verify its checksum.
    if io::copy(archive.into_inner(), &mut io::sink()).map_err(unreadable)? == 0 {
        return Err(damaged("tar", "its end mark is missing"));
    }
    members.finish(sink)
}

fn long_name_in(text: &[u8], kind: tar::EntryType) -> Option<String> {
    let name = match kind.is_gnu_longname() {
        true => text.strip_suffix(b"\0").unwrap_or(text),
        false => {
            tar::PaxExtensions::new(text).flatten().find(|field| field.key_bytes() == b"path")?.value_bytes()
        }
    };
    Some(String::from_utf8_lossy(name).into_owned())
}

pub(super) fn read_zip(file: File, depth: usize, sink: &mut Sink<'_>) -> Result<()> {
    let context = sink.context;
    let broken = |error| damaged("zip", error);
    let mut archive = ZipArchive::new(BufReader::new(file)).map_err(broken)?;
    if archive.len() > MAX_MEMBERS {
        return Err(too_many_members());
    }
    let names: Vec<String> =
        archive.file_names_raw().map(|name| String::from_utf8_lossy(name).into()).collect();
    if xlsx::is_workbook(&names) {
        unpack::expect(Format::Xlsx, sink)?;
        return xlsx::read(archive, depth, sink);
    }
    if names.iter().any(|name| name == "content.xml") {
        return Err(invalid("The file is an OpenDocument file. Save it as xlsx or CSV."));
    }
    let mut members = Members::default();
    for (index, name) in names.iter().enumerate().filter(|(_, name)| !name.ends_with('/')) {
        members.read(name, sink, |sink| {
            let member = archive.by_index(index).map_err(|error| {
                invalid(format!("It cannot be unpacked ({error}). Unpack it yourself, and send it alone."))
            })?;
            unpack::read(&mut context.unpacked(member, depth + 1, "zip"), depth + 1, sink)
        })?;
    }
    members.finish(sink)
}

/// Whether a name says that the file or sheet holds no edges.
pub(super) fn is_aside(path: &str) -> bool {
    let path = path.to_lowercase();
    let name = path.rsplit(['/', '\\']).next().unwrap_or_default();
    let has = |words: &[&str]| name.split(|c: char| !c.is_alphanumeric()).any(|word| words.contains(&word));
    let of_edges = name.starts_with("out.") || ["edge", "link"].iter().any(|word| name.contains(word));
    name.starts_with('.')
        || path.contains("__macosx/")
        || name.rsplit_once('.').is_some_and(|(_, extension)| DOCUMENTS.contains(&extension))
        || ["readme", "meta.", "ent."].iter().any(|start| name.starts_with(start))
        || (!of_edges && (has(ASIDES) || has(NODE_LISTS)))
}

/// What became of the files of one archive.
#[derive(Default)]
struct Members {
    read: Vec<String>,
    /// Files that turned out to hold no edges, and why the first of them did not.
    passed_over: Vec<String>,
    first_refusal: Option<Error>,
    names: Vec<String>,
}

impl Members {
    fn read<'a>(
        &mut self,
        name: &str,
        sink: &mut Sink<'a>,
        read: impl FnOnce(&mut Sink<'a>) -> Result<()>,
    ) -> Result<()> {
        sink.members += 1;
        if sink.members > MAX_MEMBERS {
            return Err(too_many_members());
        }
        self.names.push(excerpt(name));
        let wanted = match &sink.context.options.sheet {
            Some(sheet) => name == sheet || name.ends_with(&format!("/{sheet}")) || name.ends_with(".xlsx"),
            None => !is_aside(name),
        };
        if !wanted {
            return Ok(());
        }
        sink.member = Some(excerpt(name));
        let Err(error) = read(sink) else {
            if let Some(twin) = self.read.iter().find(|other| *other != name && stem(other) == stem(name)) {
                return Err(which_file("The archive seems to hold one table in two formats.", [twin, name]));
            }
            self.read.push(name.to_owned());
            return Ok(());
        };
        let error = sink.locate(error);
        match (sink.refusal.take(), self.read.first()) {
            (Some(Refusal::NoEdges), _) => {
                self.passed_over.push(excerpt(name));
                self.first_refusal.get_or_insert(error);
                Ok(())
            }
            (Some(Refusal::OtherLayout), Some(first)) => {
                Err(which_file("The archive holds tables with different columns.", [first, name]))
            }
            _ => Err(error),
        }
    }

    fn finish(self, sink: &mut Sink<'_>) -> Result<()> {
        sink.member = None;
        if !self.read.is_empty() {
            let detail = format!("No edges were found in {}.", list(&self.passed_over));
            sink.warnings.add(WarningCode::FilesIgnored, self.passed_over.len() as u64, detail);
            return Ok(());
        }
        let holds = format!("It holds {}. Name a file with the option sheet.", list(&self.names));
        Err(self.first_refusal.unwrap_or_else(|| match &sink.context.options.sheet {
            Some(sheet) => Error::parameter("sheet", format!("The archive has no file {sheet:?}. {holds}")),
            None if self.names.is_empty() => invalid("The archive is empty: it has no edges."),
            None => invalid(format!("The archive has no data file, and so no edges. {holds}")),
        }))
    }
}

/// A file's name without the extension of a format.
fn stem(name: &str) -> &str {
    name.rsplit_once('.').filter(|(_, extension)| TABLES.contains(extension)).map_or(name, |(stem, _)| stem)
}

fn which_file(question: &str, names: [&str; 2]) -> Error {
    ambiguous(question, names.map(|name| choice([("sheet", name)], format!("only {name}"))).into())
}

fn too_many_members() -> Error {
    invalid(format!("The archive holds more than {MAX_MEMBERS} files. Join them into one."))
}
