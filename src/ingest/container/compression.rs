//! Recognises compressed streams, and decodes them within the reader's memory.

use std::io::{self, BufRead, BufReader, Read};

use lzma_rust2::{Action, Status, XzStream};

use crate::error::Result;
use crate::ingest::context::{MemoryHold, ReadContext, ReadWith};

/// The tables of a bzip2 decoder, at the largest block size.
const BZIP2_BYTES: u64 = 4 << 20;
/// The largest window of `zstd --long`.
const MAX_ZSTD_WINDOW_LOG: u32 = 31;

#[derive(Clone, Copy, strum::IntoStaticStr)]
#[strum(serialize_all = "lowercase")]
pub(super) enum Compression {
    Gzip,
    Bzip2,
    Xz,
    Zstd,
}

impl Compression {
    pub fn of(head: &[u8]) -> Option<Self> {
        Some(match head {
            [0x1f, 0x8b, ..] => Self::Gzip,
            [b'B', b'Z', b'h', b'1'..=b'9', 0x31, 0x41, 0x59, ..] | [b'B', b'Z', b'h', _, 0x17, 0x72, ..] => {
                Self::Bzip2
            }
            [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => Self::Xz,
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => Self::Zstd,
            _ => return None,
        })
    }

    /// The decoded `stream`, of which `head` is a copy of the first bytes.
    pub fn decoder<'s>(
        self,
        stream: &'s mut dyn Read,
        head: &[u8],
        context: &'s ReadContext<'_>,
    ) -> Result<Box<dyn Read + 's>> {
        let stream = BufReader::with_capacity(1 << 15, stream);
        Ok(match self {
            Self::Gzip => {
                let open = |stream| Ok(flate2::bufread::GzDecoder::new(stream));
                Box::new(concatenated(stream, open, flate2::bufread::GzDecoder::into_inner, context.hold(0)?))
            }
            Self::Bzip2 => {
                let open = |stream| Ok(bzip2::bufread::BzDecoder::new(stream));
                Box::new(concatenated(
                    stream,
                    open,
                    bzip2::bufread::BzDecoder::into_inner,
                    context.hold(BZIP2_BYTES)?,
                ))
            }
            Self::Xz => Box::new(xz(stream, context.hold(0)?)),
            Self::Zstd => {
                let window_log = zstd_window_log(head);
                let open = move |stream| {
                    let mut decoder = zstd::Decoder::with_buffer(stream)?.single_frame();
                    decoder.window_log_max(window_log).map(|()| decoder)
                };
                Box::new(concatenated(stream, open, zstd::Decoder::finish, context.hold(1 << window_log)?))
            }
        })
    }
}

/// Decodes members that follow each other. Zeros may follow each, as tapes and some exporters pad them.
fn concatenated<S: BufRead, D: Read>(
    stream: S,
    open: impl Fn(S) -> io::Result<D>,
    close: impl Fn(D) -> S,
    memory: MemoryHold<'_>,
) -> impl Read {
    let mut between = Some(stream);
    let mut member = None::<D>;
    ReadWith(move |buffer: &mut [u8]| {
        let _while_decoding = &memory;
        loop {
            if let Some(decoder) = &mut member {
                match decoder.read(buffer)? {
                    0 if !buffer.is_empty() => between = member.take().map(&close),
                    length => return Ok(length),
                }
            }
            let Some(stream) = &mut between else { return Ok(0) };
            match stream.fill_buf()? {
                [] => return Ok(0),
                padding @ [0, ..] => {
                    let zeros = padding.iter().take_while(|&&byte| byte == 0).count();
                    stream.consume(zeros);
                }
                _ => member = between.take().map(&open).transpose()?,
            }
        }
    })
}

/// Each block states the size of its dictionary, which is reserved before the decoder may go on.
fn xz(mut stream: impl BufRead, mut memory: MemoryHold<'_>) -> impl Read {
    let mut decoder = XzStream::new_mem_limit(true, 0);
    let mut has_ended = false;
    ReadWith(move |buffer: &mut [u8]| {
        while !has_ended && !buffer.is_empty() {
            let input = stream.fill_buf()?;
            let before = (decoder.total_in(), decoder.total_out());
            let action = if input.is_empty() { Action::Finish } else { Action::Run };
            let outcome = decoder.process(input, buffer, action);
            stream.consume((decoder.total_in() - before.0) as usize);
            let length = (decoder.total_out() - before.1) as usize;
            match (outcome, decoder.memory_usage()) {
                (Ok(outcome), _) if outcome.status == Status::StreamEnd => has_ended = true,
                (Ok(_), _) if length == 0 && action == Action::Finish => {
                    return Err(io::ErrorKind::UnexpectedEof.into());
                }
                (Ok(_), _) => {}
                (Err(_), Some(kibibytes)) if kibibytes > decoder.mem_limit() => {
                    memory.resize(u64::from(kibibytes) << 10).map_err(io::Error::other)?;
                    decoder.set_mem_limit(kibibytes);
                }
                (Err(error), _) => return Err(error),
            }
            if length > 0 {
                return Ok(length);
            }
        }
        Ok(0)
    })
}

/// The window that the first frame asks for, and at least the 8 MiB that later frames may need.
fn zstd_window_log(head: &[u8]) -> u32 {
    let single_segment = head.get(4).is_some_and(|descriptor| descriptor & 0x20 != 0);
    let log = match zstd::zstd_safe::get_frame_content_size(head) {
        _ if head[0] != 0x28 => 0,
        Ok(Some(size)) if single_segment => size.max(1).ilog2() + 1,
        _ => head.get(5).map_or(0, |window| 10 + u32::from(window >> 3) + u32::from(window & 7 != 0)),
    };
    log.clamp(23, MAX_ZSTD_WINDOW_LOG)
}
