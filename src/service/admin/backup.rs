//! `walkrank backup`: a copy of one moment of a store, as a data folder.
//!
//! It takes a hold, which keeps a running service from deleting files, then a snapshot of the catalog, and then copies
//! the files that the snapshot needs. Until it is whole it has a marker, with which no service starts.

use std::collections::HashSet;
use std::fs::{self, File};
use std::io;
use std::path::Path;

use futures_util::{StreamExt, TryStreamExt, stream};

use crate::error::{Code, Error, Result};
use crate::service::config::Config;
use crate::service::files::{Area, Files, STREAM_BUFFER, Sections};
use crate::service::gc::{HOLD_LIFETIME, SetAsideFile};
use crate::service::ids::WriteId;
use crate::service::storage::{Access, CATALOG, Storage, UNFINISHED_BACKUP, create_folder, unusable};
use crate::service::threads::blocking;

const FILES_AT_ONCE: usize = 8;
/// Without a hold, as beside an older release, a file may go before it is copied. Then a newer snapshot is taken.
const MAX_SNAPSHOTS: usize = 10;

pub(crate) struct BackupReport {
    pub files: usize,
    /// The files that are set aside, which are not copied.
    pub set_aside: usize,
    /// The files that are damaged or missing in the store itself, each with what is wrong.
    pub damaged: Vec<String>,
}

/// `folder` must be new or empty.
pub(crate) async fn back_up(config: &Config, folder: &Path) -> Result<BackupReport> {
    if folder.read_dir().is_ok_and(|mut entries| entries.next().is_some()) {
        return Err(unusable("folder", folder, "it is not empty, and a backup overwrites nothing"));
    }
    let store = Storage::open(Access::ReadOnly, config).await?;
    let hold = WriteId::generate();
    if let Err(error) = store.files.mark(Area::Holds, hold.as_str()).await {
        tracing::warn!(%error, "cannot keep the service from deleting files meanwhile");
    }
    let renew = async {
        loop {
            tokio::time::sleep(HOLD_LIFETIME / 8).await;
            store.files.mark(Area::Holds, hold.as_str()).await.ok();
        }
    };
    let report = tokio::select! {
        report = copy_to(&store, folder) => report,
        never = renew => never,
    };
    store.files.delete(&store.files.path(Area::Holds, hold.as_str())).await;
    store.close().await;
    report
}

async fn copy_to(store: &Storage, folder: &Path) -> Result<BackupReport> {
    let snapshot = folder.join("snapshot.sqlite");
    let target = folder.join("files").join(&store.files.installation);
    let unwritable = |error: io::Error| unusable("folder", folder, error);
    create_folder("folder", folder)?;
    fs::write(folder.join(UNFINISHED_BACKUP), "").map_err(unwritable)?;
    [&folder.join("files"), &target].into_iter().try_for_each(|folder| create_folder("folder", folder))?;
    let mut copied = HashSet::new();
    let mut failed_before = HashSet::new();
    for _ in 0..MAX_SNAPSHOTS {
        fs::remove_file(&snapshot).ok();
        let catalog = store.catalog.snapshot_to(&snapshot).await?;
        let needed = catalog.inventory.known_files().await?.needed;
        catalog.database.close().await;

        let copy = |name: &String| {
            let files = store.files.clone();
            let name = name.clone();
            let target = target.clone();
            blocking(move || copy_file(&files, &name, &target).map(|problem| (name, problem)))
        };
        let outcomes: Vec<_> = stream::iter(needed.difference(&copied))
            .map(copy)
            .buffer_unordered(FILES_AT_ONCE)
            .try_collect()
            .await?;
        let failed: Vec<_> =
            outcomes.iter().filter_map(|(name, problem)| Some((name, problem.as_ref()?))).collect();
        // A file that a later snapshot still needs was not deleted.
        if failed.iter().all(|(name, _)| failed_before.contains(*name)) {
            copied
                .difference(&needed)
                .try_for_each(|name| fs::remove_file(target.join(name)))
                .map_err(unwritable)?;
            seal(&snapshot, &target, folder).map_err(unwritable)?;
            let damaged = failed.iter().map(|(name, problem)| format!("{name}: {problem}")).collect();
            let set_aside =
                SetAsideFile::list(&store.files).await?.iter().filter(|aside| !aside.is_reviewed).count();
            return Ok(BackupReport { files: needed.len(), set_aside, damaged });
        }
        for (name, problem) in outcomes {
            if problem.is_some() { &mut failed_before } else { &mut copied }.insert(name);
        }
    }
    let detail = "Files were deleted faster than they could be copied. The copy is not whole: remove it, and try again.";
    Err(Error::new(Code::Unavailable, detail))
}

/// Copies a file as it is, and returns what is wrong with it. It fails if the copy cannot be written.
fn copy_file(files: &Files, name: &str, folder: &Path) -> Result<Option<Error>> {
    let unwritable = |error: io::Error| unusable("folder", folder, error);
    let download = match files.download(&files.path(Area::Files, name)) {
        Ok(download) => download,
        Err(error) => return Ok(Some(error)),
    };
    let size = download.size;
    let path = folder.join(name);
    let mut copy = File::create(&path).map_err(unwritable)?;
    if let Err(error) = io::copy(&mut io::BufReader::with_capacity(STREAM_BUFFER, download), &mut copy) {
        fs::remove_file(&path).map_err(unwritable)?;
        return error.downcast::<Error>().map(Some).map_err(unwritable);
    }
    copy.sync_all().map_err(unwritable)?;
    let copy = File::open(path).map_err(unwritable)?;
    Ok(Sections::open(name.into(), Box::new(copy), size).and_then(Sections::verify).err())
}

/// Makes the copy durable, and then gives its catalog the name that a service looks for.
fn seal(snapshot: &Path, files: &Path, folder: &Path) -> io::Result<()> {
    // Not every system can sync a folder.
    let sync_folder = |folder| drop(File::open(folder).and_then(|folder| folder.sync_all()));
    File::options().write(true).open(snapshot)?.sync_all()?;
    sync_folder(files);
    fs::rename(snapshot, folder.join(CATALOG))?;
    // The log of a snapshot is empty.
    ["sqlite-wal", "sqlite-shm"]
        .into_iter()
        .for_each(|log| drop(fs::remove_file(snapshot.with_extension(log))));
    fs::remove_file(folder.join(UNFINISHED_BACKUP))?;
    sync_folder(folder);
    Ok(())
}
