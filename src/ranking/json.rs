//! Large JSON answers, written as the client reads them.
//!
//! An answer's lists are held by node number. An item gets its labels, whose length has no bound, only when its turn comes.
//!
//! serde writes a value in one go, so it would hold a thread for as long as a slow client reads. Here it writes
//! each item and each plain field, and this file adds the brackets and commas between them.

use std::borrow::Cow;
use std::iter::once;

use serde::Serialize;

use crate::error::{Error, Result};

/// An answer is written in pieces of about this size, so that the whole is never text at once.
pub(crate) const CHUNK_BYTES: usize = 64 << 10;
/// What an answer holds on its way out: a piece as rows and as text, and the buffer of its connection.
pub(crate) const STREAM_BYTES: u64 = 640 << 10;

/// A list whose items are made as they are read.
pub(crate) struct LazyList<T>(Box<dyn Iterator<Item = T> + Send>);

impl<T> LazyList<T> {
    pub fn new(items: impl Iterator<Item = T> + Send + 'static) -> Self {
        Self(Box::new(items))
    }
}

impl<T> Iterator for LazyList<T> {
    type Item = T;

    fn next(&mut self) -> Option<T> {
        self.0.next()
    }
}

type Fragment = Result<Cow<'static, [u8]>>;

/// The text of one JSON value, in fragments that are made on demand. Making them blocks.
pub(crate) struct LazyJson(LazyList<Fragment>);

pub(crate) trait IntoJson {
    fn into_json(self) -> LazyJson;
}

impl<T: Serialize> IntoJson for T {
    fn into_json(self) -> LazyJson {
        LazyJson(LazyList::new(once(serde_json::to_vec(&self).map(Cow::Owned).map_err(Error::internal))))
    }
}

impl<T: IntoJson + 'static> IntoJson for LazyList<T> {
    fn into_json(self) -> LazyJson {
        LazyJson::joined("[", self.map(|item| item.into_json().0), "]")
    }
}

/// Implements [`IntoJson`] for a struct that has a [`LazyList`]. It fails to compile unless every field is named.
///
/// `field if test` is written only where `test(&field)` holds, and the field after `except` never.
macro_rules! json_from_fields {
    ($name:ident { $($field:ident $(if $is_written:path)?),+ } $(except $unwritten:ident)?) => {
        impl $crate::ranking::json::IntoJson for $name {
            fn into_json(self) -> $crate::ranking::json::LazyJson {
                let Self { $($field,)+ $($unwritten: _)? } = self;
                let fields = [$(
                    Some($field)$(.filter($is_written))?
                        .map(|value| (stringify!($field), $crate::ranking::json::IntoJson::into_json(value)))
                ),+];
                $crate::ranking::json::LazyJson::object(fields.into_iter().flatten().collect())
            }
        }
    };
}
pub(crate) use json_from_fields;

impl LazyJson {
    pub fn object(fields: Vec<(&'static str, Self)>) -> Self {
        let field = |(name, value): (&'static str, Self)| name.into_json().0.chain(mark(":")).chain(value.0);
        Self::joined("{", fields.into_iter().map(field), "}")
    }

    fn joined(
        open: &'static str,
        parts: impl Iterator<Item: Iterator<Item = Fragment> + Send> + Send + 'static,
        close: &'static str,
    ) -> Self {
        let parts =
            parts.enumerate().flat_map(|(index, part)| mark(if index > 0 { "," } else { "" }).chain(part));
        Self(LazyList::new(mark(open).chain(parts).chain(mark(close))))
    }

    /// Keeps `held`, such as the reservation of its lists, until the text is written or given up.
    pub fn holding(self, held: impl Send + 'static) -> Self {
        Self(LazyList::new(self.0.inspect(move |_| {
            let _held = &held;
        })))
    }

    /// The text, in pieces of [`CHUNK_BYTES`].
    pub fn into_pieces(mut self) -> impl Iterator<Item = Result<Vec<u8>>> + Send {
        std::iter::from_fn(move || {
            let mut piece = Vec::new();
            while piece.len() < CHUNK_BYTES {
                match self.0.next() {
                    Some(Ok(fragment)) => piece.extend_from_slice(&fragment),
                    Some(Err(error)) => return Some(Err(error)),
                    None => break,
                }
            }
            (!piece.is_empty()).then_some(Ok(piece))
        })
    }
}

fn mark(text: &'static str) -> impl Iterator<Item = Fragment> + Send {
    once(Ok(Cow::Borrowed(text.as_bytes())))
}
