//! Appends, trims and merges on a real folder: in any order, with restarts, and with a fault at each step.

use fastrand::Rng;

use super::super::merge::MIN_SEGMENTS;
use super::super::records::SegmentRecord;
use super::super::segments::SegmentParts;
use super::*;
use crate::graph::{Segment, TemporalGraph};
use crate::job;

const ANY: Precondition = Precondition { if_match: None, if_none_match: None };

async fn append(store: &Arc<Store>, text: &str) -> GraphRecord {
    let upload = upload_of(store, text).await;
    match store.catalog.graph(&id()).await.unwrap() {
        Some(base) => store.clone().append(base, upload, ANY).await.unwrap(),
        None => store.clone().create_or_append(id(), upload, ANY).await.unwrap().0,
    }
}

async fn segments(store: &Store) -> (GraphRecord, Vec<SegmentRecord>) {
    let graph = store.graph(&id()).await.unwrap();
    let segments = store.catalog.segments(&graph.version.lineage, 0..=graph.version.number).await.unwrap();
    (graph, segments)
}

async fn restart(store: Arc<Store>, folder: &Path) -> Arc<Store> {
    store.catalog.close().await;
    drop(store);
    let store = Store::open(&config(folder)).await.unwrap();
    store.sweep_at_start().await.unwrap();
    assert_eq!(store.files_set_aside(), 0);
    store.assert_no_orphans().await;
    store
}

/// Each node's label and score, in the order of the ranking.
fn ranked(graph: &TemporalGraph, summary: &Summary) -> Vec<(String, Option<f64>)> {
    let spec = JobSpec::resolve(&JobParams::from_pairs(&[("alpha", "0.5")]).unwrap(), summary).unwrap();
    let ranking = job::compute(graph, &spec, &Progress::default()).unwrap().ranking;
    let rows = ranking.page(0, usize::MAX).into_iter().map(|(node, rank)| ranking.row(node, rank));
    rows.map(|row| (row.node, row.score)).collect()
}

/// The version has the summary and the ranking of one upload of `text`.
async fn assert_ranks_as(store: &Arc<Store>, version: &Version, text: &str) {
    let whole = read_unlimited(text.as_bytes(), &ReadOptions::default()).unwrap().graph;
    assert_eq!(version.summary, Summary::of(&whole));
    let (graph, _) = store.load_graph(version, 0, Waiter::QuickJob).await.unwrap();
    assert_eq!(ranked(&graph, &version.summary), ranked(&whole, &version.summary), "{text}");
}

fn text_of(rows: &[(u32, u32, f64)]) -> String {
    rows.iter().fold("source,target,time\n".into(), |text, (source, target, time)| {
        text + &format!("n{source},n{target},{time}\n")
    })
}

#[tokio::test]
async fn any_run_of_appends_trims_merges_and_restarts_ranks_as_one_upload_does() {
    let feed = |seed| async move {
        let (mut rng, folder) = (Rng::with_seed(seed), tempfile::tempdir().unwrap());
        let mut store = Store::open(&config(folder.path())).await.unwrap();
        let (mut rows, mut versions, mut done) = (Vec::new(), Vec::<(Version, String)>::new(), [0; 3]);
        for step in 0..60 {
            match rng.u8(..12) {
                _ if versions.len() < 2 => {}
                0 => {
                    let start = rng.choice(&rows).map(|&(_, _, time): &(u32, u32, f64)| time).unwrap();
                    rows.retain(|row| row.2 >= start);
                    let trimmed = store.clone().trim(id(), start.to_string(), ANY).await.unwrap();
                    assert_eq!(trimmed.version.number, versions.last().unwrap().0.number + 1);
                    (versions, done[0]) = (vec![(trimmed.version, text_of(&rows))], 1);
                }
                1..=3 => {
                    let (graph, segments) = segments(&store).await;
                    let start = rng.usize(..segments.len());
                    let inputs = &segments[start..rng.usize(start..=segments.len())];
                    assert_eq!(store.merge(&graph, inputs).await.unwrap(), inputs.len() > 1);
                    done[1] |= usize::from(inputs.len() > 1);
                }
                4 => (store, done[2]) = (restart(store, folder.path()).await, 1),
                _ => {}
            }
            for _ in 0..rng.usize(..3).min(versions.len()) {
                let (version, text) = rng.choice(&versions).unwrap();
                assert_ranks_as(&store, version, text).await;
            }
            let row = |_| {
                let (source, lateness) = (rng.u32(..9 + step), rng.choice([0, 0, 0, 2, 40]).unwrap());
                let fraction = if rng.u8(..25) == 0 { 0.25 } else { 0.0 };
                (source, source + rng.u32(1..5), f64::from(100 + step - rng.u32(..=lateness)) + fraction)
            };
            let batch = Vec::from_iter((0..1 + step % 5).map(row));
            rows.extend(&batch);
            versions.push((append(&store, &text_of(&batch)).await.version, text_of(&rows)));
        }
        let store = restart(store, folder.path()).await;
        for (version, text) in &versions {
            assert_ranks_as(&store, version, text).await;
        }
        done
    };
    let done = futures_util::future::join_all((0..8).map(feed)).await;
    assert!(done.iter().filter(|&&done| done == [1; 3]).count() > 4, "most runs trim, merge and restart");
}

/// Appends until a merge is due, and returns each version with its edges.
async fn split_graph(store: &Arc<Store>) -> Vec<(Version, String)> {
    let (mut rows, mut versions) = (Vec::new(), Vec::new());
    for node in 0..MIN_SEGMENTS as u32 {
        let batch = [(node, node + 1, f64::from(node)), (node / 2, node + 2, f64::from(node / 3))];
        rows.extend(batch);
        versions.push((append(store, &text_of(&batch)).await.version, text_of(&rows)));
    }
    versions
}

#[tokio::test]
async fn a_merge_that_fails_or_is_killed_at_any_step_keeps_every_version() {
    let try_step = |step: usize, is_killed: bool| async move {
        let folder = tempfile::tempdir().unwrap();
        let store = Store::open(&config(folder.path())).await.unwrap();
        let versions = split_graph(&store).await;
        store.arm(step, Code::Unavailable);
        let outcome = if is_killed {
            store.until_fault(store.merge_due(&id())).await
        } else {
            Some(store.merge_due(&id()).await)
        };
        let has_faulted = store.disarm();
        assert!(has_faulted || outcome.unwrap().unwrap());

        let store = restart(store, folder.path()).await;
        let left = segments(&store).await.1.len();
        for (version, text) in versions.iter().rev() {
            assert_ranks_as(&store, version, text).await;
        }
        store.merge_due(&id()).await.unwrap();
        assert_eq!(segments(&store).await.1.len(), 1);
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
        let store = Store::open(&config(folder.path())).await.unwrap();
        append(&store, "a b 1\nb c 2\n").await;
        append(&store, "c d 3\n").await;
        store.arm(step, Code::Unavailable);
        store.until_fault(store.trim_attached(&id(), "2", &ANY)).await;
        let has_faulted = store.disarm();
        let store = restart(store, folder.path()).await;
        let version = store.graph(&id()).await.unwrap().version;
        assert_ranks_as(
            &store,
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
    let store = Store::open(&config(folder.path())).await.unwrap();
    let versions = split_graph(&store).await;
    let (graph, inputs) = segments(&store).await;
    // As during a backup, the files stay.
    store.files.mark(Area::Holds, "backup").await.unwrap();
    assert!(store.merge(&graph, &inputs[3..9]).await.unwrap());
    assert!(
        !store.merge(&graph, &inputs[3..9]).await.unwrap()
            && !store.merge(&graph, &inputs[..5]).await.unwrap()
    );
    let store = {
        store.files.delete(&store.files.path(Area::Holds, "backup")).await;
        restart(store, folder.path()).await
    };
    assert_ranks_as(&store, &versions[6].0, &versions[6].1).await;
}

#[tokio::test]
async fn a_read_goes_on_in_the_segment_that_its_files_were_merged_into() {
    let folder = tempfile::tempdir().unwrap();
    let store = Store::open(&config(folder.path())).await.unwrap();
    let (version, text) = split_graph(&store).await.swap_remove(8);
    let parts = SegmentParts::All(version.summary.columns);
    let mut reader = store.segment_reader(&version.lineage, 0..=version.number, parts).await.unwrap();
    let (read, reader) =
        tokio::task::spawn_blocking(|| (Vec::from_iter(reader.by_ref().take(3)), reader)).await.unwrap();
    assert!(store.merge_due(&id()).await.unwrap());
    let flatten = move || Segment::flatten(read.into_iter().chain(reader), 0, Some(&version.summary));
    let graph = tokio::task::spawn_blocking(flatten).await.unwrap().unwrap().into_graph(true, None);
    let whole = read_unlimited(text.as_bytes(), &ReadOptions::default()).unwrap().graph;
    assert_eq!((graph.labels, graph.edges), (whole.labels, whole.edges));
}

#[tokio::test]
async fn overtaken_versions_come_from_memory_while_a_job_holds_its_own() {
    let folder = tempfile::tempdir().unwrap();
    let store = Store::open(&config(folder.path())).await.unwrap();
    let versions = split_graph(&store).await;
    std::fs::remove_dir_all(folder.path().join("files")).unwrap();
    let (held, _) = store.load_graph(&versions[4].0, 0, Waiter::QuickJob).await.unwrap();
    for (version, text) in [5, 0, 11, 3, 4, 10].map(|version| &versions[version]) {
        assert_ranks_as(&store, version, text).await;
    }
    assert_eq!(held.edges.len(), 10);
    let graphs =
        store.budget.items_of(&versions[0].0.lineage).into_iter().filter(|item| *item != CacheItem::Growth);
    assert_eq!(graphs.count(), 2, "only the base and the version last asked for stay");
}

#[tokio::test]
async fn an_append_that_a_trim_overtakes_is_kept_and_one_that_a_replace_overtakes_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let store = Store::open(&config(folder.path())).await.unwrap();
    let base = append(&store, "a b 1\nb c 2\n").await;
    store.clone().trim(id(), "2".into(), ANY).await.unwrap();
    let grown = store.clone().append(base.clone(), upload_of(&store, "c d 3\n").await, ANY).await.unwrap();
    assert_ranks_as(&store, &grown.version, "b c 2\nc d 3\n").await;
    store.clone().put_graph(id(), upload(&store, 3).await, ANY).await.unwrap();
    let refusal = store.clone().append(base, upload(&store, 1).await, ANY).await.unwrap_err();
    assert_eq!(refusal.code(), Code::Conflict);
    store.assert_no_orphans().await;
}
