//! `walkrank check --recover`: gives rows again to the segments that the catalog does not know.
//!
//! A segment's note names its graph and lineage. Its id is the time of its write, which gives the order. Each keeps its
//! id and its files, so nothing is deleted, and a recovery that was cut off goes on where it stopped.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashSet};

use object_store::ObjectMeta;

use super::restore::{Restorer, StrayFile, StraySegment};
use crate::error::{Error, Result};
use crate::service::app::Service;
use crate::service::config::Config;
use crate::service::files::{EDGES, LABELS, codec, split_name};
use crate::service::gc::{SetAsideFile, Survey, name_of};
use crate::service::ids::WriteId;
use crate::service::storage::{Access, Storage};
use crate::service::threads::blocking;

/// By write and kind.
type StrayFiles = BTreeMap<(String, String), StrayFile>;

/// The segments of one lineage in order, and apart from them those whose versions a merged one holds too.
fn without_merged_away(mut segments: Vec<StraySegment>) -> (Vec<StraySegment>, Vec<StraySegment>) {
    let merged = || segments.iter().filter_map(|segment| Some((&segment.id, segment.merged()?)));
    let mut needless: HashSet<String> = merged().flat_map(|(_, note)| note.replaces.clone()).collect();
    // Two replicas may have merged the same versions. Then the one that reaches further counts.
    let mut ranges = Vec::from_iter(
        merged().map(|(id, note)| (note.first_version, Reverse(note.last_version), id.as_str())),
    );
    ranges.sort();
    let mut reached = 0;
    for (_, Reverse(last), id) in ranges {
        if last <= reached {
            needless.insert(id.into());
        }
        reached = reached.max(last);
    }
    segments.sort_by(|one, other| one.first_write().cmp(other.first_write()));
    segments.into_iter().partition(|segment| !needless.contains(segment.id.as_str()))
}

/// Tells `say` what it does. A SQLite catalog must not be in use.
pub(crate) async fn recover_graphs(config: &Config, mut say: impl FnMut(String)) -> Result<()> {
    let store = Storage::open(Access::Recover, config).await?;
    let service = Service::assemble(config.clone(), store.clone());
    let restorer = Restorer::new(&store, &service);
    let strays = stray_files(&store).await?;
    // The newest lineage of a graph gets its id.
    for segments in lineages_of(&store, &strays, &mut say).await.into_values().rev() {
        let (segments, needless) = without_merged_away(segments);
        let Some(first) = segments.first() else { continue };
        let restored = restorer.restore(&segments).await;
        for StraySegment { id, labels, edges, .. } in needless.iter().filter(|_| restored.is_ok()) {
            set_aside_reviewed(&store, &id.file(LABELS), labels).await?;
            set_aside_reviewed(&store, &id.file(EDGES), edges).await?;
        }
        say(restored.unwrap_or_else(|error| format!("not recovered: {}: {error}", first.edges.path)));
    }
    // A result, or the labels that are kept for one, cannot be read without the job's row.
    let has_edges = |write: &String| strays.contains_key(&(write.clone(), EDGES.into()));
    let of_jobs: Vec<_> =
        strays.iter().filter(|((write, _), file)| file.is_ours && !has_edges(write)).collect();
    for ((write, kind), file) in &of_jobs {
        set_aside_reviewed(&store, &format!("{write}.{kind}"), file).await?;
    }
    if !of_jobs.is_empty() {
        say(format!(
            "not recovered: {} files of jobs that the catalog has lost. Queue those jobs again.",
            of_jobs.len()
        ));
    }
    service.maintenance.sweeper.sweep_at_start().await?;
    store.close().await;
    Ok(())
}

async fn set_aside_reviewed(store: &Storage, name: &str, file: &StrayFile) -> Result<()> {
    if file.is_ours {
        SetAsideFile::put(&store.files, &file.path, name, file.bytes, true).await
    } else {
        Ok(())
    }
}

/// Files with names that are not ours are left alone.
async fn stray_files(store: &Storage) -> Result<StrayFiles> {
    let Survey { unknown, needed, .. } = Survey::of(&store.catalog.inventory, &store.files).await?;
    let named = |is_ours| move |file: ObjectMeta| (name_of(&file).to_owned(), file, is_ours);
    let mut found = Vec::new();
    if store.files.is_data_dir || !store.catalog.inventory.has_segments().await? {
        found.extend(store.files.foreign_files().await?.into_iter().map(named(store.files.is_data_dir)));
    }
    let set_aside = SetAsideFile::list(&store.files).await?.into_iter().filter(|aside| !aside.is_reviewed);
    found.extend(set_aside.map(|aside| (aside.name, aside.file, true)));
    found.extend(unknown.into_iter().map(named(true)));
    let keyed =
        found.into_iter().filter(|(name, ..)| !needed.contains(name)).filter_map(|(name, file, is_ours)| {
            let (write, kind) = split_name(&name)?;
            Some((
                (write.to_owned(), kind.to_owned()),
                StrayFile { path: file.location, bytes: file.size, is_ours },
            ))
        });
    Ok(keyed.collect())
}

/// The sound segments by lineage, oldest first. One without a note is its own lineage.
async fn lineages_of(
    store: &Storage,
    strays: &StrayFiles,
    say: &mut impl FnMut(String),
) -> BTreeMap<String, Vec<StraySegment>> {
    let mut lineages = BTreeMap::<_, Vec<_>>::new();
    for ((id, _), edges) in strays.iter().filter(|((_, kind), _)| *kind == EDGES) {
        let labels = strays.get(&(id.clone(), LABELS.into())).cloned();
        let files = store.files.clone();
        let id = WriteId(id.clone());
        let path = &edges.path;
        let edges = edges.clone();
        let inspect = move || {
            let mut file = files.read_at(&edges.path)?;
            let note = codec::read_note(&mut file)?;
            let verify = || {
                let labels = labels.ok_or_else(|| Error::internal("The file of its labels is missing."))?;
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
