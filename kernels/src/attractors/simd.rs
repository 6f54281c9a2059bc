//! Compiles plain Rust once for each instruction set.
#![allow(unsafe_code)]

use crate::machine::InstructionSet;

/// Runs `work`, which gets the instructions of `set` as far as it is inlined.
#[inline(always)]
pub fn with_instructions<R>(set: InstructionSet, work: impl FnOnce() -> R) -> R {
    #[cfg(target_arch = "x86_64")]
    {
        #[target_feature(enable = "avx2,popcnt")]
        fn avx2<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        #[target_feature(enable = "avx512f,avx512bw,avx512dq,avx512vl,popcnt")]
        fn avx512<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        match set {
            // SAFETY: the guard has found each of the function's features on this processor.
            InstructionSet::Avx2 if set.is_available() => return unsafe { avx2(work) },
            // SAFETY: as above.
            InstructionSet::Avx512 if set.is_available() => return unsafe { avx512(work) },
            _ => {}
        }
    }
    debug_assert!(set.is_available());
    work()
}
