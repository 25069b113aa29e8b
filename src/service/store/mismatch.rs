//! Refuses to start on a catalog and files that do not belong together.

use super::catalog::Catalog;
use super::files::{Area, FileKind, Files};
use super::survey::{Survey, name_of};
use crate::error::{Error, Result};

/// `catalog` is `None` if its file is missing. It changes nothing.
pub(super) async fn check_match(catalog: Option<&Catalog>, files: &Files) -> Result<()> {
    // This comes first, since another replica may be making the catalog and its first files right now.
    let has_files = !files.foreign_folders().await?.is_empty();
    let installed = match catalog {
        Some(catalog) => catalog.installation().await?.map(|installation| (catalog, installation)),
        None => None,
    };
    let Some((catalog, installation)) = installed else {
        return if has_files { Err(lost_catalog(files)) } else { Ok(()) };
    };
    let files = Files { installation, ..files.clone() };
    if !catalog.has_segments().await? {
        let mut unknown = Survey::of(catalog, &files).await?.unknown;
        unknown.extend(files.misplaced_files().await?);

        let has_graphs =
            unknown.iter().any(|file| matches!(FileKind::parse(name_of(file)), Some((_, FileKind::Edges))));
        return if has_graphs { Err(lost_catalog(&files)) } else { Ok(()) };
    }
    // The last graph may have been deleted meanwhile.
    if files.is_data_dir
        || files.has_any(&files.folder(Area::Files)).await?
        || !catalog.has_segments().await?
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
