//! Loading memory ahead of a scan.

/// Starts loading an item, which need not exist. The processor's own prefetching loses pace at each
/// mispredicted branch. `ONCE` keeps an item of a stream out of the outer caches.
#[inline]
#[cfg_attr(
    target_arch = "x86_64",
    expect(unsafe_code, reason = "std has no safe prefetch")
)]
#[cfg_attr(
    not(target_arch = "x86_64"),
    expect(unused_variables, reason = "only x86-64 prefetches")
)]
pub(crate) fn prefetch<const ONCE: bool>(items: &[impl Sized], index: usize) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 processor has SSE, and a prefetch of any address is harmless.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_NTA, _MM_HINT_T0, _mm_prefetch};
        let address = items.as_ptr().wrapping_add(index).cast();
        if ONCE {
            _mm_prefetch(address, _MM_HINT_NTA);
        } else {
            _mm_prefetch(address, _MM_HINT_T0);
        }
    }
}
