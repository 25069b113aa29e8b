//! Which members of an archive hold edges, and what became of each. They are read as one table.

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

const TABLES: &[&str] =
    &["csv", "tsv", "txt", "dat", "edges", "mtx", "json", "jsonl", "parquet", "xlsx", "gexf"];

const DOCUMENTS: &[&str] = &[
    "md", "rst", "html", "htm", "pdf", "doc", "docx", "rtf", "bib", "tex", "png", "jpg", "jpeg", "svg", "py",
    "r", "m", "sh", "ipynb", "yml", "yaml", "toml", "ini", "md5", "sha256",
];

/// Whether a name says that the file or sheet holds no edges, or no table of nodes if that is what is wanted.
pub(in crate::ingest) fn is_named_as_other_data(path: &str, wants_nodes: bool) -> bool {
    let path = path.to_lowercase();
    let name = path.rsplit(['/', '\\']).next().unwrap_or_default();
    let has = |words: &[&str]| name.split(|c: char| !c.is_alphanumeric()).any(|word| words.contains(&word));
    let of_edges = name.starts_with("out.") || ["edge", "link"].iter().any(|word| name.contains(word));
    name.starts_with('.')
        || path.contains("__macosx/")
        || name.rsplit_once('.').is_some_and(|(_, extension)| DOCUMENTS.contains(&extension))
        || name.starts_with("readme")
        || if wants_nodes {
            of_edges || (has(DOCUMENTATION_WORDS) && !name.contains("meta"))
        } else {
            ["meta.", "ent."].iter().any(|start| name.starts_with(start))
                || (!of_edges && (has(DOCUMENTATION_WORDS) || has(NODE_LISTS)))
        }
}

/// What became of the files of one archive.
#[derive(Default)]
pub(super) struct Members {
    read: Vec<String>,
    /// Files that turned out to hold no edges, and why the first of them did not.
    passed_over: Vec<String>,
    first_error: Option<Error>,
    names: Vec<String>,
}

impl Members {
    /// Notes a member, and says whether to read it.
    pub fn admit(&mut self, name: &str, context: &ReadContext<'_>) -> bool {
        self.names.push(excerpt(name));
        match context.options.sheet.as_deref() {
            Some(sheet) => name == sheet || name.ends_with(&format!("/{sheet}")) || name.ends_with(".xlsx"),
            None => !is_named_as_other_data(name, context.node_table.is_some()),
        }
    }

    /// Notes a member that was read.
    pub fn succeeded(&mut self, name: &str) -> Result<()> {
        if let Some(twin) = self.read.iter().find(|other| *other != name && stem(other) == stem(name)) {
            return Err(which_file("The archive seems to hold one table in two formats.", [twin, name]));
        }
        self.read.push(name.to_owned());
        Ok(())
    }

    /// Notes a member that failed. That fails the archive too, unless the member just has no edges.
    pub fn failed(&mut self, name: &str, error: Error, reason: Option<SkipReason>) -> Result<()> {
        match (reason, self.read.first()) {
            (Some(SkipReason::NoEdges), _) => {
                self.passed_over.push(excerpt(name));
                self.first_error.get_or_insert(error);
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
        if !self.read.is_empty() {
            let detail = format!("No edges were found in {}.", list(&self.passed_over));
            warnings.add(WarningCode::FilesIgnored, self.passed_over.len() as u64, detail);
            return Ok(());
        }
        let holds = format!("It holds {}. Name a file with the option sheet.", list(&self.names));
        Err(self.first_error.unwrap_or_else(|| match sheet {
            Some(sheet) => {
                Error::invalid_parameter("sheet", format!("The archive has no file {sheet:?}. {holds}"))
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
