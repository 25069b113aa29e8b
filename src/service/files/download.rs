//! A stored file as a blocking stream.

use std::io::{self, Read};

use bytes::{Buf, Bytes};
use object_store::ObjectStoreExt;
use object_store::path::Path;
use tokio::runtime::Handle;

use super::errors::storage_error;
use super::format::Sections;
use super::objects::{Area, Files, PART};
use crate::error::Result;
use crate::service::ids::WriteId;

/// A stored file as a blocking reader, fetched a part at a time.
pub(crate) struct Download {
    files: Files,
    runtime: Handle,
    path: Path,
    pub size: u64,
    fetched: u64,
    part: Bytes,
}

impl Files {
    /// Opens a file for reading. Both this and the reads block.
    pub fn read(&self, write: &WriteId, kind: &str) -> Result<Sections> {
        self.read_at(&self.path(Area::Files, &write.file(kind)))
    }

    pub fn read_at(&self, path: &Path) -> Result<Sections> {
        let download = self.download(path)?;
        let size = download.size;
        Sections::open(path.filename().unwrap_or_default().into(), Box::new(download), size)
    }

    pub fn download(&self, path: &Path) -> Result<Download> {
        let runtime = Handle::current();
        let Some(size) = runtime.block_on(self.size_of(path))? else {
            return Err(runtime.block_on(self.missing(path)));
        };
        Ok(Download {
            files: self.clone(),
            runtime,
            path: path.clone(),
            size,
            fetched: 0,
            part: Bytes::new(),
        })
    }
}

impl Read for Download {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.part.is_empty() && self.fetched < self.size {
            let most = if self.files.local.is_some() { LOCAL_PART } else { PART };
            let range = self.fetched..self.size.min(self.fetched + most as u64);
            self.fetched = range.end;
            let part = self.runtime.block_on(
                self.files.in_time(range.end - range.start, self.files.store.get_range(&self.path, range)),
            );
            self.part = part.map_err(|error| {
                io::Error::other(match error {
                    // It has gone since it was opened, as after a merge. The store has not failed.
                    object_store::Error::NotFound { .. } => {
                        self.runtime.block_on(self.files.missing(&self.path))
                    }
                    error => storage_error(error),
                })
            })?;
        }
        (&mut self.part).reader().read(buffer)
    }
}

/// A local disk is read in smaller parts, since they are outside the memory budget and a request costs nothing.
const LOCAL_PART: usize = 1 << 20;
