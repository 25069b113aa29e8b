//! Every write, with a fault at each of its steps in turn.

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use super::support::{TestService, id, upload};
use crate::error::{Code, Result};
use crate::params::{JobParams, JobSpec};
use crate::progress::Progress;
use crate::service::budget::{CacheItem, CacheKey, MemoryBudget, Waiter};
use crate::service::catalog::NewJob;
use crate::service::ids::WriteId;
use crate::service::records::{GraphRecord, Precondition, WorkSize};

/// The graph's edges as they come back from its files; 0 if there is no graph.
async fn stored_edges(folder: &Path) -> usize {
    let service = TestService::open(folder).await;
    service.maintenance.sweeper.sweep_at_start().await.unwrap();
    assert_eq!(service.maintenance.sweeper.files_set_aside(), 0, "a write that was cut off is no loss");
    service.assert_no_orphans().await;
    let Some(graph) = service.graphs.find(&id()).await.unwrap() else { return 0 };
    service.loader.graph(&graph.version, 0, Waiter::Request).await.unwrap().0.edges.len()
}

/// Runs `write` on a graph of 3 edges, which it should leave with `after` edges.
async fn is_all_or_nothing<F: Future<Output = Result<()>>>(
    after: usize,
    write: impl Fn(Arc<TestService>, GraphRecord) -> F,
) {
    for step in 0.. {
        let folder = tempfile::tempdir().unwrap();
        let service = TestService::open(folder.path()).await;
        let (graph, _) =
            service.graphs.put(id(), upload(&service, 3).await, Precondition::default()).await.unwrap();
        service.arm(step, Code::Unavailable);
        let outcome = write(service.clone(), graph).await;
        let has_faulted = service.disarm();
        if let Err(error) = &outcome {
            assert_eq!(error.code(), Code::Unavailable);
            let kept = service
                .graphs
                .find(&id())
                .await
                .unwrap()
                .is_some_and(|graph| graph.version.summary.edges == 3);
            if kept {
                service.assert_no_orphans().await;
            }
        }
        service.catalog.database.close().await;
        drop(service);
        let edges = stored_edges(folder.path()).await;
        assert!(edges == after || (edges == 3 && outcome.is_err()), "step {step} left {edges} edges");
        if !has_faulted {
            assert!(step > 6 && outcome.is_ok());
            return;
        }
    }
}

#[tokio::test]
async fn a_replace_is_all_or_nothing_at_every_step() {
    is_all_or_nothing(5, |service, _| async move {
        service.graphs.put(id(), upload(&service, 5).await, Precondition::default()).await.map(drop)
    })
    .await;
}

#[tokio::test]
async fn an_append_is_all_or_nothing_at_every_step() {
    is_all_or_nothing(8, |service, base| async move {
        service.feeds.append(base, upload(&service, 5).await, Precondition::default()).await.map(drop)
    })
    .await;
}

#[tokio::test]
async fn a_trim_is_all_or_nothing_at_every_step() {
    is_all_or_nothing(2, |service, _| async move {
        service.feeds.trim(id(), "1".into(), Precondition::default()).await.map(drop)
    })
    .await;
}

#[tokio::test]
async fn a_delete_is_all_or_nothing_at_every_step() {
    is_all_or_nothing(
        0,
        |service, _| async move { service.graphs.delete(id(), Precondition::default()).await },
    )
    .await;
}

#[tokio::test]
async fn a_worker_that_lost_its_lease_changes_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let service = TestService::open(folder.path()).await;
    let (graph, _) =
        service.graphs.put(id(), upload(&service, 3).await, Precondition::default()).await.unwrap();
    let spec = JobSpec::resolve(&JobParams::default(), &graph.version.summary).unwrap();
    let job = NewJob {
        graph: &graph.id,
        version: &graph.version,
        spec: &spec,
        size: WorkSize::Small,
        lifetime: None,
        is_unique: false,
    };
    let job = service.catalog.queue.enqueue(job, 1).await.unwrap().unwrap().id;
    let late = WriteId::generate();
    let second = WriteId::generate();
    service.catalog.queue.claim(&late, WorkSize::Large).await.unwrap().unwrap();
    service.catalog.queue.recover().await.unwrap();
    service.catalog.queue.claim(&second, WorkSize::Large).await.unwrap().unwrap();

    assert!(!service.catalog.queue.renew(&job, &late, 0.5).await.unwrap());
    assert!(!service.catalog.queue.finish(&job, &late, Err(&Progress::stopped())).await.unwrap());
    service.catalog.queue.release(&job, &late, None).await.unwrap();
    assert_eq!(service.jobs.read(&job).await.unwrap().lease, Some(second));
}

#[tokio::test]
async fn room_is_made_from_the_least_recently_used_that_is_idle() {
    let budget = MemoryBudget::new(100);
    let lineage = WriteId::generate();
    let key = |version| CacheKey { lineage: lineage.clone(), item: CacheItem::Graph { version } };
    let in_use = budget.cache.insert(key(1), (), budget.try_reserve(30).unwrap());
    for version in [2, 3] {
        budget.cache.insert(key(version), (), budget.try_reserve(30).unwrap());
    }
    budget.cache.get::<()>(&key(2));
    let work = budget.reserve(40, Waiter::LargeJob).await.unwrap();
    assert_eq!([1, 2, 3].map(|version| budget.cache.get::<()>(&key(version)).is_some()), [true, true, false]);

    let mut more = std::pin::pin!(budget.reserve(60, Waiter::LargeJob));
    assert!(tokio::time::timeout(Duration::from_millis(30), &mut more).await.is_err());
    drop((in_use, work));
    assert!(more.await.is_ok());
    assert_eq!(budget.reserve(101, Waiter::LargeJob).await.err().unwrap().code(), Code::InsufficientMemory);
}
