//! A job's stored outputs, by name: writing them, and reading them within the budget.

use std::sync::Arc;
use std::time::Instant;

use bytes::Bytes;

use super::budget::{CacheItem, CacheKey, Footprint, MemoryBudget, Reservation, Reserved, Waiter};
use super::catalog::{Catalog, JobTable};
use super::files::{Area, Files, SCORES, Sections};
use super::gc::Writes;
use super::graphs::GraphLoader;
use super::ids::WriteId;
use super::records::{JobRecord, JobResult};
use super::threads::blocking;
use crate::error::Result;
use crate::graph::Scores;
use crate::graph::arrays::bytes_of;
use crate::job::{Findings, Output, StoredTimeline};
use crate::ranking::{CsvHeader, NodeRanking, RankedId, RankingOutput, RankingRow, STREAM_BYTES, Selection};
use crate::service::files::codec;

pub(crate) type LoadedRanking = Arc<Reserved<Arc<NodeRanking>>>;
pub(crate) type RankingRows = Box<dyn ExactSizeIterator<Item = RankingRow> + Send>;

/// What a computation leaves to be stored.
pub(crate) struct Produced {
    /// For the job's row.
    pub result: JobResult,
    ranking: Arc<NodeRanking>,
    /// The name and the sections of each output.
    files: Vec<(&'static str, Vec<Bytes>)>,
}

impl Produced {
    /// It blocks.
    pub fn new(findings: Findings, started: Instant) -> Result<Self> {
        let Findings { ranking, algorithm, iterations, estimate, simulation, outputs, notes } = findings;
        let ranking = Arc::new(ranking);
        let mut files = vec![(SCORES, codec::write_scores(&ranking))];
        files.extend(outputs.into_files()?);
        let top =
            ranking.top(JobResult::TOP).into_iter().map(|(node, rank)| ranking.row(node, rank)).collect();
        let wide = matches!(ranking.scores(), Scores::Wide(_));
        let compute_seconds = started.elapsed().as_secs_f64();
        let result = JobResult {
            algorithm,
            compute_seconds,
            iterations,
            estimate,
            wide,
            compact_timeline: true,
            notes,
            simulation,
            top,
        };
        Ok(Self { result, ranking, files })
    }

    pub fn names(&self) -> Vec<&'static str> {
        self.files.iter().map(|&(name, _)| name).collect()
    }
}

#[derive(Clone)]
pub(crate) struct Results {
    pub writes: Writes,
    jobs: JobTable,
    files: Files,
    loader: GraphLoader,
    budget: Arc<MemoryBudget>,
}

impl Results {
    pub fn new(catalog: &Catalog, files: &Files, loader: GraphLoader, budget: Arc<MemoryBudget>) -> Self {
        Self {
            writes: Writes::new(catalog, files),
            jobs: catalog.jobs.clone(),
            files: files.clone(),
            loader,
            budget,
        }
    }

    /// Writes the files of one attempt. They count once the catalog says that the attempt succeeded.
    pub async fn write(&self, lease: &WriteId, produced: &Produced) -> Result<()> {
        self.writes.begin(lease).await?;
        for (name, sections) in &produced.files {
            self.files.write(lease, name, sections.clone()).await?;
        }
        Ok(())
    }

    /// Caches a new ranking, if there is room once its computation has given back the reservation `work`.
    pub async fn keep(
        &self,
        job: &JobRecord,
        lease: &WriteId,
        produced: Produced,
        work: Reservation,
    ) -> Result<()> {
        let budget = Arc::clone(&self.budget);
        let key = ranking_key(job, lease);
        let bytes = produced.result.ranking_bytes(&job.version.summary);
        blocking(move || {
            drop((produced.files, work));
            if let Some(reservation) = budget.reserve_evicting(bytes) {
                budget.cache.insert(key, produced.ranking, reservation);
            }
            Ok(())
        })
        .await
    }

    /// A succeeded job's ranking, and `work` bytes of room beside it.
    pub async fn ranking(&self, job: &JobRecord, work: u64) -> Result<(LoadedRanking, Reservation)> {
        let (result, lease) = job.succeeded()?;
        let key = ranking_key(job, lease);
        if let Some(found) = self.budget.try_load(&key, work, Waiter::Request) {
            return Ok(found);
        }
        if job.leaderboard.is_some() {
            // The replica that made the older rankings has not told this one that they are gone.
            let is_older = |item: &CacheItem| matches!(item, CacheItem::Ranking(of, board) if of != lease && *board == job.leaderboard);
            self.budget.cache.evict(&key.lineage, is_older);
        }
        let load = async {
            let (nodes, node_peak) = self.loader.node_reader(&job.version).await?;
            let open = self.opener(lease, SCORES);
            let read = move || codec::read_scores(open()?, nodes).map(Arc::new);
            let kept = result.ranking_bytes(&job.version.summary);
            let scores = kept - job.version.summary.node_bytes();
            let loading = node_peak.max((node_peak + scores).min(self.budget.limit)).max(kept);
            self.budget.load(key, Footprint { kept, loading }, work, Waiter::Request, read).await
        };
        self.unless_deleted(job, load.await).await
    }

    /// The selected rows of a job's ranking, which hold their memory until they are dropped.
    pub async fn rows(&self, job: &JobRecord, selection: Selection) -> Result<(RankingOutput, RankingRows)> {
        let (result, _) = job.succeeded()?;
        let nodes = job.version.summary.nodes;
        let output = RankingOutput {
            job: Some(job.id.to_string()),
            graph_version: Some(job.version.number),
            simulation: result.simulation.clone(),
            ..RankingOutput::new(job.params.clone(), nodes, &selection)
        };
        let needs_all = selection.is_filtered() || selection.with_attributes;
        if !needs_all && selection.offset.saturating_add(selection.k) <= JobResult::TOP {
            let rows = result.top.clone().into_iter().skip(selection.offset).take(selection.k);
            return Ok((
                RankingOutput { csv_header: CsvHeader::of_rows(&result.top), ..output },
                Box::new(rows),
            ));
        }
        let (ranking, mut reservation) = self.ranking(job, selection.memory(nodes) + STREAM_BYTES).await?;
        blocking(move || {
            let (places, matches) = selection.pick(&ranking)?;
            let output = RankingOutput { matches, csv_header: selection.csv_header(&ranking), ..output };
            let held = reservation.split(bytes_of::<RankedId>(places.len() as u64) + STREAM_BYTES);
            Ok((output, rows_at(Arc::clone(&ranking), places, (ranking, held))))
        })
        .await
    }

    /// One of a succeeded job's outputs, with the memory to hold and to serve it.
    pub async fn output<T: Output>(&self, job: &JobRecord) -> Result<(T, Reservation)> {
        let (_, lease) = with_output::<T>(job)?;
        let bytes =
            T::reading_memory(self.file_bytes(lease, T::NAME).await?, &job.spec()?, &job.version.summary)?;
        let reservation = self.budget.reserve(bytes, Waiter::Request).await?;
        let open = self.opener(lease, T::NAME);
        self.unless_deleted(job, blocking(move || Ok((codec::read_output(open()?)?, reservation))).await)
            .await
    }

    /// A job's windows, with the ranking that names their nodes and `work` bytes of room. Unlike other outputs they are
    /// cached, because a page asks for them again with each node.
    pub async fn timeline(
        &self,
        job: &JobRecord,
        work: u64,
    ) -> Result<(Arc<Reserved<StoredTimeline>>, LoadedRanking, Reservation)> {
        let (result, lease) = with_output::<StoredTimeline>(job)?;
        let summary = &job.version.summary;
        let is_compact = result.compact_timeline;
        let json_bytes = if is_compact { 0 } else { self.file_bytes(lease, StoredTimeline::NAME).await? };
        let kept = StoredTimeline::reading_memory(json_bytes, &job.spec()?, summary)?;
        let loading = kept + StoredTimeline::json_memory(json_bytes, summary);
        self.budget.check_fits(result.ranking_bytes(summary) + loading.max(kept + work))?;
        let (ranking, _) = self.ranking(job, 0).await?;
        let open = self.opener(lease, StoredTimeline::NAME);
        let labels = Arc::clone(ranking.labels());
        let read = move || {
            if is_compact { codec::read_output(open()?) } else { codec::read_json_timeline(open()?, &labels) }
        };
        let key = CacheKey::of(&job.version, CacheItem::Timeline(lease.clone()));
        let loaded = self.budget.load(key, Footprint { kept, loading }, work, Waiter::Request, read).await;
        let (timeline, reservation) = self.unless_deleted(job, loaded).await?;
        Ok((timeline, ranking, reservation))
    }

    /// 0 for a missing file, which then fails when it is read.
    async fn file_bytes(&self, lease: &WriteId, name: &str) -> Result<u64> {
        Ok(self.files.size_of(&self.files.path(Area::Files, &lease.file(name))).await?.unwrap_or(0))
    }

    /// Opens a file when it is called, which blocks.
    fn opener(&self, lease: &WriteId, name: &'static str) -> impl FnOnce() -> Result<Sections> + use<> {
        let files = self.files.clone();
        let lease = lease.clone();
        move || files.read(&lease, name)
    }

    /// Turns a failure to read into `not_found` if the job was deleted meanwhile, since its files went then.
    async fn unless_deleted<T>(&self, job: &JobRecord, outcome: Result<T>) -> Result<T> {
        if outcome.is_err() {
            self.jobs.get(&job.id).await?;
        }
        outcome
    }
}

/// [`JobRecord::succeeded`], for a job that must have this output.
fn with_output<T: Output>(job: &JobRecord) -> Result<(&JobResult, &WriteId)> {
    let succeeded = job.succeeded()?;
    if job.outputs.iter().any(|name| name == T::NAME) { Ok(succeeded) } else { Err(T::missing()) }
}

fn ranking_key(job: &JobRecord, lease: &WriteId) -> CacheKey {
    CacheKey::of(&job.version, CacheItem::Ranking(lease.clone(), job.leaderboard.clone()))
}

/// The rows at `places`, which get their labels as they are read. `held` is dropped with them.
pub(crate) fn rows_at(
    ranking: Arc<NodeRanking>,
    places: Vec<RankedId>,
    held: impl Send + 'static,
) -> RankingRows {
    Box::new(places.into_iter().map(move |(node, rank)| {
        let _held = &held;
        ranking.row(node, rank)
    }))
}
