//! Typed terms, and the traits that carry Rust values into them and back.

/// `LogicField::encode_field`, for a type that is `ToTerm`. With that as a supertrait, a field
/// that is no logic type would be reported several times.
macro_rules! encode_field {
    () => {
        #[inline]
        fn encode_field<'v>(&'v self, encoder: &mut Encoder<'v>) -> Word {
            ToTerm::<Self::Plain>::encode(self, encoder)
        }
    };
}

mod atom;
mod checking;
mod collections;
mod containers;
mod decode;
mod encode;
#[cfg(feature = "json")]
pub(crate) mod json;
mod nominal;
mod number;
mod packed;
mod parameters;
mod rule;
mod scalars;
mod sequences;
mod sexp;
mod shape;
mod skipped;
mod standard;
mod term;

pub use atom::{Atom, Opaque};
pub use checking::{Declared, Gives, SeenThrough};
pub use collections::Keyed;
pub use containers::{Linked, cons};
pub use decode::Decoder;
pub(crate) use decode::decode;
use encode::encode;
pub use encode::{Encoder, HeapRef};
pub(crate) use nominal::{BINDER, NameSupply};
pub use nominal::{Binder, Name};
pub use number::{Number, Ordered, Sealed};
pub use packed::{PackedField, Unpacked};
pub use parameters::Parameters;
pub(crate) use rule::Breach;
pub use rule::Rule;
pub use shape::{Field, Form, Member, Shape, Style, Variant};
pub use skipped::{Skipped, SkippedDefault};
pub use term::{Handle, Term};

use crate::symbol::SymbolCache;
use crate::word::Word;

/// A type that logic variables can range over.
///
/// It is implemented for the integers, floats, `bool`, `char`, `String`, [`Symbol`],
/// [`Sexp`], [`Atom`], `()`, tuples, `Option`, `Result`, `Vec`, the standard maps and sets,
/// `PhantomData`, `Duration`, `PathBuf`, the IP addresses and `&'static str`. Derive it for your own
/// types.
///
/// [`Symbol`]: crate::Symbol
/// [`Sexp`]: crate::Sexp
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a logic type",
    label = "a relation cannot range over this",
    note = "add `#[derive(Logic)]` to its definition, or to that of the type inside it",
    note = "`Atom<T>` holds opaque values of any `T` that is `Clone + Eq + Hash + Debug + Send + Sync`"
)]
pub trait Logic: LogicField<Plain = Self> + ToTerm<Self> + 'static {
    #[doc(hidden)]
    const FORM: Form;

    /// `Self`. Where a type is not `Logic` this is unknown, so nothing more is reported of it.
    #[doc(hidden)]
    type Itself: Declared<Witness = (Term<Self>,)>;

    /// The parameters of a table of facts with rows of this type.
    #[doc(hidden)]
    type Columns: Parameters;

    /// Requires that a term from outside has a logic type. As a method of this trait, it is not
    /// named in the message.
    #[doc(hidden)]
    #[inline(always)]
    fn required(_of: Term<Self>) {}

    #[doc(hidden)]
    #[inline(always)]
    fn itself(_of: Term<Self>) -> Term<Self::Itself> {
        Term::WITNESS
    }
}

/// A type that a derived [`Logic`] type can hold: a logic type, perhaps with `Box`, `Rc` or
/// `Arc` round it or round its parts, or a type such as `Box<str>` or an array that a logic type
/// stands for. A query's answers can be of such a type too.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a logic type",
    label = "a term cannot hold this",
    note = "add `#[derive(Logic)]` to its definition, or mark the field `#[logic(atom)]` to treat its values as opaque"
)]
pub trait LogicField: Sized + 'static {
    /// The type without its pointers, which is its type in a term.
    type Plain: Logic;

    /// What it points to or what stands for it, or else `Self`. Unlike `Plain`, this is known before
    /// its parts are.
    #[doc(hidden)]
    type Pointee;

    /// The form of `Plain`, with the shapes of this type's own parts, which have their rules.
    #[doc(hidden)]
    const OWN_FORM: Form = Self::Plain::FORM;

    #[doc(hidden)]
    const RULE: Option<Rule> = None;

    /// The value of a walked word, unless some of it is unknown.
    #[doc(hidden)]
    fn decode(decoder: &mut Decoder<'_>, word: Word) -> Option<Self>;

    #[doc(hidden)]
    fn encode_field<'v>(&'v self, encoder: &mut Encoder<'v>) -> Word;

    #[doc(hidden)]
    #[inline]
    fn shape() -> &'static Shape {
        &const { Shape::of_field::<Self>() }
    }
}

/// A Rust value that can stand where a `Term<T>` belongs.
///
/// That is a `T` or a `Term<T>`; `&str` for `String`, `Symbol` and `Vec<char>`; a slice or array for `Vec`;
/// and references, pointers and containers of these, such as `Vec<&str>` or `(Term<A>, B)`.
#[diagnostic::on_unimplemented(
    message = "a value of type `{Self}` does not fit this term",
    label = "the term's type is `{T}`",
    note = "text serves as a `String` or a `Symbol`, and a type of your own needs `#[derive(Logic)]`"
)]
pub trait ToTerm<T> {
    #[doc(hidden)]
    fn encode<'v>(&'v self, encoder: &mut Encoder<'v>) -> Word;

    #[doc(hidden)]
    #[inline(always)]
    fn to_term(&self, heap: HeapRef<'_>) -> Term<T> {
        let word = encode(heap.0, self);
        Term::new(word, heap.0)
    }

    /// [`Self::to_term`] for a literal, which has a `cache` to itself.
    #[doc(hidden)]
    #[inline(always)]
    fn literal(&self, _of: Term<T>, heap: HeapRef<'_>, _cache: &SymbolCache) -> Term<T> {
        self.to_term(heap)
    }

    /// A clause guard: whether a walked word could unify with this literal.
    #[doc(hidden)]
    fn admits(&self, _of: Term<T>, _word: Word, _cache: &SymbolCache) -> bool {
        true
    }
}
