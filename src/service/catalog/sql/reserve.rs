//! Room on the catalog's disk, held back for when it is full.
//!
//! Deleting a row is a write to SQLite's log, so on a full disk nothing could be deleted. The reserve is a few files
//! that are given up, one by one, for such writes. Nothing new is stored until it is whole again.

use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::SeqCst;

use tokio::sync::Mutex;

use crate::error::Result;
use crate::service::files::storage_full;
use crate::service::threads::blocking;

const PIECE_BYTES: u64 = 256 << 10;
/// Twice what the log grows to between checkpoints. Unit tests open hundreds of catalogs, and fill no disk.
const MAX_PIECES: u64 = if cfg!(test) { 1 } else { 32 };
/// The reserve takes no more than one part in this many of a small disk.
const DISK_DIVISOR: u64 = 8;
/// What opening the catalog may need.
const OPENING_BYTES: u64 = 2 * PIECE_BYTES;

pub(super) struct DiskReserve {
    folder: PathBuf,
    wanted: usize,
    /// The pieces `0..held` exist.
    held: AtomicUsize,
    /// Held while pieces are made or given up, so that room which was freed for a write is not taken back first.
    pub changing: Mutex<()>,
}

impl DiskReserve {
    /// Takes over what an earlier process held, and frees enough of it to open the catalog. This blocks.
    pub fn open(data_dir: &Path) -> Self {
        let folder = data_dir.join("reserve");
        let is_whole = |piece: &usize| {
            folder.join(piece.to_string()).metadata().is_ok_and(|file| file.len() == PIECE_BYTES)
        };
        let mut held = (0..).take_while(is_whole).count();
        while held > 0 && disk_size(data_dir).is_some_and(|(_, free)| free < OPENING_BYTES) {
            held -= 1;
            std::fs::remove_file(folder.join(held.to_string())).ok();
        }
        let most = disk_size(data_dir).map_or(MAX_PIECES, |(total, _)| total / DISK_DIVISOR / PIECE_BYTES);
        Self { folder, wanted: most.min(MAX_PIECES) as usize, held: held.into(), changing: Mutex::default() }
    }

    pub fn is_whole(&self) -> bool {
        self.held.load(SeqCst) >= self.wanted
    }

    pub async fn fill(&self) -> Result<()> {
        let _changing = self.changing.lock().await;
        let folder = self.folder.clone();
        let missing = self.held.load(SeqCst)..self.wanted;
        let made =
            blocking(move || Ok(missing.take_while(|&piece| write_piece(&folder, piece)).count())).await?;
        self.held.fetch_add(made, SeqCst);
        if self.is_whole() { Ok(()) } else { Err(storage_full()) }
    }

    /// Returns false if there was nothing left.
    pub async fn give_up_piece(&self) -> bool {
        let Ok(held) = self.held.fetch_update(SeqCst, SeqCst, |held| held.checked_sub(1)) else {
            return false;
        };
        let piece = self.folder.join((held - 1).to_string());
        blocking(move || Ok(std::fs::remove_file(piece))).await.is_ok()
    }
}

/// Returns false if there is no room. Any other failure must not keep the service from storing things.
fn write_piece(folder: &Path, piece: usize) -> bool {
    // Zeros would take no room on a disk that compresses.
    let mut bytes = vec![0; PIECE_BYTES as usize];
    fastrand::fill(&mut bytes);
    let path = folder.join(piece.to_string());
    let written: io::Result<()> = std::fs::create_dir_all(folder).and_then(|()| std::fs::write(&path, bytes));
    let Err(error) = written else { return true };
    std::fs::remove_file(path).ok();
    let is_full = matches!(error.kind(), ErrorKind::StorageFull | ErrorKind::QuotaExceeded);
    if !is_full {
        tracing::warn!(%error, "cannot hold room in reserve");
    }
    !is_full
}

/// The total and the free bytes, where the system tells.
#[cfg(unix)]
fn disk_size(folder: &Path) -> Option<(u64, u64)> {
    let disk = rustix::fs::statvfs(folder).ok().filter(|disk| disk.f_blocks > 0)?;
    Some((disk.f_blocks.saturating_mul(disk.f_frsize), disk.f_bavail.saturating_mul(disk.f_frsize)))
}

#[cfg(not(unix))]
fn disk_size(_: &Path) -> Option<(u64, u64)> {
    None
}
