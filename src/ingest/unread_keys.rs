//! The keys that a JSON file has beside its edges, and that the reader had no use for.
//!
//! People put job parameters there. The reader does not know those, so it only reports the keys.

use std::collections::BTreeSet;

/// Keys of an object that is meant to hold parameters.
pub(crate) const PARAMETER_HOLDERS: [&str; 3] = ["params", "parameters", "options"];

/// No parameter has a longer name.
const MAX_KEY_BYTES: usize = 32;
const MAX_KEYS: usize = 1024;

/// Each key, with the one of [`PARAMETER_HOLDERS`] that it is in, if any.
#[derive(Debug, Default)]
pub(crate) struct UnreadKeys(BTreeSet<(Option<&'static str>, String)>);

impl UnreadKeys {
    pub(super) fn add(&mut self, holder: Option<&'static str>, key: &str) {
        if key.len() <= MAX_KEY_BYTES && self.0.len() < MAX_KEYS {
            self.0.insert((holder, key.into()));
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = (Option<&'static str>, &str)> + Clone {
        self.0.iter().map(|(holder, key)| (*holder, key.as_str()))
    }
}
