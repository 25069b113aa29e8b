//! Rows that are spooled to disk until some later row shows how their times are written.

use std::fs::File;
use std::io::{self, BufReader, BufWriter, Read, Seek, Write};

use crate::error::Result;
use crate::ingest::context::ReadContext;
use crate::ingest::errors::disk;
use crate::ingest::row::Row;
use crate::ingest::sniff::Layout;

pub(super) struct PendingRows {
    file: BufWriter<File>,
    pub tables: Vec<PendingTable>,
}

/// The pending rows of one table.
pub(super) struct PendingTable {
    pub layout: Layout,
    /// Its file in an archive.
    pub member: Option<String>,
    pub rows: u64,
}

/// The pending rows, in the order in which they came.
pub(super) struct Replay {
    file: BufReader<File>,
    cell: Vec<u8>,
}

impl PendingRows {
    pub fn new(context: &ReadContext<'_>) -> Result<Self> {
        Ok(Self { file: BufWriter::new(context.temporary_file()?), tables: Vec::new() })
    }

    /// Adds a row to the last table.
    pub fn push(&mut self, row: &Row) -> Result<()> {
        if let Some(table) = self.tables.last_mut() {
            table.rows += 1;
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

    pub fn replay(self) -> Result<(Vec<PendingTable>, Replay)> {
        let mut file = self.file.into_inner().map_err(|error| disk(error.into_error()))?;
        file.rewind().map_err(disk)?;
        Ok((self.tables, Replay { file: BufReader::new(file), cell: Vec::new() }))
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
