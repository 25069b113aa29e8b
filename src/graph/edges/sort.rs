//! A stable sort of edges by time. It sorts whole moments of equal times, and then moves each moment once.

use bytemuck::Zeroable;

use super::Edges;
use crate::error::Result;
use crate::graph::arrays::{LOOKAHEAD, bytes_of, prefetch, zeroed};
use crate::graph::column::Column;
use crate::progress::Progress;

const DIGIT_BITS: u32 = 11;

pub(crate) fn is_sorted(edges: &Edges) -> bool {
    edges.times.is_sorted_by(|earlier, later| earlier < later)
}

/// The most bytes that [`by_time`] needs beside the edges.
pub(crate) fn memory(edges: &Edges) -> u64 {
    let moments = edges.times.len() as u64;
    // Packed keys take the place of the times, and need one scratch copy. Pairs need two arrays.
    let sorting = match Packing::of(&edges.times).fits() {
        true => bytes_of::<u64>(moments),
        false => bytes_of::<[(u64, u32); 2]>(moments) - bytes_of::<i64>(moments),
    };
    // The order of the moments, their new starts, and a copy of one column.
    let widest = edges.columns().map(Column::bytes_per_edge).max().unwrap_or(0);
    sorting.max(bytes_of::<[u32; 2]>(moments) + (widest * edges.len()) as u64)
}

/// Sorts edges whose moments are in any order, and may share times.
pub(crate) fn by_time(edges: &mut Edges, progress: &Progress) -> Result<()> {
    // Each moment's number becomes the place of its first edge.
    let mut origins = sort_moments(&mut edges.times, progress)?;
    let mut starts: Vec<u32> = zeroed(origins.len() + 1);
    for moment in 0..origins.len() {
        prefetch(&edges.starts, origins.get(moment + LOOKAHEAD).map_or(0, |&ahead| ahead as usize));
        let unsorted = edges.moment(origins[moment] as usize);
        origins[moment] = unsorted.start as u32;
        starts[moment + 1] = starts[moment] + unsorted.len() as u32;
    }
    edges.starts = Vec::new();
    for column in edges.columns_mut() {
        progress.check()?;
        column.gather(&origins, &starts);
    }
    let mut moment = 0;
    let times = &edges.times;
    starts.retain(|_| {
        moment += 1;
        moment == 1 || times.get(moment - 1) != Some(&times[moment - 2])
    });
    edges.starts = starts;
    edges.times.dedup();
    Ok(())
}

/// How many bits a moment's time, counted from the earliest, and its number need.
struct Packing {
    earliest: i64,
    time_bits: u32,
    moment_bits: u32,
}

impl Packing {
    fn of(times: &[i64]) -> Self {
        let bits = |most: u64| u64::BITS - most.leading_zeros();
        let (earliest, latest) =
            times.iter().fold((i64::MAX, i64::MIN), |(low, high), &t| (low.min(t), high.max(t)));
        Self { earliest, time_bits: bits(latest.abs_diff(earliest)), moment_bits: bits(times.len() as u64) }
    }

    fn fits(&self) -> bool {
        self.time_bits + self.moment_bits <= u64::BITS
    }
}

/// Sorts `times`, and returns where each came from.
fn sort_moments(times: &mut Vec<i64>, progress: &Progress) -> Result<Vec<u32>> {
    let packing = Packing::of(times);
    let Packing { earliest, time_bits, moment_bits } = packing;
    let moments =
        std::mem::take(times).into_iter().zip(0u32..).map(|(time, moment)| (time.abs_diff(earliest), moment));
    let order;
    if packing.fits() {
        let mut packed: Vec<u64> =
            moments.map(|(time, moment)| time << moment_bits | u64::from(moment)).collect();
        sort(&mut packed, time_bits, |item| item >> moment_bits, progress)?;
        order = packed.iter().map(|item| (item & ((1 << moment_bits) - 1)) as u32).collect();
        *times = packed.into_iter().map(|item| earliest.wrapping_add_unsigned(item >> moment_bits)).collect();
    } else {
        let mut pairs: Vec<(u64, u32)> = moments.collect();
        sort(&mut pairs, time_bits, |(time, _)| time, progress)?;
        order = pairs.iter().map(|&(_, moment)| moment).collect();
        *times = pairs.iter().map(|&(time, _)| earliest.wrapping_add_unsigned(time)).collect();
    }
    Ok(order)
}

/// A stable radix sort by the low `bits` of `key`, least significant digit first.
fn sort<T: Copy + Zeroable>(
    items: &mut Vec<T>,
    bits: u32,
    key: impl Fn(T) -> u64,
    progress: &Progress,
) -> Result<()> {
    let descents = items.windows(2).filter(|pair| key(pair[0]) > key(pair[1])).count();
    if descents <= 16.max(items.len() / 1024) {
        // A few long sorted stretches, as after appends, are quicker to merge.
        items.sort_by_key(|&item| key(item));
        return Ok(());
    }
    let mut scratch = zeroed(items.len());
    for shift in (0..bits).step_by(DIGIT_BITS as usize) {
        progress.check()?;
        let digit = |item| (key(item) >> shift) as usize % (1 << DIGIT_BITS);
        let mut places = [0; 1 << DIGIT_BITS];
        items.iter().for_each(|&item| places[digit(item)] += 1);
        places.iter_mut().fold(0, |start, place| start + std::mem::replace(place, start));
        for &item in items.iter() {
            let place = &mut places[digit(item)];
            scratch[*place] = item;
            *place += 1;
        }
        std::mem::swap(items, &mut scratch);
    }
    Ok(())
}
