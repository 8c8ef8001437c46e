//! What a kind of constraint implements: [`Constraint`] for the search, and [`Residual`] for what
//! is left of it in an answer or a table.

use super::finite::Exclusion;
use super::numeric::Solver;
use super::portable::Exported;
use super::record::Fields;
use super::registry::Registered;
use super::shown::{Shapes, Showing};
use super::{Kind, Store, Typed};
use crate::heap::Heap;
use crate::logic::Shape;
use crate::word::Word;

/// `[variable, value]` pairs.
pub(crate) type Bindings = Vec<[Word; 2]>;

/// A kind of constraint. A value of it is kept on an unbound variable by
/// [`watch`](super::watching::watch), or among the branch's obligations by
/// [`oblige`](super::watching::oblige).
pub(super) trait Constraint: Registered + Copy {
    /// What an answer keeps of it, or [`Unshown`].
    type Residual: Residual;

    /// Whether it forbids values one by one, so that some may be left only by luck.
    const EXCLUDES: bool = false;

    fn pack(self) -> Fields;

    fn unpack(fields: Fields) -> Self;

    /// The variable that it watched has been bound to `term`, which may be another variable, and
    /// may since have been bound in turn. Returns whether it can still hold. It is no longer on that
    /// variable, so it must watch again if it is undecided.
    fn wake(self, store: &mut Store, term: Word) -> bool;

    /// The terms whose variables it makes depend on each other. [`Word::NIL`] fills a gap.
    fn links(self) -> [Word; 2];

    /// Whether it can have no more effect on this branch, so that a collection may drop it.
    fn is_spent(self, _heap: &Heap) -> bool {
        false
    }

    /// The variable that it watches has been given a domain. Returns whether it can still hold.
    fn take_domain(self, _solver: &mut Solver<'_>) -> bool {
        true
    }

    /// Whether the watched `variable` is sure to be allowed every value of its domain or type,
    /// whatever others take. If not, an aggregate tries its values one by one.
    fn leaves_free(self, _store: &mut Store, _variable: Word) -> bool {
        false
    }

    /// Among the obligations: which values of finite types it could still use up.
    fn exclusion(self, _heap: &mut Heap) -> Option<Exclusion> {
        None
    }

    /// On the watched `variable`: the bindings that must not all come about, if it says no more
    /// than that. An answer then shows it as a disequality.
    fn forbidden_bindings(self, _heap: &mut Heap, _variable: Word) -> Option<Bindings> {
        None
    }
}

/// When the residuals of a kind are gathered.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Stage {
    /// While hidden variables can still be [revealed](Showing::reveal).
    Revealing,
    /// Once the answer's unknowns are all known.
    Ordinary,
    /// After the others, which may make these needless.
    Last,
}

/// A constraint on the unknowns of an answer that can still fail.
pub(super) trait Residual: 'static {
    fn stage() -> Stage
    where
        Self: Sized,
    {
        Stage::Ordinary
    }

    /// Those that the answer must show, less those that follow from the others.
    fn gather(store: &mut Store, showing: &mut Showing<'_>) -> Vec<Self>
    where
        Self: Sized;

    /// The terms by which those of one kind are put in order.
    fn sort_terms(&self) -> Vec<Word>;

    /// Whether the present bindings violate it. Asked of a kind that
    /// [excludes](Constraint::EXCLUDES), to find the disequalities that it implies.
    fn is_broken(&self, _heap: &mut Heap) -> bool {
        false
    }

    /// How it reads in an answer, as any number of constraints.
    fn write(&self, store: &mut Store, shapes: &Shapes) -> Vec<Written>;

    /// Its form in a row, which may refer to nothing in the heap but terms.
    fn export(&self, store: &mut Store, shapes: &Shapes) -> Exported;

    /// Posts what [`Self::export`] gave, on another branch. Returns whether it can hold.
    fn import(store: &mut Store, exported: Exported) -> bool
    where
        Self: Sized;
}

/// The residual of a kind that no answer shows and no row carries.
pub(super) enum Unshown {}

impl Residual for Unshown {
    fn gather(_store: &mut Store, _showing: &mut Showing<'_>) -> Vec<Unshown> {
        Vec::new()
    }

    fn sort_terms(&self) -> Vec<Word> {
        match *self {}
    }

    fn write(&self, _store: &mut Store, _shapes: &Shapes) -> Vec<Written> {
        match *self {}
    }

    fn export(&self, _store: &mut Store, _shapes: &Shapes) -> Exported {
        match *self {}
    }

    fn import(_store: &mut Store, _exported: Exported) -> bool {
        true
    }
}

/// A term in the heap, and its type.
pub(crate) type Shaped = (Word, &'static Shape);

/// A constraint in one of the forms that an answer offers to users.
pub(crate) enum Written {
    Kind(Shaped, Kind),
    Disequality(Vec<[Shaped; 2]>),
    Absence {
        part: Shaped,
        whole: Shaped,
    },
    /// Any other, as it would be written in a program.
    Text(Vec<Piece>),
}

/// A part of a constraint's text.
#[derive(Clone)]
pub(crate) enum Piece {
    Text(String),
    Term(Typed),
}
