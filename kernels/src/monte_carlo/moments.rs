//! Sums of counts and of their squares. They are integers, so the order in which threads add them cannot matter.

use std::ops::AddAssign;

#[derive(Clone, Copy, Default)]
pub struct Moments {
    pub sum: u128,
    pub squares: u128,
}

impl Moments {
    pub fn of(counts: &[u64]) -> Self {
        let counts = counts.iter().map(|&count| u128::from(count));
        Self { sum: counts.clone().sum(), squares: counts.map(|count| count * count).sum() }
    }

    /// Adds an equal share of `counts` to each of `totals`.
    pub fn add_rows(totals: &mut [Self], counts: &[u64]) {
        let rows = counts.chunks(counts.len() / totals.len());
        totals.iter_mut().zip(rows).for_each(|(total, row)| *total += Self::of(row));
    }

    /// The unbiased variance of one count, given how many were summed. NaN for a single count.
    pub fn variance(&self, samples: usize) -> f64 {
        // No job that could ever end makes 2⁶⁴ updates, so this cannot overflow.
        let spread = samples as u128 * self.squares - self.sum * self.sum;
        spread as f64 / (samples as f64 * (samples - 1) as f64)
    }
}

impl AddAssign for Moments {
    fn add_assign(&mut self, other: Self) {
        self.sum += other.sum;
        self.squares += other.squares;
    }
}
