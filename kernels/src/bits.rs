//! Words as sets of bits.

/// The places of the set bits of a word, the lowest first.
#[inline(always)]
pub fn set_bits(word: u64) -> impl Iterator<Item = usize> {
    let remaining = std::iter::successors(Some(word), |&rest| Some(rest & rest.wrapping_sub(1)));
    remaining.take_while(|&rest| rest != 0).map(|rest| rest.trailing_zeros() as usize)
}
