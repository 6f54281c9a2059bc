//! Averages over time, with errors from the spread between batches. A batch is a stretch of one replica's history.

use super::groups::add;
use super::moments::Moments;
use super::packing::{Packing, increment};
use super::plan::CHUNK_NODES;
use super::simd::Cell;
use super::{for_each_item, lock};
use crate::error::{Result, ensure, filled};
use crate::job::Job;
use crate::model::Network;
use std::sync::Mutex;

/// The times after the burn-in: equal batches, then the few times that are left over.
#[derive(Clone, Copy)]
pub struct Window {
    pub burn_in: usize,
    pub steps: usize,
    pub batches: usize,
}

impl Window {
    pub fn read(job: &Job, steps: usize) -> Result<Self> {
        let window = Self { burn_in: job.count("burnIn")?, steps, batches: job.count("batches")? };
        ensure(window.burn_in < steps && (1..=window.length()).contains(&window.batches), "batches within the run")?;
        Ok(window)
    }

    fn length(&self) -> usize {
        self.steps - self.burn_in
    }

    fn batch_length(&self) -> usize {
        self.length() / self.batches
    }
}

#[derive(Clone, Copy, Default)]
struct Total {
    batches: Moments,
    left_over: u128,
}

/// Totals over all replicas: for each node, then for each group, and last for the whole network.
pub struct TimeAverage {
    window: Window,
    size: usize,
    totals: Mutex<Vec<Total>>,
    /// For each group and the whole network, the moments of its count at single times.
    instants: Mutex<Vec<Moments>>,
}

impl TimeAverage {
    pub fn new(network: &Network, window: Window) -> Result<Self> {
        let totals = Mutex::new(filled(Total::default(), network.size() + network.group_slots)?);
        Ok(Self {
            window,
            size: network.size(),
            totals,
            instants: Mutex::new(vec![Moments::default(); network.group_slots]),
        })
    }

    /// Writes the mean number of nodes on, and its standard error, in the order of `totals`. `group_variances` gets
    /// the variances at single times.
    pub fn finish(&self, replicas: usize, means: &mut [f64], errors: &mut [f64], group_variances: &mut [f64]) {
        for (variance, instants) in group_variances.iter_mut().zip(lock(&self.instants).iter()) {
            *variance = instants.variance(replicas * self.window.length());
        }
        let Window { batches, .. } = self.window;
        let samples = replicas as f64 * self.window.length() as f64;
        for ((total, mean), error) in lock(&self.totals).iter().zip(means).zip(errors) {
            *mean = (total.batches.sum + total.left_over) as f64 / samples;
            *error = (total.batches.variance(replicas * batches) / self.window.batch_length() as f64 / samples).sqrt();
        }
    }
}

/// One block's counts in the current batch.
pub struct Batch<'a, const W: usize> {
    average: &'a TimeAverage,
    packing: &'a dyn Packing<W>,
    /// A counter of `width` binary digits for each cell.
    digits: Vec<Cell<W>>,
    width: usize,
    group_counts: Vec<u64>,
}

impl<'a, const W: usize> Batch<'a, W> {
    pub fn new(average: &'a TimeAverage, packing: &'a dyn Packing<W>, group_slots: usize) -> Result<Self> {
        let window = average.window;
        let width = window.batch_length().max(window.length() % window.batches).ilog2() as usize + 1;
        let digits = filled([0; W], average.size.div_ceil(packing.nodes_per_cell()) * width)?;
        Ok(Self { average, packing, digits, width, group_counts: vec![0; group_slots * packing.replicas().len()] })
    }

    pub fn observe(&mut self, time: usize, state: &[Cell<W>], group_counts: &[u64], in_parallel: bool) {
        let window = self.average.window;
        if time <= window.burn_in {
            return;
        }
        let (seen, width) = (time - window.burn_in, self.width);
        let chunks = self.digits.chunks_mut(CHUNK_NODES * width).zip(state.chunks(CHUNK_NODES));
        for_each_item(in_parallel, chunks, |(digits, cells)| {
            digits.chunks_mut(width).zip(cells).for_each(|(digits, &cell)| increment(digits, cell));
        });
        add(&mut self.group_counts, group_counts);
        Moments::add_rows(&mut lock(&self.average.instants), group_counts);

        let is_left_over = seen > window.batches * window.batch_length();
        if time == window.steps || (!is_left_over && seen % window.batch_length() == 0) {
            self.close(is_left_over);
        }
    }

    fn close(&mut self, is_left_over: bool) {
        let nodes = (0..self.average.size).map(|node| {
            let cell = node / self.packing.nodes_per_cell();
            self.packing.moments(&self.digits[cell * self.width..][..self.width], node)
        });
        let groups = self.group_counts.chunks(self.packing.replicas().len()).map(Moments::of);
        for (total, moments) in lock(&self.average.totals).iter_mut().zip(nodes.chain(groups)) {
            match is_left_over {
                true => total.left_over += moments.sum,
                false => total.batches += moments,
            }
        }
        self.digits.fill([0; W]);
        self.group_counts.fill(0);
    }
}
