//! Asks the processor for memory that a later step will read.

use fearless_simd::Simd;

#[cfg(target_arch = "x86_64")]
fearless_simd::kernel!(
    #[inline(always)]
    fn fetch_lines(_sse2: Sse2, start: *const i8, bytes: usize) {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        const LINE: usize = 64;
        (0..bytes.div_ceil(LINE)).for_each(|line| _mm_prefetch::<_MM_HINT_T0>(start.wrapping_add(LINE * line)));
    }
);

/// The index need not be in range. Other targets do nothing.
#[inline(always)]
#[cfg_attr(not(target_arch = "x86_64"), expect(unused_variables))]
pub(crate) fn prefetch<T>(simd: impl Simd, items: &[T], index: usize) {
    #[cfg(target_arch = "x86_64")]
    if let Some(sse2) = simd.level().as_sse2() {
        fetch_lines(sse2, items.as_ptr().wrapping_add(index).cast(), size_of::<T>());
    }
}
