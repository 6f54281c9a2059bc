//! What one thread needs while it takes means.

use super::hub::{Deviation, Hub};
use crate::control::Control;
use crate::error::{Result, reserve};

#[derive(Default)]
pub struct Buffers {
    pub pair: [Vec<f64>; 2],
    pub stack: Vec<f64>,
}

impl Buffers {
    /// Two arrays of a length that needs no check.
    #[inline]
    pub fn small_pair(&mut self, length: usize) -> [&mut [f64]; 2] {
        self.pair.each_mut().map(|buffer| {
            buffer.resize(buffer.len().max(length), 0.0);
            &mut buffer[..length]
        })
    }

    pub fn large_pair(&mut self, length: usize) -> Result<[&mut [f64]; 2]> {
        self.pair.iter_mut().try_for_each(|buffer| reserve(buffer, length.saturating_sub(buffer.len())))?;
        Ok(self.small_pair(length))
    }
}

/// Scratch space, and the outcome of the means taken in it. It allocates nothing until it meets a large node.
pub struct Workspace<'a> {
    pub(super) control: &'a Control,
    pub(super) buffers: Buffers,
    pub(super) deviations: Vec<Deviation>,
    /// The largest error bound so far, or the first failure.
    outcome: Result<f64>,
}

impl<'a> Workspace<'a> {
    pub fn new(control: &'a Control) -> Self {
        Self { control, buffers: Buffers::default(), deviations: Vec::new(), outcome: Ok(0.0) }
    }

    /// A bound on the error of every mean taken here, zero if all were exact. Fails if the job was cancelled.
    pub fn finish(self) -> Result<f64> {
        self.control.check().and(self.outcome)
    }

    pub(super) fn admit_error(&mut self, bound: f64) {
        if let Ok(largest) = &mut self.outcome {
            *largest = largest.max(bound.min(1.0));
        }
    }

    /// Takes the lanes one by one. Two equal lanes, as on a hub of one-way links, are taken once. Among more, equality
    /// hangs on rounding and would make the time erratic.
    #[inline(never)]
    pub(super) fn hub_mean<const LANES: usize>(
        &mut self,
        hub: &Hub,
        chance: &impl Fn(usize) -> [f64; LANES],
        left_out: usize,
        with_fixed: &mut impl FnMut(usize, [[f64; LANES]; 2]),
    ) -> [f64; LANES] {
        let inputs = hub.inputs();
        let mut chances = vec![0.0; LANES * inputs];
        for input in 0..inputs {
            chance(input).iter().enumerate().for_each(|(lane, &chance)| chances[lane * inputs + input] = chance);
        }
        let chances_in = |lane: usize| &chances[lane * inputs..][..inputs];
        let (mut means, mut fixed) = ([0.0; LANES], vec![[0.0; 2]; LANES * left_out]);
        for lane in 0..LANES {
            if LANES == 2 && lane == 1 && !hub.has_memory() && chances_in(0) == chances_in(1) {
                means[lane] = means[0];
                fixed.copy_within(..left_out, left_out);
            } else if self.outcome.is_ok() {
                match hub.mean(lane % 2 == 1, chances_in(lane), &mut fixed[lane * left_out..][..left_out], self) {
                    Ok(mean) => means[lane] = mean,
                    Err(error) => self.outcome = Err(error),
                }
            }
        }
        for input in 0..left_out {
            with_fixed(input, [0, 1].map(|state| std::array::from_fn(|lane| fixed[lane * left_out + input][state])));
        }
        means
    }
}
