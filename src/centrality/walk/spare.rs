//! Keeps the two arrays of one job for the next. Up to a few million arcs, getting fresh pages from
//! the system takes half as long as the sweeps that fill them.

use std::sync::{Mutex, MutexGuard, PoisonError};

use super::number::Number;
use crate::graph::memory::zeroed;

/// The most doubles in an array that is kept: 16 MiB.
const LONGEST: usize = 1 << 21;

fn spares() -> MutexGuard<'static, [Vec<f64>; 2]> {
    static SPARES: Mutex<[Vec<f64>; 2]> = Mutex::new([Vec::new(), Vec::new()]);
    SPARES.lock().unwrap_or_else(PoisonError::into_inner)
}

/// `len` numbers of any value, for a sweep that writes each before it reads it.
pub(super) fn take<N: Number>(len: usize) -> Vec<N> {
    let spare = spares().iter_mut().find(|spare| !N::WIDE && spare.capacity() >= len).map(std::mem::take);
    let Some(mut spare) = spare else { return zeroed(len) };
    spare.resize(len, 0.0);
    bytemuck::cast_vec(spare)
}

pub(super) fn keep<N: Number>(array: Vec<N>) {
    if !N::WIDE && array.capacity() <= LONGEST {
        let mut spares = spares();
        spares.sort_by_key(Vec::capacity);
        if spares[0].capacity() < array.capacity() {
            spares[0] = bytemuck::cast_vec(array);
        }
    }
}
