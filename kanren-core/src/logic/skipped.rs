//! The stand-in for a field with `#[logic(skip)]`.

use super::{Decoder, Encoder, Form, Logic, LogicField, Rule, ToTerm, Variant};
use crate::word::Word;

/// What a term has in place of a skipped field. The field keeps its place, since a macro that reads
/// `Token(kind, _)` cannot know that it is skipped.
pub struct Skipped;

#[diagnostic::do_not_recommend]
impl Logic for Skipped {
    type Itself = Self;
    type Columns = (Self,);
    const FORM: Form = Form::Variants(&[Variant::new("_", &[])]);
}

#[diagnostic::do_not_recommend]
impl ToTerm<Skipped> for Skipped {
    #[inline]
    fn encode(&self, _: &mut Encoder<'_>) -> Word {
        Word::unit(0)
    }
}

#[diagnostic::do_not_recommend]
impl LogicField for Skipped {
    type Plain = Self;
    type Pointee = Self;
    const RULE: Option<Rule> = Some(Rule::Skipped);

    encode_field!();

    #[inline]
    fn decode(_: &mut Decoder<'_>, _: Word) -> Option<Self> {
        Some(Skipped)
    }
}

/// `Default`, with a message that says why it is needed.
#[diagnostic::on_unimplemented(
    message = "`{Self}` has no default, which an answer needs for a skipped field",
    label = "this field is skipped",
    note = "implement `Default` for it, or give a value with `#[logic(skip = expression)]`"
)]
pub trait SkippedDefault {
    /// The default.
    fn skipped() -> Self;
}

#[diagnostic::do_not_recommend]
impl<T: Default> SkippedDefault for T {
    fn skipped() -> T {
        T::default()
    }
}
