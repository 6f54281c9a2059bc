//! The filter for a node whose field takes few values: a look-up of the level that the leading bits must stay below.
//!
//! Inputs whose weights have the same size form a class, and the classes are the digits of a mixed-radix index. So a
//! table serves up to 31 inputs of ±1, up to 5 of any real weights, and mixtures between.

use crate::model::Rule;

/// Indices wrap around at this size, so negative weights need no offset.
pub const ENTRIES: usize = 32;
/// What a node's own state adds to the index, where ties keep that state.
pub const MEMORY_INCREMENT: i8 = ENTRIES as i8 / 2;
const MOST_CLASSES: usize = ENTRIES.ilog2() as usize;

/// Leading bits below the level turn the node on, those above turn it off, and equal ones decide nothing.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub struct Levels(pub [u16; ENTRIES]);

#[derive(Clone, Copy)]
pub struct Table {
    pub levels: Levels,
    /// False if every outcome is sure, so that any leading bits will do.
    pub is_random: bool,
    pub remembers: bool,
}

impl Table {
    pub fn constant(probability: f64) -> Self {
        Self { levels: Levels([level(probability); ENTRIES]), is_random: is_random(probability), remembers: false }
    }

    /// `None` if rounding in the definition's sum could change a level, or memory needs more entries than there are.
    pub fn new(rule: &Rule, classes: &Classes) -> Option<Self> {
        let mut table = Self::constant(0.0);
        // The definition adds fewer than 32 weights, in its own order.
        let rounding = 32.0 * f64::EPSILON * classes.iter().map(|class| class.size() * class.links()).sum::<f64>();
        let combinations = classes.combinations();
        for combination in 0..combinations {
            let (index, sum) = classes.locate(combination);
            let mut level_given = |is_on| {
                let [low, high] = [sum - rounding, sum + rounding].map(|sum| rule.probability(sum, is_on));
                table.is_random |= is_random(low) || is_random(high);
                let steady = low == high || level(low * (1.0 - 1e-12)) == level(high * (1.0 + 1e-12));
                steady.then_some(level(low))
            };
            let if_off = level_given(false)?;
            let if_on = if rule.remembers() { level_given(true)? } else { if_off };
            table.remembers |= if_on != if_off;
            table.levels.0[index] = if_off;
            if combinations <= MEMORY_INCREMENT as usize {
                table.levels.0[index ^ MEMORY_INCREMENT as usize] = if_on;
            } else if table.remembers {
                return None;
            }
        }
        Some(table)
    }
}

fn level(probability: f64) -> u16 {
    // The cast saturates, which leaves a probability of 1 to the definition once in 65536 draws.
    (probability * 65536.0) as u16
}

/// Uniform numbers lie from 2⁻⁵³ to 1 − 2⁻⁵³.
fn is_random(probability: f64) -> bool {
    probability > f64::EPSILON / 2.0 && probability < 1.0
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Class {
    size_bits: u64,
    positive: u8,
    negative: u8,
}

impl Class {
    fn size(&self) -> f64 {
        f64::from_bits(self.size_bits)
    }

    fn links(&self) -> f64 {
        f64::from(self.positive + self.negative)
    }

    fn radix(&self) -> usize {
        usize::from(self.positive + self.negative) + 1
    }

    pub fn digest(&self) -> u64 {
        self.size_bits ^ u64::from(self.positive) << 8 ^ u64::from(self.negative)
    }
}

/// A node's inputs, grouped by the size of their weights.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Classes {
    classes: [Class; MOST_CLASSES],
    count: usize,
}

impl Classes {
    /// `None` if a table cannot hold all their combinations.
    #[inline]
    pub fn of(weights: &[f64]) -> Option<Self> {
        if weights.len() >= ENTRIES {
            return None;
        }
        let mut found = Self::default();
        for weight in weights {
            let size_bits = weight.abs().to_bits();
            let place = found.place_of(size_bits);
            let class = found.classes.get_mut(place)?;
            class.size_bits = size_bits;
            class.positive += u8::from(weight.is_sign_positive());
            class.negative += u8::from(weight.is_sign_negative());
            found.count = found.count.max(place + 1);
        }
        (found.combinations() <= ENTRIES).then_some(found)
    }

    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = &Class> {
        self.classes[..self.count].iter()
    }

    /// What an input of this weight adds to the index while it is on.
    #[inline]
    pub fn increment(&self, weight: f64) -> i8 {
        let stride: usize = self.iter().take(self.place_of(weight.abs().to_bits())).map(Class::radix).product();
        stride as i8 * (1 - 2 * i8::from(weight.is_sign_negative()))
    }

    #[inline]
    fn place_of(&self, size_bits: u64) -> usize {
        self.iter().position(|class| class.size_bits == size_bits).unwrap_or(self.count)
    }

    #[inline]
    fn combinations(&self) -> usize {
        self.iter().map(Class::radix).product()
    }

    /// The index and the input sum of one combination of the classes' net counts.
    fn locate(&self, combination: usize) -> (usize, f64) {
        let (mut stride, mut index, mut sum) = (1, 0, 0.0);
        for class in self.iter() {
            let net_count = (combination / stride % class.radix()) as isize - isize::from(class.negative);
            index += net_count * stride as isize;
            sum += net_count as f64 * class.size();
            stride *= class.radix();
        }
        (index.rem_euclid(ENTRIES as isize) as usize, sum)
    }
}
