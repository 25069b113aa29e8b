//! What a job produces beside its ranking: a list of values, each stored in a file under its name.

use std::any::Any;
use std::sync::Arc;

use bytes::Bytes;

use crate::error::{Error, Result};
use crate::graph::{SectionReader, Summary};
use crate::params::JobSpec;

/// A kind of output. The service stores, copies, checks and deletes it without knowing more than this.
pub(crate) trait Output: Sized + Send + 'static {
    /// The extension of its file, in lower-case letters and underscores. Once it is released, it never changes.
    const NAME: &str;

    /// The error for a job that has none. It says how to ask for one.
    fn missing() -> Error;

    /// The sections of its file. They are a stored format.
    fn into_sections(self) -> Result<Vec<Bytes>>;

    /// The inverse of [`Output::into_sections`].
    fn read(file: &mut impl SectionReader) -> Result<Self>;

    /// The most bytes that it takes to read one from a file of `file_bytes`, and to serve it.
    fn reading_memory(file_bytes: u64, spec: &JobSpec, graph: &Summary) -> Result<u64>;
}

type AnyOutput = Box<dyn Any + Send>;

struct Entry {
    name: &'static str,
    value: AnyOutput,
    into_sections: fn(AnyOutput) -> Result<Vec<Bytes>>,
}

/// The outputs of one job.
#[derive(Default)]
pub(crate) struct Outputs(Vec<Entry>);

impl Outputs {
    pub fn add<T: Output>(&mut self, output: T) {
        let into_sections = |value| downcast::<T>(value)?.into_sections();
        self.0.push(Entry { name: T::NAME, value: Box::new(output), into_sections });
    }

    pub fn take<T: Output>(&mut self) -> Result<T> {
        let position = self.0.iter().position(|entry| entry.name == T::NAME).ok_or_else(T::missing)?;
        downcast(self.0.remove(position).value)
    }

    /// The name and the sections of each.
    pub fn into_files(self) -> Result<Vec<(&'static str, Vec<Bytes>)>> {
        self.0.into_iter().map(|entry| Ok((entry.name, (entry.into_sections)(entry.value)?))).collect()
    }
}

fn downcast<T: Output>(value: AnyOutput) -> Result<T> {
    let mismatch = |_| Error::internal(format!("Two kinds of output have the name {}.", T::NAME));
    value.downcast().map(|output| *output).map_err(mismatch)
}

/// A part of a shared value as bytes, without a copy.
pub(crate) fn shared_bytes<T: Send + Sync + 'static>(
    owner: &Arc<T>,
    pick: impl Fn(&T) -> &[u8] + Send + 'static,
) -> Bytes {
    struct Part<T, F>(Arc<T>, F);
    impl<T, F: Fn(&T) -> &[u8]> AsRef<[u8]> for Part<T, F> {
        fn as_ref(&self) -> &[u8] {
            (self.1)(&self.0)
        }
    }
    Bytes::from_owner(Part(Arc::clone(owner), pick))
}
