//! Keeps the two arrays of one job for the next. Up to a few million arcs, getting fresh pages from
//! the system takes half as long as the sweeps that fill them.

use std::sync::{Mutex, MutexGuard, PoisonError};

use super::number::Number;
use crate::graph::arrays::zeroed;

/// The most doubles in an array that is kept: 16 MiB.
const MAX_LENGTH: usize = 1 << 21;

fn pool() -> MutexGuard<'static, [Vec<f64>; 2]> {
    static POOL: Mutex<[Vec<f64>; 2]> = Mutex::new([Vec::new(), Vec::new()]);
    POOL.lock().unwrap_or_else(PoisonError::into_inner)
}

/// `len` numbers of any value, for a sweep that writes each before it reads it.
pub(in crate::centrality::walk) fn take<N: Number>(len: usize) -> Vec<N> {
    let buffer = pool().iter_mut().find(|buffer| !N::WIDE && buffer.capacity() >= len).map(std::mem::take);
    let Some(mut buffer) = buffer else { return zeroed(len) };
    buffer.resize(len, 0.0);
    bytemuck::cast_vec(buffer)
}

pub(in crate::centrality::walk) fn give_back<N: Number>(array: Vec<N>) {
    if !N::WIDE && array.capacity() <= MAX_LENGTH {
        let mut pool = pool();
        pool.sort_by_key(Vec::capacity);
        if pool[0].capacity() < array.capacity() {
            pool[0] = bytemuck::cast_vec(array);
        }
    }
}
