//! The logic monad: a lazy choice among ordinary Rust values.
//!
//! A [`Choice`] is a list whose cells are computed on demand and then kept. It has the streams'
//! three cases, but not their code: those are made of branches of a heap, and this of any `T`.

use crate::disposal::{DisposingVec, after_dropping, dispose_all};
use std::any::Any;
use std::cell::RefCell;
use std::fmt;
use std::mem::ManuallyDrop;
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
pub struct Choice<T: 'static>(Option<Rc<Cell<T>>>);

enum Layer<T: 'static> {
    Empty,
    Value(T, Choice<T>),
    /// No value yet, which gives the other side of a fair operation its turn.
    Pause(Choice<T>),
}

/// What a pending cell needs before it can go on, or what it has come to.
enum Attempt<T: 'static> {
    Needs(Rc<dyn Pending>),
    Done(Layer<T>),
    /// The cell is the same as this choice.
    Same(Choice<T>),
}

enum State<T: 'static> {
    Known(Layer<T>),
    /// Kept apart so that `or`s which nest to the left can be turned to the right.
    Or(Choice<T>, Choice<T>),
    Unknown(Box<dyn FnMut() -> Attempt<T>>),
}

struct Cell<T: 'static>(RefCell<State<T>>);

trait Pending {
    /// Works on the cell, and returns the one that it needs first, if any.
    fn attempt(&self) -> Option<Rc<dyn Pending>>;
}

impl<T: Clone> Pending for Cell<T> {
    fn attempt(&self) -> Option<Rc<dyn Pending>> {
        let state = &mut *self.0.borrow_mut();
        loop {
            let attempt = match state {
                State::Known(_) => return None,
                State::Unknown(attempt) => attempt(),
                State::Or(first, second) => match first.operands() {
                    Some((left, middle)) => {
                        *state = State::Or(left, middle.or(second.clone()));
                        continue;
                    }
                    None => first.then(|layer| match layer {
                        Layer::Empty => Attempt::Same(second.clone()),
                        Layer::Value(value, rest) => {
                            Attempt::Done(Layer::Value(value, rest.or(second.clone())))
                        }
                        Layer::Pause(rest) => Attempt::Done(Layer::Pause(rest.or(second.clone()))),
                    }),
                },
            };
            *state = match attempt {
                Attempt::Needs(cell) => return Some(cell),
                Attempt::Done(layer) => State::Known(layer),
                Attempt::Same(other) => State::Unknown(Box::new(move || other.then(Attempt::Done))),
            };
        }
    }
}

impl<T: Clone> Choice<T> {
    fn new(state: State<T>) -> Self {
        Choice(Some(Rc::new(Cell(RefCell::new(state)))))
    }

    fn unknown(attempt: impl FnMut() -> Attempt<T> + 'static) -> Self {
        Choice::new(State::Unknown(Box::new(attempt)))
    }

    fn operands(&self) -> Option<(Choice<T>, Choice<T>)> {
        match &*self.0.as_ref()?.0.borrow() {
            State::Or(first, second) => Some((first.clone(), second.clone())),
            _ => None,
        }
    }

    /// The first value and the rest, if that takes no work. A pause in its place would have to pass
    /// through every enclosing `bind`.
    fn ready(&self) -> Option<(T, Choice<T>)> {
        match &*self.0.as_ref()?.0.try_borrow().ok()? {
            State::Known(Layer::Value(value, rest)) => Some((value.clone(), rest.clone())),
            _ => None,
        }
    }

    /// Goes on with the first layer if that is known, and otherwise asks for it.
    fn then<U>(&self, go_on: impl FnOnce(Layer<T>) -> Attempt<U>) -> Attempt<U> {
        let Some(cell) = &self.0 else { return go_on(Layer::Empty) };
        let layer = match &*cell.0.borrow() {
            State::Known(Layer::Empty) => Layer::Empty,
            State::Known(Layer::Value(value, rest)) => Layer::Value(value.clone(), rest.clone()),
            State::Known(Layer::Pause(rest)) => Layer::Pause(rest.clone()),
            _ => return Attempt::Needs(Rc::clone(cell) as Rc<dyn Pending>),
        };
        go_on(layer)
    }

    /// No value.
    pub fn fail() -> Self {
        Choice(None)
    }

    /// One value.
    pub fn unit(value: T) -> Self {
        Choice::new(State::Known(Layer::Value(value, Choice::fail())))
    }

    /// The items of an iterator, taken as they are needed.
    pub fn among(items: impl IntoIterator<Item = T, IntoIter: 'static>) -> Self {
        let mut items = Some(items.into_iter());
        Choice::unknown(move || {
            // The iterator stays here while it runs, so that a panic in it loses no later item.
            let Some(value) = items.as_mut().and_then(Iterator::next) else {
                return Attempt::Done(Layer::Empty);
            };
            Attempt::Done(Layer::Value(value, items.take().map_or(Choice::fail(), Choice::among)))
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
            Attempt::Done(Layer::Pause(build()))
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
                    Some(value) => Layer::Value(value, replay(given, index + 1)),
                    None => Layer::Pause(replay(given, index)),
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
        if self.0.is_none() { other } else { Choice::new(State::Or(self, other)) }
    }

    /// The values of both in turn, so that neither hides the other.
    pub fn fair_or(self, other: Choice<T>) -> Self {
        Choice::unknown(move || {
            self.then(|layer| match layer {
                Layer::Empty => Attempt::Same(other.clone()),
                Layer::Value(value, rest) => {
                    Attempt::Done(Layer::Value(value, other.clone().fair_or(rest)))
                }
                Layer::Pause(rest) => Attempt::Done(Layer::Pause(other.clone().fair_or(rest))),
            })
        })
    }

    /// For each value in turn, all the values of `next` of it.
    pub fn bind<U: Clone>(self, next: impl Fn(T) -> Choice<U> + 'static) -> Choice<U> {
        self.fold(Rc::new(move |value, rest| {
            let choice = next(value);
            match choice.ready() {
                Some((first, more)) => after_dropping(choice, Layer::Value(first, more.or(rest))),
                None => Layer::Pause(choice.or(rest)),
            }
        }))
    }

    /// [`Self::bind`], where the choices that `next` gives take turns.
    pub fn fair_bind<U: Clone>(self, next: impl Fn(T) -> Choice<U> + 'static) -> Choice<U> {
        self.fold(Rc::new(move |value, rest| {
            let choice = next(value);
            match choice.ready() {
                Some((first, more)) => {
                    after_dropping(choice, Layer::Value(first, rest.fair_or(more)))
                }
                None => Layer::Pause(choice.fair_or(rest)),
            }
        }))
    }

    /// `function` of each value.
    pub fn map<U: Clone>(self, function: impl Fn(T) -> U + 'static) -> Choice<U> {
        self.fold(Rc::new(move |value, rest| Layer::Value(function(value), rest)))
    }

    /// The values that pass `test`.
    pub fn filter(self, test: impl Fn(&T) -> bool + 'static) -> Self {
        self.fold(Rc::new(move |value, rest| {
            if test(&value) {
                Layer::Value(value, rest)
            } else {
                after_dropping(value, Layer::Pause(rest))
            }
        }))
    }

    /// Replaces each value by what `combine` makes of it and of the rest, which is replaced alike.
    fn fold<U: Clone>(self, combine: Rc<dyn Fn(T, Choice<U>) -> Layer<U>>) -> Choice<U> {
        Choice::unknown(move || {
            self.then(|layer| {
                Attempt::Done(match layer {
                    Layer::Empty => Layer::Empty,
                    Layer::Value(value, rest) => combine(value, rest.fold(Rc::clone(&combine))),
                    Layer::Pause(rest) => Layer::Pause(rest.fold(Rc::clone(&combine))),
                })
            })
        })
    }

    /// The first value and the choice of the others, unless there is no value.
    pub fn split(mut self) -> Option<(T, Choice<T>)> {
        let mut needed: Vec<Rc<dyn Pending>> = Vec::new();
        loop {
            while let Some(cell) = needed.last() {
                match cell.attempt() {
                    Some(first) => needed.push(first),
                    None => drop(needed.pop()),
                }
            }
            match self.then(Attempt::Done) {
                Attempt::Needs(cell) => needed.push(cell),
                Attempt::Done(Layer::Empty) => return None,
                Attempt::Done(Layer::Value(value, rest)) => {
                    return Some((after_dropping(self, value), rest));
                }
                Attempt::Done(Layer::Pause(rest)) | Attempt::Same(rest) => self = rest,
            }
        }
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

type AnyCell = Rc<dyn Any>;

thread_local! {
    /// While a choice is being dropped, the cells under it that are still to be. It has no
    /// destructor, so that it also serves the choices in other thread-local variables.
    static DOOMED: ManuallyDrop<RefCell<Option<Vec<AnyCell>>>> =
        const { ManuallyDrop::new(RefCell::new(None)) };
}

/// Closures hide the choices that they hold, so only a queue can keep dropping from recursing.
impl<T> Drop for Choice<T> {
    fn drop(&mut self) {
        if let Some(cell) = self.0.take().filter(|cell| Rc::strong_count(cell) == 1) {
            doom(cell);
        }
    }
}

fn doom(cell: AnyCell) {
    DOOMED.with(|doomed| {
        if let Some(queue) = &mut *doomed.borrow_mut() {
            return queue.push(cell);
        }
        doomed.replace(Some(Vec::new()));
        let mut first = Some(cell);
        dispose_all(|| {
            let next = first.take().or_else(|| doomed.borrow_mut().as_mut()?.pop());
            if next.is_none() {
                doomed.replace(None);
            }
            next
        });
    });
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
