//! The footer of a Parquet file, whose sizes are checked before the library reads it.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};

use parquet::file::metadata::{ParquetMetaData, ParquetMetaDataReader};

use super::pages::damaged_parquet;
use super::thrift;
use crate::error::Result;
use crate::ingest::context::{MAX_COLUMNS, MAX_NESTING, MemoryHold, ReadContext};
use crate::ingest::errors::{catch_panic, invalid};

const MAGIC: &[u8] = b"PAR1";
/// What the library keeps for a Thrift struct of the footer, at most.
const FOOTER_STRUCT_BYTES: u64 = 512;

pub(super) fn read<'a>(
    file: &mut File,
    context: &'a ReadContext<'a>,
) -> Result<(ParquetMetaData, MemoryHold<'a>)> {
    let mut tail = [0; 8];
    let before = file.seek(SeekFrom::End(-8)).map_err(damaged_parquet)?;
    file.read_exact(&mut tail).map_err(damaged_parquet)?;
    let [a, b, c, d, magic @ ..] = tail;
    let length = u64::from(u32::from_le_bytes([a, b, c, d]));
    if magic != MAGIC || length > before {
        return Err(damaged_parquet("its footer is missing"));
    }
    let mut memory = context.hold(length)?;
    let mut footer = vec![0; length as usize];
    file.seek(SeekFrom::Start(before - length))
        .and_then(|_| file.read_exact(&mut footer))
        .map_err(damaged_parquet)?;
    const NAME: [i16; 2] = [2, 4];
    const CHILDREN: [i16; 2] = [2, 5];
    // The schema is a tree in pre-order, which the library builds by recursion. These are the children that
    // each open group still has to come.
    let mut open = Vec::<i64>::new();
    let mut depth = 0;
    let mut elements = 0;
    let structs = thrift::walk(&mut footer.as_slice(), &mut |path, value| {
        if path == NAME {
            while open.pop_if(|left| *left == 0).is_some() {}
            open.last_mut().into_iter().for_each(|left| *left -= 1);
        } else if path == CHILDREN && value > 0 && open.len() <= MAX_NESTING {
            open.push(value);
            depth = depth.max(open.len());
            elements += value.min(1 << 20);
        }
    });
    // The footer, the strings that are copied out of it, and its structs.
    memory.resize(length + length + FOOTER_STRUCT_BYTES * structs.map_err(damaged_parquet)?)?;
    // A list takes three elements.
    if depth > MAX_NESTING || elements > 3 * MAX_COLUMNS as i64 {
        return Err(invalid(format!(
            "The Parquet file has more than {MAX_COLUMNS} columns, or nests them more than {MAX_NESTING} levels deep. \
             Write only those of the edges."
        )));
    }
    Ok((catch_panic("Parquet", || ParquetMetaDataReader::decode_metadata(&footer))?, memory))
}
