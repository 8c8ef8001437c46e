//! Answers, copied out of their query.

mod equality;
mod part;
mod print;
mod reify;
#[cfg(feature = "serde")]
mod serialize;

pub use part::{Constraint, Part, View};
pub(crate) use reify::{print_constraints, print_terms, reify};

use crate::constraint::Kind;
use crate::disposal::DisposingVec;
use crate::error::{Error, Location};
use crate::heap::{AnyAtom, Reader};
use crate::logic::{Breach, LogicField, Shape};
use crate::word::{Sort, Word};
use std::fmt;
use std::hash::{Hash, Hasher};
use std::marker::PhantomData;
use std::sync::Arc;

/// A copied word and its type.
#[derive(Clone, Copy)]
struct Typed {
    word: Word,
    shape: &'static Shape,
}

#[derive(Clone)]
enum Remaining {
    Kind(Typed, Kind),
    Disequality(Vec<[Typed; 2]>),
    /// The part and the whole.
    Absence([Typed; 2]),
    Arithmetic(String),
}

/// An answer of any type. A program may keep millions, so most are five words and one allocation.
#[derive(Clone)]
pub(crate) struct Reified {
    /// If it is a compound, it is marked as ground unless it has an unknown.
    root: Typed,
    cells: Box<[Word]>,
    extras: Option<Box<Extras>>,
}

/// What few answers have.
#[derive(Clone, Default)]
struct Extras {
    atoms: DisposingVec<Arc<dyn AnyAtom>>,
    constraints: Vec<Remaining>,
    /// Where its query is, if no values were found that satisfy its constraints.
    doubt: Option<Location>,
    /// The memory limit of its query, if one of its terms would pass that as a tree.
    passed_limit: Option<usize>,
}

/// One answer of a query: a `T` that may hold unknowns, and the constraints on those.
///
/// It prints on one line, with its unknowns numbered from left to right: `[1, _0, .._1] where
/// _0 != 2`. Two answers are equal if they print alike.
pub struct Answer<T> {
    reified: Reified,
    of: PhantomData<fn() -> T>,
}

impl<T: LogicField> Answer<T> {
    pub(crate) fn new(reified: Reified) -> Answer<T> {
        Answer { reified, of: PhantomData }
    }

    /// The Rust value.
    ///
    /// # Errors
    /// [`Error::NotGround`], which shows the answer, if any part of it is unknown.
    /// [`Error::InvalidValue`] if a part is no value of its Rust type.
    /// [`Error::Undecided`] if it is an answer only on constraints that may not hold.
    /// [`Error::TermTooLarge`] if it shares its parts, and without that would pass the memory limit of
    /// its query.
    pub fn value(&self) -> Result<T, Error> {
        let value = self.term().value().ok_or_else(|| self.reified.why_no_value(T::shape()))?;
        let Some(location) = self.reified.doubt() else { return Ok(value) };
        let constraints = Some(self.reified.open_constraints());
        Err(Error::Undecided { goal: "run!", variable: None, location, constraints })
    }
}

/// How much of an answer an error shows.
pub(crate) const SHOWN_CHARACTERS: usize = 1000;

impl Reified {
    #[inline]
    fn reader(&self) -> Reader<'_> {
        Reader::of_copy(&self.cells, self.atoms())
    }

    #[inline]
    fn atoms(&self) -> &[Arc<dyn AnyAtom>] {
        self.extras.as_ref().map_or(&[], |extras| &extras.atoms)
    }

    fn remaining(&self) -> &[Remaining] {
        self.extras.as_ref().map_or(&[], |extras| &extras.constraints)
    }

    #[inline]
    fn doubt(&self) -> Option<Location> {
        self.extras.as_ref()?.doubt
    }

    /// Notes that no values were found that satisfy its constraints, by the query at `origin`.
    pub fn set_doubt(&mut self, origin: Location) {
        self.extras.get_or_insert_default().doubt = Some(origin);
    }

    fn is_ground(&self) -> bool {
        self.root.word.is_ground() && self.root.word.payload(Sort::Unknown).is_none()
    }

    /// The memory limit of its query, if that alone keeps it from being a Rust value.
    pub fn passed_limit(&self) -> Option<usize> {
        self.part(self.root).passed_limit().filter(|_| self.is_ground())
    }

    /// Its memory, without its atoms, which its query holds too.
    pub fn bytes(&self) -> usize {
        let constraints = self.remaining().iter().map(|remaining| match remaining {
            Remaining::Arithmetic(text) => size_of::<Remaining>() + text.len(),
            _ => size_of::<Remaining>() + size_of_val(remaining.terms()),
        });
        size_of::<Self>()
            + size_of_val(&*self.cells)
            + self.extras.as_deref().map_or(0, size_of_val)
            + size_of_val(self.atoms())
            + constraints.sum::<usize>()
    }

    fn shortened(&self) -> String {
        shortened(self.to_string(), SHOWN_CHARACTERS)
    }

    fn why_no_value(&self, shape: &'static Shape) -> Error {
        if let Some(limit) = self.passed_limit() {
            return Error::TermTooLarge { limit };
        }
        match shape.breach(self.reader(), self.root.word) {
            Some(Breach { word, shape, reason }) => {
                let part = self.part(Typed { word, shape }).to_string();
                Error::InvalidValue { part: shortened(part, SHOWN_CHARACTERS), reason }
            }
            None => Error::NotGround { answer: self.shortened() },
        }
    }

    fn open_constraints(&self) -> String {
        let printed = self.remaining().iter().map(|each| self.constraint(each).to_string());
        shortened(printed.collect::<Vec<_>>().join(", "), SHOWN_CHARACTERS)
    }
}

/// `text`, with an ellipsis in place of all but its first `characters`.
pub(crate) fn shortened(mut text: String, characters: usize) -> String {
    if let Some((cut, _)) = text.char_indices().nth(characters) {
        text.truncate(cut);
        text.push('…');
    }
    text
}

impl fmt::Display for Reified {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.part(self.root).fmt(f)?;
        let mut lead = " where ";
        for remaining in self.remaining() {
            write!(f, "{}{}", std::mem::replace(&mut lead, ", "), self.constraint(remaining))?;
        }
        Ok(())
    }
}

impl<T> Answer<T> {
    #[cfg(feature = "parallel")]
    pub(crate) fn bytes(&self) -> usize {
        self.reified.bytes()
    }

    /// Whether nothing in it is unknown.
    pub fn is_ground(&self) -> bool {
        self.reified.is_ground()
    }

    /// Its term, to print or to take apart.
    pub fn term(&self) -> Part<'_> {
        self.reified.part(self.reified.root)
    }

    /// The constraints on its unknowns, without those that cannot fail or that others imply.
    pub fn constraints(&self) -> impl Iterator<Item = Constraint<'_>> {
        self.reified.remaining().iter().map(|remaining| self.reified.constraint(remaining))
    }
}

impl<T> fmt::Display for Answer<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.reified.fmt(f)
    }
}

impl<T> fmt::Debug for Answer<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl<T> Clone for Answer<T> {
    fn clone(&self) -> Self {
        Answer { reified: self.reified.clone(), of: PhantomData }
    }
}

impl<T> PartialEq for Answer<T> {
    fn eq(&self, other: &Self) -> bool {
        self.reified == other.reified
    }
}

impl<T> Eq for Answer<T> {}

impl<T> Hash for Answer<T> {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.reified.hash(hasher);
    }
}
