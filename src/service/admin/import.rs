//! Moving a data folder into PostgreSQL and a shared file store.

use std::collections::HashSet;
use std::io::Read;
use std::path::Path;

use crate::error::{Error, Result};
use crate::service::config::Config;
use crate::service::files::Area;
use crate::service::gc::{Writes, write_of};
use crate::service::ids::WriteId;
use crate::service::storage::{Access, CATALOG, Storage};
use crate::service::threads::blocking;

/// Copies the files and then, in one transaction, the rows of the data folder `from` to where
/// `config` points. The folder keeps all it has. Returns the number of graphs.
pub(crate) async fn import_folder(from: &Path, config: &Config) -> Result<usize> {
    if !from.join(CATALOG).is_file() {
        let detail = format!("{} is not a walkrank data folder.", from.display());
        return Err(Error::invalid_parameter("from", detail));
    }
    let own = Config { data_dir: from.into(), database_url: None, storage_url: None, ..config.clone() };
    let source = Storage::open(Access::Serve, &own).await?;
    let target = Storage::open(Access::Serve, config).await?;
    source.catalog.queue.recover().await?;
    let needed = source.catalog.inventory.known_files().await?.needed;
    // Until the rows are there, the markers tell the target that these files are a write under way.
    let markers = Writes::new(&target.catalog, &target.files);
    let writes: HashSet<WriteId> = needed.iter().map(|name| WriteId(write_of(name).into())).collect();
    for write in &writes {
        markers.begin(write).await?;
    }
    for name in needed {
        let files = source.files.clone();
        let file = source.files.path(Area::Files, &name);
        let bytes = blocking(move || {
            let mut bytes = Vec::new();
            files.download(&file)?.read_to_end(&mut bytes).map_err(Error::internal)?;
            Ok(bytes)
        });
        target.files.put(&target.files.path(Area::Files, &name), vec![bytes.await?.into()]).await?;
    }
    let graphs = target.catalog.copy_from(&source.catalog).await;
    for write in writes.iter().filter(|_| graphs.is_ok()) {
        markers.end(write).await;
    }
    tokio::join!(source.close(), target.close());
    graphs
}
