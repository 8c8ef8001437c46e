//! The logic monad: a lazy choice among ordinary Rust values.
//!
//! A [`Choice`] is a [`Stream`] with operators of its own: `or` and `bind` take no turns, and their
//! fair forms take one after each value as well as at each thunk.

use crate::disposal::{DisposingVec, after_dropping};
use crate::monad::{Attempt, Layer, Stream};
use std::cell::RefCell;
use std::fmt;
use std::rc::Rc;

/// Some values of type `T`, perhaps without end, computed as they are asked for.
///
/// ```
/// # use kanren_core::Choice;
/// let naturals = Choice::recursive(|naturals| Choice::unit(0).or(naturals.map(|n| n + 1)));
/// let squares = naturals.clone().map(|n| n * n).filter(|square| square % 2 == 1);
/// assert_eq!(squares.run(3), [1, 9, 25]);
/// assert_eq!(naturals.fair_or(Choice::unit(-1)).run(3), [0, -1, 1]);
/// ```
///
/// No operation recurses, however deeply choices are nested. A clone shares what has been computed.
#[must_use = "a choice does nothing until its values are asked for"]
pub struct Choice<T: 'static>(Stream<T>);

impl<T: Clone> Choice<T> {
    fn unknown(attempt: impl FnMut() -> Attempt<T> + 'static) -> Self {
        Choice(Stream::unknown(None, attempt))
    }

    /// The first value and the rest, if that takes no work. A thunk in its place would have to pass
    /// through every enclosing `bind`.
    fn ready(&self) -> Option<(T, Choice<T>)> {
        match self.0.peek() {
            Ok(Layer::Mature(value, rest)) => Some((value, Choice(rest))),
            _ => None,
        }
    }

    /// No value.
    pub fn fail() -> Self {
        Choice(Stream::empty())
    }

    /// One value.
    pub fn unit(value: T) -> Self {
        Choice(Stream::unit(value))
    }

    /// The items of an iterator, taken as they are needed.
    pub fn among(items: impl IntoIterator<Item = T, IntoIter: 'static>) -> Self {
        let mut items = Some(items.into_iter());
        Choice::unknown(move || {
            // The iterator stays here while it runs, so that a panic in it loses no later item.
            let Some(value) = items.as_mut().and_then(Iterator::next) else {
                return Attempt::Done(Layer::Empty);
            };
            Attempt::Done(Layer::Mature(
                value,
                items.take().map_or(Choice::fail(), Choice::among).0,
            ))
        })
    }

    /// The choice that `build` gives, when its values are first asked for. A function that calls
    /// itself needs this round the call.
    ///
    /// If `build` panics, so does a clone that asks for the same values later.
    pub fn delay(build: impl FnOnce() -> Choice<T> + 'static) -> Self {
        let mut build = Some(build);
        Choice::unknown(move || {
            let build = build.take().expect("a delayed choice is used after its closure panicked");
            Attempt::Done(Layer::Immature(build().0))
        })
    }

    /// The choice that is `define` of itself. Each value is computed once, where a function that
    /// calls itself would compute all the earlier ones again.
    pub fn recursive(define: impl FnOnce(Choice<T>) -> Choice<T>) -> Self {
        fn replay<T: Clone>(given: Rc<RefCell<DisposingVec<T>>>, index: usize) -> Choice<T> {
            Choice::unknown(move || {
                let value = given.borrow().get(index).cloned();
                let given = Rc::clone(&given);
                Attempt::Done(match value {
                    Some(value) => Layer::Mature(value, replay(given, index + 1).0),
                    None => Layer::Immature(replay(given, index).0),
                })
            })
        }
        // The definition reads a record of its own values, so that it need not refer to itself.
        let given = Rc::new(RefCell::new(DisposingVec::default()));
        define(replay(Rc::clone(&given), 0)).map(move |value| {
            given.borrow_mut().push(value.clone());
            value
        })
    }

    /// All the values of `self`, and then those of `other`.
    pub fn or(self, other: Choice<T>) -> Self {
        Choice(self.0.append(other.0))
    }

    /// The values of both in turn, so that neither hides the other.
    pub fn fair_or(self, other: Choice<T>) -> Self {
        Choice::unknown(move || {
            self.0.then(|layer| match layer {
                Layer::Empty => Attempt::Same(other.0.clone()),
                Layer::Mature(value, rest) => {
                    Attempt::Done(Layer::Mature(value, other.clone().fair_or(Choice(rest)).0))
                }
                Layer::Immature(rest) => {
                    Attempt::Done(Layer::Immature(other.clone().fair_or(Choice(rest)).0))
                }
            })
        })
    }

    /// For each value in turn, all the values of `next` of it.
    pub fn bind<U: Clone>(self, next: impl Fn(T) -> Choice<U> + 'static) -> Choice<U> {
        self.fold(Rc::new(move |value, rest| {
            let choice = next(value);
            match choice.ready() {
                Some((first, more)) => {
                    after_dropping(choice, Layer::Mature(first, more.or(rest).0))
                }
                None => Layer::Immature(choice.or(rest).0),
            }
        }))
    }

    /// [`Self::bind`], where the choices that `next` gives take turns.
    pub fn fair_bind<U: Clone>(self, next: impl Fn(T) -> Choice<U> + 'static) -> Choice<U> {
        self.fold(Rc::new(move |value, rest| {
            let choice = next(value);
            match choice.ready() {
                Some((first, more)) => {
                    after_dropping(choice, Layer::Mature(first, rest.fair_or(more).0))
                }
                None => Layer::Immature(choice.fair_or(rest).0),
            }
        }))
    }

    /// `function` of each value.
    pub fn map<U: Clone>(self, function: impl Fn(T) -> U + 'static) -> Choice<U> {
        self.fold(Rc::new(move |value, rest| Layer::Mature(function(value), rest.0)))
    }

    /// The values that pass `test`.
    pub fn filter(self, test: impl Fn(&T) -> bool + 'static) -> Self {
        self.fold(Rc::new(move |value, rest| {
            if test(&value) {
                Layer::Mature(value, rest.0)
            } else {
                after_dropping(value, Layer::Immature(rest.0))
            }
        }))
    }

    /// Replaces each value by what `combine` makes of it and of the rest, which is replaced alike.
    fn fold<U: Clone>(self, combine: Rc<dyn Fn(T, Choice<U>) -> Layer<U>>) -> Choice<U> {
        Choice::unknown(move || {
            self.0.then(|layer| {
                Attempt::Done(match layer {
                    Layer::Empty => Layer::Empty,
                    Layer::Mature(value, rest) => {
                        combine(value, Choice(rest).fold(Rc::clone(&combine)))
                    }
                    Layer::Immature(rest) => {
                        Layer::Immature(Choice(rest).fold(Rc::clone(&combine)).0)
                    }
                })
            })
        })
    }

    /// The first value and the choice of the others, unless there is no value.
    pub fn split(self) -> Option<(T, Choice<T>)> {
        let split = self.0.split().expect("a choice is used by the closure that computes it");
        split.map(|(value, rest)| (value, Choice(rest)))
    }

    /// The first `count` values, or all if there are fewer.
    pub fn run(self, count: usize) -> Vec<T> {
        let mut choices = self.into_iter();
        let mut values = DisposingVec::default();
        values.extend(choices.by_ref().take(count));
        drop(choices);
        std::mem::take(&mut values)
    }
}

impl<T> Clone for Choice<T> {
    fn clone(&self) -> Self {
        Choice(self.0.clone())
    }
}

impl<T> fmt::Debug for Choice<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Choice")
    }
}

/// The values of a [`Choice`].
#[derive(Debug)]
pub struct Choices<T: 'static>(Choice<T>);

impl<T: Clone> Iterator for Choices<T> {
    type Item = T;

    fn next(&mut self) -> Option<T> {
        let (value, rest) = std::mem::replace(&mut self.0, Choice::fail()).split()?;
        self.0 = rest;
        Some(value)
    }
}

impl<T: Clone> IntoIterator for Choice<T> {
    type Item = T;
    type IntoIter = Choices<T>;

    fn into_iter(self) -> Choices<T> {
        Choices(self)
    }
}
