//! The framing of Arrow's messages, and the sizes that they state.

use std::io::Read;

use crate::error::{Error, Result};
use crate::ingest::context::{ReadContext, fill};
use crate::ingest::errors::damaged;

/// Precedes the length of a message, since Arrow 0.15.
const CONTINUATION: u32 = u32::MAX;
/// Enough for the schema of the most columns.
pub(super) const MAX_HEADER: usize = 16 << 20;

pub(super) fn damaged_arrow(cause: impl std::fmt::Display) -> Error {
    damaged("Arrow", cause)
}

/// Reads the header of the next message, and says whether there is one. A stream need not mark its end.
pub(super) fn next_header(stream: &mut dyn Read, header: &mut Vec<u8>) -> Result<bool> {
    let mut read = |length: usize| {
        header.clear();
        fill(stream, header, length)
            .map(|read| (read, header.first_chunk().map(|&word| u32::from_le_bytes(word))))
    };
    let length = match read(4)? {
        (0, _) => return Ok(false),
        (_, Some(CONTINUATION)) => read(4)?.1,
        (_, length) => length,
    };
    match length.map(|length| length as usize) {
        Some(length @ ..=MAX_HEADER) if read(length)?.0 == length => Ok(length > 0),
        _ => Err(damaged_arrow("it ends inside a header")),
    }
}

/// The bytes that the buffers of a batch unpack to. It counts the rows against the limits.
pub(super) fn decoded_bytes(
    batch: &arrow_ipc::RecordBatch<'_>,
    body: &[u8],
    context: &ReadContext<'_>,
) -> Result<u64> {
    let size = |buffer: &arrow_ipc::Buffer| {
        let stored = body
            .get(usize::try_from(buffer.offset()).ok()?..)?
            .get(..usize::try_from(buffer.length()).ok()?)?;
        // A compressed buffer starts with its size, or with -1 if it is stored as it is.
        let stated = stored
            .first_chunk()
            .filter(|_| batch.compression().is_some())
            .map(|&size| i64::from_le_bytes(size));
        Some(stated.and_then(|size| size.try_into().ok()).unwrap_or(stored.len() as u64))
    };
    let bytes =
        batch.buffers().into_iter().flatten().try_fold(0u64, |sum, buffer| sum.checked_add(size(buffer)?));
    let (bytes, rows) = bytes
        .zip(u32::try_from(batch.length()).ok())
        .ok_or_else(|| damaged_arrow("a batch states impossible sizes"))?;
    context.count_expansion(rows.into()).map(|()| bytes)
}
