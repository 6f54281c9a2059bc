//! The layout for many replicas: a cell holds one node in up to 512 of them, and vectors run across the replicas.

use super::definition::Step;
use super::estimate::Estimate;
use super::leading::ReplicaDraws;
use super::moments::Moments;
use super::packing::{MOST_COUNTED, Packing, increment};
use super::plan::{Chunk, Filter};
use super::simd::{Cell, Draws, Simd, bit};
use super::table::MEMORY_INCREMENT;
use crate::bits::set_bits;
use crate::simd::prefetch;
use std::ops::Range;

/// How many links ahead an input's cell is fetched, and how many the links themselves.
const CELLS_AHEAD: usize = 24;
const LINKS_AHEAD: usize = 256;

pub struct AcrossReplicas<S, const W: usize> {
    simd: S,
    replicas: Range<usize>,
    /// The bits that stand for replicas. The others are simulated too, and never counted.
    live: Cell<W>,
}

#[repr(align(64))]
struct QuadDraws<const W: usize>([[Draws; W]; 4]);

#[repr(align(64))]
struct Scratch<const W: usize> {
    fields: [[i32; 64]; W],
    margins: [[[f32; 64]; W]; 2],
}

impl<S: Simd, const W: usize> AcrossReplicas<S, W> {
    /// The first replica must be a multiple of 64.
    pub fn new(simd: S, replicas: Range<usize>) -> Self {
        let live = std::array::from_fn(|word| ((1u128 << replicas.len().saturating_sub(64 * word).min(64)) - 1) as u64);
        Self { simd, replicas, live }
    }

    #[inline(always)]
    fn update_chunk(&self, step: &Step, chunk: &Chunk, before: &[Cell<W>], after: &mut [Cell<W>]) {
        let (simd, network) = (self.simd, step.network);
        let source = ReplicaDraws::<W>::new(step.stream, step.time, self.replicas.start);
        // Where every outcome is sure, draws from the middle of the range serve as well as the real ones.
        let (mut random, middle) = (QuadDraws([[[0; 64]; W]; 4]), QuadDraws([[[1 << 15; 64]; W]; 4]));
        let mut scratch = Scratch { fields: [[0; 64]; W], margins: [[[0.0; 64]; W]; 2] };
        let sources = &network.sources[chunk.links.clone()];
        let mut estimates = chunk.estimates.iter();
        let later_sources =
            &network.sources[(chunk.links.start + CELLS_AHEAD).min(network.sources.len() - sources.len())..];

        for (quad, cells) in after.chunks_mut(4).enumerate() {
            let first_node = chunk.nodes.start + 4 * quad;
            if chunk.is_random[quad] {
                source.fill(simd, first_node / 4, &mut random.0);
            }
            let draws = if chunk.is_random[quad] { &random } else { &middle };

            for ((node, on), leading) in (first_node..).zip(cells).zip(&draws.0) {
                let (offset, links) = (node - chunk.nodes.start, chunk.links_of(network, node));
                prefetch(sources, (links.start + LINKS_AHEAD) as u32);
                let inputs =
                    sources[links.clone()].iter().zip(&later_sources[links.clone()]).map(|(&source, &later)| {
                        prefetch(before, later);
                        &before[source as usize]
                    });
                let table_inputs = inputs.clone().zip(chunk.increments[links.clone()].iter().copied());
                let levels = &chunk.levels[usize::from(chunk.table_of[offset])];
                let unsure = match chunk.filters[offset] {
                    Filter::Table => simd.look_up(table_inputs, levels, leading, on),
                    Filter::TableWithMemory => {
                        simd.look_up(table_inputs.chain([(&before[node], MEMORY_INCREMENT)]), levels, leading, on)
                    }
                    Filter::Estimate => {
                        let estimate = estimates.next().expect("an estimate for each such node");
                        prefetch(&chunk.units, (links.start + LINKS_AHEAD) as u32);
                        self.by_estimate(
                            inputs.zip(chunk.units[links].iter().copied()),
                            estimate,
                            leading,
                            &mut scratch,
                            on,
                        )
                    }
                };
                if let Some(unsure) = unsure {
                    self.ask_definition(step, node, unsure, before, on);
                }
            }
        }
    }

    /// Sets `on` where the node is surely on, and returns where it is unsure, if anywhere.
    #[inline(always)]
    fn by_estimate<'a>(
        &self,
        inputs: impl Iterator<Item = (&'a Cell<W>, i32)> + Clone,
        estimate: &Estimate,
        leading: &[Draws; W],
        scratch: &mut Scratch<W>,
        on: &mut Cell<W>,
    ) -> Option<Cell<W>> {
        self.simd.sum_fields(inputs, estimate.bias, &mut scratch.fields);
        let [sure, maybe] = &mut scratch.margins;
        let (sure, maybe) = (sure.as_flattened_mut(), maybe.as_flattened_mut());
        let (fields, leading) = (scratch.fields.as_flattened(), leading.as_flattened());
        // Long loops, so that the processor overlaps the long chains of operations of many vectors.
        if estimate.is_narrow() {
            for at in 0..64 * W {
                [sure[at], maybe[at]] = estimate.margins::<S, true>(fields[at], leading[at]);
            }
        } else {
            for at in 0..64 * W {
                [sure[at], maybe[at]] = estimate.margins::<S, false>(fields[at], leading[at]);
            }
        }
        let [sure, maybe] = &scratch.margins;
        let (mut unsure, mut any_unsure) = ([0; W], 0);
        for word in 0..W {
            on[word] = self.simd.sign_bits(&sure[word]);
            unsure[word] = self.simd.sign_bits(&maybe[word]) & !on[word];
            any_unsure |= unsure[word];
        }
        (any_unsure != 0).then_some(unsure)
    }

    #[cold]
    fn ask_definition(&self, step: &Step, node: usize, unsure: Cell<W>, before: &[Cell<W>], on: &mut Cell<W>) {
        for word in 0..W {
            for place in set_bits(unsure[word] & self.live[word]) {
                let lane = 64 * word + place;
                let is_on = step.is_on(node, self.replicas.start + lane, &|other| bit(&before[other], lane));
                on[word] |= u64::from(is_on) << place;
            }
        }
    }

    /// The number of replicas whose bit is set in both cells.
    #[inline(always)]
    fn count_both(&self, a: &Cell<W>, b: &Cell<W>) -> u32 {
        (0..W).map(|word| (a[word] & b[word] & self.live[word]).count_ones()).sum()
    }

    /// Counts in binary digits, so that a node costs a few vector operations and not one for each replica.
    #[inline(always)]
    fn count_in_digits(state: &[Cell<W>], runs: &[Range<usize>], digits: &mut [Cell<W>]) {
        const LOW_DIGITS: usize = 4;
        for cells in runs.iter().flat_map(|run| state[run.clone()].chunks((1 << LOW_DIGITS) - 1)) {
            let mut low = [[0; W]; LOW_DIGITS];
            for &cell in cells {
                increment(&mut low, cell);
            }
            for (place, digit) in low.into_iter().enumerate().take(digits.len()) {
                increment(&mut digits[place..], digit);
            }
        }
    }

    /// The word and the shift of a row of 32 replicas.
    fn locate(&self, row: usize) -> (usize, usize) {
        let lane = 32 * row - self.replicas.start;
        (lane / 64, lane % 64)
    }
}

impl<S: Simd, const W: usize> Packing<W> for AcrossReplicas<S, W> {
    fn replicas(&self) -> Range<usize> {
        self.replicas.clone()
    }

    fn nodes_per_cell(&self) -> usize {
        1
    }

    fn update(&self, step: &Step, chunk: &Chunk, before: &[Cell<W>], after: &mut [Cell<W>]) {
        self.simd.enabled(
            #[inline(always)]
            || self.update_chunk(step, chunk, before, after),
        );
    }

    fn count_replicas(&self, cells: &[Cell<W>], totals: &mut [f64]) {
        self.simd.enabled(
            #[inline(always)]
            || {
                for (total, cell) in totals.iter_mut().zip(cells) {
                    *total += f64::from(self.count_both(cell, cell));
                }
            },
        );
    }

    fn count_nodes(&self, state: &[Cell<W>], runs: &[Range<usize>], totals: &mut [u64]) {
        let nodes: usize = runs.iter().map(Range::len).sum();
        let mut digits = [[0; W]; MOST_COUNTED.count_ones() as usize];
        let digits = &mut digits[..(usize::BITS - nodes.leading_zeros()) as usize];
        self.simd.enabled(
            #[inline(always)]
            || {
                Self::count_in_digits(state, runs, digits);
                for (place, digit) in digits.iter().enumerate() {
                    for (totals, word) in totals.chunks_mut(64).zip(digit) {
                        for (lane, total) in totals.iter_mut().enumerate() {
                            *total += (word >> lane & 1) << place;
                        }
                    }
                }
            },
        );
    }

    fn moments(&self, digits: &[Cell<W>], _: usize) -> Moments {
        self.simd.enabled(
            #[inline(always)]
            || {
                let mut moments = Moments::default();
                for (place, digit) in digits.iter().enumerate() {
                    moments.sum += u128::from(self.count_both(digit, digit)) << place;
                    for (other_place, other) in digits.iter().enumerate() {
                        moments.squares += u128::from(self.count_both(digit, other)) << (place + other_place);
                    }
                }
                moments
            },
        )
    }

    fn row_bits(&self, state: &[Cell<W>], node: usize, row: usize) -> u32 {
        let (word, shift) = self.locate(row);
        ((state[node][word] & self.live[word]) >> shift) as u32
    }

    fn set_row_bits(&self, state: &mut [Cell<W>], node: usize, row: usize, bits: u32) {
        let (word, shift) = self.locate(row);
        state[node][word] = state[node][word] & !(u64::from(u32::MAX) << shift) | u64::from(bits) << shift;
    }
}
