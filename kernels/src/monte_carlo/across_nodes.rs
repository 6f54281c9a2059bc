//! The layout for one replica: a cell holds 64 nodes, and vectors run across the nodes and the links.

use super::definition::Step;
use super::leading::node_draws;
use super::moments::Moments;
use super::packing::Packing;
use super::plan::{CHUNK_NODES, Chunk, Filter};
use super::simd::{BYTE_ONES, Cell, Draws, SPREAD, Simd, bit, set_bits};
use super::table::{ENTRIES, MEMORY_INCREMENT};
use crate::simd::prefetch;
use std::ops::Range;

pub struct AcrossNodes<S> {
    pub simd: S,
    pub replica: usize,
}

/// On a large network this layout waits for memory. The processor's own prefetching stops at the end of each page.
const READ_AHEAD: u32 = 1024;

/// A value for each node of a chunk.
type ChunkDraws = [Draws; CHUNK_NODES / 64];

impl<S: Simd> AcrossNodes<S> {
    #[inline(always)]
    fn update_chunk(&self, step: &Step, chunk: &Chunk, before: &[u64], after: &mut [u64]) {
        let mut leading: ChunkDraws = [[1 << 15; 64]; _];
        for (index, (draws, is_random)) in
            leading.as_chunks_mut().0.iter_mut().zip(chunk.is_random.chunks(32)).enumerate()
        {
            if is_random.contains(&true) {
                *draws = node_draws(self.simd, step.stream, step.time, self.replica, chunk.nodes.start + 128 * index);
            }
        }
        let link_bits = self.gather_links(&step.network.sources[chunk.links.clone()], chunk, before);
        let running = running_sums(&link_bits, &chunk.increments);

        let running = running.as_flattened();
        let mut levels = look_up(&step.network.starts[chunk.nodes.start + 1..=chunk.nodes.end], chunk, running);

        let mut estimates = chunk.estimates.iter();
        for offset in chunk.irregular.iter().map(|&offset| usize::from(offset)) {
            let node = chunk.nodes.start + offset;
            let links = chunk.links_of(step.network, node);
            let (draw, level) = (&mut leading.as_flattened_mut()[offset], &mut levels.as_flattened_mut()[offset]);
            if chunk.filters[offset] == Filter::TableWithMemory {
                let memory = MEMORY_INCREMENT as u8 * u8::from(bit(before, node));
                let index = running[links.end].wrapping_sub(running[links.start]).wrapping_add(memory);
                *level = chunk.levels[usize::from(chunk.table_of[offset])].0[usize::from(index) % ENTRIES];
            } else {
                let estimate = estimates.next().expect("an estimate for each such node");
                let inputs = links.map(|link| chunk.units[link] * i32::from(link_bits[link / 8] >> (link % 8) & 1));
                let margins = estimate.margins::<S>(estimate.bias + inputs.sum::<i32>(), *draw);
                // Stand-ins for which the comparison below says off, unsure or on.
                (*draw, *level) = (1, margins.iter().map(|margin| u16::from(margin.is_sign_negative())).sum());
            }
        }

        for (word, on) in after.iter_mut().enumerate() {
            let [below, equal] = self.simd.compare(&leading[word], &levels[word]);
            *on = below;
            for place in set_bits(equal) {
                let node = chunk.nodes.start + 64 * word + place;
                let is_on = node < chunk.nodes.end && step.is_on(node, self.replica, &|other| bit(before, other));
                *on |= u64::from(is_on) << place;
            }
        }
    }

    /// The state of each link's source, eight to a byte, padded to a multiple of 16 links.
    #[inline(always)]
    fn gather_links(&self, sources: &[u32], chunk: &Chunk, state: &[u64]) -> Vec<u8> {
        let mut bits = vec![[0; 2]; sources.len().div_ceil(16)];
        let (whole, rest) = sources.as_chunks();
        let mut padded = [0; 16];
        padded[..rest.len()].copy_from_slice(rest);
        for (index, bits) in bits.iter_mut().enumerate() {
            let places = whole.get(index).unwrap_or(&padded);
            prefetch(places, READ_AHEAD);
            // What the next two passes will read.
            prefetch(&chunk.increments, 16 * index as u32);
            prefetch(&chunk.table_of, 8 * index as u32);
            *bits = self.simd.gather_bits(state, places).to_le_bytes();
        }
        bits.into_flattened()
    }
}

/// A difference of running sums gives each index with no loop over the links, whose end would be mispredicted.
#[inline(always)]
fn look_up(ends: &[u32], chunk: &Chunk, running: &[u8]) -> ChunkDraws {
    let mut found: ChunkDraws = [[0; 64]; _];
    let (levels, first_link, mut previous) = (&chunk.levels[..], chunk.links.start, 0);
    for ((found, ends), tables) in
        found.as_flattened_mut().chunks_mut(16).zip(ends.chunks(16)).zip(chunk.table_of.chunks(16))
    {
        prefetch(ends, READ_AHEAD);
        for ((level, &end), &table) in found.iter_mut().zip(ends).zip(tables) {
            let sum = usize::from(running[end as usize - first_link]);
            *level = levels[usize::from(table)].0[sum.wrapping_sub(previous) % ENTRIES];
            previous = sum;
        }
    }
    found
}

/// For each link, and one past the last, the summed increments of the earlier links that are on, modulo `ENTRIES`.
#[inline(always)]
fn running_sums(link_bits: &[u8], increments: &[i8]) -> Vec<[u8; 8]> {
    const INDEX_BITS: u64 = (ENTRIES as u64 - 1) * BYTE_ONES;
    let mut sums = vec![[0; 8]; link_bits.len() + 1];
    let mut total = 0;
    for ((sums, &bits), eight) in sums.iter_mut().zip(link_bits).zip(increments.as_chunks::<8>().0) {
        let active = u64::from_le_bytes(eight.map(|increment| increment as u8)) & (SPREAD[usize::from(bits)] * 31);
        // Each byte of the product is the sum of the bytes up to it, and eight indices cannot overflow a byte.
        let inclusive = active.wrapping_mul(BYTE_ONES);
        *sums = ((inclusive << 8 & INDEX_BITS) + (total % ENTRIES as u64) * BYTE_ONES).to_le_bytes();
        total += inclusive >> 56;
    }
    sums[link_bits.len()][0] = total as u8;
    sums
}

impl<S: Simd> Packing<1> for AcrossNodes<S> {
    fn replicas(&self) -> Range<usize> {
        self.replica..self.replica + 1
    }

    fn nodes_per_cell(&self) -> usize {
        64
    }

    fn update(&self, step: &Step, chunk: &Chunk, before: &[Cell<1>], after: &mut [Cell<1>]) {
        self.simd.enabled(
            #[inline(always)]
            || self.update_chunk(step, chunk, before.as_flattened(), after.as_flattened_mut()),
        );
    }

    fn count_replicas(&self, cells: &[Cell<1>], totals: &mut [f64]) {
        for (totals, [word]) in totals.chunks_mut(64).zip(cells) {
            totals.iter_mut().enumerate().for_each(|(place, total)| *total += f64::from((word >> place & 1) as u8));
        }
    }

    fn count_nodes(&self, state: &[Cell<1>], runs: &[Range<usize>], totals: &mut [u64]) {
        for run in runs {
            let words = state[run.start / 64..run.end.div_ceil(64)].as_flattened();
            let all: u32 = words.iter().map(|word| word.count_ones()).sum();
            let too_early = words[0] & !(u64::MAX << (run.start % 64));
            let too_late = words[words.len() - 1] & !(u64::MAX >> (63 - (run.end - 1) % 64));
            totals[0] += u64::from(all - too_early.count_ones() - too_late.count_ones());
        }
    }

    fn moments(&self, digits: &[Cell<1>], node: usize) -> Moments {
        Moments::of(&[digits.iter().rev().fold(0, |count, digit| count << 1 | u64::from(bit(digit, node % 64)))])
    }

    fn row_bits(&self, state: &[Cell<1>], node: usize, _: usize) -> u32 {
        u32::from(bit(state.as_flattened(), node)) << (self.replica % 32)
    }

    fn set_row_bits(&self, state: &mut [Cell<1>], node: usize, _: usize, bits: u32) {
        let [word] = &mut state[node / 64];
        *word = *word & !(1 << (node % 64)) | u64::from(bits >> (self.replica % 32) & 1) << (node % 64);
    }
}
