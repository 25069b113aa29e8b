//! Answers on standard output.

use std::io::{ErrorKind, Write};

use crate::error::{Error, Result};

/// Writes to standard output. A reader that has seen enough, such as `head`, is no failure.
pub(super) fn print(pieces: impl IntoIterator<Item = Result<Vec<u8>>>) -> Result<()> {
    let mut out = std::io::stdout().lock();
    for piece in pieces {
        match out.write_all(&piece?).and_then(|()| out.flush()) {
            Ok(()) => {}
            Err(error) if error.kind() == ErrorKind::BrokenPipe => break,
            Err(error) => return Err(Error::internal(format!("Cannot write the output: {error}."))),
        }
    }
    Ok(())
}

/// Prints JSON, and ends its line.
pub(super) fn print_json(pieces: impl Iterator<Item = Result<Vec<u8>>>) -> Result<()> {
    print(pieces.chain([Ok(b"\n".into())]))
}

pub(super) fn print_text(text: String) -> Result<()> {
    print([Ok(text.into_bytes())])
}
