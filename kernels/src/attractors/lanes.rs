//! One node's bit in 512 states, and the turn between that layout and packed states.
//!
//! A packed state lists its nodes from the top bit of its first word down, so that packed states compare as the
//! strings of their zeros and ones do.

use std::array::from_fn;
use std::ops::{BitAnd, BitOr, BitXor, Not};

pub const LANES: usize = 512;
pub const WORDS: usize = LANES / 32;

/// Lane `l` is bit `l % 32` of word `l / 32`.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub struct Lanes(pub [u32; WORDS]);

macro_rules! word_by_word {
    ($($operator:ident $method:ident),*) => {$(
        impl $operator for Lanes {
            type Output = Self;
            #[inline(always)]
            fn $method(mut self, other: Self) -> Self {
                for word in 0..WORDS {
                    self.0[word] = self.0[word].$method(other.0[word]);
                }
                self
            }
        }
    )*};
}
word_by_word!(BitAnd bitand, BitOr bitor, BitXor bitxor);

impl Not for Lanes {
    type Output = Self;
    #[inline(always)]
    fn not(self) -> Self {
        self ^ Self::ALL
    }
}

impl Lanes {
    pub const NONE: Self = Self([0; WORDS]);
    pub const ALL: Self = Self([!0; WORDS]);

    #[inline(always)]
    pub fn splat(on: bool) -> Self {
        Self([u32::from(on).wrapping_neg(); WORDS])
    }

    pub fn such_that(holds: impl Fn(usize) -> bool) -> Self {
        Self(from_fn(|word| (0..32).fold(0, |bits, bit| bits | u32::from(holds(32 * word + bit)) << bit)))
    }

    #[inline(always)]
    pub fn any(self) -> bool {
        self.0.iter().fold(0, |any, word| any | word) != 0
    }

    #[inline(always)]
    pub fn has(&self, lane: usize) -> bool {
        self.0[lane / 32] >> (lane % 32) & 1 == 1
    }

    /// The lanes that are set, in rising order.
    pub fn members(mut self) -> impl Iterator<Item = usize> {
        let mut word = 0;
        std::iter::from_fn(move || {
            word += self.0[word..].iter().position(|&bits| bits != 0)?;
            let bit = self.0[word].trailing_zeros();
            self.0[word] ^= 1 << bit;
            Some(32 * word + bit as usize)
        })
    }

    /// `chosen` in the lanes that are set, and `other` in the rest.
    #[inline(always)]
    pub fn select(self, chosen: Self, other: Self) -> Self {
        other ^ (self & (chosen ^ other))
    }
}

/// Swaps bit `j` of row `i` with bit `i` of row `j`, in each word.
#[inline(always)]
pub fn transpose(rows: &mut [Lanes; 32]) {
    swap_corners(rows, 16, 0x0000_ffff);
    swap_corners(rows, 8, 0x00ff_00ff);
    swap_corners(rows, 4, 0x0f0f_0f0f);
    swap_corners(rows, 2, 0x3333_3333);
    swap_corners(rows, 1, 0x5555_5555);
}

#[inline(always)]
fn swap_corners(rows: &mut [Lanes; 32], width: usize, low_bits: u32) {
    // A plain counted loop would be vectorised across the rows, with slow gathers, and not along the words.
    let mut upper = 0;
    while upper + width < 32 {
        let (high, low) = (Lanes(rows[upper].0.map(|word| word >> width)), rows[upper + width]);
        let difference = (high ^ low) & Lanes([low_bits; WORDS]);
        rows[upper] = rows[upper] ^ Lanes(difference.0.map(|word| word << width));
        rows[upper + width] = low ^ difference;
        upper = (upper + width + 1) & !width;
    }
}

/// The words of a packed state. There is always one, so that a list of states has a length.
pub fn packed_words(nodes: usize) -> usize {
    nodes.div_ceil(32).max(1)
}

/// Packs `nodes` of the first lanes of `state`, as many as `packed` has room for.
pub fn pack(state: &[Lanes], nodes: &[u32], packed: &mut [u32]) {
    for (word, nodes_of_word) in nodes.chunks(32).enumerate() {
        let mut tile = [Lanes::NONE; 32];
        for (row, &node) in tile.iter_mut().rev().zip(nodes_of_word) {
            *row = state[node as usize];
        }
        transpose(&mut tile);
        for (lane, words) in packed.chunks_exact_mut(packed_words(nodes.len())).enumerate() {
            words[word] = tile[lane % 32].0[lane / 32];
        }
    }
}

/// Undoes `pack`. Spare lanes repeat the given states, so they meet no tie of their own.
pub fn unpack(packed: &[u32], nodes: &[u32], state: &mut [Lanes]) {
    for (word, nodes_of_word) in nodes.chunks(32).enumerate() {
        let mut tile = [Lanes::NONE; 32];
        for (lane, words) in packed.chunks_exact(packed_words(nodes.len())).cycle().take(LANES).enumerate() {
            tile[lane % 32].0[lane / 32] = words[word];
        }
        transpose(&mut tile);
        for (row, &node) in tile.iter().rev().zip(nodes_of_word) {
            state[node as usize] = *row;
        }
    }
}
