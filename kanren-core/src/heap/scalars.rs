//! How numbers and strings are written as words, and read back.

use super::{Heap, Reader};
use crate::word::{Functor, Sort, Word};

const LIMB_BITS: u32 = 60;
const LIMB: u128 = (1 << LIMB_BITS) - 1;
/// The bytes of text in one word.
const CHUNK: usize = 7;

/// An integer of any Rust type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Wide {
    pub negative: bool,
    pub magnitude: u128,
}

impl From<i128> for Wide {
    #[inline]
    fn from(value: i128) -> Wide {
        Wide { negative: value < 0, magnitude: value.unsigned_abs() }
    }
}

impl Wide {
    pub fn to_i128(self) -> Option<i128> {
        if self.negative {
            0_i128.checked_sub_unsigned(self.magnitude)
        } else {
            self.magnitude.try_into().ok()
        }
    }
}

impl Word {
    /// The word for `text`, if it fits in one.
    #[inline]
    pub(crate) fn of_short_text(text: &str) -> Option<Word> {
        (text.len() <= CHUNK).then(|| Word::short_text(text.as_bytes()))
    }

    #[inline]
    const fn short_text(bytes: &[u8]) -> Word {
        let mut payload = bytes.len() as u64;
        let mut index = 0;
        while index < bytes.len() {
            payload |= (bytes[index] as u64) << (3 + 8 * index);
            index += 1;
        }
        Word::constant(Sort::ShortText, payload)
    }

    #[inline]
    pub(crate) fn is_text(self) -> bool {
        self.payload(Sort::ShortText).is_some()
            || (self.is_compound() && self.functor().variant() == Functor::TEXT_VARIANT)
    }

    #[inline]
    pub(crate) fn is_number(self) -> bool {
        self.as_small_integer().is_some()
            || [Functor::FLOAT, Functor::WIDE_INTEGER].contains(&self.functor())
    }
}

impl Heap {
    #[inline]
    pub fn integer(&mut self, value: Wide) -> Word {
        if value.magnitude >= Word::SMALL_INTEGERS.into() {
            return self.wide_integer(value);
        }
        let magnitude = value.magnitude as i64;
        Word::small_integer(if value.negative { -magnitude } else { magnitude })
    }

    #[cold]
    fn wide_integer(&mut self, Wide { negative, magnitude }: Wide) -> Word {
        let top = magnitude >> (2 * LIMB_BITS) << 1 | u128::from(negative);
        let limb = |bits: u128| Word::small_integer((bits & LIMB) as i64);
        self.compound(
            Functor::WIDE_INTEGER,
            &[limb(magnitude), limb(magnitude >> LIMB_BITS), limb(top)],
        )
    }

    /// Floats unify by their bits, except that all NaNs are one value.
    pub fn float(&mut self, value: f64) -> Word {
        let bits = if value.is_nan() { f64::NAN } else { value }.to_bits();
        let half = |bits: u64| Word::small_integer((bits as u32).into());
        self.compound(Functor::FLOAT, &[half(bits), half(bits >> 32)])
    }

    #[inline]
    pub fn text(&mut self, text: &str) -> Word {
        Word::of_short_text(text).unwrap_or_else(|| self.long_text(text))
    }

    /// A chain of compounds, each with short texts and then the next compound or nil.
    fn long_text(&mut self, text: &str) -> Word {
        let blocks = text.as_bytes().chunks(CHUNK * (Functor::MAX_ARITY - 1));
        let mut rest = Word::NIL;
        for block in blocks.rev() {
            let arity = block.len().div_ceil(CHUNK) + 1;
            let first = self.allocate(arity);
            for (index, chunk) in block.chunks(CHUNK).enumerate() {
                self.set_cell(first + index, Word::short_text(chunk));
            }
            self.set_cell(first + arity - 1, rest);
            rest = Word::compound(Functor::pack(Functor::TEXT_VARIANT, arity), first, true);
        }
        rest
    }
}

impl Reader<'_> {
    #[inline]
    pub fn integer(&self, word: Word) -> Option<Wide> {
        if let Some(small) = word.as_small_integer() {
            return Some(i128::from(small).into());
        }
        let [low, middle, top] = self.limbs(word, Functor::WIDE_INTEGER)?;
        let magnitude = low | middle << LIMB_BITS | top >> 1 << (2 * LIMB_BITS);
        Some(Wide { negative: top & 1 == 1, magnitude })
    }

    pub fn float(&self, word: Word) -> Option<f64> {
        let [low, high, _] = self.limbs(word, Functor::FLOAT)?;
        Some(f64::from_bits((low | high << 32) as u64))
    }

    /// The two or three fields of a number, if it has this functor.
    fn limbs(&self, word: Word, functor: Functor) -> Option<[u128; 3]> {
        let limb = |index| self.field(word, index).as_small_integer().unwrap_or(0) as u128;
        (word.functor() == functor)
            .then(|| [limb(0), limb(1), if functor.arity() > 2 { limb(2) } else { 0 }])
    }

    pub fn text(&self, mut word: Word) -> Option<String> {
        if !word.is_text() {
            return None;
        }
        let mut bytes = Vec::new();
        let mut append = |chunk: Word| {
            if let Some(payload) = chunk.payload(Sort::ShortText) {
                bytes.extend_from_slice(&(payload >> 3).to_le_bytes()[..payload as usize % 8]);
            }
        };
        append(word);
        while word.is_compound() {
            let (rest, chunks) = self.cells[word.fields()].split_last()?;
            for &chunk in chunks {
                append(chunk);
            }
            word = *rest;
        }
        String::from_utf8(bytes).ok()
    }
}
