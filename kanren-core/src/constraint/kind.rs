//! `symbolo`, `numbero` and `stringo`.

use super::interface::{Constraint, Residual, Written};
use super::portable::Exported;
use super::record::Fields;
use super::shown::{Shapes, Showing};
use super::{Store, watching};
use crate::collecting::CollectVec;
use crate::heap::Heap;
use crate::word::{Attributes, Sort, Word};
use rustc_hash::FxHashMap;

/// A kind of `Sexp` that a variable can be held to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Kind {
    /// A symbol.
    Symbol = 1,
    /// An integer or a float.
    Number = 2,
    /// A string.
    String = 3,
}

impl Kind {
    #[inline]
    fn from_code(code: u8) -> Option<Kind> {
        [None, Some(Kind::Symbol), Some(Kind::Number), Some(Kind::String)][usize::from(code % 4)]
    }

    #[inline]
    pub(super) fn among(attributes: Attributes) -> Option<Kind> {
        Kind::from_code(attributes.kind_code())
    }

    /// The kind that an unbound variable is held to.
    #[inline]
    pub(super) fn on(heap: &Heap, variable: Word) -> Option<Kind> {
        Kind::among(heap.attributes(variable))
    }

    /// A clause guard: whether a walked word is of this kind, or is a variable.
    #[inline]
    pub fn admits(self, word: Word) -> bool {
        word.is_variable()
            | match self {
                Kind::Symbol => word.payload(Sort::Symbol).is_some(),
                Kind::Number => word.is_number(),
                Kind::String => word.is_text(),
            }
    }

    /// That `term` is of this kind, as a row has it.
    pub(super) fn exported(self, term: Word) -> Exported {
        Exported::untyped([term, Word::small_integer(self as i64)])
    }

    /// Posts that `term` is of this kind.
    #[inline]
    pub(crate) fn require(self, heap: &mut Heap, term: Word) -> bool {
        let term = heap.walk(term);
        if !term.is_variable() {
            return self.admits(term);
        }
        let attributes = heap.attributes(term);
        let known = Kind::among(attributes);
        if known.is_none() {
            watching::constrain(heap, term, attributes.with_kind_code(self as u8));
        }
        known.is_none_or(|known| known == self)
    }
}

/// A variable has at most one kind, which is asked for often, so its attributes hold that in place
/// of a record.
impl Constraint for Kind {
    type Residual = OpenKind;

    fn pack(self) -> Fields {
        Fields { words: [Word::NONE; 2], small: [self as u16, 0] }
    }

    fn unpack(Fields { small: [code, _], .. }: Fields) -> Kind {
        Kind::from_code(code as u8).unwrap_or(Kind::Symbol)
    }

    #[inline]
    fn wake(self, store: &mut Store, term: Word) -> bool {
        self.require(&mut store.heap, term)
    }

    fn links(self) -> [Word; 2] {
        [Word::NIL; 2]
    }
}

/// An unbound variable, and the kind that it is held to.
pub(super) struct OpenKind {
    variable: Word,
    kind: Kind,
}

/// The kinds of the unbound variables among `terms`.
pub(super) fn kinds_among(heap: &Heap, terms: &[Word]) -> Vec<OpenKind> {
    let variables = terms.iter().filter(|term| term.is_variable());
    variables
        .filter_map(|&variable| Some(OpenKind { variable, kind: Kind::on(heap, variable)? }))
        .collect_vec()
}

/// Whether their kinds keep an unbound variable from being bound to a walked term.
pub(super) fn keeps_apart(heap: &Heap, [variable, term]: [Word; 2]) -> bool {
    let other = term.is_variable().then(|| Kind::on(heap, term)).flatten();
    Kind::on(heap, variable)
        .is_some_and(|kind| !kind.admits(term) || other.is_some_and(|other| other != kind))
}

/// Whether the bindings made since `kinds` were found violate one, or bring two together.
pub(super) fn breaks_any(heap: &Heap, kinds: &[OpenKind]) -> bool {
    let mut first_kinds = FxHashMap::default();
    kinds.iter().any(|&OpenKind { variable, kind }| {
        let term = heap.walk(variable);
        !kind.admits(term)
            || (term.is_variable() && *first_kinds.entry(term).or_insert(kind) != kind)
    })
}

impl Residual for OpenKind {
    fn gather(store: &mut Store, showing: &mut Showing<'_>) -> Vec<OpenKind> {
        kinds_among(&store.heap, showing.variables())
    }

    fn sort_terms(&self) -> Vec<Word> {
        vec![self.variable]
    }

    fn write(&self, _store: &mut Store, shapes: &Shapes) -> Vec<Written> {
        vec![Written::Kind((self.variable, shapes[&self.variable]), self.kind)]
    }

    fn export(&self, _store: &mut Store, _shapes: &Shapes) -> Exported {
        self.kind.exported(self.variable)
    }

    fn import(store: &mut Store, Exported { terms: [term, code], .. }: Exported) -> bool {
        Kind::from_code(code.as_small_integer().unwrap_or(0) as u8)
            .is_none_or(|kind| kind.require(&mut store.heap, term))
    }
}
