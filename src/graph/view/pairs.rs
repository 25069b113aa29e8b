//! Numbers the pairs of nodes that edges join.
//!
//! One hash table of millions of pairs would miss the cache at every edge. So the pairs are first dealt
//! into partitions by their hash, and each partition is numbered with a table that fits the cache.

use std::hash::BuildHasher;

use foldhash::fast::RandomState;
use hashbrown::HashMap;

use super::EdgeView;
use crate::error::Result;
use crate::graph::arrays::{bytes_of, zeroed};
use crate::graph::nodes::label_index::hash_table_memory;
use crate::progress::{Progress, STRIDE};

/// About this many edges share a partition, up to as many partitions as can be written to at once.
const PARTITION_EDGES: usize = 1 << 14;
const MAX_PARTITIONS: usize = 1 << 10;

pub(crate) struct PairNumbers {
    /// By edge, and below `count`. Only whether two are equal means anything.
    pub of_edge: Vec<u32>,
    pub count: usize,
}

impl PairNumbers {
    /// Unless pairs are `ordered`, an edge and its reverse have one number.
    pub fn of(edges: &EdgeView<'_>, ordered: bool, progress: &Progress) -> Result<Self> {
        let partitions = partitions_for(edges.len());
        let hasher = RandomState::default();
        let partition = |key: u64| hasher.hash_one(key) as usize & (partitions - 1);

        let mut starts = vec![0; partitions + 1];
        each_key(edges, ordered, progress, |_, key| starts[partition(key) + 1] += 1)?;
        (1..starts.len()).for_each(|next| starts[next] += starts[next - 1]);

        let mut dealt = zeroed::<u64>(edges.len());
        let mut cursors = starts.clone();
        let next = |cursors: &mut [usize], key| {
            let cursor = &mut cursors[partition(key)];
            std::mem::replace(cursor, *cursor + 1)
        };
        each_key(edges, ordered, progress, |_, key| dealt[next(&mut cursors, key)] = key)?;

        let mut table = HashMap::with_hasher(RandomState::default());
        let mut count = 0;
        for bounds in starts.windows(2) {
            for keys in dealt[bounds[0]..bounds[1]].chunks_mut(STRIDE) {
                progress.check()?;
                for key in keys {
                    let unused = (count + table.len()) as u32;
                    *key = (*table.entry(*key).or_insert(unused)).into();
                }
            }
            count += table.len();
            table.clear();
        }

        // Dealing the edges again meets their numbers in the same order.
        let mut of_edge = zeroed(edges.len());
        each_key(edges, ordered, progress, |edge, key| of_edge[edge] = dealt[next(&mut starts, key)] as u32)?;
        Ok(Self { of_edge, count })
    }

    /// The most bytes that [`PairNumbers::of`] takes, its result included.
    pub fn memory(edges: u64) -> u64 {
        /// A partition may have this many times its share of the pairs.
        const IMBALANCE: usize = 2;
        let largest = IMBALANCE * edges as usize / partitions_for(edges as usize);
        bytes_of::<u64>(edges) + bytes_of::<u32>(edges) + hash_table_memory::<(u64, u32)>(largest, 0)
    }
}

fn partitions_for(edges: usize) -> usize {
    (edges / PARTITION_EDGES).next_power_of_two().min(MAX_PARTITIONS)
}

/// Calls `visit(edge, key)` for each edge, with its two nodes as one key.
#[inline(always)]
fn each_key(
    edges: &EdgeView<'_>,
    ordered: bool,
    progress: &Progress,
    mut visit: impl FnMut(usize, u64),
) -> Result<()> {
    for (chunk, (sources, targets)) in
        edges.sources.chunks(STRIDE).zip(edges.targets.chunks(STRIDE)).enumerate()
    {
        progress.check()?;
        for (edge, (&source, &target)) in (chunk * STRIDE..).zip(sources.iter().zip(targets)) {
            let (first, second) =
                if ordered { (source, target) } else { (source.min(target), source.max(target)) };
            visit(edge, u64::from(first.0) << 32 | u64::from(second.0));
        }
    }
    Ok(())
}
