//! Positive numbers with the precision of `f64` and an exponent that does not overflow.
//!
//! Boltzmann weights at low noise leave the range of `f64`. Logarithms would hold them, but every sum would then cost
//! an `exp` and a `log`, and large ones would lose digits.

use std::f64::consts::LN_2;
use std::ops::{Div, Mul};

const FRACTION_BITS: u32 = 52;
const BIAS: i64 = 1023;

/// `scale` times 2 to the `exponent`. Products leave `scale` to drift, so long ones need `normalised`.
#[derive(Clone, Copy)]
pub struct Wide {
    pub scale: f64,
    pub exponent: i64,
}

impl Wide {
    pub const ONE: Self = Self { scale: 1.0, exponent: 0 };

    pub fn exp(x: f64) -> Self {
        let exponent = (x / LN_2) as i64;
        Self { scale: libm::exp(x - exponent as f64 * LN_2), exponent }
    }

    pub fn ln(self) -> f64 {
        let Self { scale, exponent } = self.normalised();
        libm::log(scale) + exponent as f64 * LN_2
    }

    /// The same number with a `scale` from 1 up to 2.
    #[inline]
    pub fn normalised(self) -> Self {
        let bits = self.scale.to_bits();
        let scale = f64::from_bits(bits & ((1 << FRACTION_BITS) - 1) | 1f64.to_bits());
        Self { scale, exponent: self.exponent + (bits >> FRACTION_BITS) as i64 - BIAS }
    }

    pub fn to_f64(self) -> f64 {
        libm::scalbn(self.scale, self.exponent.clamp(-4 * BIAS, 4 * BIAS) as i32)
    }

    /// Like `to_f64` but quicker, with the exponent held to ±`REACH`, so that it is never subnormal or infinite.
    #[inline]
    pub fn to_bounded_f64(self) -> f64 {
        const REACH: i64 = 200;
        self.scale * f64::from_bits(((self.exponent.clamp(-REACH, REACH) + BIAS) as u64) << FRACTION_BITS)
    }

    /// The two middle terms are added first, so that swapping them changes no bit.
    #[inline]
    pub fn sum(terms: [Self; 4]) -> Self {
        let exponent = terms[0].exponent.max(terms[1].exponent).max(terms[2].exponent.max(terms[3].exponent));
        let [a, b, c, d] = terms.map(|term| Self { exponent: term.exponent - exponent, ..term }.to_bounded_f64());
        Self { scale: (a + d) + (b + c), exponent }
    }
}

impl Mul for Wide {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        Self { scale: self.scale * other.scale, exponent: self.exponent + other.exponent }
    }
}

impl Div for Wide {
    type Output = Self;

    #[inline]
    fn div(self, other: Self) -> Self {
        Self { scale: self.scale / other.scale, exponent: self.exponent - other.exponent }
    }
}
