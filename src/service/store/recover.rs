//! `walkrank check --recover`: gives rows again to the segments that the catalog does not know.
//!
//! A segment's note names its graph and lineage. Its id is the time of its write, which gives the order. Each keeps its
//! id and its files, so nothing is deleted, and a recovery that was cut off goes on where it stopped.

use std::collections::BTreeMap;
use std::sync::Arc;

use object_store::ObjectMeta;
use object_store::path::Path;

use super::files::{Area, FileKind};
use super::open::Access;
use super::records::{GraphRecord, Precondition, SegmentNote};
use super::survey::{SetAsideFile, Survey, name_of};
use super::{Store, Upload, codec};
use crate::error::{Code, Error, Result};
use crate::graph::Summary;
use crate::ingest::{ParsedFile, ReadAs};
use crate::service::budget::UploadReservation;
use crate::service::config::Config;
use crate::service::ids::{GraphId, WriteId};
use crate::service::threads::blocking;

/// A file that no row needs.
#[derive(Clone)]
struct StrayFile {
    path: Path,
    bytes: u64,
    /// A shared store may hold the files of another catalog that is still in use. Those are only copied.
    is_ours: bool,
}

/// By write and kind.
type StrayFiles = BTreeMap<(String, FileKind), StrayFile>;

struct StraySegment {
    id: WriteId,
    labels: StrayFile,
    edges: StrayFile,
    note: Option<SegmentNote>,
}

impl Store {
    /// Tells `say` what it does. A SQLite catalog must not be in use.
    pub async fn recover(config: &Config, mut say: impl FnMut(String)) -> Result<()> {
        let store = Self::open_for(Access::Recover, config).await?;
        let strays = store.stray_files().await?;
        // The newest lineage of a graph gets its id.
        for segments in store.lineages_of(&strays, &mut say).await.into_values().rev() {
            let restored = store.restore(&segments).await;
            say(restored
                .unwrap_or_else(|error| format!("not recovered: {}: {error}", segments[0].edges.path)));
        }
        // A result, or the labels that are kept for one, cannot be read without the job's row.
        let has_edges = |write: &String| strays.contains_key(&(write.clone(), FileKind::Edges));
        let of_jobs: Vec<_> =
            strays.iter().filter(|((write, _), file)| file.is_ours && !has_edges(write)).collect();
        for ((write, kind), file) in &of_jobs {
            let name = SetAsideFile::name_for(&format!("{write}.{kind}"), true);
            store.files.rename(&file.path, file.bytes, &store.files.path(Area::SetAside, &name)).await?;
        }
        if !of_jobs.is_empty() {
            say(format!(
                "not recovered: {} files of jobs that the catalog has lost. Queue those jobs again.",
                of_jobs.len()
            ));
        }
        store.sweep_at_start().await?;
        store.catalog.close().await;
        Ok(())
    }

    /// Files with names that are not ours are left alone.
    async fn stray_files(&self) -> Result<StrayFiles> {
        let Survey { unknown, needed, .. } = Survey::of(&self.catalog, &self.files).await?;
        let named = |is_ours| move |file: ObjectMeta| (name_of(&file).to_owned(), file, is_ours);
        let mut found = Vec::new();
        if self.files.is_data_dir || !self.catalog.has_segments().await? {
            found.extend(self.files.foreign_files().await?.into_iter().map(named(self.files.is_data_dir)));
        }
        let set_aside = SetAsideFile::list(&self.files).await?.into_iter().filter(|aside| !aside.is_reviewed);
        found.extend(set_aside.map(|aside| (aside.name, aside.file, true)));
        found.extend(unknown.into_iter().map(named(true)));
        let keyed = found.into_iter().filter(|(name, ..)| !needed.contains(name)).filter_map(
            |(name, file, is_ours)| {
                let (write, kind) = FileKind::parse(&name)?;
                Some(((write.to_owned(), kind), StrayFile { path: file.location, bytes: file.size, is_ours }))
            },
        );
        Ok(keyed.collect())
    }

    /// The sound segments by lineage, oldest first. One without a note is its own lineage.
    async fn lineages_of(
        &self,
        strays: &StrayFiles,
        say: &mut impl FnMut(String),
    ) -> BTreeMap<String, Vec<StraySegment>> {
        let mut lineages = BTreeMap::<_, Vec<_>>::new();
        for ((id, _), edges) in strays.iter().filter(|((_, kind), _)| *kind == FileKind::Edges) {
            let labels = strays.get(&(id.clone(), FileKind::Labels)).cloned();
            let (files, id, path, edges) =
                (self.files.clone(), WriteId(id.clone()), &edges.path, edges.clone());
            let inspect = move || {
                let mut file = files.read_at(&edges.path)?;
                let note = codec::read_note(&mut file)?;
                let verify = || {
                    let labels =
                        labels.ok_or_else(|| Error::internal("The file of its labels is missing."))?;
                    files.read_at(&labels.path)?.verify().and_then(|()| file.verify()).map(|()| labels)
                };
                let gap = note
                    .iter()
                    .map(|note| format!(" The graph {} lacks these edges.", note.graph))
                    .collect::<String>();
                let labels = verify().map_err(|error| error.with(|fault| fault.detail += &gap))?;
                Ok(StraySegment { id, labels, edges, note })
            };
            match blocking(inspect).await {
                Ok(segment) => {
                    let lineage =
                        segment.note.as_ref().map_or(segment.id.to_string(), |note| note.lineage.clone());
                    lineages.entry(lineage).or_default().push(segment);
                }
                Err(error) => say(format!("not recovered: {path}: {error}")),
            }
        }
        lineages
    }

    /// Stores the segments of one lineage, and says as what.
    async fn restore(self: &Arc<Self>, segments: &[StraySegment]) -> Result<String> {
        let (first, note) = (&segments[0], segments[0].note.as_ref());
        let mut candidates =
            note.into_iter().flat_map(|note| [note.graph.clone(), format!("recovered-{}", note.lineage)]);
        let mut own = None;
        while let Some(id) = candidates.next().filter(|_| own.is_none()) {
            // After a later write, the user may have sent these edges again.
            own = self.catalog.graph(&GraphId(id)).await.ok().flatten().filter(|graph| {
                note.is_some_and(|note| note.lineage == graph.version.lineage.as_str())
                    && graph.etag.as_str() < first.id.as_str()
            });
        }
        let (mut graph, appends, caveat) = match own {
            Some(graph) => (graph, segments, String::new()),
            None => {
                let (graph, caveat) = self.begin_graph(first).await?;
                (graph, &segments[1..], caveat)
            }
        };
        for segment in appends {
            let upload = self.adopt(segment, Some(graph.version.summary)).await?;
            graph = Arc::clone(self).append(graph, upload, Precondition::default()).await?;
        }
        self.budget.evict(&graph.version.lineage, |_| true);
        Ok(format!("recovered: graph {}: {} edges.{caveat}", graph.id, graph.version.summary.edges))
    }

    /// Makes a graph of one segment. Also returns what its owner should know.
    async fn begin_graph(self: &Arc<Self>, segment: &StraySegment) -> Result<(GraphRecord, String)> {
        let (mut upload, note) = (self.adopt(segment, None).await?, segment.note.as_ref());
        if upload.summary.edges == 0 {
            return Err(Error::new(
                Code::InvalidGraph,
                "It has no edges, and the graph that it was added to is gone.",
            ));
        }
        if let Some(origin) = note.and_then(|note| note.origin.clone()) {
            (upload.name, upload.parsed.read_as, upload.parsed.warnings) =
                (Some(origin.name), origin.read_as, origin.warnings);
        }
        let id = match note.and_then(|note| GraphId::parse("id", &note.graph).ok()) {
            Some(id) if self.catalog.etag(&id).await?.is_none() => id,
            _ => GraphId(format!("recovered-{}", segment.id)),
        };
        let caveat = match note {
            None => " Its file is too old to tell its graph, direction or unit of time, so it is taken as directed.".into(),
            Some(note) if note.lineage != segment.id.as_str() => format!(" They are only appends to the graph {}.", note.graph),
            Some(note) if note.graph != id.as_str() => format!(" Its id was {}, which is in use.", note.graph),
            Some(_) => String::new(),
        };
        Ok((Arc::clone(self).put_graph(id, upload, Precondition::default()).await?.0, caveat))
    }

    /// Puts a segment's files in their place, and reads it: as an upload, or as an append to a graph with this summary.
    async fn adopt(&self, segment: &StraySegment, base: Option<Summary>) -> Result<Upload> {
        let (files, id) = (self.files.clone(), segment.id.clone());
        for (kind, StrayFile { path, bytes, is_ours }) in
            [(FileKind::Labels, &segment.labels), (FileKind::Edges, &segment.edges)]
        {
            match files.path(Area::Files, &kind.name(&id)) {
                place if place == *path => {}
                place if *is_ours => files.rename(path, *bytes, &place).await?,
                place => files.copy(path, *bytes, &place).await?,
            }
        }
        self.catalog.forget_segment(&id).await?;
        let reservation = UploadReservation::for_upload(&self.budget, 0).await?;
        blocking(move || {
            let nodes = codec::read_nodes(files.read(FileKind::Labels, &id)?)?;
            let mut graph = codec::read_stray_edges(files.read(FileKind::Edges, &id)?, nodes)?;
            // A table of nodes has no edges to show its graph's columns by.
            graph.edges.optional.include(base.map(|base| base.columns).unwrap_or_default());
            let (summary, read_as) =
                (Summary::of(&graph), ReadAs { source: 1, target: 2, time: 3, ..ReadAs::default() });
            Ok(Upload {
                summary,
                parsed: ParsedFile { graph, read_as, warnings: Vec::new() },
                reservation,
                name: None,
                stored: Some(id),
            })
        })
        .await
    }
}
