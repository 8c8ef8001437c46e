//! Reads the fields of a packed struct.
//!
//! A misaligned field can only be copied, and one that is not `Copy` can only be borrowed. A macro
//! sees neither property, so method lookup chooses.

use super::{Encoder, LogicField};
use crate::word::Word;

/// A field that is `Copy`. For any other, lookup goes on to a reference to it, which is.
pub trait PackedField: Copy {
    /// The copy, or the reference.
    #[inline(always)]
    fn copy_or_borrow(self) -> Self {
        self
    }
}

impl<F: Copy> PackedField for F {}

/// What [`PackedField`] gives for a field of type `F`.
pub trait Unpacked<'v, F> {
    /// The field's term.
    fn encode(self, encoder: &mut Encoder<'v>) -> Word;
}

impl<F: LogicField> Unpacked<'_, F> for F {
    #[inline]
    fn encode(self, encoder: &mut Encoder<'_>) -> Word {
        encoder.copied(&self)
    }
}

/// Unlike a copy, this may be recursive, and it lasts long enough to be postponed.
impl<'v, F: LogicField> Unpacked<'v, F> for &'v F {
    #[inline]
    fn encode(self, encoder: &mut Encoder<'v>) -> Word {
        self.encode_field(encoder)
    }
}
