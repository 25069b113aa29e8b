//! `walkrank check`: reads every row and file, and changes nothing. A service may be running meanwhile.

use std::fmt;

use futures_util::{StreamExt, stream};
use object_store::path::Path;

use crate::error::{Code, Result};
use crate::service::config::Config;
use crate::service::files::Area;
use crate::service::gc::{SET_ASIDE_DAYS, SetAsideFile, Survey, write_of};
use crate::service::records::{GraphRecord, JobFilter, Page, SegmentRecord};
use crate::service::storage::{Access, Storage};
use crate::service::threads::blocking;

const PAGE: usize = 200;
const FILES_AT_ONCE: usize = 4;

#[derive(Default)]
pub(crate) struct CheckReport {
    /// One line for each thing that is damaged or set aside.
    pub findings: Vec<String>,
    graphs: usize,
    jobs: usize,
    files: usize,
    strays: usize,
}

impl fmt::Display for CheckReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { findings, graphs, jobs, files, strays } = self;
        findings.iter().try_for_each(|finding| writeln!(f, "{finding}"))?;
        write!(f, "Checked {graphs} graphs, {jobs} jobs and {files} files: ")?;
        match (findings.len() - strays, strays) {
            (0, 0) => writeln!(f, "all is well."),
            (damaged, 0) => writeln!(f, "{damaged} damaged."),
            (damaged, _) => writeln!(
                f,
                "{damaged} damaged, and {strays} that the catalog does not know. Those are kept for {SET_ASIDE_DAYS} days once \
                 they are set aside. walkrank check --recover makes graphs of those that are sound."
            ),
        }
    }
}

pub(crate) async fn check_storage(config: &Config) -> Result<CheckReport> {
    let store = Storage::open(Access::ReadOnly, config).await?;
    let mut report = CheckReport::default();
    let damage = store.catalog.database.structural_damage().await?;
    report.findings.extend(damage.iter().map(|why| format!("damaged: the catalog: {why}")));
    let checked = async {
        check_graphs(&store, &mut report).await?;
        check_jobs(&store, &mut report).await?;
        check_files(&store, &mut report).await
    };
    match checked.await {
        Err(error) if error.code() == Code::Internal => {
            report.findings.push(format!("damaged: the catalog: {error}"))
        }
        checked => checked?,
    }
    store.close().await;
    Ok(report)
}

async fn check_graphs(store: &Storage, report: &mut CheckReport) -> Result<()> {
    let mut after = None;
    loop {
        let Page { items, damaged, next } = store.catalog.graphs.list(after.as_deref(), PAGE).await?;
        report.graphs += items.len() + damaged.len();
        report.findings.extend(damaged.iter().map(|(id, error)| format!("damaged: graph {id}: {error}")));
        for graph in items {
            if !has_its_segments(store, &graph).await?
                && store.catalog.segments.is_current(&graph.version.lineage).await?
            {
                report
                    .findings
                    .push(format!("damaged: graph {}: the catalog lacks some of its segments.", graph.id));
            }
        }
        let Some(next) = next else { return Ok(()) };
        after = Some(next);
    }
}

/// Whether a graph's segments start with its upload, reach its version, and skip none.
async fn has_its_segments(store: &Storage, graph: &GraphRecord) -> Result<bool> {
    let lineage = &graph.version.lineage;
    let version = graph.version.number;
    let segments = store.catalog.segments.of_versions(lineage, 0..=version).await?;
    let is_newest = |last: &SegmentRecord| {
        last.versions.contains(&version)
            && (last.id.as_str() == graph.etag.write() || last.version_count() > 1)
    };
    Ok(segments.first().is_some_and(|first| first.first_write == *lineage)
        && segments.last().is_some_and(is_newest)
        && SegmentRecord::are_consecutive(&segments))
}

async fn check_jobs(store: &Storage, report: &mut CheckReport) -> Result<()> {
    let mut after = None;
    loop {
        let Page { items, damaged, next } =
            store.catalog.jobs.list(&JobFilter::default(), after.as_deref(), PAGE).await?;
        report.jobs += items.len() + damaged.len();
        let invalid = items.iter().filter_map(|job| Some((job.id.to_string(), job.spec().err()?)));
        report.findings.extend(
            damaged.into_iter().chain(invalid).map(|(id, error)| format!("damaged: job {id}: {error}")),
        );
        let Some(next) = next else { return Ok(()) };
        after = Some(next);
    }
}

async fn check_files(store: &Storage, report: &mut CheckReport) -> Result<()> {
    let Survey { needed, unknown, .. } = Survey::of(&store.catalog.inventory, &store.files).await?;
    report.files = needed.len();
    let verify = |name: String| async move {
        let files = store.files.clone();
        let path = store.files.path(Area::Files, &name);
        blocking(move || files.read_at(&path)?.verify()).await.err().map(|error| (name, error))
    };
    let mut failed: Vec<_> = stream::iter(needed)
        .map(verify)
        .buffer_unordered(FILES_AT_ONCE)
        .filter_map(std::future::ready)
        .collect()
        .await;
    if !failed.is_empty() {
        // A running service may have deleted some of them, with their rows.
        let needed = store.catalog.inventory.known_files().await?.needed;
        failed.retain(|(name, _)| needed.contains(name));
        failed.sort_by(|one, other| one.0.cmp(&other.0));
    }
    for (name, error) in failed {
        let owner = store.catalog.inventory.owner_of(write_of(&name)).await?;
        let owner = owner.unwrap_or_else(|| "a replaced graph".into());
        report.findings.push(format!("damaged: {owner}: {}: {error}", store.files.path(Area::Files, &name)));
    }

    let unknown = unknown.into_iter().chain(store.files.misplaced_files().await?);
    let mut strays: Vec<(&str, Path)> = unknown.map(|file| ("unknown", file.location)).collect();
    let set_aside = SetAsideFile::list(&store.files).await?.into_iter().filter(|aside| !aside.is_reviewed);
    strays.extend(set_aside.map(|aside| ("set aside", aside.file.location)));
    strays.sort();
    report.strays = strays.len();
    report.findings.extend(strays.iter().map(|(state, path)| format!("{state}: {path}")));
    Ok(())
}
