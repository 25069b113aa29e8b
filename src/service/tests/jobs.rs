//! Jobs that panic or whose storage fails, their outputs, and the order in which work takes memory and threads.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::support::{TestService, config, id, upload};
use crate::error::{Code, Error, Result};
use crate::graph::{SectionReader, Summary};
use crate::job::{self, Findings, Output};
use crate::params::{JobParams, JobSpec};
use crate::progress::Progress;
use crate::ranking::Selection;
use crate::service::app::Service;
use crate::service::budget::Waiter;
use crate::service::config::Config;
use crate::service::ids::WriteId;
use crate::service::jobs::{JobRequest, Reuse, rank_directly};
use crate::service::records::{JobRecord, Precondition, Status, WorkSize};
use crate::service::results::Produced;

const TIMEOUT: Duration = Duration::from_secs(60);

async fn queue(service: &Service, json: &str) -> Arc<JobRecord> {
    service.graphs.put(id(), upload(service, 3).await, Precondition::default()).await.unwrap();
    let params = JobParams::from_json(json.as_bytes()).unwrap();
    let request = JobRequest { params, version: None, lifetime: None, reuse: Reuse::Never };
    service.jobs.submit(id(), request).await.unwrap().0
}

#[tokio::test]
async fn a_panic_fails_its_job_only() {
    let folder = tempfile::tempdir().unwrap();
    let service = Service::start(Config { workers: 1, ..config(folder.path()) }).await.unwrap();
    let bad = queue(&service, r#"{"tag":"panic"}"#).await;
    let good = queue(&service, "").await;
    assert_eq!(
        service.jobs.wait(&bad.id, TIMEOUT).await.unwrap().error.as_ref().unwrap().code,
        Code::Internal
    );
    assert_eq!(service.jobs.wait(&good.id, TIMEOUT).await.unwrap().status, Status::Succeeded);
}

#[tokio::test]
async fn a_fault_at_any_step_of_a_job_leaves_it_whole_or_failed() {
    let try_step = |step: usize| async move {
        let folder = tempfile::tempdir().unwrap();
        let service = TestService::open(folder.path()).await;
        let lease = WriteId::generate();
        queue(&service, r#"{"window":2}"#).await;
        let job = service.catalog.queue.claim(&lease, WorkSize::Large).await.unwrap().unwrap();
        service.arm(step, Code::StorageFull);
        service.maintenance.worker.attempt(job.clone(), lease).await;
        let has_faulted = service.disarm();

        let job = service.jobs.read(&job.id).await.unwrap();
        match &job.error {
            Some(fault) => assert_eq!(fault.code, Code::StorageFull),
            None => {
                service.budget.cache.evict(&job.version.lineage, |_| true);
                assert_eq!(service.results.ranking(&job, 0).await.unwrap().0.len(), 4);
                assert!(!service.results.timeline(&job, 0).await.unwrap().0.windows().is_empty());
            }
        }
        service.assert_no_orphans().await;
        (has_faulted, job.status)
    };
    let outcomes = futures_util::future::join_all((0..16).map(try_step)).await;
    assert!(outcomes.contains(&(true, Status::Failed)) && outcomes.contains(&(true, Status::Succeeded)));
    assert_eq!(outcomes.last(), Some(&(false, Status::Succeeded)));
}

/// A kind of output that nothing else in the service has heard of.
#[derive(Debug, PartialEq)]
struct Primes(Vec<u8>);

impl Output for Primes {
    const NAME: &str = "primes";

    fn missing() -> Error {
        Error::invalid_parameter("primes", "This job has no primes.")
    }

    fn into_sections(self) -> Result<Vec<bytes::Bytes>> {
        Ok(vec![self.0.into()])
    }

    fn read(file: &mut impl SectionReader) -> Result<Self> {
        file.next().map(Self)
    }

    fn reading_memory(file_bytes: u64, _: &JobSpec, _: &Summary) -> Result<u64> {
        Ok(file_bytes)
    }
}

#[tokio::test]
async fn a_new_kind_of_output_and_a_further_column_are_stored_read_and_deleted_with_their_job() {
    let folder = tempfile::tempdir().unwrap();
    let service = TestService::open(folder.path()).await;
    let job = queue(&service, "").await;
    let lease = WriteId::generate();
    service.catalog.queue.claim(&lease, WorkSize::Large).await.unwrap().unwrap();
    let (graph, _) = service.loader.graph(&job.version, 0, Waiter::Request).await.unwrap();
    let mut findings = job::compute(&graph, &job.spec().unwrap(), &Progress::default()).unwrap();
    findings.outputs.add(Primes(vec![2, 3, 5]));
    let ranking = findings.ranking.with_column("p_value", vec![0.5, 0.25, f64::NAN, 1.0]);
    let expected = Vec::from_iter(ranking.top(4).into_iter().map(|(node, rank)| ranking.row(node, rank)));
    let produced = Produced::new(Findings { ranking, ..findings }, Instant::now()).unwrap();
    service.results.write(&lease, &produced).await.unwrap();
    service.catalog.queue.finish(&job.id, &lease, Ok((&produced.result, &produced.names()))).await.unwrap();
    service.assert_no_orphans().await;

    let job = service.jobs.read(&job.id).await.unwrap();
    assert_eq!(service.results.output::<Primes>(&job).await.unwrap().0, Primes(vec![2, 3, 5]));
    // The first ten rows come from the job's row, and any more from its file.
    for k in [10, 11] {
        let (_, rows) = service.results.rows(&job, Selection { k, ..Selection::default() }).await.unwrap();
        assert_eq!(Vec::from_iter(rows), expected);
    }
    service.jobs.delete(job.id.clone()).await.unwrap();
    service.assert_no_orphans().await;
}

#[tokio::test]
async fn an_upload_is_ranked_while_requests_that_wait_for_its_memory_have_every_turn() {
    let folder = tempfile::tempdir().unwrap();
    let service = TestService::open(folder.path()).await;
    let version = queue(&service, "").await.version.clone();
    let mut upload = upload(&service, 3).await;
    upload.reservation.grow_to(service.budget.limit, &Progress::default()).unwrap();
    let params = JobParams::default();
    let requests =
        futures_util::future::try_join_all((0..64).map(|_| service.insights.stats(&version, &params, 1)));
    let rank = async {
        while service.pool.waiting() < 64 {
            tokio::task::yield_now().await;
        }
        let selection = Selection { k: 10, ..Selection::default() };
        rank_directly(&service.pool, upload, params.clone(), selection).await.map(|(_, rows)| rows.len())
    };
    let (stats, rows) = tokio::try_join!(requests, rank).unwrap();
    assert_eq!((stats.len(), rows), (64, 4));
}
