//! Moving a data folder into PostgreSQL and a shared file store.

use std::collections::HashSet;
use std::io::Read;
use std::path::Path;

use super::Store;
use super::files::Area;
use super::open::CATALOG;
use super::survey::write_of;
use crate::error::{Error, Result};
use crate::service::config::Config;
use crate::service::ids::WriteId;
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
        let needed = source.catalog.inventory().await?.needed;
        // Until the rows are there, the markers tell the target that these files are a write under way.
        let writes: HashSet<WriteId> = needed.iter().map(|name| WriteId(write_of(name).into())).collect();
        for write in &writes {
            target.begin_write(write).await?;
        }
        for name in needed {
            let (files, file) = (source.files.clone(), source.files.path(Area::Files, &name));
            let bytes = blocking(move || {
                let mut bytes = Vec::new();
                files.download(&file)?.read_to_end(&mut bytes).map_err(Error::internal)?;
                Ok(bytes)
            });
            target.files.put(&target.files.path(Area::Files, &name), vec![bytes.await?.into()]).await?;
        }
        let graphs = target.catalog.copy_from(&source.catalog).await;
        for write in writes.iter().filter(|_| graphs.is_ok()) {
            target.end_write(write).await;
        }
        tokio::join!(source.catalog.close(), target.catalog.close());
        graphs
    }
}
