//! Progress and cancelling, through three words that JavaScript shares with a running job.

use crate::error::{Error, Result};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

#[derive(Default)]
#[repr(C)]
pub struct Control {
    cancelled: AtomicU64,
    done: AtomicU64,
    total: AtomicU64,
}

impl Control {
    /// Announces the job's work, in the units that `advance` counts.
    pub fn expect(&self, total: u64) {
        self.total.store(total, Relaxed);
    }

    /// Counts finished work, and fails if the job was cancelled.
    pub fn advance(&self, work: u64) -> Result<()> {
        self.done.fetch_add(work, Relaxed);
        self.check()
    }

    /// Fails if the job was cancelled. Solvers ask many times a second.
    pub fn check(&self) -> Result<()> {
        if self.cancelled.load(Relaxed) == 0 { Ok(()) } else { Err(Error::Cancelled) }
    }
}
