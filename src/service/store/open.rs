//! From settings to an open store: the data folder, the catalog and the files.

use std::fs::{File, TryLockError};
use std::path::Path;
use std::sync::Arc;

use object_store::local::LocalFileSystem;
use url::Url;

use super::Store;
use super::catalog::Catalog;
use super::faults::FaultInjector;
use super::files::Files;
use crate::error::{Error, Result};
use crate::service::budget::MemoryBudget;
use crate::service::config::Config;

pub(super) const CATALOG: &str = "catalog.sqlite";

impl Store {
    pub async fn open(config: &Config) -> Result<Arc<Self>> {
        let (folder, faults) = (&config.data_dir, FaultInjector::default());
        let remote_files = config.storage_url.as_deref().map(files_at).transpose()?;
        let (lock, catalog) = match &config.database_url {
            Some(url) => (None, Catalog::postgres(url, faults.clone()).await?),
            None => (Some(lock(folder)?), Catalog::sqlite(&folder.join(CATALOG), faults.clone()).await?),
        };
        create_folder("data_dir", folder)?;
        let owns_files = lock.is_some() && remote_files.is_none();
        let files = remote_files.map_or_else(|| local_files("data_dir", &folder.join("files")), Ok)?;
        Ok(Arc::new(Self {
            files: Files { faults, ..files }.within(&catalog.installation().await?),
            catalog,
            budget: MemoryBudget::new(config.memory_limit),
            spool_dir: folder.clone(),
            owns_files,
            loading: Default::default(),
            appending: Default::default(),
            _lock: lock,
        }))
    }
}

/// Keeps other processes out of the folder for as long as the file is open.
fn lock(folder: &Path) -> Result<File> {
    create_folder("data_dir", folder)?;
    let file = File::options().create(true).append(true).open(folder.join("lock"));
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
fn create_folder(setting: &str, folder: &Path) -> Result<()> {
    if folder.is_dir() {
        return Ok(());
    }
    std::fs::create_dir_all(folder).map_err(|error| unusable(setting, folder, error))?;
    // Not every system can sync a folder.
    File::open(folder.join("..")).and_then(|parent| parent.sync_all()).ok();
    Ok(())
}

fn local_files(setting: &str, folder: &Path) -> Result<Files> {
    create_folder(setting, folder)?;
    let store = LocalFileSystem::new_with_prefix(folder).map_err(|error| unusable(setting, folder, error))?;
    Ok(Files {
        // object_store syncs neither a file nor its folder unless it is told to.
        store: Arc::new(store.with_fsync(true)),
        folder: Default::default(),
        local: Some(folder.into()),
        faults: FaultInjector::default(),
    })
}

fn files_at(url: &str) -> Result<Files> {
    let invalid = || {
        Error::invalid_parameter("storage_url", "storage_url must be s3://BUCKET/FOLDER or file:///FOLDER.")
    };
    let url = Url::parse(url).map_err(|_| invalid())?;
    match url.scheme() {
        "file" => local_files("storage_url", &url.to_file_path().map_err(|()| invalid())?),
        "s3" => s3_files(&url),
        _ => Err(invalid()),
    }
}

/// The endpoint, region and keys come from the usual `AWS_*` variables.
#[cfg(feature = "cluster")]
fn s3_files(url: &Url) -> Result<Files> {
    use std::time::Duration;

    use object_store::aws::{AmazonS3Builder, AmazonS3ConfigKey};
    use object_store::{ClientConfigKey, RetryConfig};

    let invalid = |error: &dyn std::fmt::Display| {
        Error::invalid_parameter("storage_url", format!("Cannot use storage_url: {error}."))
    };
    // A request should fail soon if the store is down, so there are few retries.
    let retry = RetryConfig { max_retries: 2, retry_timeout: Duration::from_secs(5), ..Default::default() };
    let mut builder = AmazonS3Builder::from_env().with_url(url.as_str()).with_retry(retry);
    let endpoints = [AmazonS3ConfigKey::Endpoint, AmazonS3ConfigKey::S3Endpoint]
        .map(|key| builder.get_config_value(&key));
    if endpoints.iter().flatten().any(|endpoint| endpoint.starts_with("http://")) {
        builder = builder.with_config(AmazonS3ConfigKey::Client(ClientConfigKey::AllowHttp), "true");
    }
    Ok(Files {
        store: Arc::new(builder.build().map_err(|error| invalid(&error))?),
        folder: object_store::path::Path::from_url_path(url.path()).map_err(|error| invalid(&error))?,
        local: None,
        faults: FaultInjector::default(),
    })
}

#[cfg(not(feature = "cluster"))]
fn s3_files(_: &Url) -> Result<Files> {
    Err(needs_cluster("storage_url", "S3"))
}

#[cfg(not(feature = "cluster"))]
pub(super) fn needs_cluster(setting: &str, what: &str) -> Error {
    let detail =
        format!("{setting} names {what}, which this build lacks. Build walkrank with --features cluster.");
    Error::invalid_parameter(setting, detail)
}

fn unusable(setting: &str, folder: &Path, why: impl std::fmt::Display) -> Error {
    Error::invalid_parameter(
        setting,
        format!("Cannot use the folder {} ({setting}): {why}.", folder.display()),
    )
}
