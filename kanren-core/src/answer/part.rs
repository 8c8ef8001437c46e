//! Takes an answer apart.

use super::{Reified, Remaining, Typed};
use crate::constraint::Kind;
use crate::heap::Reader;
use crate::logic::{Form, LogicField, Variant, decode};
use crate::word::{Functor, Sort, Word};

/// An answer's term, or a part of it. It prints as it would in the answer.
#[derive(Clone, Copy)]
pub struct Part<'a> {
    pub(super) reader: Reader<'a>,
    pub(super) typed: Typed,
    /// The bytes that it may take as a tree, if it could take more.
    pub(super) limit: Option<usize>,
}

/// The outermost layer of a [`Part`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum View<'a> {
    /// `_0`, `_1` and so on, by its number.
    Unknown(usize),
    /// A number, character, text, symbol or atom. [`Part::value`] gives it.
    Scalar,
    /// A `Vec`, or a `Sexp` that is a pair or nil.
    List {
        /// The items that it is known to start with.
        items: Vec<Part<'a>>,
        /// What follows them, unless that is the empty list.
        tail: Option<Part<'a>>,
    },
    /// The keys and values of a map, by rising key.
    Map(Vec<(Part<'a>, Part<'a>)>),
    /// The items of a set, in rising order.
    Set(Vec<Part<'a>>),
    /// A variant, a struct, a `bool`, or a tuple.
    Constructor {
        /// As it prints, such as `Expr::App`. It is empty for a tuple.
        name: &'static str,
        /// In the order of the definition. Names are empty where fields have none.
        fields: Vec<(&'static str, Part<'a>)>,
    },
}

/// A constraint that remains on an answer's unknowns. It prints as the goal that would post it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Constraint<'a> {
    /// `symbolo(_0)`
    Symbol(Part<'a>),
    /// `numbero(_0)`
    Number(Part<'a>),
    /// `stringo(_0)`
    String(Part<'a>),
    /// `(_0, _1) != (4, 7)`: at least one unknown differs from the term beside it.
    Disequality(Vec<(Part<'a>, Part<'a>)>),
    /// `absento(part, whole)`
    Absence {
        /// What must not occur.
        part: Part<'a>,
        /// Where.
        whole: Part<'a>,
    },
    /// A bound, a comparison, or a constraint on finite domains or binders, as it prints: `_0 + 1 < _1`.
    Arithmetic(&'a str),
}

impl<'a> Part<'a> {
    /// Its Rust value, if it is a `T`, nothing in it is unknown, and it is within the memory limit
    /// of its query.
    pub fn value<T: LogicField>(&self) -> Option<T> {
        let Typed { word, shape } = self.typed;
        (shape.is(T::shape()) && self.passed_limit().is_none())
            .then(|| decode(self.reader, word, usize::MAX))?
    }

    /// The memory limit of its query, if it would pass that as a tree.
    #[inline]
    pub(super) fn passed_limit(&self) -> Option<usize> {
        self.limit.filter(|&limit| self.reader.unfolds_past(self.typed.word, limit))
    }

    /// Its outermost layer.
    #[inline]
    pub fn view(&self) -> View<'a> {
        if let Some(number) = self.unknown() {
            return View::Unknown(number);
        }
        if let Some(variant) = self.variant() {
            let names = variant.fields.iter().map(|field| field.name);
            return View::Constructor {
                name: variant.name,
                fields: names.zip(self.fields()).collect(),
            };
        }
        if let Some(view) = self.as_collection() {
            return view;
        }
        if !self.is_nil() && self.as_pair().is_none() {
            return View::Scalar;
        }
        let mut items = Vec::new();
        let mut tail = *self;
        while let Some([head, rest]) = tail.as_pair() {
            items.push(head);
            tail = rest;
        }
        View::List { items, tail: (!tail.is_nil()).then_some(tail) }
    }

    pub(super) fn unknown(&self) -> Option<usize> {
        self.typed.word.payload(Sort::Unknown).map(|number| number as usize)
    }

    pub(super) fn variant(&self) -> Option<&'static Variant> {
        self.typed.shape.form.variants().get(self.typed.word.variant()?)
    }

    pub(super) fn fields(self) -> impl DoubleEndedIterator<Item = Part<'a>> {
        let fields = self.typed.shape.fields(self.reader, self.typed.word);
        fields.map(move |(word, shape)| Part { typed: Typed { word, shape }, ..self })
    }

    /// Its view, if it is a map or a set that is known.
    pub(super) fn as_collection(&self) -> Option<View<'a>> {
        let Form::Map { key, value, is_set, .. } = self.typed.shape.form else { return None };
        self.typed.word.variant()?;
        let part = |word, shape| Part { typed: Typed { word, shape }, ..*self };
        let entries = self.reader.entries(self.typed.word);
        let entries = entries.map(|words| (part(words[0], key()), part(words[1], value())));
        Some(match is_set {
            true => View::Set(entries.map(|(item, _)| item).collect()),
            false => View::Map(entries.collect()),
        })
    }

    fn may_be_list(&self) -> bool {
        matches!(self.typed.shape.form, Form::List(_) | Form::Sexp)
    }

    pub(super) fn is_nil(&self) -> bool {
        self.may_be_list() && self.typed.word == Word::NIL
    }

    pub(super) fn as_pair(&self) -> Option<[Part<'a>; 2]> {
        let mut halves = self.fields();
        (self.may_be_list() && self.typed.word.functor() == Functor::PAIR)
            .then(|| Some([halves.next()?, halves.next()?]))?
    }
}

impl Reified {
    #[inline]
    pub(super) fn part(&self, typed: Typed) -> Part<'_> {
        let limit = self.extras.as_ref().and_then(|extras| extras.passed_limit);
        Part { reader: self.reader(), typed, limit }
    }

    pub(super) fn constraint<'a>(&'a self, remaining: &'a Remaining) -> Constraint<'a> {
        match *remaining {
            Remaining::Kind(unknown, Kind::Symbol) => Constraint::Symbol(self.part(unknown)),
            Remaining::Kind(unknown, Kind::Number) => Constraint::Number(self.part(unknown)),
            Remaining::Kind(unknown, Kind::String) => Constraint::String(self.part(unknown)),
            Remaining::Disequality(ref bindings) => {
                let mut parts = Vec::new();
                for &[left, right] in bindings {
                    parts.push((self.part(left), self.part(right)));
                }
                Constraint::Disequality(parts)
            }
            Remaining::Arithmetic(ref text) => Constraint::Arithmetic(text),
            Remaining::Absence([part, whole]) => {
                Constraint::Absence { part: self.part(part), whole: self.part(whole) }
            }
        }
    }
}
