//! Large JSON answers, written as the client reads them.
//!
//! An answer's lists are held by node number. An item gets its labels, whose length has no bound, only when its turn comes.

use serde::Serialize;

use crate::error::{Error, Result};
use crate::ranking::CHUNK_BYTES;

/// The text of one JSON value, in fragments that are made on demand. Making them blocks.
pub(crate) struct LazyJson(Box<dyn Iterator<Item = Result<Vec<u8>>> + Send>);

impl LazyJson {
    pub fn of(value: &impl Serialize) -> Self {
        Self(Box::new(std::iter::once(serde_json::to_vec(value).map_err(Error::internal))))
    }

    pub fn list(items: impl Iterator<Item = Self> + Send + 'static) -> Self {
        let items = items
            .enumerate()
            .flat_map(|(index, item)| (index > 0).then(|| Ok(b",".into())).into_iter().chain(item.0));
        Self(Box::new([Ok(b"[".into())].into_iter().chain(items).chain([Ok(b"]".into())])))
    }

    /// The object `head`, with `lists` in the place of its empty lists of those names. They come in its order.
    pub fn object<const N: usize>(head: &impl Serialize, lists: [(&str, Self); N]) -> Self {
        let splice = || {
            let text = serde_json::to_string(head).map_err(Error::internal)?;
            let (mut parts, mut rest) = (Vec::new(), text.as_str());
            for (name, list) in lists {
                // Within a string, the quotes would be escaped.
                let (before, after) = rest
                    .split_once(&format!("\"{name}\":[]"))
                    .ok_or_else(|| Error::internal(format!("An answer has no list {name}.")))?;
                parts.extend([Self::text(format!("{before}\"{name}\":")), list]);
                rest = after;
            }
            parts.push(Self::text(rest.into()));
            Ok(parts)
        };
        match splice() {
            Ok(parts) => Self(Box::new(parts.into_iter().flat_map(|part| part.0))),
            Err(error) => Self(Box::new(std::iter::once(Err(error)))),
        }
    }

    fn text(text: String) -> Self {
        Self(Box::new(std::iter::once(Ok(text.into_bytes()))))
    }

    /// Keeps `held`, such as the reservation of its lists, until the text is written or given up.
    pub fn holding(self, held: impl Send + 'static) -> Self {
        Self(Box::new(self.0.inspect(move |_| {
            let _held = &held;
        })))
    }

    /// The text, in pieces of [`CHUNK_BYTES`].
    pub fn into_pieces(mut self) -> impl Iterator<Item = Result<Vec<u8>>> + Send {
        std::iter::from_fn(move || {
            let mut piece = Vec::new();
            while piece.len() < CHUNK_BYTES {
                match self.0.next() {
                    Some(Ok(fragment)) => piece.extend(fragment),
                    Some(Err(error)) => return Some(Err(error)),
                    None => break,
                }
            }
            (!piece.is_empty()).then_some(Ok(piece))
        })
    }
}
