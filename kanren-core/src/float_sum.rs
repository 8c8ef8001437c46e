//! Adds floats exactly and rounds once, so that neither their order nor a large partial sum matters.

const LIMB_BITS: u32 = 32;
/// The place of 1.0, where the least subnormal number has place 0.
const UNIT_PLACE: u32 = 1074;
/// Room for the greatest float, 2⁶⁴ times over.
const LIMBS: usize = (UNIT_PLACE + 1024 + 64).div_ceil(LIMB_BITS) as usize + 1;

/// A fixed-point number. Its limbs are wide enough to put off every carry until the end.
pub(crate) struct FloatSum {
    limbs: [i128; LIMBS],
    /// The sum of the infinities and NaNs.
    special: f64,
}

impl FloatSum {
    pub fn of_integer(is_negative: bool, magnitude: u128) -> FloatSum {
        let mut sum = FloatSum { limbs: [0; LIMBS], special: 0.0 };
        sum.add_at(is_negative, magnitude as u64, UNIT_PLACE);
        sum.add_at(is_negative, (magnitude >> 64) as u64, UNIT_PLACE + 64);
        sum
    }

    pub fn add(&mut self, float: f64) {
        if !float.is_finite() {
            self.special += float;
            return;
        }
        let exponent = (float.abs().to_bits() >> 52) as u32;
        let significand = (float.to_bits() % (1 << 52)) | u64::from(exponent != 0) << 52;
        self.add_at(float < 0.0, significand, exponent.saturating_sub(1));
    }

    fn add_at(&mut self, is_negative: bool, digits: u64, place: u32) {
        let shifted = i128::from(digits) << (place % LIMB_BITS);
        let sign = if is_negative { -1 } else { 1 };
        let limb = (place / LIMB_BITS) as usize;
        self.limbs[limb] += sign * (shifted % (1 << LIMB_BITS));
        self.limbs[limb + 1] += sign * (shifted >> LIMB_BITS);
    }

    /// Leaves only digits in the limbs. Returns whether a borrow is left over.
    fn carry(&mut self) -> bool {
        let mut carried = 0;
        for limb in &mut self.limbs {
            carried += *limb;
            *limb = carried.rem_euclid(1 << LIMB_BITS);
            carried >>= LIMB_BITS;
        }
        carried < 0
    }

    /// The nearest `f32` if `is_single`, and otherwise the nearest `f64`.
    pub fn rounded(mut self, is_single: bool) -> f64 {
        if self.special != 0.0 {
            return self.special;
        }
        let is_negative = self.carry();
        if is_negative {
            self.limbs = self.limbs.map(|limb| -limb);
            self.carry();
        }
        let top = self.limbs.iter().rposition(|&limb| limb != 0).unwrap_or(0);
        let (below, leading) = self.limbs[..=top].split_at(top.saturating_sub(2));
        let digits = leading.iter().rev().fold(0, |digits, limb| digits << LIMB_BITS | limb);
        // The lowest bit stands for all below it, which only ever break a tie.
        let digits = digits | i128::from(below.iter().any(|&limb| limb != 0));
        let digits = if is_single { f64::from(digits as f32) } else { digits as f64 };
        let least = f64::from_bits(1);
        let limb_scale = (1u64 << LIMB_BITS) as f64;
        let scale = below.iter().fold(least, |scale, _| scale * limb_scale);
        let magnitude = if is_single { f64::from((digits * scale) as f32) } else { digits * scale };
        if is_negative { -magnitude } else { magnitude }
    }
}

#[cfg(test)]
mod tests {
    use super::FloatSum;

    fn sum(floats: &[f64], is_single: bool) -> f64 {
        let mut sum = FloatSum::of_integer(false, 0);
        floats.iter().for_each(|&float| sum.add(float));
        sum.rounded(is_single)
    }

    #[test]
    fn two_floats_add_as_they_do_in_rust() {
        let mut bits = 1u64;
        for _ in 0..20_000 {
            bits = bits.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
            // The second has a nearby exponent, so that the sum must often be rounded.
            let near = bits ^ bits.rotate_left(23) & 0x83ff_ffff_ffff_ffff;
            let [a, b] = [bits, near].map(f64::from_bits);
            assert!(sum(&[a, b], false) == a + b || (a + b).is_nan(), "{a:e} + {b:e}");
            let [a, b] = [bits, near].map(|bits| f32::from_bits((bits >> 32) as u32));
            assert!(sum(&[a.into(), b.into()], true) == f64::from(a + b) || (a + b).is_nan());
        }
    }

    #[test]
    fn only_the_total_is_rounded() {
        assert_eq!(sum(&[1e308, 1e308, -1e308], false), 1e308);
        assert_eq!(sum(&[1e100, 1.0, -1e100], false), 1.0);
        assert_eq!(sum(&[f64::MAX, f64::MAX], false), f64::INFINITY);
        assert_eq!(sum(&[-5e-324, -5e-324], false), -1e-323);
        assert!(sum(&[f64::INFINITY, f64::NEG_INFINITY], false).is_nan());
        assert_eq!(FloatSum::of_integer(true, 1 << 100).rounded(false), -(2f64.powi(100)));
    }
}
