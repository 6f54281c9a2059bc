//! What the blocks of replicas add up to.

use super::moments::Moments;
use super::packing::Packing;
use super::plan::CHUNK_NODES;
use super::simd::Cell;
use super::time_average::TimeAverage;
use super::{for_each_item, lock};
use crate::error::{Result, filled};
use crate::model::Network;
use rayon::prelude::*;
use std::sync::Mutex;

pub struct Tally<'a> {
    size: usize,
    group_slots: usize,
    times: &'a [u32],
    /// For each of `times`, the replicas in which each node is on. Whole numbers add exactly, in any order.
    rows: Vec<Mutex<&'a mut [f64]>>,
    /// For every time, the nodes on in each group, and last in the whole network.
    groups: Mutex<Vec<Moments>>,
    pub time_average: Option<TimeAverage>,
    /// Rows of 32 replicas, with a word for each node.
    pub final_states: Option<Mutex<&'a mut [u32]>>,
}

impl<'a> Tally<'a> {
    pub fn new(network: &Network, steps: usize, times: &'a [u32], activations: &'a mut [f64]) -> Result<Self> {
        // Reading a fresh page before writing it would fault twice, and interrupt every other thread.
        activations.par_chunks_mut(1 << 18).for_each(|page| page.fill(0.0));
        Ok(Self {
            size: network.size(),
            group_slots: network.group_slots,
            times,
            rows: activations.chunks_mut(network.size()).map(Mutex::new).collect(),
            groups: Mutex::new(filled(Moments::default(), (steps + 1) * network.group_slots)?),
            time_average: None,
            final_states: None,
        })
    }

    pub fn add_nodes<const W: usize>(
        &self,
        time: usize,
        packing: &dyn Packing<W>,
        state: &[Cell<W>],
        in_parallel: bool,
    ) {
        if let Ok(row) = self.times.binary_search(&(time as u32)) {
            let mut row = lock(&self.rows[row]);
            let chunks = state.chunks(CHUNK_NODES / packing.nodes_per_cell()).zip(row.chunks_mut(CHUNK_NODES));
            for_each_item(in_parallel, chunks, |(cells, totals)| packing.count_replicas(cells, totals));
        }
    }

    /// Takes a row of replicas for each group slot.
    pub fn add_groups(&self, time: usize, counts: &[u64]) {
        Moments::add_rows(&mut lock(&self.groups)[time * self.group_slots..][..self.group_slots], counts);
    }

    pub fn add_final_states<const W: usize>(&self, packing: &dyn Packing<W>, state: &[Cell<W>]) {
        let Some(final_states) = &self.final_states else { return };
        let (mut words, replicas) = (lock(final_states), packing.replicas());
        for row in replicas.start / 32..replicas.end.div_ceil(32) {
            for (node, word) in words[row * self.size..][..self.size].iter_mut().enumerate() {
                *word |= packing.row_bits(state, node, row);
            }
        }
    }

    /// Turns counts into means. The last slot of `group_sums` is for the nodes in no group, as for every solver, but
    /// that of `group_errors` is for the whole network.
    pub fn finish(&self, replicas: usize, group_sums: &mut [f64], group_errors: &mut [f64]) {
        if replicas > 1 {
            self.rows.par_iter().for_each(|row| lock(row).iter_mut().for_each(|count| *count /= replicas as f64));
        }
        let groups = lock(&self.groups);
        for (moments, sums) in groups.chunks(self.group_slots).zip(group_sums.chunks_mut(self.group_slots)) {
            let (whole, named) = moments.split_last().expect("a slot for the whole network");
            let ungrouped = whole.sum - named.iter().map(|group| group.sum).sum::<u128>();
            let counts = named.iter().map(|group| group.sum).chain([ungrouped]);
            sums.iter_mut().zip(counts).for_each(|(sum, count)| *sum = count as f64 / replicas as f64);
        }
        for (error, moments) in group_errors.iter_mut().zip(groups.iter()) {
            *error = (moments.variance(replicas) / replicas as f64).sqrt();
        }
    }
}
