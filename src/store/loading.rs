//! Bringing graphs back into memory, within the budget.

use std::sync::Arc;

use super::files::Kind;
use super::{Held, Item, Key, Reservation, Store, Version, Waiter, WriteId, codec};
use crate::error::{Code, Error, Result};
use crate::graph::{Graph, Labels, Summary};
use crate::ingest;
use crate::task::blocking;

pub(crate) type LoadedGraph = Arc<Held<Arc<Graph>>>;

impl Version {
    pub(super) fn key(&self) -> Key {
        self.key_of(Item::Graph { version: self.number })
    }

    pub fn key_of(&self, item: Item) -> Key {
        Key { lineage: self.lineage.clone(), item }
    }
}

/// What joining segments needs beside the segments: the result, and an index of its labels.
pub(super) fn join_bytes(summary: &Summary) -> u64 {
    summary.bytes() * 5 / 4 + summary.nodes * 24
}

/// The room that something takes once it is loaded, and while it is being loaded.
#[derive(Clone, Copy)]
pub(super) struct Footprint {
    pub kept: u64,
    pub loading: u64,
}

impl Store {
    /// The graph, and `work` bytes of room beside it.
    pub async fn load_graph(
        &self,
        version: &Version,
        work: u64,
        waiter: Waiter,
    ) -> Result<(LoadedGraph, Reservation)> {
        if let Some(found) = self.loaded(&version.key(), work) {
            return Ok(found);
        }
        let segments = self.segments(version).await?;
        let (files, summary) = (self.files.clone(), version.summary);
        let joining = if segments.len() > 1 { join_bytes(&summary) } else { 0 };
        let footprint = Footprint { kept: summary.bytes(), loading: summary.bytes() + joining };
        let read = move || {
            let read = |segment: &WriteId| {
                let labels = codec::read_labels(files.read(Kind::Labels, segment)?)?;
                codec::read_edges(files.read(Kind::Edges, segment)?, labels, &summary)
            };
            join_all(segments.iter().map(read), summary.bytes(), Graph::bytes, ingest::join).map(Arc::new)
        };
        self.load(version.key(), footprint, work, waiter, read).await
    }

    /// A blocking read of a version's labels, which outlive its edges.
    pub(super) async fn label_reader(
        &self,
        version: &Version,
    ) -> Result<impl FnOnce() -> Result<Arc<Labels>> + use<>> {
        let loaded = self.memory.get::<Arc<Graph>>(&version.key()).map(|graph| Arc::clone(&graph.labels));
        let (files, segments, bytes) =
            (self.files.clone(), self.segments(version).await?, version.summary.label_bytes);
        Ok(move || {
            loaded.map(Ok).unwrap_or_else(|| {
                let parts =
                    segments.iter().map(|segment| codec::read_labels(files.read(Kind::Labels, segment)?));
                join_all(parts, bytes, Labels::bytes, |parts| Ok(ingest::join_labels(parts))).map(Arc::new)
            })
        })
    }

    async fn segments(&self, version: &Version) -> Result<Vec<WriteId>> {
        let segments = self.catalog.segments(version).await?;
        if segments.is_empty() {
            return Err(Error::new(
                Code::Conflict,
                "The graph has just been replaced or deleted. Read it again.",
            ));
        }
        Ok(segments)
    }

    /// The usual case of [`Store::load`], which needs no query and no wait.
    pub(super) fn loaded<T: Send + Sync + 'static>(
        &self,
        key: &Key,
        work: u64,
    ) -> Option<(Arc<Held<T>>, Reservation)> {
        Some((self.memory.get(key)?, self.memory.take(work)?))
    }

    /// What `key` names, from memory or else through `read`, and `work` bytes of room beside it.
    pub(super) async fn load<T: Send + Sync + 'static>(
        &self,
        key: Key,
        footprint: Footprint,
        work: u64,
        waiter: Waiter,
        read: impl FnOnce() -> Result<T> + Send + 'static,
    ) -> Result<(Arc<Held<T>>, Reservation)> {
        let need = || {
            self.memory.check_fits(footprint.kept.saturating_add(work))?;
            Ok(match self.memory.get::<T>(&key) {
                Some(loaded) => (Some(loaded), work),
                None => {
                    self.memory.check_fits(footprint.loading)?;
                    (None, footprint.loading.max(footprint.kept + work))
                }
            })
        };
        let (loaded, mut share) = self.memory.admit(waiter, need).await?;
        if let Some(loaded) = loaded {
            return Ok((loaded, share));
        }
        let _turn = self.loading.take(&key).await;
        if let Some(loaded) = self.memory.get(&key) {
            return Ok((loaded, share.split(work)));
        }
        let memory = Arc::clone(&self.memory);
        blocking(move || {
            let loaded = memory.keep(key, read()?, share.split(footprint.kept));
            Ok((loaded, share.split(work)))
        })
        .await
    }
}

/// Joins segments as they are read. They repeat labels, so they are joined early whenever they
/// outgrow the `whole` that they will make.
fn join_all<T>(
    segments: impl Iterator<Item = Result<T>>,
    whole: u64,
    bytes: impl Fn(&T) -> u64,
    join: impl Fn(&[&T]) -> Result<T>,
) -> Result<T> {
    let join = |mut parts: Vec<T>| match parts.len() {
        1 => Ok(parts.remove(0)),
        _ => join(&parts.iter().collect::<Vec<_>>()),
    };
    let (mut parts, mut held) = (Vec::new(), 0);
    for segment in segments {
        if held > whole * 5 / 4 {
            parts = vec![join(parts)?];
            held = bytes(&parts[0]);
        }
        let segment = segment?;
        held += bytes(&segment);
        parts.push(segment);
    }
    join(parts)
}
