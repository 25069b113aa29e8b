//! Failures that cannot be caused from outside the process.

use std::sync::Arc;
use std::time::Duration;

use crate::error::Code;
use crate::params::JobParams;
use crate::service::Service;
use crate::service::config::Config;
use crate::service::ids::WriteId;
use crate::service::store::tests::{config, id, upload};
use crate::service::store::{JobRecord, Precondition, Status, WorkSize};

/// A job with this tag panics.
pub(super) const PANIC: &str = "panic";
const TIMEOUT: Duration = Duration::from_secs(60);

async fn start(folder: &tempfile::TempDir, workers: usize) -> Arc<Service> {
    Service::start(Config { workers, ..config(folder.path()) }).await.unwrap()
}

async fn queue(service: &Arc<Service>, json: &str) -> JobRecord {
    service
        .store
        .clone()
        .put_graph(id(), upload(&service.store, 3).await, Precondition::default())
        .await
        .unwrap();
    service.clone().queue(id(), JobParams::from_json(json.as_bytes()).unwrap()).await.unwrap()
}

#[tokio::test]
async fn a_panic_fails_its_job_only() {
    let folder = tempfile::tempdir().unwrap();
    let service = start(&folder, 1).await;
    let (bad, good) = (queue(&service, r#"{"tag":"panic"}"#).await, queue(&service, "").await);
    assert_eq!(service.wait(&bad.id, TIMEOUT).await.unwrap().error.as_ref().unwrap().code, Code::Internal);
    assert_eq!(service.wait(&good.id, TIMEOUT).await.unwrap().status, Status::Succeeded);
}

#[tokio::test]
async fn a_fault_at_any_step_of_a_job_leaves_it_whole_or_failed() {
    let try_step = |step: usize| async move {
        let folder = tempfile::tempdir().unwrap();
        let service = start(&folder, 0).await;
        let (store, lease) = (&service.store, WriteId::generate());
        queue(&service, r#"{"window":2}"#).await;
        let job = store.catalog.claim(&lease, WorkSize::Large).await.unwrap().unwrap();
        store.arm(step, Code::StorageFull);
        service.attempt(job.clone(), lease).await;
        let has_faulted = store.disarm();

        let job = store.job(&job.id).await.unwrap();
        match &job.error {
            Some(fault) => assert_eq!(fault.code, Code::StorageFull),
            None => {
                store.budget.evict(&job.version.lineage, |_| true);
                assert_eq!(store.load_ranking(&job, 0).await.unwrap().0.len(), 4);
                assert!(store.load_timeline(&job, 0).await.unwrap().is_some());
            }
        }
        store.assert_no_orphans().await;
        (has_faulted, job.status)
    };
    let outcomes = futures_util::future::join_all((0..16).map(try_step)).await;
    assert!(outcomes.contains(&(true, Status::Failed)) && outcomes.contains(&(true, Status::Succeeded)));
    assert_eq!(outcomes.last(), Some(&(false, Status::Succeeded)));
}
