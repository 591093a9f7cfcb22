//! Picks the SIMD level and number type that a traversal runs on.
//!
//! Each choice is a copy of the traversal, and costs seconds of every user's build. So there are only those that pay:
//! SSE4.2 runs the SSE2 copy, AVX-512 mostly the AVX2 one, and the general path has the SSE2 copy alone.

use fearless_simd::{Level, Simd, f64x8};
use obbtree_sat::kernel::Lanes;

/// A traversal that is ready to run.
pub(crate) trait Job {
    /// The lanes of the fast path.
    type Fast<S: Simd>: Lanes<Simd = S>;
    /// Whether it is worth a copy of its own for AVX-512.
    #[allow(dead_code, reason = "only x86 has that level")]
    const IS_HOT: bool = false;
    fn run<L: Lanes>(self, simd: L::Simd);
}

#[inline(always)]
fn run_in<L: Lanes>(simd: L::Simd, job: impl Job) {
    simd.vectorize(
        #[inline(always)]
        || job.run::<L>(simd),
    );
}

/// For the copies that need no more than the baseline, and so could be inlined. A function touches every page of its
/// frame on entry, so the caller would pay for their large frames even when it runs another copy, or none.
#[inline(never)]
fn run_apart<L: Lanes>(simd: L::Simd, job: impl Job) {
    run_in::<L>(simd, job);
}

#[cfg(all(any(target_arch = "x86", target_arch = "x86_64"), target_feature = "sse2"))]
#[inline(always)]
fn run_fast<S: Simd, J: Job>(simd: S, job: J) {
    run_in::<J::Fast<S>>(simd, job);
}

#[cfg(all(any(target_arch = "x86", target_arch = "x86_64"), target_feature = "sse2"))]
#[inline]
pub(crate) fn run<J: Job>(level: Level, is_fast: bool, job: J) {
    if is_fast {
        run_in_f32(level, job)
    } else {
        run_apart::<f64x8<_>>(level.as_sse2().expect("the target has SSE2"), job)
    }
}

/// For a traversal that has no general path. SSE2 cannot fuse, so there all traversals share the kernels that do not.
#[cfg(all(any(target_arch = "x86", target_arch = "x86_64"), target_feature = "sse2"))]
#[inline]
pub(crate) fn run_in_f32<J: Job>(level: Level, job: J) {
    #[cfg(not(disable_dispatch_avx512))]
    if const { J::IS_HOT }
        && let Some(simd) = level.as_avx512()
    {
        return run_fast(simd, job);
    }
    match level.as_avx2() {
        Some(simd) => run_fast(simd, job),
        None => run_apart::<obbtree_sat::kernel::Unfused<_>>(level.as_sse2().expect("the target has SSE2"), job),
    }
}

/// WebAssembly cannot fuse either, and sharing its kernels keeps the download small.
#[cfg(not(all(any(target_arch = "x86", target_arch = "x86_64"), target_feature = "sse2")))]
#[inline]
pub(crate) fn run_in_f32<J: Job>(level: Level, job: J) {
    fearless_simd::dispatch!(level, simd => match cfg!(target_arch = "wasm32") {
        true => run_apart::<obbtree_sat::kernel::Unfused<_>>(simd, job),
        false => run_apart::<J::Fast<_>>(simd, job),
    });
}

#[cfg(not(all(any(target_arch = "x86", target_arch = "x86_64"), target_feature = "sse2")))]
#[inline]
pub(crate) fn run<J: Job>(level: Level, is_fast: bool, job: J) {
    if is_fast {
        run_in_f32(level, job)
    } else {
        fearless_simd::dispatch!(level, simd => run_apart::<f64x8<_>>(simd, job));
    }
}

/// Compiles a part of a traversal as a function of its own, which the optimizer then inlines. Inlining everything
/// first would take it minutes, and give an unoptimized build a frame of megabytes.
macro_rules! part {
    ($simd:expr, $work:expr) => {
        fearless_simd::Simd::vectorize(
            $simd,
            #[inline(always)]
            || $work,
        )
    };
}
pub(crate) use part;

/// The body of a function that many traversals call. On SSE2 and WebAssembly they share one copy of it.
macro_rules! shared {
    ($simd:expr, $work:expr) => {
        obbtree_sat::kernel::Real::shared(
            <fearless_simd::f32x8<_> as fearless_simd::SimdBase<_>>::splat($simd, 0.0),
            #[inline(always)]
            || $work,
        )
    };
}
pub(crate) use shared;
