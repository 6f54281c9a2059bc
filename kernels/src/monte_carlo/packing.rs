//! How a block of replicas lies in memory: what the rest of Monte Carlo needs from either layout.

use super::definition::Step;
use super::moments::Moments;
use super::plan::Chunk;
use super::simd::Cell;
use std::ops::Range;

/// The most nodes that one call of `count_nodes` takes.
pub const MOST_COUNTED: usize = (1 << 13) - 1;

pub trait Packing<const W: usize>: Sync {
    fn replicas(&self) -> Range<usize>;
    fn nodes_per_cell(&self) -> usize;

    /// Writes the chunk's new cells.
    fn update(&self, step: &Step, chunk: &Chunk, before: &[Cell<W>], after: &mut [Cell<W>]);

    /// Adds to each node's total the number of replicas in which it is on.
    fn count_replicas(&self, cells: &[Cell<W>], totals: &mut [f64]);

    /// Adds to each replica's total the number of these nodes that are on.
    fn count_nodes(&self, state: &[Cell<W>], runs: &[Range<usize>], totals: &mut [u64]);

    /// The moments, over the replicas, of one node's count. `digits` is the counter of the node's cell.
    fn moments(&self, digits: &[Cell<W>], node: usize) -> Moments;

    /// The node's bits among the replicas `32 row` to `32 row + 31`. Those outside the block are zero.
    fn row_bits(&self, state: &[Cell<W>], node: usize, row: usize) -> u32;
    fn set_row_bits(&self, state: &mut [Cell<W>], node: usize, row: usize, bits: u32);
}

/// Adds a bit to each of `64 W` counters that are stored as binary digits, the lowest first.
#[inline(always)]
pub fn increment<const W: usize>(digits: &mut [Cell<W>], mut carry: Cell<W>) {
    for digit in digits {
        for word in 0..W {
            (digit[word], carry[word]) = (digit[word] ^ carry[word], digit[word] & carry[word]);
        }
    }
}
