//! Refuses to start on a catalog and files that do not belong together.

use crate::error::{Error, Result};
use crate::service::catalog::Catalog;
use crate::service::files::{Area, EDGES, Files, split_name};
use crate::service::gc::{Survey, name_of};

/// `catalog` is `None` if its file is missing. It changes nothing.
pub(super) async fn check_match(catalog: Option<Catalog>, files: &Files) -> Result<()> {
    // This comes first, since another replica may be making the catalog and its first files right now.
    let has_files = !files.foreign_folders().await?.is_empty();
    let installed = match catalog {
        Some(catalog) => {
            catalog.database.installation().await?.map(|installation| (catalog.inventory, installation))
        }
        None => None,
    };
    let Some((inventory, installation)) = installed else {
        return if has_files { Err(lost_catalog(files)) } else { Ok(()) };
    };
    let files = Files { installation, ..files.clone() };
    if !inventory.has_segments().await? {
        let mut unknown = Survey::of(&inventory, &files).await?.unknown;
        unknown.extend(files.misplaced_files().await?);

        let has_graphs = unknown.iter().any(|file| matches!(split_name(name_of(file)), Some((_, EDGES))));
        return if has_graphs { Err(lost_catalog(&files)) } else { Ok(()) };
    }
    // The last graph may have been deleted meanwhile.
    if files.is_data_dir
        || files.has_any(&files.folder(Area::Files)).await?
        || !inventory.has_segments().await?
    {
        return Ok(());
    }
    let detail = format!(
        "The catalog has graphs, but storage_url has none of their files: there is nothing in its folder {}. \
         Check the bucket and the folder. Nothing was changed.",
        files.installation
    );
    Err(Error::invalid_parameter("storage_url", detail))
}

fn lost_catalog(files: &Files) -> Error {
    let (setting, advice) = match files.is_data_dir {
        true => ("data_dir", "Put catalog.sqlite back, with its catalog.sqlite-wal if it had one"),
        false => {
            ("storage_url", "Check database_url, or give a new catalog a folder of its own in storage_url")
        }
    };
    let detail = format!(
        "The catalog is missing or empty, but {setting} holds stored files, so the service does not start. Nothing was \
         deleted. {advice}. Or run walkrank check --recover, which makes graphs of the files."
    );
    Error::invalid_parameter(setting, detail)
}
