//! Answers, copied out of their query.

mod part;
mod print;
mod reify;
#[cfg(feature = "serde")]
mod serialize;

pub use part::{Constraint, Part, View};
pub(crate) use reify::{print_constraints, print_terms, reify};

use crate::constraint::Kind;
use crate::error::{Error, Location};
use crate::heap::Terms;
use crate::logic::{Breach, LogicField, Shape};
use crate::word::Word;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::marker::PhantomData;

/// A copied word and its type.
#[derive(Clone, Copy)]
struct Typed {
    word: Word,
    shape: &'static Shape,
}

impl PartialEq for Typed {
    fn eq(&self, other: &Typed) -> bool {
        self.word == other.word && self.shape.is(other.shape)
    }
}

impl Eq for Typed {}

impl Hash for Typed {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.word.hash(hasher);
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Remaining {
    Kind(Typed, Kind),
    Disequality(Vec<[Typed; 2]>),
    Absence { part: Typed, whole: Typed },
    Arithmetic(String),
}

/// An answer of any type.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Reified {
    terms: Terms,
    root: Typed,
    constraints: Box<[Remaining]>,
    unknowns: usize,
    /// Where its query is, if no values were found that satisfy its constraints.
    pub doubt: Option<Doubt>,
}

/// Answers that print alike are equal, wherever their queries are.
#[derive(Clone, Eq)]
pub(crate) struct Doubt(pub Box<Location>);

impl PartialEq for Doubt {
    fn eq(&self, _: &Doubt) -> bool {
        true
    }
}

impl Hash for Doubt {
    fn hash<H: Hasher>(&self, _: &mut H) {}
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
    pub fn value(&self) -> Result<T, Error> {
        let value = self.term().value().ok_or_else(|| self.reified.why_no_value(T::shape()))?;
        let Some(Doubt(location)) = &self.reified.doubt else { return Ok(value) };
        let constraints = Some(self.reified.open_constraints());
        Err(Error::Undecided { goal: "run!", variable: None, location: **location, constraints })
    }
}

/// How much of an answer an error shows.
pub(crate) const SHOWN_CHARACTERS: usize = 1000;

impl Reified {
    fn shortened(&self) -> String {
        shortened(self.to_string(), SHOWN_CHARACTERS)
    }

    fn why_no_value(&self, shape: &'static Shape) -> Error {
        match shape.breach(self.terms.reader(), self.root.word) {
            Some(Breach { word, shape, reason }) => {
                let part = self.part(Typed { word, shape }).to_string();
                Error::InvalidValue { part: shortened(part, SHOWN_CHARACTERS), reason }
            }
            None => Error::NotGround { answer: self.shortened() },
        }
    }

    fn open_constraints(&self) -> String {
        let printed = self.constraints.iter().map(|each| self.constraint(each).to_string());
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
        for remaining in &self.constraints {
            write!(f, "{}{}", std::mem::replace(&mut lead, ", "), self.constraint(remaining))?;
        }
        Ok(())
    }
}

impl<T> Answer<T> {
    /// An estimate of its memory, without what its atoms own.
    #[cfg(feature = "parallel")]
    pub(crate) fn bytes(&self) -> usize {
        let Reified { terms, constraints, .. } = &self.reified;
        let owned = constraints.iter().map(|remaining| match remaining {
            Remaining::Disequality(bindings) => size_of_val(bindings.as_slice()),
            Remaining::Arithmetic(text) => text.len(),
            _ => 0,
        });
        size_of::<Self>()
            + size_of_val(terms.cells.as_slice())
            + size_of_val(&**constraints)
            + owned.sum::<usize>()
    }

    /// Whether nothing in it is unknown.
    pub fn is_ground(&self) -> bool {
        self.reified.unknowns == 0
    }

    /// Its term, to print or to take apart.
    pub fn term(&self) -> Part<'_> {
        self.reified.part(self.reified.root)
    }

    /// The constraints on its unknowns, without those that cannot fail or that others imply.
    pub fn constraints(&self) -> impl Iterator<Item = Constraint<'_>> {
        self.reified.constraints.iter().map(|remaining| self.reified.constraint(remaining))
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
