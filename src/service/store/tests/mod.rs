//! Every write, with a fault at each of its steps in turn.

mod feeds;

use std::collections::HashSet;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use super::files::Area;
use super::*;
use crate::error::Code;
use crate::graph::Summary;
use crate::ingest::ReadOptions;
use crate::ingest::read_unlimited;
use crate::params::{JobParams, JobSpec};
use crate::progress::Progress;
use crate::service::budget::{CacheItem, CacheKey, UploadReservation, Waiter};
use crate::service::config::Config;
use crate::service::ids::{GraphId, WriteId};

pub(crate) fn config(folder: &Path) -> Config {
    Config::load(None, [("data_dir".into(), folder.display().to_string())]).unwrap()
}

pub(crate) fn id() -> GraphId {
    GraphId::parse("id", "g").unwrap()
}

/// A path of this many edges.
pub(crate) async fn upload(store: &Store, edges: usize) -> Upload {
    upload_of(store, &String::from_iter((0..edges).map(|i| format!("n{i} n{} {i}\n", i + 1)))).await
}

async fn upload_of(store: &Store, text: &str) -> Upload {
    let parsed = read_unlimited(text.as_bytes(), &ReadOptions::default()).unwrap();
    let summary = Summary::of(&parsed.graph);
    Upload {
        parsed,
        summary,
        reservation: UploadReservation::for_upload(&store.budget, 0).await.unwrap(),
        name: None,
    }
}

impl Store {
    /// Fails the step after `steps` more.
    pub(crate) fn arm(&self, steps: usize, code: Code) {
        *self.files.faults.armed.lock().unwrap() = Some((steps, code));
    }

    /// Runs `work` until the armed step, and leaves it there as a kill does: it cleans nothing up.
    async fn until_fault<T>(&self, work: impl Future<Output = T>) -> Option<T> {
        let killed = self.files.faults.kill.lock().unwrap().insert(Default::default()).clone();
        killed.run_until_cancelled(work).await
    }

    /// Says whether the fault had happened.
    pub(crate) fn disarm(&self) -> bool {
        self.files.faults.armed.lock().unwrap().take().is_none()
    }

    pub(crate) async fn assert_no_orphans(&self) {
        let files = self.files.list(&self.files.folder(Area::Files)).await.unwrap();
        let names: HashSet<String> =
            files.iter().map(|file| file.location.filename().unwrap().into()).collect();
        assert_eq!(names, self.catalog.inventory().await.unwrap().needed);
    }
}

/// The graph's edges as they come back from its files; 0 if there is no graph.
async fn stored_edges(folder: &Path) -> usize {
    let store = Store::open(&config(folder)).await.unwrap();
    store.sweep_at_start().await.unwrap();
    assert_eq!(store.files_set_aside(), 0, "a write that was cut off is no loss");
    store.assert_no_orphans().await;
    let Some(graph) = store.catalog.graph(&id()).await.unwrap() else { return 0 };
    store.load_graph(&graph.version, 0, Waiter::Request).await.unwrap().0.edges.len()
}

/// Runs `write` on a graph of 3 edges, which it should leave with `after` edges.
async fn is_all_or_nothing<F: Future<Output = Result<()>>>(
    after: usize,
    write: impl Fn(Arc<Store>, GraphRecord) -> F,
) {
    for step in 0.. {
        let folder = tempfile::tempdir().unwrap();
        let store = Store::open(&config(folder.path())).await.unwrap();
        let (graph, _) =
            store.clone().put_graph(id(), upload(&store, 3).await, Precondition::default()).await.unwrap();
        store.arm(step, Code::Unavailable);
        let outcome = write(store.clone(), graph).await;
        let has_faulted = store.disarm();
        if let Err(error) = &outcome {
            assert_eq!(error.code(), Code::Unavailable);
            let kept = store
                .catalog
                .graph(&id())
                .await
                .unwrap()
                .is_some_and(|graph| graph.version.summary.edges == 3);
            if kept {
                store.assert_no_orphans().await;
            }
        }
        store.catalog.close().await;
        drop(store);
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
    is_all_or_nothing(5, |store, _| async move {
        store.clone().put_graph(id(), upload(&store, 5).await, Precondition::default()).await.map(drop)
    })
    .await;
}

#[tokio::test]
async fn an_append_is_all_or_nothing_at_every_step() {
    is_all_or_nothing(8, |store, base| async move {
        store.clone().append(base, upload(&store, 5).await, Precondition::default()).await.map(drop)
    })
    .await;
}

#[tokio::test]
async fn a_trim_is_all_or_nothing_at_every_step() {
    is_all_or_nothing(2, |store, _| async {
        store.trim(id(), "1".into(), Precondition::default()).await.map(drop)
    })
    .await;
}

#[tokio::test]
async fn a_delete_is_all_or_nothing_at_every_step() {
    is_all_or_nothing(0, |store, _| store.delete_graph(id(), Precondition::default())).await;
}

#[tokio::test]
async fn a_worker_that_lost_its_lease_changes_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let store = Store::open(&config(folder.path())).await.unwrap();
    let (graph, _) =
        store.clone().put_graph(id(), upload(&store, 3).await, Precondition::default()).await.unwrap();
    let spec = JobSpec::resolve(&JobParams::default(), &graph.version.summary).unwrap();
    let job = store.catalog.enqueue(&graph, &spec, WorkSize::Small, 1).await.unwrap().unwrap().id;
    let (late, second) = (WriteId::generate(), WriteId::generate());
    store.catalog.claim(&late, WorkSize::Large).await.unwrap().unwrap();
    store.catalog.recover_jobs().await.unwrap();
    store.catalog.claim(&second, WorkSize::Large).await.unwrap().unwrap();

    assert!(!store.catalog.renew(&job, &late, 0.5).await.unwrap());
    assert!(!store.catalog.finish(&job, &late, Err(&Progress::stopped())).await.unwrap());
    store.catalog.release(&job, &late, None).await.unwrap();
    assert_eq!(store.job(&job).await.unwrap().lease, Some(second));
}

#[tokio::test]
async fn room_is_made_from_the_least_recently_used_that_is_idle() {
    let (budget, lineage) = (MemoryBudget::new(100), WriteId::generate());
    let key = |version| CacheKey { lineage: lineage.clone(), item: CacheItem::Graph { version } };
    let in_use = budget.cache(key(1), (), budget.try_reserve(30).unwrap());
    for version in [2, 3] {
        budget.cache(key(version), (), budget.try_reserve(30).unwrap());
    }
    budget.cached::<()>(&key(2));
    let work = budget.reserve(40, Waiter::LargeJob).await.unwrap();
    assert_eq!([1, 2, 3].map(|version| budget.cached::<()>(&key(version)).is_some()), [true, true, false]);

    let mut more = std::pin::pin!(budget.reserve(60, Waiter::LargeJob));
    assert!(tokio::time::timeout(Duration::from_millis(30), &mut more).await.is_err());
    drop((in_use, work));
    assert!(more.await.is_ok());
    assert_eq!(budget.reserve(101, Waiter::LargeJob).await.err().unwrap().code(), Code::InsufficientMemory);
}
