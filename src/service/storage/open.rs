//! From settings to an open catalog and its files.

use std::fs::{File, TryLockError};
use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use object_store::local::LocalFileSystem;
use url::Url;

use super::mismatch::check_match;
use crate::error::{Error, Result};
#[cfg(feature = "cluster")]
use crate::service::catalog::open_postgres;
use crate::service::catalog::{Catalog, Database, OpenMode, open_sqlite, open_sqlite_with_reserve};
use crate::service::config::Config;
use crate::service::faults::FaultInjector;
use crate::service::files::{Files, lasting_cause, storage_error, with_causes};

pub(crate) const CATALOG: &str = "catalog.sqlite";
/// An empty file that a backup has until it is whole.
pub(crate) const UNFINISHED_BACKUP: &str = "unfinished-backup";

/// What the storage is opened for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Access {
    /// It refuses a catalog that has lost its rows.
    Serve,
    /// It accepts one.
    Recover,
    /// It changes nothing, so a service may be running.
    ReadOnly,
}

#[derive(Clone)]
pub(crate) struct Storage {
    pub catalog: Catalog,
    pub files: Files,
    /// Keeps other processes out of the data folder.
    _lock: Option<Arc<File>>,
}

impl Storage {
    /// Fails unless both the catalog and the files answer.
    pub async fn ping(&self) -> Result<()> {
        let files = async { self.files.ping().await.map_err(storage_error) };
        tokio::try_join!(self.catalog.database.ping(), files).map(drop)
    }

    pub async fn close(&self) {
        self.catalog.database.close().await;
    }

    pub async fn open(access: Access, config: &Config) -> Result<Self> {
        let folder = &config.data_dir;
        let faults = FaultInjector::default();
        let uses_folder = config.database_url.is_none() || config.storage_url.is_none();
        match access {
            Access::Serve => create_folder("data_dir", folder)?,
            Access::Recover | Access::ReadOnly if uses_folder && !folder.is_dir() => {
                return Err(unusable("data_dir", folder, "it does not exist"));
            }
            Access::Recover | Access::ReadOnly => {}
        }
        if folder.join(UNFINISHED_BACKUP).exists() {
            return Err(unusable("data_dir", folder, "it is a backup that was cut off, and is not whole"));
        }
        let lock = (config.database_url.is_none() && access != Access::ReadOnly)
            .then(|| lock(folder))
            .transpose()?;
        let files = match &config.storage_url {
            Some(url) => files_at(url, access)?,
            None => Files { is_data_dir: true, ..local_files("data_dir", folder)? },
        };
        wait_until_up(&files).await?;

        let inspect = async |database: Option<&Arc<Database>>| match access {
            Access::Serve | Access::ReadOnly => check_match(database.cloned().map(Catalog::of), &files).await,
            Access::Recover => Ok(()),
        };
        let path = folder.join(CATALOG);
        let mode = if access == Access::ReadOnly { OpenMode::ReadOnly } else { OpenMode::ReadWrite };
        let no_catalog = || unusable("data_dir", folder, "there is no catalog yet");
        let database = match &config.database_url {
            None if mode == OpenMode::ReadWrite => {
                Arc::new(open_sqlite_with_reserve(&path, faults.clone(), inspect).await?)
            }
            None if !path.exists() => return inspect(None).await.and(Err(no_catalog())),
            url => {
                let database = match url {
                    Some(url) => Arc::new(open_postgres(url, mode, faults.clone()).await?),
                    None => Arc::new(open_sqlite(&path, mode, faults.clone()).await?),
                };
                inspect(Some(&database)).await.map(|()| database)?
            }
        };
        let installation = match database.installation().await? {
            Some(installation) => installation,
            None if mode == OpenMode::ReadOnly => return Err(no_catalog()),
            None => {
                // A new catalog takes the place of the lost one, so that the files still suit that one if it turns up.
                let lost = match &files.foreign_folders().await?[..] {
                    [only] if access == Access::Recover && files.is_data_dir => {
                        only.filename().map(String::from)
                    }
                    _ => None,
                };
                database.install(lost).await?
            }
        };
        if mode == OpenMode::ReadWrite && files.is_data_dir {
            create_folder("data_dir", &folder.join("files"))?;
        }

        Ok(Self {
            catalog: Catalog::of(database),
            files: Files { faults, installation, is_exclusive: lock.is_some() && files.is_data_dir, ..files },
            _lock: lock.map(Arc::new),
        })
    }
}

/// The store may be starting along with the replicas. One that refuses them will not change its mind.
async fn wait_until_up(files: &Files) -> Result<()> {
    const PATIENCE: Duration = Duration::from_secs(10);
    let start = Instant::now();
    while let Err(error) = files.ping().await {
        let lasting = lasting_cause(&error);
        if lasting.is_some() || start.elapsed() > PATIENCE {
            let cause = lasting.unwrap_or_else(|| "it does not answer".into());
            let detail = format!("Cannot use storage_url: {cause}. {}", with_causes(&error));
            return Err(Error::invalid_parameter("storage_url", detail));
        }
        tracing::warn!(error = with_causes(&error), "waiting for the file store");
        tokio::time::sleep(Duration::from_secs(1)).await;
    }
    Ok(())
}

/// Keeps other processes out of the folder for as long as the file is open.
fn lock(folder: &Path) -> Result<File> {
    // Windows cannot lock a file that is open only for appending.
    let file = File::options().read(true).write(true).create(true).truncate(false).open(folder.join("lock"));
    let file = file.map_err(|error| unusable("data_dir", folder, error))?;
    match file.try_lock() {
        Ok(()) => Ok(file),
        Err(TryLockError::WouldBlock) => Err(unusable(
            "data_dir",
            folder,
            "it is in use by another walkrank process. Stop that one, or pass another --data-dir",
        )),
        Err(TryLockError::Error(error)) => Err(unusable("data_dir", folder, error)),
    }
}

/// Creates a folder so that it is still there after a power cut.
pub(crate) fn create_folder(setting: &str, folder: &Path) -> Result<()> {
    if folder.is_dir() {
        return Ok(());
    }
    std::fs::create_dir_all(folder).map_err(|error| unusable(setting, folder, error))?;
    // Not every system can sync a folder.
    File::open(folder.join("..")).and_then(|parent| parent.sync_all()).ok();
    Ok(())
}

fn local_files(setting: &str, folder: &Path) -> Result<Files> {
    let store = LocalFileSystem::new_with_prefix(folder).map_err(|error| unusable(setting, folder, error))?;
    // object_store syncs neither a file nor its folder unless it is told to.
    let store = Arc::new(store.with_fsync(true));
    Ok(Files { local: Some(Arc::clone(&store)), ..Files::new(store, Default::default()) })
}

fn files_at(url: &str, access: Access) -> Result<Files> {
    let invalid = || {
        Error::invalid_parameter("storage_url", "storage_url must be s3://BUCKET/FOLDER or file:///FOLDER.")
    };
    let url = Url::parse(url).map_err(|_| invalid())?;
    match url.scheme() {
        "file" => {
            let folder = url.to_file_path().map_err(|()| invalid())?;
            if access == Access::Serve {
                create_folder("storage_url", &folder)?;
            }
            local_files("storage_url", &folder)
        }
        #[cfg(feature = "cluster")]
        "s3" => crate::service::files::s3_files(&url),
        #[cfg(not(feature = "cluster"))]
        "s3" => Err(needs_cluster("storage_url", "S3")),
        _ => Err(invalid()),
    }
}

#[cfg(not(feature = "cluster"))]
async fn open_postgres(_: &str, _: OpenMode, _: FaultInjector) -> Result<Database> {
    Err(needs_cluster("database_url", "PostgreSQL"))
}

#[cfg(not(feature = "cluster"))]
fn needs_cluster(setting: &str, what: &str) -> Error {
    let detail =
        format!("{setting} names {what}, which this build lacks. Build walkrank with --features cluster.");
    Error::invalid_parameter(setting, detail)
}

pub(crate) fn unusable(setting: &str, folder: &Path, why: impl std::fmt::Display) -> Error {
    let detail = format!("Cannot use the folder {} ({setting}): {why}.", folder.display());
    Error::invalid_parameter(setting, detail)
}
