//! Picks the vector instructions at run time.
//!
//! The kernels are plain loops over [`LANES`] numbers, compiled once for each instruction set.
//! They add in one order and never fuse operations, so every width gives the same bits.

use std::sync::LazyLock;

use pulp::Arch;

pub(in crate::centrality::walk) const LANES: usize = 8;

/// Adds the lanes by halves, as vector instructions do.
#[inline(always)]
pub(in crate::centrality::walk) fn sum_lanes([a, b, c, d, e, f, g, h]: [f64; LANES]) -> f64 {
    ((a + e) + (c + g)) + ((b + f) + (d + h))
}

/// The widest instructions that the processor has and `WALKRANK_SIMD` allows.
pub(in crate::centrality::walk) fn widest() -> Arch {
    static WIDEST: LazyLock<Arch> =
        LazyLock::new(|| capped(&std::env::var("WALKRANK_SIMD").unwrap_or_default()));
    *WIDEST
}

/// The widest instructions up to `cap`: `scalar`, `avx2`, or anything else for no limit.
pub(in crate::centrality::walk) fn capped(cap: &str) -> Arch {
    match cap {
        "scalar" => Arch::Scalar,
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        "avx2" => pulp::x86::V3::try_new().map_or(Arch::Scalar, Arch::V3),
        _ => Arch::new(),
    }
}

/// Runs `kernel`, which must be `#[inline(always)]`, with the instructions of `arch`.
///
/// A kernel returns its lanes as they are: one that adds them up is compiled to narrow vectors.
#[inline(always)]
pub(in crate::centrality::walk) fn vectorised<T>(arch: Arch, kernel: impl FnOnce() -> T) -> T {
    struct Kernel<F>(F);

    impl<T, F: FnOnce() -> T> pulp::WithSimd for Kernel<F> {
        type Output = T;

        #[inline(always)]
        fn with_simd<S: pulp::Simd>(self, _: S) -> T {
            self.0()
        }
    }

    arch.dispatch(Kernel(kernel))
}
