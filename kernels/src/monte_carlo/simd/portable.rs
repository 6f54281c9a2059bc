//! Plain Rust in fixed-width chunks, which the compiler vectorises for whatever it targets.

use super::{BYTE_ONES, Cell, Draws, Levels, SPREAD, Simd};
use crate::monte_carlo::table::ENTRIES;
use std::array::from_fn;

#[derive(Clone, Copy)]
pub struct Portable;

impl Simd for Portable {
    type Lanes = [u64; 2];
    const LANES: usize = 2;

    #[inline(always)]
    fn enabled<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }

    #[inline(always)]
    fn splat(self, value: u32) -> Self::Lanes {
        [value.into(); Self::LANES]
    }

    #[inline(always)]
    fn load(self, values: &[u64]) -> Self::Lanes {
        from_fn(|lane| values[lane])
    }

    #[inline(always)]
    fn multiply(self, lanes: Self::Lanes, factor: u32) -> Self::Lanes {
        from_fn(|lane| u64::from(lanes[lane] as u32) * u64::from(factor))
    }

    #[inline(always)]
    fn high_halves(self, lanes: Self::Lanes) -> Self::Lanes {
        from_fn(|lane| lanes[lane] >> 32)
    }

    #[inline(always)]
    fn xor(self, a: Self::Lanes, b: Self::Lanes) -> Self::Lanes {
        from_fn(|lane| a[lane] ^ b[lane])
    }

    #[inline(always)]
    fn store_low_halves(self, pair: [Self::Lanes; 2], to: &mut [u16]) {
        for (halves, &lane) in to.as_chunks_mut().0.iter_mut().zip(pair.as_flattened()) {
            *halves = [lane as u16, (lane >> 16) as u16];
        }
    }

    #[inline(always)]
    fn multiply_add(a: f32, b: f32, c: f32) -> f32 {
        a * b + c
    }

    #[inline(always)]
    fn sign_bits(self, values: &[f32; 64]) -> u64 {
        pack(&from_fn(|lane| u8::from(values[lane].is_sign_negative())))
    }

    #[inline(always)]
    fn compare(self, leading: &Draws, levels: &Draws) -> [u64; 2] {
        let (mut below, mut any_equal) = ([0; 64], false);
        for lane in 0..64 {
            below[lane] = u8::from(leading[lane] < levels[lane]);
            any_equal |= leading[lane] == levels[lane];
        }
        [pack(&below), if any_equal { pack(&from_fn(|lane| u8::from(leading[lane] == levels[lane]))) } else { 0 }]
    }

    #[inline(always)]
    fn look_up<'a, const W: usize>(
        self,
        inputs: impl Iterator<Item = (&'a Cell<W>, i8)> + Clone,
        levels: &Levels,
        leading: &[Draws; W],
        on: &mut Cell<W>,
    ) -> Option<Cell<W>> {
        // Eight indices to a word. They start at a multiple of the table's size, from where none carries or borrows.
        let mut indices = [[128 * BYTE_ONES; 8]; W];
        for (cell, increment) in inputs {
            for (indices, word) in indices.iter_mut().zip(cell) {
                for (eight, byte) in indices.iter_mut().zip(word.to_le_bytes()) {
                    *eight = eight.wrapping_add(SPREAD[usize::from(byte)].wrapping_mul(increment as u64));
                }
            }
        }
        let mut equal = [0; W];
        for word in 0..W {
            let bytes = indices[word].map(u64::to_le_bytes);
            let mut found = [0; 64];
            for (level, &index) in found.iter_mut().zip(bytes.as_flattened()) {
                *level = levels.0[usize::from(index) % ENTRIES];
            }
            [on[word], equal[word]] = self.compare(&leading[word], &found);
        }
        (equal != [0; W]).then_some(equal)
    }

    #[inline(always)]
    fn sum_fields<'a>(self, inputs: impl Iterator<Item = (&'a u64, i32)>, start: i32) -> [i32; 64] {
        let mut fields = [start; 64];
        for (&word, weight) in inputs {
            for (half, fields) in [word as u32, (word >> 32) as u32].into_iter().zip(fields.as_chunks_mut::<32>().0) {
                for (lane, field) in fields.iter_mut().enumerate() {
                    *field += weight & -i32::from(half & 1 << lane != 0);
                }
            }
        }
        fields
    }
}

/// One bit for each flag of 0 or 1.
#[inline(always)]
fn pack(flags: &[u8; 64]) -> u64 {
    // The product gathers the low bit of each byte into the top byte.
    let gather = |eight: [u8; 8]| (u64::from_le_bytes(eight).wrapping_mul(0x0102_0408_1020_4080) >> 56) as u8;
    u64::from_le_bytes(from_fn(|byte| gather(flags.as_chunks().0[byte])))
}
