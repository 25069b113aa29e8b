//! `walkrank check --recover`: makes graphs of the segments that the catalog does not know.
//!
//! A segment's note names its graph and lineage. Its id is the time of its write, which gives the order.

use std::collections::BTreeMap;
use std::sync::Arc;

use object_store::ObjectMeta;
use object_store::path::Path;

use super::files::{FileKind, Files};
use super::open::Access;
use super::records::{GraphRecord, Precondition, SegmentNote};
use super::survey::{SetAsideFile, Survey, name_of};
use super::{Store, Upload, codec};
use crate::error::{Code, Error, Result};
use crate::graph::{Summary, TemporalGraph, join, join_as_read};
use crate::ingest::{ParsedFile, ReadAs};
use crate::service::budget::UploadReservation;
use crate::service::config::Config;
use crate::service::ids::GraphId;
use crate::service::threads::blocking;

/// A file that no row needs.
#[derive(Clone)]
struct StrayFile {
    path: Path,
    bytes: u64,
    /// A shared store may hold the files of another catalog that is still in use. Those are only copied.
    is_ours: bool,
}

#[derive(Clone)]
struct StraySegment {
    id: String,
    labels: StrayFile,
    edges: StrayFile,
    note: Option<SegmentNote>,
}

impl StraySegment {
    fn read(&self, files: &Files) -> Result<TemporalGraph> {
        let nodes = codec::read_nodes(files.read_at(&self.labels.path)?)?;
        codec::read_stray_edges(files.read_at(&self.edges.path)?, nodes)
    }
}

impl Store {
    /// Tells `say` what it does. A SQLite catalog must not be in use.
    pub async fn recover(config: &Config, mut say: impl FnMut(String)) -> Result<()> {
        let store = Self::open_for(Access::Recover, config).await?;
        store.sweep_at_start().await?;
        let strays = store.stray_files().await?;
        let (lineages, mut is_complete) = store.lineages_of(&strays, &mut say).await;
        // The newest lineage of a graph gets its id.
        for segments in lineages.into_values().rev() {
            match store.restore(&segments).await {
                Ok(done) => {
                    say(done);
                    store
                        .remove_strays(segments.iter().flat_map(|segment| [&segment.edges, &segment.labels]))
                        .await;
                }
                Err(error) => {
                    say(format!("not recovered: {}: {error}", segments[0].edges.path));
                    is_complete = false;
                }
            }
        }
        // A result, or the labels that are kept for one, cannot be read without the job's row.
        let has_edges = |write: &String| strays.contains_key(&(write.clone(), FileKind::Edges));
        let of_jobs = Vec::from_iter(
            strays
                .iter()
                .filter(|((write, _), file)| file.is_ours && !has_edges(write))
                .map(|(_, file)| file),
        );
        if is_complete && !of_jobs.is_empty() {
            say(format!(
                "removed: {} files of jobs that the catalog has lost. Queue those jobs again.",
                of_jobs.len()
            ));
            store.remove_strays(of_jobs.into_iter()).await;
        }
        store.catalog.close().await;
        Ok(())
    }

    /// By write and kind. Files with names that are not ours are left alone.
    async fn stray_files(&self) -> Result<BTreeMap<(String, FileKind), StrayFile>> {
        let Survey { unknown, needed, .. } = Survey::of(&self.catalog, &self.files).await?;
        let named = |is_ours| move |file: ObjectMeta| (name_of(&file).to_owned(), file, is_ours);
        let mut found: Vec<_> = unknown.into_iter().map(named(true)).collect();
        found.extend(
            SetAsideFile::list(&self.files).await?.into_iter().map(|aside| (aside.name, aside.file, true)),
        );
        if self.files.is_data_dir || !self.catalog.has_segments().await? {
            found.extend(self.foreign_files().await?.into_iter().map(named(self.files.is_data_dir)));
        }
        let keyed = found.into_iter().filter(|(name, ..)| !needed.contains(name)).filter_map(
            |(name, file, is_ours)| {
                let (write, kind) = FileKind::parse(&name)?;
                Some(((write.to_owned(), kind), StrayFile { path: file.location, bytes: file.size, is_ours }))
            },
        );
        Ok(keyed.collect())
    }

    /// The sound segments by lineage, oldest first, and whether those are all. One without a note is its own lineage.
    async fn lineages_of(
        &self,
        strays: &BTreeMap<(String, FileKind), StrayFile>,
        say: &mut impl FnMut(String),
    ) -> (BTreeMap<String, Vec<StraySegment>>, bool) {
        let (mut lineages, mut is_complete) = (BTreeMap::<_, Vec<_>>::new(), true);
        for ((id, _), edges) in strays.iter().filter(|((_, kind), _)| *kind == FileKind::Edges) {
            let (files, id, labels) =
                (self.files.clone(), id.clone(), strays.get(&(id.clone(), FileKind::Labels)).cloned());
            let (path, edges) = (edges.path.clone(), edges.clone());
            let inspect = move || {
                let labels = labels.ok_or_else(|| Error::internal("The file of its labels is missing."))?;
                files.read_at(&labels.path)?.verify()?;
                let mut file = files.read_at(&edges.path)?;
                let note = codec::read_note(&mut file)?;
                file.verify().map(|()| StraySegment { id, labels, edges, note })
            };
            match blocking(inspect).await {
                Ok(segment) => {
                    let lineage = segment.note.as_ref().map_or(&segment.id, |note| &note.lineage).clone();
                    lineages.entry(lineage).or_default().push(segment);
                }
                Err(error) => {
                    say(format!("not recovered: {path}: {error}"));
                    is_complete = false;
                }
            }
        }
        (lineages, is_complete)
    }

    /// Stores the segments of one lineage, and says as what.
    async fn restore(self: &Arc<Self>, segments: &[StraySegment]) -> Result<String> {
        let (first, note) = (&segments[0], segments[0].note.as_ref());
        let wanted = note.and_then(|note| GraphId::parse("id", &note.graph).ok());
        let current = match &wanted {
            Some(id) => self.catalog.graph(id).await.ok().flatten(),
            None => None,
        };
        // After a later write, the user may have sent these edges again.
        let lacks_only_these = |graph: &GraphRecord| {
            note.is_some_and(|note| note.lineage == graph.version.lineage.as_str())
                && graph.etag.as_str() < first.id.as_str()
        };
        if let Some(mut graph) = current.filter(lacks_only_these) {
            for segment in segments {
                let upload = self.upload_of(vec![segment.clone()], Some(graph.version.summary)).await?;
                graph = Arc::clone(self).append(graph, upload, Precondition::default()).await?;
            }
            self.budget.evict(&graph.version.lineage, |_| true);
            return Ok(format!(
                "recovered: graph {}: {} appends, so that it has {} edges.",
                graph.id,
                segments.len(),
                graph.version.summary.edges
            ));
        }

        let mut upload = self.upload_of(segments.to_vec(), None).await?;
        if upload.summary.edges == 0 {
            return Err(Error::new(Code::InvalidGraph, "It has attributes but no edges."));
        }
        if let Some(origin) = note.and_then(|note| note.origin.clone()) {
            (upload.name, upload.parsed.read_as, upload.parsed.warnings) =
                (Some(origin.name), origin.read_as, origin.warnings);
        }
        let id = match wanted {
            Some(id) if self.catalog.etag(&id).await?.is_none() => id,
            _ => GraphId(format!("recovered-{}", first.id)),
        };
        let (graph, _) = Arc::clone(self).put_graph(id, upload, Precondition::default()).await?;
        self.budget.evict(&graph.version.lineage, |_| true);
        let caveat = match note {
            None => " Its file is too old to tell its graph, direction or unit of time, so it is taken as directed.".into(),
            Some(note) if note.lineage != first.id => format!(" They are only appends to the graph {}.", note.graph),
            Some(note) if note.graph != graph.id.as_str() => format!(" Its id was {}, which is in use.", note.graph),
            Some(_) => String::new(),
        };
        Ok(format!("recovered: graph {}: {} edges.{caveat}", graph.id, graph.version.summary.edges))
    }

    /// Segments as one upload, or as an append to a graph with this summary.
    async fn upload_of(&self, segments: Vec<StraySegment>, base: Option<Summary>) -> Result<Upload> {
        let bytes = segments.iter().map(|segment| segment.labels.bytes + segment.edges.bytes).sum();
        let (files, reservation) =
            (self.files.clone(), UploadReservation::for_upload(&self.budget, 0).await?);
        blocking(move || {
            let mut columns = base.map(|base| base.columns);
            let parts = segments.iter().map(|segment| {
                // A table of nodes has no edges to show its graph's columns by.
                let mut part = segment.read(&files)?;
                let present = part.edges.optional.present();
                part.edges.optional.include(*columns.get_or_insert(present));
                Ok(part)
            });
            let graph = join_as_read(parts, bytes, TemporalGraph::bytes, join)?;
            let read_as = ReadAs { source: 1, target: 2, time: 3, ..ReadAs::default() };
            Ok(Upload {
                summary: Summary::of(&graph),
                parsed: ParsedFile { graph, read_as, warnings: Vec::new() },
                reservation,
                name: None,
            })
        })
        .await
    }

    async fn remove_strays(&self, strays: impl Iterator<Item = &StrayFile>) {
        for stray in strays.filter(|stray| stray.is_ours) {
            self.files.delete(&stray.path).await;
        }
    }
}
