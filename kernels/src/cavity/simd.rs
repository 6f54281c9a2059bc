//! The one machine instruction that the closures ask for by name.
#![allow(unsafe_code)]

/// Starts loading a value that will be needed soon.
#[inline(always)]
pub fn prefetch<T>(_value: Option<&T>) {
    #[cfg(target_arch = "x86_64")]
    if let Some(value) = _value {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        // SAFETY: every x86-64 processor has the instruction, and it changes no memory.
        unsafe { _mm_prefetch::<_MM_HINT_T0>(std::ptr::from_ref(value).cast()) }
    }
}
