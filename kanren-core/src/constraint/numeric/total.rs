//! The sum of many numbers, which does not depend on their order.

use super::Solver;
use super::discrete::wrapped_integer;
use crate::collecting::CollectVec;
use crate::error::Error;
use crate::float_sum::FloatSum;
use crate::heap::Wide;
use crate::logic::Form;
use crate::word::Word;

/// An integer of more than 128 bits, in two's complement.
#[derive(Default)]
struct Accumulator {
    high: i64,
    low: u128,
}

impl Accumulator {
    fn add(&mut self, Wide { negative, magnitude }: Wide) {
        let (low, carries) = match negative {
            true => self.low.overflowing_sub(magnitude),
            false => self.low.overflowing_add(magnitude),
        };
        self.low = low;
        self.high += i64::from(carries) * if negative { -1 } else { 1 };
    }

    fn value(&self) -> Option<Wide> {
        match self.high {
            0 => Some(Wide { negative: false, magnitude: self.low }),
            -1 if self.low != 0 => {
                Some(Wide { negative: true, magnitude: self.low.wrapping_neg() })
            }
            _ => None,
        }
    }
}

impl Solver<'_> {
    /// The sum of some numbers of the type `form`. Unless it `may_pass_type`, one that is not of
    /// that type is `None`, which is failure.
    pub fn total(&mut self, numbers: &[Word], form: Form, may_pass_type: bool) -> Option<Word> {
        let reader = self.heap.reader();
        if let Some(inner) = wrapped_integer(form) {
            let fields: Vec<Word> =
                numbers.iter().map(|&number| reader.field(number, 0)).collect_vec();
            let total = self.total(&fields, inner.form, may_pass_type)?;
            return Some(self.wrap(total, form));
        }
        let mut integers = Accumulator::default();
        let mut floats = Vec::new();
        for &number in numbers {
            match reader.integer(number) {
                Some(integer) => integers.add(integer),
                None => floats.push(reader.float(number)?),
            }
        }
        let Some(exact) = integers.value() else {
            return (may_pass_type && self.raise(Error::Overflow)).then_some(Word::NONE);
        };
        if floats.is_empty() && !matches!(form, Form::Single | Form::Double) {
            return (may_pass_type || exact.fits(form)).then(|| self.heap.integer(exact));
        }
        let mut sum = FloatSum::of_integer(exact.negative, exact.magnitude);
        floats.into_iter().for_each(|float| sum.add(float));
        Some(self.heap.float(sum.rounded(matches!(form, Form::Single))))
    }
}
