//! The numbers that walks are counted in, vectors of them, and their arrays.

pub(super) mod buffer_pool;
pub(super) mod number;
pub(super) mod simd;
