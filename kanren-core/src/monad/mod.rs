//! The stream monad over any Rust value.

mod cell;
mod metering;

pub(crate) use cell::{Attempt, Evaluation, Form, Need, Next, Obstacle, Pending, Source};
pub(crate) use metering::Metering;

use crate::disposal::after_dropping;
use crate::error::Error;
use cell::Cell;
use std::any::Any;
use std::fmt;
use std::rc::Rc;

/// Some items of type `T`, perhaps without end: empty, mature or immature, as its [`Layer`] says.
///
/// ```
/// # use kanren_core::{Error, stream::Stream};
/// fn repeat(n: i32) -> Stream<i32> {
///     Stream::mature(n, Stream::immature(move || repeat(n)))
/// }
/// let digits = repeat(5).mplus(repeat(6)).bind(|n| Stream::unit(n + 1));
/// let first: Result<Vec<i32>, Error> = digits.into_iter().take(4).collect();
/// assert_eq!(first?, [6, 7, 6, 7]);
/// # Ok::<(), Error>(())
/// ```
///
/// Nothing is computed until it is needed, and a clone shares what has been. No operation recurses,
/// however deeply streams are nested, and neither does dropping one.
#[must_use = "a stream does nothing until its items are asked for"]
pub struct Stream<T: 'static>(Option<Rc<Cell<T>>>);

/// How a [`Stream`] begins.
#[derive(Clone, Debug)]
pub enum Layer<T: 'static> {
    /// It has no item.
    Empty,
    /// It has this item, and then those of this stream.
    Mature(T, Stream<T>),
    /// It is a thunk, so others are due a turn. Forcing the thunk gives this stream.
    Immature(Stream<T>),
}

impl<T: Clone> Stream<T> {
    /// No item.
    pub fn empty() -> Self {
        Stream(None)
    }

    /// One item.
    pub fn unit(item: T) -> Self {
        Stream::mature(item, Stream::empty())
    }

    /// `item`, and then those of `rest`.
    pub fn mature(item: T, rest: Stream<T>) -> Self {
        Stream::known(Layer::Mature(item, rest))
    }

    /// A thunk of the stream that `force` gives. A function that calls itself needs this round the
    /// call, to end and to be fair.
    pub fn immature(force: impl FnOnce() -> Stream<T> + 'static) -> Self {
        Stream::known(Layer::Immature(Stream::<T>::empty().match_layer(|_| force())))
    }

    /// The stream that stops with `error` whoever reaches it, a query included.
    pub fn error(error: Error) -> Self {
        Stream::unknown(None, move || Attempt::Needs(Need::error(error.clone())))
    }

    /// The items of both streams, which change places whenever the first is immature.
    pub fn mplus(self, other: Stream<T>) -> Self {
        if self.is_plainly_empty() {
            return other;
        } else if other.is_plainly_empty() {
            return self;
        }
        Stream::unknown(Some(Form::Mplus(self.clone(), other.clone())), move || {
            self.then(|layer| match layer {
                Layer::Empty => Attempt::Same(other.clone()),
                Layer::Mature(item, rest) => {
                    Attempt::Done(Layer::Mature(item, rest.mplus(other.clone())))
                }
                Layer::Immature(rest) => Attempt::Done(Layer::Immature(other.clone().mplus(rest))),
            })
        })
    }

    /// The [`mplus`](Self::mplus) of the streams that `next` gives for the items.
    pub fn bind<U: Clone>(self, next: impl Fn(T) -> Stream<U> + 'static) -> Stream<U> {
        self.bind_shared(Rc::new(next))
    }

    fn bind_shared<U: Clone>(self, next: Next<T, U>) -> Stream<U> {
        if self.is_plainly_empty() {
            return Stream::empty();
        }
        // The engine's own `bind` passes on states alone, so it needs `T` and `U` to be one type.
        let operands: &dyn Any = &(self.clone(), Rc::clone(&next));
        let form = operands
            .downcast_ref::<(Stream<U>, Next<U, U>)>()
            .map(|(first, next)| Form::Bind(first.clone(), Rc::clone(next)));
        Stream::unknown(form, move || {
            self.then(|layer| match layer {
                Layer::Empty => Attempt::Done(Layer::Empty),
                Layer::Mature(item, rest) => {
                    Attempt::Becomes(next(item).mplus(rest.bind_shared(Rc::clone(&next))))
                }
                Layer::Immature(rest) => {
                    Attempt::Done(Layer::Immature(rest.bind_shared(Rc::clone(&next))))
                }
            })
        })
    }

    /// The stream that `cases` makes of this one's first layer, once that is needed. This is how to
    /// write an operator of your own; it is no thunk.
    ///
    /// ```
    /// # use kanren_core::stream::{Layer, Stream};
    /// fn first<T: Clone>(stream: Stream<T>) -> Stream<T> {
    ///     stream.match_layer(|layer| match layer {
    ///         Layer::Empty => Stream::empty(),
    ///         Layer::Mature(item, _) => Stream::unit(item),
    ///         Layer::Immature(rest) => Stream::immature(|| first(rest)),
    ///     })
    /// }
    /// let both = Stream::unit(1).mplus(Stream::unit(2));
    /// assert_eq!(Vec::from_iter(first(both)), [Ok(1)]);
    /// ```
    pub fn match_layer<U: Clone>(
        self,
        cases: impl FnOnce(Layer<T>) -> Stream<U> + 'static,
    ) -> Stream<U> {
        let mut cases = Some(cases);
        Stream::unknown(None, move || {
            self.then(|layer| match cases.take() {
                Some(cases) => Attempt::Becomes(cases(layer)),
                None => Attempt::Needs(Need::error(Error::Poisoned)),
            })
        })
    }

    /// Computes the first layer now.
    ///
    /// # Errors
    /// If the stream comes to an error, or a goal in it reaches a limit. A function that serves as
    /// a goal cannot run other goals while it is itself running: that is [`Error::StreamBusy`], and
    /// [`Self::match_layer`] is the remedy.
    pub fn layer(&self) -> Result<Layer<T>, Error> {
        Evaluation::default().finish(self)
    }

    /// The first item and the stream of the others, after forcing any number of thunks.
    pub(crate) fn split(mut self) -> Result<Option<(T, Stream<T>)>, Error> {
        let mut evaluation = Evaluation::default();
        loop {
            match evaluation.finish(&self)? {
                Layer::Empty => return Ok(None),
                Layer::Mature(item, rest) => return Ok(Some((after_dropping(self, item), rest))),
                Layer::Immature(rest) => self = rest,
            }
        }
    }
}

impl<T> Clone for Stream<T> {
    fn clone(&self) -> Self {
        Stream(self.0.clone())
    }
}

impl<T> fmt::Debug for Stream<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Stream")
    }
}

/// The items of a [`Stream`]. It ends after an error, which is one of [`Stream::layer`]'s.
#[derive(Debug)]
#[must_use = "a stream does nothing until its items are asked for"]
pub struct Items<T: 'static>(Stream<T>);

impl<T: Clone> Iterator for Items<T> {
    type Item = Result<T, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let split = std::mem::replace(&mut self.0, Stream::empty()).split().transpose()?;
        Some(split.map(|(item, rest)| {
            self.0 = rest;
            item
        }))
    }
}

impl<T: Clone> IntoIterator for Stream<T> {
    type Item = Result<T, Error>;
    type IntoIter = Items<T>;

    fn into_iter(self) -> Items<T> {
        Items(self)
    }
}
