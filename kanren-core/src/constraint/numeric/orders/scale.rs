//! Numbers the floats and the texts in their order, such that neighbours have consecutive *ranks*.

use crate::constraint::numeric::Value;
use crate::heap::Heap;
use crate::logic::Form;
use crate::sorting;
use crate::symbol::Symbol;
use crate::word::Word;

/// A float other than NaN, or a text.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Point {
    pub rank: i128,
    /// `-0.0` ranks with `0.0`, yet differs from it.
    pub is_negative_zero: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Scale {
    Single,
    Double,
    Text,
    Symbol,
}

/// The text next after any other is that one with a NUL added. So a text is ranked by its *stem*,
/// which lacks those NULs, and then by their number. No two stems have a finite gap between them.
pub(super) struct Stems {
    /// Ascending, from the empty one.
    stems: Vec<String>,
    /// No text that has been ranked has more bytes.
    longest: usize,
}

const NUL_BITS: u32 = 64;

impl Stems {
    pub fn of<'a>(texts: impl Iterator<Item = &'a str>) -> Stems {
        let mut stems = vec![String::new()];
        let mut longest = 0;
        for text in texts {
            stems.push(text.trim_end_matches('\0').to_owned());
            longest = longest.max(text.len());
        }
        sorting::sort(&mut stems);
        stems.dedup();
        Stems { stems, longest }
    }

    fn rank(&self, text: &str) -> i128 {
        let stem = text.trim_end_matches('\0');
        let place = self.stems.partition_point(|other| other.as_str() < stem);
        ((place as i128) << NUL_BITS) + (text.len() - stem.len()) as i128
    }

    /// Beyond every constant only the order of texts matters, so there a numeral stands for the
    /// NULs, of which a long chain would need a quadratic number.
    fn text(&self, rank: i128) -> String {
        let stem = &self.stems[(rank >> NUL_BITS) as usize];
        let count = rank as u64;
        if count <= self.longest as u64 {
            format!("{stem}{}", "\0".repeat(count as usize))
        } else {
            format!("{stem}{}{count:020}", "\0".repeat(self.longest))
        }
    }
}

impl Scale {
    /// `Sexp` has none: an integer is rounded to compare it with a float, which is not transitive.
    pub fn of(form: Form) -> Option<Scale> {
        match form {
            Form::Single => Some(Scale::Single),
            Form::Double => Some(Scale::Double),
            Form::String => Some(Scale::Text),
            Form::Symbol => Some(Scale::Symbol),
            _ => None,
        }
    }

    pub fn has_two_zeros(self) -> bool {
        matches!(self, Scale::Single | Scale::Double)
    }

    /// The least and the greatest rank.
    pub fn ends(self) -> (i128, i128) {
        let infinity: i128 = match self {
            Scale::Single => f32::INFINITY.to_bits().into(),
            Scale::Double => f64::INFINITY.to_bits().into(),
            Scale::Text | Scale::Symbol => return (0, i128::MAX),
        };
        (-infinity, infinity)
    }

    /// `None` for NaN.
    pub fn point(self, value: &Value, stems: &Stems) -> Option<Point> {
        match *value {
            Value::Text(ref text) => {
                Some(Point { rank: stems.rank(text), is_negative_zero: false })
            }
            Value::Float(float) if !float.is_nan() => {
                let magnitude: i128 = match self {
                    Scale::Single => (float as f32).abs().to_bits().into(),
                    _ => float.abs().to_bits().into(),
                };
                let is_negative = float.is_sign_negative();
                let rank = if is_negative { -magnitude } else { magnitude };
                Some(Point { rank, is_negative_zero: is_negative && rank == 0 })
            }
            _ => None,
        }
    }

    pub fn word(self, point: Point, stems: &Stems, heap: &mut Heap) -> Word {
        let bits = point.rank.unsigned_abs();
        let sign = if point.rank < 0 || point.is_negative_zero { -1.0 } else { 1.0 };
        match self {
            Scale::Single => heap.float(sign * f64::from(f32::from_bits(bits as u32))),
            Scale::Double => heap.float(sign * f64::from_bits(bits as u64)),
            Scale::Text => heap.text(&stems.text(point.rank)),
            Scale::Symbol => Symbol::new(&stems.text(point.rank)).to_word(),
        }
    }
}
