//! Which members of an archive hold edges, and what became of each. They are read as one table.

use foldhash::{HashMap, HashSet};

use super::consumer::SkipReason;
use crate::error::{Error, Result, excerpt};
use crate::ingest::context::ReadContext;
use crate::ingest::errors::{ambiguous, choice, invalid, list};
use crate::ingest::warnings::{WarningCode, Warnings};

/// Words that mark a file or a sheet as a description of the data.
const DOCUMENTATION_WORDS: &[&str] = &[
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

const TABLES: &[&str] = &[
    "csv", "tsv", "txt", "dat", "edges", "mtx", "json", "jsonl", "parquet", "arrow", "feather", "xlsx",
    "xls", "ods", "gexf", "graphml",
];

const DOCUMENTS: &[&str] = &[
    "md", "rst", "html", "htm", "pdf", "doc", "docx", "rtf", "bib", "tex", "png", "jpg", "jpeg", "svg", "py",
    "r", "m", "sh", "ipynb", "yml", "yaml", "toml", "ini", "md5", "sha256",
];

/// Whether a name says that the file or sheet holds no edges, or no table of nodes if that is what is wanted.
pub(in crate::ingest) fn is_named_as_other_data(path: &str, wants_nodes: bool) -> bool {
    let name = file_name(path);
    let has = |words: &[&str]| name.split(|c: char| !c.is_alphanumeric()).any(|word| words.contains(&word));
    let of_edges = name.starts_with("out.") || ["edge", "link"].iter().any(|word| name.contains(word));
    is_document(&name)
        || if wants_nodes {
            of_edges || (has(DOCUMENTATION_WORDS) && !name.contains("meta"))
        } else {
            ["meta.", "ent."].iter().any(|start| name.starts_with(start))
                || (!of_edges && (has(DOCUMENTATION_WORDS) || has(NODE_LISTS)))
        }
}

/// In lower case, and without its folders.
fn file_name(path: &str) -> String {
    path.rsplit(['/', '\\']).next().unwrap_or_default().to_lowercase()
}

fn extension(name: &str) -> &str {
    name.rsplit_once('.').map_or("", |(_, extension)| extension)
}

fn is_document(name: &str) -> bool {
    name.starts_with('.') || name.starts_with("readme") || DOCUMENTS.contains(&extension(name))
}

pub(in crate::ingest) fn gtfs_refusal() -> Error {
    invalid(
        "The file is a GTFS timetable, which lists stops and not edges. Export each trip's consecutive stops \
         as rows of source, target, time and arrival.",
    )
}

/// When a member is read.
pub(super) enum Admission {
    Now,
    /// Its name speaks against it, so it is tried after the others, and counts only if it has their columns.
    Later,
    Never,
}

/// What became of the files of one archive.
#[derive(Default)]
pub(super) struct Members {
    first_read: Option<String>,
    /// The files that were read, by their [`stem`], and their extensions.
    read: HashMap<String, String>,
    extensions: HashSet<String>,
    /// Files that are named as other data or turned out to hold no edges, and why the first of those did not.
    left_out: Vec<String>,
    first_error: Option<Error>,
    names: Vec<String>,
}

impl Members {
    /// Notes a member, and says when to read it.
    pub fn admit(&mut self, name: &str, context: &ReadContext<'_>) -> Admission {
        let file = file_name(name);
        let wants_nodes = context.node_table.is_some();
        // What macOS adds to an archive is no file of the user's.
        if file.starts_with("._") || file == ".ds_store" || name.contains("__MACOSX/") {
            return Admission::Never;
        }
        self.names.push(excerpt(name));
        match context.options.sheet.as_deref() {
            Some(sheet) if name == sheet || name.ends_with(&format!("/{sheet}")) => Admission::Now,
            Some(_) if ["xlsx", "xls", "ods"].contains(&extension(&file)) => Admission::Now,
            Some(_) => Admission::Never,
            None if !is_named_as_other_data(name, wants_nodes) => Admission::Now,
            None if !wants_nodes && !is_document(&file) => Admission::Later,
            None => {
                self.left_out.push(excerpt(name));
                Admission::Never
            }
        }
    }

    /// Whether a member that was put off is worth a try, now that the others have been read.
    pub fn admit_later(&mut self, name: &str) -> bool {
        let is_alike = self.first_read.is_none() || self.extensions.contains(extension(&file_name(name)));
        self.left_out.extend((!is_alike).then(|| excerpt(name)));
        is_alike
    }

    /// Notes a member that was read.
    pub fn succeeded(&mut self, name: &str) -> Result<()> {
        if let Some(twin) = self.read.insert(stem(name).into(), name.into()).filter(|twin| twin != name) {
            return Err(which_file("The archive seems to hold one table in two formats.", [&twin, name]));
        }
        self.extensions.insert(extension(&file_name(name)).into());
        self.first_read.get_or_insert_with(|| name.into());
        Ok(())
    }

    /// Notes a member that failed. That fails the archive too, unless the member just has no edges.
    pub fn failed(&mut self, name: &str, error: Error, reason: Option<SkipReason>) -> Result<()> {
        match (reason, &self.first_read) {
            (Some(reason @ (SkipReason::NoEdges | SkipReason::OtherData)), _) => {
                self.left_out.push(excerpt(name));
                self.first_error =
                    self.first_error.take().or((reason == SkipReason::NoEdges).then_some(error));
                Ok(())
            }
            (Some(SkipReason::OtherLayout), Some(first)) => {
                Err(which_file("The archive holds tables with different columns.", [first, name]))
            }
            _ => Err(error),
        }
    }

    /// Fails if no member had edges.
    pub fn finish(self, sheet: Option<&str>, warnings: &mut Warnings) -> Result<()> {
        if self.first_read.is_some() {
            let detail = format!(
                "These files were left out as other data: {}. The option sheet reads one file alone.",
                list(&self.left_out)
            );
            warnings.add(WarningCode::FilesIgnored, self.left_out.len() as u64, detail);
            return Ok(());
        }
        let holds = format!("It holds {}. Name a file with the option sheet.", list(&self.names));
        Err(self.first_error.unwrap_or_else(|| match sheet {
            Some(sheet) => {
                Error::invalid_parameter("sheet", format!("The archive has no file {sheet:?}. {holds}"))
                    .or_leave_out()
            }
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
