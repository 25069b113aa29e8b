//! Graph and result files, on a local disk or in S3. A file is written once and never changes.

use std::io::{self, ErrorKind, Read};
use std::path::PathBuf;
use std::sync::Arc;

use bytes::{Buf, Bytes};
use futures_util::TryStreamExt;
use object_store::path::Path;
use object_store::{ObjectMeta, ObjectStore, ObjectStoreExt, WriteMultipart};
use tokio::runtime::Handle;

use super::faults::FaultInjector;
use super::format::{self, Sections};
use crate::error::{Code, Error, Result};
use crate::service::ids::WriteId;
use crate::service::threads::blocking;

/// The size of a part of a multipart upload, and of a ranged read.
const PART: usize = 8 << 20;
const PARTS_AT_ONCE: usize = 4;

#[derive(Clone, Copy)]
pub(super) enum FileKind {
    Labels,
    Edges,
    Scores,
    Timeline,
    Plan,
}

impl FileKind {
    pub const ALL: [Self; 5] = [Self::Labels, Self::Edges, Self::Scores, Self::Timeline, Self::Plan];

    pub fn name(self, write: &WriteId) -> String {
        let extension = match self {
            Self::Labels => "labels",
            Self::Edges => "edges",
            Self::Scores => "scores",
            Self::Timeline => "timeline",
            Self::Plan => "plan",
        };
        format!("{write}.{extension}")
    }
}

/// An object store, and a folder in it.
#[derive(Clone)]
pub(super) struct Files {
    pub store: Arc<dyn ObjectStore>,
    pub folder: Path,
    /// The same folder, if it is on a local disk.
    pub local: Option<PathBuf>,
    pub faults: FaultInjector,
}

impl Files {
    pub fn within(self, folder: &str) -> Self {
        Self { folder: self.folder.join(folder), local: self.local.map(|local| local.join(folder)), ..self }
    }

    fn path(&self, name: &str) -> Path {
        self.folder.clone().join(name)
    }

    /// Writes a file with its header and checksum. It is durable when this returns.
    pub async fn write(&self, kind: FileKind, write: &WriteId, sections: Vec<Bytes>) -> Result<()> {
        let pieces = blocking(move || Ok(format::frame(sections))).await?;
        self.put(&kind.name(write), pieces).await
    }

    pub async fn put(&self, name: &str, pieces: Vec<Bytes>) -> Result<()> {
        let path = self.path(name);
        let put = async {
            if pieces.iter().map(Bytes::len).sum::<usize>() <= PART {
                return self.store.put(&path, pieces.into_iter().collect()).await;
            }
            let mut upload =
                WriteMultipart::new_with_chunk_size(self.store.put_multipart(&path).await?, PART);
            for mut piece in pieces {
                while !piece.is_empty() {
                    if let Err(error) = upload.wait_for_capacity(PARTS_AT_ONCE).await {
                        upload.abort().await.ok();
                        return Err(error);
                    }
                    upload.put(piece.split_to(piece.len().min(PART)));
                }
            }
            upload.finish().await
        };
        self.faults.around(async { put.await.map(drop).map_err(storage_error) }).await
    }

    /// Opens a file for reading. Both this and the reads block.
    pub fn read(&self, kind: FileKind, write: &WriteId) -> Result<Sections> {
        let name = kind.name(write);
        let download = self.download(&name)?;
        let size = download.size;
        Sections::open(name, Box::new(download), size)
    }

    pub fn download(&self, name: &str) -> Result<Download> {
        let (runtime, path) = (Handle::current(), self.path(name));
        let size = match runtime.block_on(self.store.head(&path)) {
            Ok(meta) => meta.size,
            Err(object_store::Error::NotFound { .. }) => return Err(format::damaged(name, "it is missing")),
            Err(error) => return Err(storage_error(error)),
        };
        Ok(Download { store: Arc::clone(&self.store), runtime, path, size, fetched: 0, part: Bytes::new() })
    }

    /// If this fails the file stays as an orphan, which is removed later.
    pub async fn delete(&self, name: &str) {
        match self.store.delete(&self.path(name)).await {
            Ok(()) | Err(object_store::Error::NotFound { .. }) => {}
            Err(error) => tracing::warn!(file = name, %error, "cannot delete a file"),
        }
    }

    pub async fn list(&self) -> Result<Vec<ObjectMeta>> {
        self.store.list(Some(&self.folder)).try_collect().await.map_err(storage_error)
    }

    pub async fn ping(&self) -> Result<()> {
        self.store.list_with_delimiter(Some(&self.path("ping"))).await.map(drop).map_err(storage_error)
    }
}

/// A stored file as a blocking reader, fetched a part at a time.
pub(super) struct Download {
    store: Arc<dyn ObjectStore>,
    runtime: Handle,
    path: Path,
    size: u64,
    fetched: u64,
    part: Bytes,
}

impl Read for Download {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.part.is_empty() && self.fetched < self.size {
            let range = self.fetched..self.size.min(self.fetched + PART as u64);
            self.fetched = range.end;
            let part = self.runtime.block_on(self.store.get_range(&self.path, range));
            self.part = part.map_err(|error| io::Error::other(storage_error(error)))?;
        }
        (&mut self.part).reader().read(buffer)
    }
}

fn storage_error(error: object_store::Error) -> Error {
    let mut causes = std::iter::successors(Some(&error as &dyn std::error::Error), |error| error.source());
    let is_full = |error: &io::Error| {
        matches!(error.kind(), ErrorKind::StorageFull | ErrorKind::QuotaExceeded | ErrorKind::FileTooLarge)
    };
    tracing::warn!(%error, "the file store failed");
    if causes.any(|cause| cause.downcast_ref().is_some_and(is_full)) {
        return storage_full();
    }
    Error::new(
        Code::Unavailable,
        "The file store is not available. Try again soon; the service's log has the cause.",
    )
}

pub(super) fn storage_full() -> Error {
    Error::new(Code::StorageFull, "The disk is full, so nothing was stored. Free some space and try again.")
}
