//! From settings to an open store: the data folder, the catalog and the files.

use std::fs::{File, TryLockError};
use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use object_store::local::LocalFileSystem;
use url::Url;

use super::Store;
use super::catalog::{Catalog, OpenMode};
use super::faults::FaultInjector;
use super::file_errors::{lasting_cause, with_causes};
use super::files::Files;
use super::mismatch::check_match;
use crate::error::{Error, Result};
use crate::service::budget::MemoryBudget;
use crate::service::config::Config;

pub(super) const CATALOG: &str = "catalog.sqlite";
/// An empty file that a backup has until it is whole.
pub(super) const UNFINISHED_BACKUP: &str = "unfinished-backup";

/// What a store is opened for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Access {
    /// It refuses a catalog that has lost its rows.
    Serve,
    /// It accepts one.
    Recover,
    /// It changes nothing, so a service may be running.
    ReadOnly,
}

impl Store {
    pub async fn open(config: &Config) -> Result<Arc<Self>> {
        Self::open_for(Access::Serve, config).await
    }

    pub(super) async fn open_for(access: Access, config: &Config) -> Result<Arc<Self>> {
        let (folder, faults) = (&config.data_dir, FaultInjector::default());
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

        let inspect = async |catalog: Option<&Catalog>| match access {
            Access::Serve | Access::ReadOnly => check_match(catalog, &files).await,
            Access::Recover => Ok(()),
        };
        let (path, mode) = (
            folder.join(CATALOG),
            if access == Access::ReadOnly { OpenMode::ReadOnly } else { OpenMode::ReadWrite },
        );
        let no_catalog = || unusable("data_dir", folder, "there is no catalog yet");
        let catalog = match &config.database_url {
            None if mode == OpenMode::ReadWrite => {
                Catalog::sqlite_with_reserve(&path, faults.clone(), inspect).await?
            }
            None if !path.exists() => return inspect(None).await.and(Err(no_catalog())),
            url => {
                let catalog = match url {
                    Some(url) => Catalog::postgres(url, mode, faults.clone()).await?,
                    None => Catalog::sqlite(&path, mode, faults.clone()).await?,
                };
                inspect(Some(&catalog)).await.map(|()| catalog)?
            }
        };
        let installation = match catalog.installation().await? {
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
                catalog.install(lost).await?
            }
        };
        if mode == OpenMode::ReadWrite && files.is_data_dir {
            create_folder("data_dir", &folder.join("files"))?;
        }
        Ok(Arc::new(Self {
            owns_files: lock.is_some() && files.is_data_dir,
            files: Files { faults, installation, ..files },
            catalog,
            budget: MemoryBudget::new(config.memory_limit),
            spool_dir: folder.clone(),
            cleanup: Default::default(),
            loading: Default::default(),
            appending: Default::default(),
            growing: Default::default(),
            merges: Default::default(),
            _lock: lock,
        }))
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
            return Err(Error::invalid_parameter(
                "storage_url",
                format!("Cannot use storage_url: {cause}. {}", with_causes(&error)),
            ));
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
pub(super) fn create_folder(setting: &str, folder: &Path) -> Result<()> {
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
        "s3" => super::s3::files(&url),
        #[cfg(not(feature = "cluster"))]
        "s3" => Err(needs_cluster("storage_url", "S3")),
        _ => Err(invalid()),
    }
}

#[cfg(not(feature = "cluster"))]
pub(super) fn needs_cluster(setting: &str, what: &str) -> Error {
    let detail =
        format!("{setting} names {what}, which this build lacks. Build walkrank with --features cluster.");
    Error::invalid_parameter(setting, detail)
}

pub(super) fn unusable(setting: &str, folder: &Path, why: impl std::fmt::Display) -> Error {
    Error::invalid_parameter(
        setting,
        format!("Cannot use the folder {} ({setting}): {why}.", folder.display()),
    )
}
