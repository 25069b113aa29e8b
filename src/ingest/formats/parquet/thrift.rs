//! A walk over Thrift's compact encoding that keeps nothing.
//!
//! The Parquet library allocates whatever sizes a file states, and does not show them first. This
//! walk finds them, so that they can be checked before it is called.

use std::io::{self, ErrorKind, Read};

const MAX_DEPTH: usize = 16;
const STRUCT: u8 = 12;

/// Reads one struct, and calls `visit` with each integer or length of a string, and the ids of the fields that
/// lead to it. Returns how many structs it holds.
pub(super) fn walk(stream: &mut dyn Read, visit: &mut dyn FnMut(&[i16], i64)) -> io::Result<u64> {
    let mut walk = ThriftWalk { stream, visit, path: Vec::new(), structs: 0 };
    walk.value(STRUCT, 0)?;
    Ok(walk.structs)
}

pub(super) fn varint(stream: &mut dyn Read) -> io::Result<u64> {
    let mut value = 0;
    for shift in (0..64).step_by(7) {
        let byte = byte(stream)?;
        value |= u64::from(byte & 0x7f) << shift;
        if byte < 0x80 {
            return Ok(value);
        }
    }
    Err(ErrorKind::InvalidData.into())
}

fn byte(stream: &mut dyn Read) -> io::Result<u8> {
    let mut byte = [0];
    stream.read_exact(&mut byte).map(|()| byte[0])
}

fn signed(stream: &mut dyn Read) -> io::Result<i64> {
    varint(stream).map(|zigzag| (zigzag >> 1) as i64 ^ -((zigzag & 1) as i64))
}

struct ThriftWalk<'a> {
    stream: &'a mut dyn Read,
    visit: &'a mut dyn FnMut(&[i16], i64),
    path: Vec<i16>,
    structs: u64,
}

impl ThriftWalk<'_> {
    fn value(&mut self, kind: u8, depth: usize) -> io::Result<()> {
        match kind {
            _ if depth > MAX_DEPTH => Err(ErrorKind::InvalidData.into()),
            // A flag in a list, or a byte.
            1..=3 => self.skip(1),
            4..=6 => signed(self.stream).map(|value| (self.visit)(&self.path, value)),
            7 => self.skip(8),
            8 => {
                let length = varint(self.stream)?;
                (self.visit)(&self.path, length as i64);
                self.skip(length)
            }
            9 | 10 => {
                let head = byte(self.stream)?;
                let length = if head >> 4 == 15 { varint(self.stream)? } else { u64::from(head >> 4) };
                (0..length).try_for_each(|_| self.value(head & 15, depth + 1))
            }
            11 => {
                let length = varint(self.stream)?;
                let kinds = if length > 0 { byte(self.stream)? } else { 0 };
                (0..length).try_for_each(|_| {
                    self.value(kinds >> 4, depth + 1).and_then(|()| self.value(kinds & 15, depth + 1))
                })
            }
            STRUCT => self.fields(depth),
            // A UUID.
            13 => self.skip(16),
            _ => Err(ErrorKind::InvalidData.into()),
        }
    }

    fn fields(&mut self, depth: usize) -> io::Result<()> {
        self.structs += 1;
        let mut id = 0i16;
        loop {
            let head = byte(self.stream)?;
            id = match (head >> 4, head & 15) {
                (_, 0) => return Ok(()),
                (0, _) => signed(self.stream)? as i16,
                (step, _) => id.wrapping_add(step.into()),
            };
            // A boolean field's value is in its field header.
            if head & 15 > 2 {
                self.path.push(id);
                self.value(head & 15, depth + 1)?;
                self.path.pop();
            }
        }
    }

    fn skip(&mut self, length: u64) -> io::Result<()> {
        let skipped = io::copy(&mut self.stream.take(length), &mut io::sink())?;
        if skipped == length { Ok(()) } else { Err(ErrorKind::UnexpectedEof.into()) }
    }
}
