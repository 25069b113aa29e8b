//! Graph and result files, on a local disk or in S3. A file is written once and never changes.
//!
//! | Folder | Holds |
//! |---|---|
//! | `INSTALLATION/`, within `files/` in a data folder | The files of one catalog |
//! | `pending/INSTALLATION/` | An empty marker for each write that has not been acknowledged yet |
//! | `set-aside/INSTALLATION/` | Files that the catalog did not know, each behind the time when it was moved there |
//! | `holds/INSTALLATION/` | An empty marker for each backup under way |

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use bytes::Bytes;
use futures_util::{StreamExt, TryStreamExt};
use object_store::local::LocalFileSystem;
use object_store::path::Path;
use object_store::{ObjectMeta, ObjectStore, ObjectStoreExt, WriteMultipart};

use super::errors::{lasting_cause, storage_error};
use super::format;
use crate::error::{Code, Error, Result};
use crate::service::faults::FaultInjector;
use crate::service::ids::WriteId;
use crate::service::threads::blocking;

/// The size of a part of a multipart upload, and of a ranged read.
pub(super) const PART: usize = 8 << 20;
const PARTS_AT_ONCE: usize = 4;

/// A request to S3 may take this long, and on top of it what its bytes take at the slowest rate, per second.
const REQUEST_TIMEOUT: Duration = Duration::from_secs(30);
const SLOWEST_RATE: u64 = 32 << 10;

/// The kinds of file that a segment has. A job has a file for each of its outputs, whose name is the kind.
pub(crate) const LABELS: &str = "labels";
pub(crate) const EDGES: &str = "edges";
pub(crate) const SEGMENT_FILES: [&str; 2] = [LABELS, EDGES];
/// The output that every job has: its ranking.
pub(crate) const SCORES: &str = "scores";

/// The write and the kind that a file's name stands for, if it has the form of one of ours.
pub(crate) fn split_name(name: &str) -> Option<(&str, &str)> {
    let is_kind = |kind: &str| kind.bytes().all(|byte| byte.is_ascii_lowercase() || byte == b'_');
    name.split_once('.').filter(|(write, kind)| WriteId::is_valid(write) && is_kind(kind))
}

/// The folders of the table above.
#[derive(Clone, Copy)]
pub(crate) enum Area {
    Files,
    Pending,
    SetAside,
    Holds,
}

/// An object store, and the folders of one catalog in it.
#[derive(Clone)]
pub(crate) struct Files {
    pub store: Arc<dyn ObjectStore>,
    /// The same store, if it is a local disk.
    pub local: Option<Arc<LocalFileSystem>>,
    pub root: Path,
    /// Whether the store is the data folder, which holds no other catalog's files by design.
    pub is_data_dir: bool,
    /// Whether no other process can be writing files.
    pub is_exclusive: bool,
    pub installation: String,
    pub faults: FaultInjector,
}

impl Files {
    /// For a catalog that is not known yet.
    pub fn new(store: Arc<dyn ObjectStore>, root: Path) -> Self {
        Self {
            store,
            local: None,
            root,
            is_data_dir: false,
            is_exclusive: false,
            installation: String::new(),
            faults: FaultInjector::default(),
        }
    }

    /// The folder that has a folder of files for each catalog.
    fn installations(&self) -> Path {
        if self.is_data_dir { self.root.clone().join("files") } else { self.root.clone() }
    }

    pub fn folder(&self, area: Area) -> Path {
        let parent = match area {
            Area::Files => self.installations(),
            Area::Pending => self.root.clone().join("pending"),
            Area::SetAside => self.root.clone().join("set-aside"),
            Area::Holds => self.root.clone().join("holds"),
        };
        parent.join(self.installation.as_str())
    }

    pub fn path(&self, area: Area, name: &str) -> Path {
        self.folder(area).join(name)
    }

    pub fn on_disk(&self, path: &Path) -> Option<PathBuf> {
        self.local.as_ref()?.path_to_filesystem(path).ok()
    }

    /// Writes a file with its header and checksum. It is durable when this returns its size.
    pub async fn write(&self, write: &WriteId, kind: &str, sections: Vec<Bytes>) -> Result<u64> {
        let pieces = blocking(move || Ok(format::frame(sections))).await?;
        let bytes = pieces.iter().map(|piece| piece.len() as u64).sum();
        self.put(&self.path(Area::Files, &write.file(kind)), pieces).await.map(|()| bytes)
    }

    pub async fn put(&self, path: &Path, pieces: Vec<Bytes>) -> Result<()> {
        let bytes: usize = pieces.iter().map(Bytes::len).sum();
        let put = async {
            if bytes <= PART {
                return self.store.put(path, pieces.into_iter().collect()).await;
            }
            let mut upload = WriteMultipart::new_with_chunk_size(self.store.put_multipart(path).await?, PART);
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
        self.faults
            .around(async { self.in_time(bytes as u64, put).await.map(drop).map_err(storage_error) })
            .await
    }

    /// Makes an empty file, or renews its time. It need not be durable.
    pub async fn mark(&self, area: Area, name: &str) -> Result<()> {
        let path = self.path(area, name);
        if let Some(file) = self.on_disk(&path)
            && blocking(move || Ok(std::fs::write(file, "").is_ok())).await?
        {
            return Ok(());
        }
        self.put(&path, Vec::new()).await
    }

    /// `None` if there is no such file.
    pub async fn size_of(&self, path: &Path) -> Result<Option<u64>> {
        match self.in_time(0, self.store.head(path)).await {
            Ok(meta) => Ok(Some(meta.size)),
            Err(object_store::Error::NotFound { .. }) => Ok(None),
            Err(error) => Err(storage_error(error)),
        }
    }

    /// A file is not damaged if this process merely looks for it in the wrong place.
    pub(super) async fn missing(&self, path: &Path) -> Error {
        match self.is_data_dir || self.has_any(&self.folder(Area::Files)).await.unwrap_or(false) {
            true => format::damaged(path.filename().unwrap_or_default(), "it is missing"),
            false => Error::new(
                Code::Unavailable,
                "The file store has none of this catalog's files. Check storage_url.",
            ),
        }
    }

    /// Says whether the file is gone.
    pub async fn delete(&self, path: &Path) -> bool {
        match self.in_time(0, self.store.delete(path)).await {
            Ok(()) | Err(object_store::Error::NotFound { .. }) => true,
            Err(error) => {
                tracing::warn!(file = %path, %error, "cannot delete a file");
                false
            }
        }
    }

    /// Deletes files of the catalog by name, and says whether all are gone.
    pub async fn delete_all(&self, names: Vec<String>) -> bool {
        const AT_ONCE: usize = 16;
        let delete = |name: String| async move { self.delete(&self.path(Area::Files, &name)).await };
        futures_util::stream::iter(names).map(delete).buffer_unordered(AT_ONCE).all(std::future::ready).await
    }

    pub async fn rename(&self, from: &Path, bytes: u64, to: &Path) -> Result<()> {
        self.in_time(bytes, self.store.rename(from, to)).await.map_err(storage_error)
    }

    pub async fn copy(&self, from: &Path, bytes: u64, to: &Path) -> Result<()> {
        self.in_time(bytes, self.store.copy(from, to)).await.map_err(storage_error)
    }

    pub async fn list(&self, folder: &Path) -> Result<Vec<ObjectMeta>> {
        let mut listing = self.store.list(Some(folder));
        let mut found = Vec::new();
        while let Some(file) = self.in_time(0, listing.try_next()).await.map_err(storage_error)? {
            found.push(file);
        }
        Ok(found)
    }

    pub async fn has_any(&self, folder: &Path) -> Result<bool> {
        Ok(self.in_time(0, self.store.list(Some(folder)).try_next()).await.map_err(storage_error)?.is_some())
    }

    /// The folders of other catalogs that hold any file.
    pub async fn foreign_folders(&self) -> Result<Vec<Path>> {
        let listing = self.in_time(0, self.store.list_with_delimiter(Some(&self.installations()))).await;
        let mut folders = Vec::new();
        for folder in listing.map_err(storage_error)?.common_prefixes {
            if folder.filename().is_some_and(|name| WriteId::is_valid(name) && name != self.installation)
                && self.has_any(&folder).await?
            {
                folders.push(folder);
            }
        }
        Ok(folders)
    }

    /// The files in those folders.
    pub async fn foreign_files(&self) -> Result<Vec<ObjectMeta>> {
        let mut found = Vec::new();
        for folder in self.foreign_folders().await? {
            found.extend(self.list(&folder).await?);
        }
        Ok(found)
    }

    /// The foreign files of a data folder. Only a shared store may rightly hold those of another catalog.
    pub async fn misplaced_files(&self) -> Result<Vec<ObjectMeta>> {
        if self.is_data_dir { self.foreign_files().await } else { Ok(Vec::new()) }
    }

    /// Fails unless the store answers and lets this process in.
    pub async fn ping(&self) -> Result<(), object_store::Error> {
        self.in_time(0, self.store.list_with_delimiter(Some(&self.root.clone().join("ping")))).await.map(drop)
    }

    /// Whether a failure may pass by waiting: the store is remote and does not answer at all.
    pub async fn is_down(&self) -> bool {
        self.local.is_none() && self.ping().await.is_err_and(|error| lasting_cause(&error).is_none())
    }

    /// A request that moves `bytes`. A local disk may take any time.
    pub async fn in_time<T>(
        &self,
        bytes: u64,
        request: impl Future<Output = object_store::Result<T>>,
    ) -> object_store::Result<T> {
        if self.local.is_some() {
            return request.await;
        }
        let answer =
            tokio::time::timeout(REQUEST_TIMEOUT + Duration::from_secs(bytes / SLOWEST_RATE), request).await;
        answer.unwrap_or_else(|silence| {
            Err(object_store::Error::Generic { store: "S3", source: silence.into() })
        })
    }
}
