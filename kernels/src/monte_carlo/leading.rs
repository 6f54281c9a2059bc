//! The leading bits of many uniform numbers at once. `crate::rng` defines them.

use super::simd::{Draws, Simd};
use crate::rng::{MULTIPLIERS, Purpose, Stream};

/// Independent vectors in flight, to hide the latency of the multiplier.
const BATCH: usize = 4;
/// The rounds that `ReplicaDraws` mostly does ahead of time.
const EARLY_ROUNDS: usize = 3;

type Counters<S> = [[<S as Simd>::Lanes; 4]; BATCH];

#[inline(always)]
fn run_rounds<S: Simd>(simd: S, counters: &mut Counters<S>, keys: &[[u32; 2]]) {
    for key in keys {
        for [a, b, c, d] in counters.iter_mut() {
            let (first, second) = (simd.multiply(*a, MULTIPLIERS[0]), simd.multiply(*c, MULTIPLIERS[1]));
            *a = simd.xor(simd.high_halves(second), simd.xor(*b, simd.splat(key[0])));
            *c = simd.xor(simd.high_halves(first), simd.xor(*d, simd.splat(key[1])));
            (*b, *d) = (second, first);
        }
    }
}

/// Stores one word of each block, as two draws.
#[inline(always)]
fn store_word<S: Simd>(simd: S, blocks: &Counters<S>, word: usize, to: &mut [u16]) {
    for (pair, to) in blocks.as_chunks::<2>().0.iter().zip(to.chunks_exact_mut(4 * S::LANES)) {
        simd.store_low_halves([pair[0][word], pair[1][word]], to);
    }
}

/// The high and low halves of a product.
#[inline(always)]
fn multiply(value: u32, factor: u32) -> (u32, u32) {
    let product = u64::from(value) * u64::from(factor);
    ((product >> 32) as u32, product as u32)
}

/// Draws for `64 W` replicas at one time.
///
/// Of the six products in the first three rounds, four do not depend on the node and one does not depend on the
/// replica. Doing those apart saves a quarter of the work.
#[repr(align(64))]
pub struct ReplicaDraws<'a, const W: usize> {
    /// For each pair of replicas, the parts of the counter that the node does not change, with their keys mixed in.
    fixed: [[[u64; 32]; W]; 4],
    /// Mixed with the node's word, this gives the first word after one round.
    time_part: u32,
    stream: &'a Stream,
}

impl<'a, const W: usize> ReplicaDraws<'a, W> {
    #[inline(always)]
    pub fn new(stream: &'a Stream, time: u32, first_replica: usize) -> Self {
        let keys = &stream.round_keys;
        let (time_high, time_low) = multiply(time, MULTIPLIERS[1]);
        let mut fixed = [[[0; 32]; W]; 4];
        for pair in 0..32 * W {
            let (high0, low0) = multiply((first_replica / 2 + pair) as u32, MULTIPLIERS[0]);
            let (high1, low1) = multiply(high0 ^ Purpose::Leading as u32 ^ keys[0][1], MULTIPLIERS[1]);
            let (high2, low2) = multiply(high1 ^ time_low ^ keys[1][0], MULTIPLIERS[0]);
            for (part, value) in fixed.iter_mut().zip([low0 ^ keys[1][1], low1 ^ keys[2][0], high2 ^ keys[2][1], low2])
            {
                part[pair / 32][pair % 32] = value.into();
            }
        }
        Self { fixed, time_part: time_high ^ keys[0][0], stream }
    }

    /// Fills in the draws of the nodes `4 quad` to `4 quad + 3`.
    #[inline(always)]
    pub fn fill<S: Simd>(&self, simd: S, quad: usize, draws: &mut [[Draws; W]; 4]) {
        let (node_high, node_low) = multiply(self.time_part ^ quad as u32, MULTIPLIERS[0]);
        for batch in 0..32 * W / (BATCH * S::LANES) {
            let first_pair = batch * BATCH * S::LANES;
            let mut counters = [[simd.splat(0); 4]; BATCH];
            for (vector, counter) in counters.iter_mut().enumerate() {
                for (word, fixed) in counter.iter_mut().zip(&self.fixed) {
                    *word = simd.load(&fixed.as_flattened()[first_pair + vector * S::LANES..]);
                }
                let [low0, low1, high2, low2] = *counter;
                let product = simd.multiply(simd.xor(low0, simd.splat(node_high)), MULTIPLIERS[1]);
                *counter =
                    [simd.xor(simd.high_halves(product), low1), product, simd.xor(high2, simd.splat(node_low)), low2];
            }
            run_rounds(simd, &mut counters, &self.stream.round_keys[EARLY_ROUNDS..]);
            for (node, draws) in draws.iter_mut().enumerate() {
                store_word(
                    simd,
                    &counters,
                    node,
                    &mut draws.as_flattened_mut()[2 * first_pair..][..2 * BATCH * S::LANES],
                );
            }
        }
    }
}

/// The draws of one replica for the 128 nodes from `first_node`, which is a multiple of 4.
#[inline(always)]
pub fn node_draws<S: Simd>(simd: S, stream: &Stream, time: u32, replica: usize, first_node: usize) -> [Draws; 2] {
    let quads: [u64; 32] = std::array::from_fn(|quad| (first_node / 4 + quad) as u64);
    let mut words = [[0; 64]; 4];
    for batch in 0..32 / (BATCH * S::LANES) {
        let first_quad = batch * BATCH * S::LANES;
        let shared =
            [simd.splat(replica as u32 / 2), simd.splat(0), simd.splat(time), simd.splat(Purpose::Leading as u32)];
        let mut counters = [shared; BATCH];
        for (vector, counter) in counters.iter_mut().enumerate() {
            counter[1] = simd.load(&quads[first_quad + vector * S::LANES..]);
        }
        run_rounds(simd, &mut counters, &stream.round_keys);
        for (word, to) in words.iter_mut().enumerate() {
            store_word(simd, &counters, word, &mut to[2 * first_quad..][..2 * BATCH * S::LANES]);
        }
    }
    let mut draws = [[0; 64]; 2];
    for (quad, draws) in draws.as_flattened_mut().as_chunks_mut::<4>().0.iter_mut().enumerate() {
        for (draw, word) in draws.iter_mut().zip(&words) {
            let both = u32::from(word[2 * quad]) | u32::from(word[2 * quad + 1]) << 16;
            *draw = (both >> (16 * (replica % 2))) as u16;
        }
    }
    draws
}
