//! Foreign values in terms.

use super::{Decoder, Encoder, Form, Logic, LogicField, ToTerm};
use crate::word::Word;
use std::fmt::Debug;
use std::hash::Hash;

/// Makes any value a term without parts, which unifies by its own `Eq`.
///
/// This is for types from other crates, which cannot derive [`Logic`]. The value must be
/// `Send + Sync`, because answers are.
///
/// ```
/// # use kanren_core::{Atom, Query, Term, goal::eq};
/// use std::net::Ipv4Addr;
///
/// let home = Atom(Ipv4Addr::LOCALHOST);
/// let found = Query::new(|address: Term<Atom<Ipv4Addr>>| eq(address, home)).first()?;
/// assert_eq!(found, Some(home));
/// # Ok::<(), kanren_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Atom<T>(pub T);

/// What an atom's value must be.
pub trait Opaque: Clone + Eq + Hash + Debug + Send + Sync + 'static {}

impl<T: Clone + Eq + Hash + Debug + Send + Sync + 'static> Opaque for T {}

#[diagnostic::do_not_recommend]
impl<T: Opaque> Logic for Atom<T> {
    type Itself = Self;
    type Columns = (Self,);
    const FORM: Form = Form::Atom;
}

#[diagnostic::do_not_recommend]
impl<T: Opaque> ToTerm<Atom<T>> for Atom<T> {
    fn encode(&self, encoder: &mut Encoder<'_>) -> Word {
        encoder.atom(&self.0)
    }
}

#[diagnostic::do_not_recommend]
impl<T: Opaque> LogicField for Atom<T> {
    type Plain = Self;
    type Pointee = Self;

    encode_field!();

    fn decode(decoder: &mut Decoder<'_>, word: Word) -> Option<Self> {
        decoder.atom(word).map(Atom)
    }
}
