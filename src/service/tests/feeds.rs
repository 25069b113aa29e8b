//! Appends, trims and merges on a real folder: in any order, with restarts, and with a fault at each step.

use std::collections::HashSet;
use std::path::Path;
use std::sync::Arc;

use fastrand::Rng;

use super::support::{TestService, id, upload, upload_of};
use crate::error::Code;
use crate::graph::{Segment, Summary, TemporalGraph};
use crate::ingest::{ReadOptions, read_unlimited};
use crate::job;
use crate::params::{JobParams, JobSpec};
use crate::progress::Progress;
use crate::service::budget::{CacheItem, Waiter};
use crate::service::files::Area;
use crate::service::graphs::{MIN_SEGMENTS, SegmentParts, Segments};
use crate::service::records::{GraphRecord, Precondition, SegmentRecord, Version};

const ANY: Precondition = Precondition { if_match: None, if_none_match: None };

async fn append(service: &Arc<TestService>, text: &str) -> GraphRecord {
    let upload = upload_of(service, text).await;
    match service.graphs.find(&id()).await.unwrap() {
        Some(base) => service.feeds.append(base, upload, ANY).await.unwrap(),
        None => service.feeds.create_or_append(id(), upload, ANY).await.unwrap().0,
    }
}

async fn segments(service: &TestService) -> (GraphRecord, Vec<SegmentRecord>) {
    let graph = service.graphs.get(&id()).await.unwrap();
    let segments =
        service.catalog.segments.of_versions(&graph.version.lineage, 0..=graph.version.number).await.unwrap();
    (graph, segments)
}

async fn restart(service: Arc<TestService>, folder: &Path) -> Arc<TestService> {
    service.catalog.database.close().await;
    drop(service);
    let service = TestService::open(folder).await;
    service.maintenance.sweeper.sweep_at_start().await.unwrap();
    assert_eq!(service.maintenance.sweeper.files_set_aside(), 0);
    service.assert_no_orphans().await;
    service
}

/// Each node's label and score, in the order of the ranking.
fn ranked(graph: &TemporalGraph, summary: &Summary) -> Vec<(String, Option<f64>)> {
    let spec = JobSpec::resolve(&JobParams::from_pairs(&[("alpha", "0.5")]).unwrap(), summary).unwrap();
    let ranking = job::compute(graph, &spec, &Progress::default()).unwrap().ranking;
    let rows = ranking.page(0, usize::MAX).into_iter().map(|(node, rank)| ranking.row(node, rank));
    rows.map(|row| (row.node, row.score)).collect()
}

/// The version has the summary and the ranking of one upload of `text`.
async fn assert_ranks_as(service: &Arc<TestService>, version: &Version, text: &str) {
    let whole = read_unlimited(text.as_bytes(), &ReadOptions::default()).unwrap().graph;
    assert_eq!(version.summary, Summary::of(&whole));
    let (graph, _) = service.loader.graph(version, 0, Waiter::QuickJob).await.unwrap();
    assert_eq!(ranked(&graph, &version.summary), ranked(&whole, &version.summary), "{text}");
}

fn text_of(rows: &[(u32, u32, f64)]) -> String {
    rows.iter().fold("source,target,time\n".into(), |text, (source, target, time)| {
        text + &format!("n{source},n{target},{time}\n")
    })
}

#[tokio::test]
async fn any_series_of_appends_trims_merges_and_restarts_ranks_as_one_upload_does() {
    let feed = |seed| async move {
        let mut rng = Rng::with_seed(seed);
        let folder = tempfile::tempdir().unwrap();
        let mut service = TestService::open(folder.path()).await;
        let mut rows = Vec::new();
        let mut versions = Vec::<(Version, String)>::new();
        let mut done = [0; 3];
        for step in 0..60 {
            match rng.u8(..12) {
                _ if versions.len() < 2 => {}
                0 => {
                    let start = rng.choice(&rows).map(|&(_, _, time): &(u32, u32, f64)| time).unwrap();
                    rows.retain(|row| row.2 >= start);
                    let trimmed = service.feeds.trim(id(), start.to_string(), ANY).await.unwrap();
                    assert_eq!(trimmed.version.number, versions.last().unwrap().0.number + 1);
                    (versions, done[0]) = (vec![(trimmed.version, text_of(&rows))], 1);
                }
                1..=3 => {
                    let (graph, segments) = segments(&service).await;
                    let start = rng.usize(..segments.len());
                    let inputs = &segments[start..rng.usize(start..=segments.len())];
                    assert_eq!(
                        service.maintenance.merger.merge(&graph, inputs).await.unwrap(),
                        inputs.len() > 1
                    );
                    done[1] |= usize::from(inputs.len() > 1);
                }
                4 => (service, done[2]) = (restart(service, folder.path()).await, 1),
                _ => {}
            }
            for _ in 0..rng.usize(..3).min(versions.len()) {
                let (version, text) = rng.choice(&versions).unwrap();
                assert_ranks_as(&service, version, text).await;
            }
            let row = |_| {
                let source = rng.u32(..9 + step);
                let lateness = rng.choice([0, 0, 0, 2, 40]).unwrap();
                let fraction = if rng.u8(..25) == 0 { 0.25 } else { 0.0 };
                (source, source + rng.u32(1..5), f64::from(100 + step - rng.u32(..=lateness)) + fraction)
            };
            let batch = Vec::from_iter((0..1 + step % 5).map(row));
            rows.extend(&batch);
            versions.push((append(&service, &text_of(&batch)).await.version, text_of(&rows)));
        }
        let service = restart(service, folder.path()).await;
        for (version, text) in &versions {
            assert_ranks_as(&service, version, text).await;
        }
        done
    };
    let done = futures_util::future::join_all((0..8).map(feed)).await;
    assert!(done.iter().filter(|&&done| done == [1; 3]).count() > 4, "most feeds trim, merge and restart");
}

/// Appends until a merge is due, and returns each version with its edges.
async fn split_graph(service: &Arc<TestService>) -> Vec<(Version, String)> {
    let mut rows = Vec::new();
    let mut versions = Vec::new();
    for node in 0..MIN_SEGMENTS as u32 {
        let batch = [(node, node + 1, f64::from(node)), (node / 2, node + 2, f64::from(node / 3))];
        rows.extend(batch);
        versions.push((append(service, &text_of(&batch)).await.version, text_of(&rows)));
    }
    versions
}

#[tokio::test]
async fn a_merge_that_fails_or_is_killed_at_any_step_keeps_every_version() {
    let try_step = |step: usize, is_killed: bool| async move {
        let folder = tempfile::tempdir().unwrap();
        let service = TestService::open(folder.path()).await;
        let versions = split_graph(&service).await;
        service.arm(step, Code::Unavailable);
        let outcome = if is_killed {
            service.until_fault(service.maintenance.merger.merge_due(&id())).await
        } else {
            Some(service.maintenance.merger.merge_due(&id()).await)
        };
        let has_faulted = service.disarm();
        assert!(has_faulted || outcome.unwrap().unwrap());

        let service = restart(service, folder.path()).await;
        let left = segments(&service).await.1.len();
        for (version, text) in versions.iter().rev() {
            assert_ranks_as(&service, version, text).await;
        }
        service.maintenance.merger.merge_due(&id()).await.unwrap();
        assert_eq!(segments(&service).await.1.len(), 1);
        (has_faulted, left)
    };
    for is_killed in [false, true] {
        let outcomes = futures_util::future::join_all((0..24).map(|step| try_step(step, is_killed))).await;
        assert_eq!(
            HashSet::from_iter(outcomes),
            HashSet::from([(true, MIN_SEGMENTS), (true, 1), (false, 1)])
        );
    }
}

#[tokio::test]
async fn a_trim_that_is_killed_at_any_step_leaves_the_old_edges_or_the_new() {
    let try_step = |step: usize| async move {
        let folder = tempfile::tempdir().unwrap();
        let service = TestService::open(folder.path()).await;
        append(&service, "a b 1\nb c 2\n").await;
        append(&service, "c d 3\n").await;
        service.arm(step, Code::Unavailable);
        service.until_fault(service.feeds.trim_attached(&id(), "2", &ANY)).await;
        let has_faulted = service.disarm();
        let service = restart(service, folder.path()).await;
        let version = service.graphs.get(&id()).await.unwrap().version;
        assert_ranks_as(
            &service,
            &version,
            ["a b 1\nb c 2\nc d 3\n", "b c 2\nc d 3\n"][version.number as usize - 2],
        )
        .await;
        (has_faulted, version.number)
    };
    let outcomes = futures_util::future::join_all((0..44).map(try_step)).await;
    assert_eq!(HashSet::from_iter(outcomes), HashSet::from([(true, 2), (true, 3), (false, 3)]));
}

#[tokio::test]
async fn of_two_merges_of_the_same_segments_one_counts() {
    let folder = tempfile::tempdir().unwrap();
    let service = TestService::open(folder.path()).await;
    let versions = split_graph(&service).await;
    let (graph, inputs) = segments(&service).await;
    // As during a backup, the files stay.
    service.files.mark(Area::Holds, "backup").await.unwrap();
    assert!(service.maintenance.merger.merge(&graph, &inputs[3..9]).await.unwrap());
    assert!(
        !service.maintenance.merger.merge(&graph, &inputs[3..9]).await.unwrap()
            && !service.maintenance.merger.merge(&graph, &inputs[..5]).await.unwrap()
    );
    let service = {
        service.files.delete(&service.files.path(Area::Holds, "backup")).await;
        restart(service, folder.path()).await
    };
    assert_ranks_as(&service, &versions[6].0, &versions[6].1).await;
}

#[tokio::test]
async fn a_read_goes_on_in_the_segment_that_its_files_were_merged_into() {
    let folder = tempfile::tempdir().unwrap();
    let service = TestService::open(folder.path()).await;
    let (version, text) = split_graph(&service).await.swap_remove(8);
    let parts = SegmentParts::All(version.summary.columns);
    let mut reader = Segments::new(&service.catalog, &service.files)
        .reader(&version.lineage, 0..=version.number, parts)
        .await
        .unwrap();
    let (read, reader) =
        tokio::task::spawn_blocking(|| (Vec::from_iter(reader.by_ref().take(3)), reader)).await.unwrap();
    assert!(service.maintenance.merger.merge_due(&id()).await.unwrap());
    let flatten = move || Segment::flatten(read.into_iter().chain(reader), 0, Some(&version.summary));
    let graph = tokio::task::spawn_blocking(flatten).await.unwrap().unwrap().into_graph(true, None);
    let whole = read_unlimited(text.as_bytes(), &ReadOptions::default()).unwrap().graph;
    assert_eq!((graph.labels, graph.edges), (whole.labels, whole.edges));
}

#[tokio::test]
async fn overtaken_versions_come_from_memory_while_a_job_holds_its_own() {
    let folder = tempfile::tempdir().unwrap();
    let service = TestService::open(folder.path()).await;
    let versions = split_graph(&service).await;
    std::fs::remove_dir_all(folder.path().join("files")).unwrap();
    let (held, _) = service.loader.graph(&versions[4].0, 0, Waiter::QuickJob).await.unwrap();
    for (version, text) in [5, 0, 11, 3, 4, 10].map(|version| &versions[version]) {
        assert_ranks_as(&service, version, text).await;
    }
    assert_eq!(held.edges.len(), 10);
    let graphs = service
        .budget
        .cache
        .items_of(&versions[0].0.lineage)
        .into_iter()
        .filter(|item| *item != CacheItem::Growth);
    assert_eq!(graphs.count(), 2, "only the base and the version last asked for stay");
}

#[tokio::test]
async fn an_append_that_a_trim_overtakes_is_kept_and_one_that_a_replace_overtakes_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let service = TestService::open(folder.path()).await;
    let base = append(&service, "a b 1\nb c 2\n").await;
    service.feeds.trim(id(), "2".into(), ANY).await.unwrap();
    let grown = service.feeds.append(base.clone(), upload_of(&service, "c d 3\n").await, ANY).await.unwrap();
    assert_ranks_as(&service, &grown.version, "b c 2\nc d 3\n").await;
    service.graphs.put(id(), upload(&service, 3).await, ANY).await.unwrap();
    let refusal = service.feeds.append(base, upload(&service, 1).await, ANY).await.unwrap_err();
    assert_eq!(refusal.code(), Code::Conflict);
    service.assert_no_orphans().await;
}
