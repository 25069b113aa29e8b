//! Rows that wait on disk until some later row shows how their times are written.

use std::fs::File;
use std::io::{self, BufReader, BufWriter, Read, Seek, Write};

use super::columns::Layout;
use super::context::{Context, disk};
use super::row::Row;
use crate::error::Result;

pub(super) struct Backlog {
    file: BufWriter<File>,
    pub stretches: Vec<Stretch>,
}

/// The waiting rows of one table.
pub(super) struct Stretch {
    pub layout: Layout,
    /// Its file in an archive.
    pub member: Option<String>,
    pub rows: u64,
}

/// The rows of a backlog, in the order that they came in.
pub(super) struct Replay {
    file: BufReader<File>,
    cell: Vec<u8>,
}

impl Backlog {
    pub fn new(context: &Context<'_>) -> Result<Self> {
        Ok(Self { file: BufWriter::new(context.temporary_file()?), stretches: Vec::new() })
    }

    /// Adds a row to the last stretch.
    pub fn push(&mut self, row: &Row) -> Result<()> {
        if let Some(stretch) = self.stretches.last_mut() {
            stretch.rows += 1;
        }
        let mut write = || {
            self.file.write_all(&row.line.to_le_bytes())?;
            self.file.write_all(&(row.len() as u32).to_le_bytes())?;
            row.cells().try_for_each(|cell| {
                self.file.write_all(&(cell.len() as u32).to_le_bytes())?;
                self.file.write_all(cell.as_bytes())
            })
        };
        write().map_err(disk)
    }

    pub fn replay(self) -> Result<(Vec<Stretch>, Replay)> {
        let mut file = self.file.into_inner().map_err(|error| disk(error.into_error()))?;
        file.rewind().map_err(disk)?;
        Ok((self.stretches, Replay { file: BufReader::new(file), cell: Vec::new() }))
    }
}

impl Replay {
    pub fn next(&mut self, row: &mut Row) -> io::Result<()> {
        row.start(u64::from_le_bytes(self.bytes()?));
        for _ in 0..u32::from_le_bytes(self.bytes()?) {
            let length = u32::from_le_bytes(self.bytes()?);
            self.cell.resize(length as usize, 0);
            self.file.read_exact(&mut self.cell)?;
            row.push_bytes(&self.cell);
        }
        Ok(())
    }

    fn bytes<const N: usize>(&mut self) -> io::Result<[u8; N]> {
        let mut bytes = [0; N];
        self.file.read_exact(&mut bytes).map(|()| bytes)
    }
}
