//! Looks at sixteen bytes of text at once.

/// A word with 1 in each byte.
pub(super) const EACH: u64 = 0x0101_0101_0101_0101;

/// The position of the first control character or one of `marks`, from `start` on. `None` also if the
/// search comes within 32 bytes of the end.
#[inline(always)]
pub(super) fn next_mark(text: &[u8], mut start: usize, marks: [u8; 2]) -> Option<usize> {
    loop {
        let halves = text.get(start..)?.first_chunk::<32>()?.as_chunks::<16>().0;
        let found = u32::from(marks_in(&halves[0], marks)) | u32::from(marks_in(&halves[1], marks)) << 16;
        if found != 0 {
            return Some(start + found.trailing_zeros() as usize);
        }
        start += 32;
    }
}

/// Whether `text` is ASCII with no control characters, and no blank at either end.
#[inline(always)]
pub(super) fn is_trimmed_ascii(text: &[u8]) -> bool {
    let is_printable = |byte: &u8| (b' '..=b'~').contains(byte);
    // Without an early exit, sixteen bytes take one instruction.
    let are_printable = |bytes: &[u8; 16]| bytes.iter().fold(true, |all, byte| all & is_printable(byte));
    !(text.starts_with(b" ") || text.ends_with(b" "))
        && match text.last_chunk() {
            Some(last) => are_printable(last) && text.as_chunks().0.iter().all(are_printable),
            None => text.iter().all(is_printable),
        }
}

/// A bit for each byte that is a control character or one of `marks`.
#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)] // A call of memchr for each cell takes several times as long.
#[inline(always)]
fn marks_in(bytes: &[u8; 16], [one, other]: [u8; 2]) -> u16 {
    use std::arch::x86_64::{_mm_cmpeq_epi8, _mm_min_epu8, _mm_movemask_epi8, _mm_or_si128, _mm_set1_epi8};
    // SAFETY: every x86-64 processor has SSE2, and none of these instructions touches memory.
    unsafe {
        let bytes = bytemuck::cast(*bytes);
        let equals = |byte: u8| _mm_cmpeq_epi8(bytes, _mm_set1_epi8(byte as i8));
        let controls = _mm_cmpeq_epi8(_mm_min_epu8(bytes, _mm_set1_epi8(0x1f)), bytes);
        _mm_movemask_epi8(_mm_or_si128(controls, _mm_or_si128(equals(one), equals(other)))) as u16
    }
}

#[cfg(not(target_arch = "x86_64"))]
use marks_by_words as marks_in;

#[cfg(any(test, not(target_arch = "x86_64")))]
#[inline(always)]
fn marks_by_words(bytes: &[u8; 16], [one, other]: [u8; 2]) -> u16 {
    by_words(bytes, |word| {
        let differs = |mark: u8| at_least(word ^ (u64::from(mark) * EACH), 1);
        !(at_least(word, 0x20) & differs(one) & differs(other))
    })
}

/// Sets the top bit of each byte that is `least` or more, for `least` from 1 to 128.
#[cfg(any(test, not(target_arch = "x86_64")))]
#[inline(always)]
fn at_least(word: u64, least: u64) -> u64 {
    ((word & (0x7f * EACH)) + (0x80 - least) * EACH) | word
}

/// Gathers the top bit of each byte that `test` returns.
#[cfg(any(test, not(target_arch = "x86_64")))]
#[inline(always)]
fn by_words(bytes: &[u8; 16], test: impl Fn(u64) -> u64) -> u16 {
    let gather =
        |word| ((test(u64::from_le(word)) & (0x80 * EACH)).wrapping_mul(0x0002_0408_1020_4081) >> 56) as u16;
    let [low, high] = bytemuck::cast::<_, [u64; 2]>(*bytes).map(gather);
    high << 8 | low
}

/// A bit for each byte that is not a digit.
#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)] // The compiler does not find these instructions, and they halve the time for a row.
#[inline(always)]
pub(super) fn non_digits(bytes: &[u8; 16]) -> u16 {
    use std::arch::x86_64::{_mm_add_epi8, _mm_cmpgt_epi8, _mm_movemask_epi8, _mm_set1_epi8};
    // SAFETY: every x86-64 processor has SSE2, and none of these instructions touches memory.
    unsafe {
        // This makes the digits the ten lowest signed bytes.
        let moved = _mm_add_epi8(bytemuck::cast(*bytes), _mm_set1_epi8((0x80 - b'0') as i8));
        _mm_movemask_epi8(_mm_cmpgt_epi8(moved, _mm_set1_epi8(i8::MIN + 9))) as u16
    }
}

#[cfg(not(target_arch = "x86_64"))]
pub(super) use non_digits_by_words as non_digits;

#[cfg(any(test, not(target_arch = "x86_64")))]
#[inline(always)]
pub(super) fn non_digits_by_words(bytes: &[u8; 16]) -> u16 {
    by_words(bytes, |word| at_least(word ^ (0x30 * EACH), 10))
}

#[test]
fn every_processor_finds_the_same_bytes() {
    for (byte, place) in (0..=u8::MAX).flat_map(|byte| (0..16).map(move |place| (byte, place))) {
        let mut bytes = *b"0123456789012345";
        bytes[place] = byte;
        let expected = u16::from(!byte.is_ascii_digit()) << place;
        assert_eq!((non_digits(&bytes), non_digits_by_words(&bytes)), (expected, expected));
        let expected = u16::from(byte < b' ' || b",\"".contains(&byte)) << place;
        assert_eq!((marks_in(&bytes, *b",\""), marks_by_words(&bytes, *b",\"")), (expected, expected));
    }
}
