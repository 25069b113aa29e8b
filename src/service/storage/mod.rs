//! Opens the catalog and the files, and sees that they belong together.

mod mismatch;
mod open;

pub(crate) use open::{Access, CATALOG, Storage, UNFINISHED_BACKUP, create_folder, unusable};
