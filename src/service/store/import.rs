//! Moving a data folder into PostgreSQL and a shared file store.

use std::io::Read;
use std::path::Path;

use super::Store;
use super::open::CATALOG;
use crate::error::{Error, Result};
use crate::service::config::Config;
use crate::service::threads::blocking;

impl Store {
    /// Copies the files and then, in one transaction, the rows of the data folder `from` to where
    /// `config` points. The folder keeps all it has. Returns the number of graphs.
    pub async fn import(from: &Path, config: &Config) -> Result<usize> {
        if !from.join(CATALOG).is_file() {
            return Err(Error::invalid_parameter(
                "from",
                format!("{} is not a walkrank data folder.", from.display()),
            ));
        }
        let own = Config { data_dir: from.into(), database_url: None, storage_url: None, ..config.clone() };
        let (source, target) = (Self::open(&own).await?, Self::open(config).await?);
        source.catalog.recover_jobs().await?;
        for name in source.catalog.needed_files(None).await? {
            let (files, file) = (source.files.clone(), name.clone());
            let bytes = blocking(move || {
                let mut bytes = Vec::new();
                files.download(&file)?.read_to_end(&mut bytes).map_err(Error::internal)?;
                Ok(bytes)
            });
            target.files.put(&name, vec![bytes.await?.into()]).await?;
        }
        let graphs = target.catalog.copy_from(&source.catalog).await;
        tokio::join!(source.catalog.close(), target.catalog.close());
        graphs
    }
}
