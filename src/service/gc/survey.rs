//! Sorts the stored files by what the catalog knows of them.
//!
//! Only two things allow a file to be deleted: the catalog has given it up, or its marker shows that its write was never
//! acknowledged. The marker is no row, because a catalog that loses its newest commits could keep the row that announces
//! a write and lose the one that completes it.

use std::collections::HashSet;

use jiff::Timestamp;
use object_store::ObjectMeta;
use object_store::path::Path;

use crate::error::Result;
use crate::service::catalog::{Inventory, KnownFiles};
use crate::service::files::{Area, Files};

#[derive(Default)]
pub(crate) struct Survey {
    /// The names that rows need, and those of them that were not there.
    pub needed: HashSet<String>,
    pub missing: HashSet<String>,
    /// The names of the files that the catalog has given up.
    pub released: Vec<String>,
    /// The files of writes that are under way or were cut off, and the markers of those writes.
    pub pending: Vec<ObjectMeta>,
    pub markers: Vec<ObjectMeta>,
    pub unknown: Vec<ObjectMeta>,
}

pub(crate) fn name_of(file: &ObjectMeta) -> &str {
    file.location.filename().unwrap_or_default()
}

/// The write that a file's name begins with.
pub(crate) fn write_of(name: &str) -> &str {
    name.split('.').next().unwrap_or_default()
}

impl Survey {
    /// Writes may go on meanwhile. Each makes its marker, its files and its row, and then removes the marker. So in the
    /// order used here, a listed file still has its marker, or has its row, or has been deleted.
    pub async fn of(inventory: &Inventory, files: &Files) -> Result<Self> {
        let stored = files.list(&files.folder(Area::Files)).await?;
        let markers = files.list(&files.folder(Area::Pending)).await?;
        let KnownFiles { needed, released } = inventory.known_files().await?;
        let marked: HashSet<&str> = markers.iter().map(name_of).collect();
        let mut survey = Self { missing: needed.clone(), ..Self::default() };
        for file in stored {
            let name = name_of(&file);
            if survey.missing.remove(name) {
                continue;
            } else if released.contains(write_of(name)) {
                survey.released.push(name.into());
            } else if marked.contains(write_of(name)) {
                survey.pending.push(file);
            } else if files.size_of(&file.location).await?.is_some() {
                survey.unknown.push(file);
            }
        }
        Ok(Self { needed, markers, ..survey })
    }
}

/// A file in [`Area::SetAside`], where its name is `SECONDS-NAME` or `SECONDS-reviewed-NAME`.
pub(crate) struct SetAsideFile {
    pub file: ObjectMeta,
    /// The name that it had.
    pub name: String,
    /// `None` for a file that somebody else has put there.
    pub since: Option<Timestamp>,
    /// Whether a recovery has seen it and could do nothing with it. It is then no longer reported.
    pub is_reviewed: bool,
}

const REVIEWED: &str = "reviewed-";

impl SetAsideFile {
    /// Moves the file at `path`, which has this `name` and this many `bytes`, aside.
    pub async fn put(files: &Files, path: &Path, name: &str, bytes: u64, is_reviewed: bool) -> Result<()> {
        let name =
            format!("{}-{}{name}", Timestamp::now().as_second(), if is_reviewed { REVIEWED } else { "" });
        files.rename(path, bytes, &files.path(Area::SetAside, &name)).await
    }

    pub async fn list(files: &Files) -> Result<Vec<Self>> {
        let parse = |file: ObjectMeta| {
            let dated = name_of(&file).split_once('-').and_then(|(seconds, name)| {
                Some((Timestamp::from_second(seconds.parse().ok()?).ok()?, name))
            });
            let (since, name) = dated.map_or((None, name_of(&file)), |(since, name)| (Some(since), name));
            Self {
                name: name.trim_start_matches(REVIEWED).into(),
                is_reviewed: name.starts_with(REVIEWED),
                since,
                file,
            }
        };
        Ok(files.list(&files.folder(Area::SetAside)).await?.into_iter().map(parse).collect())
    }
}
