//! The cells of a stream, each computed at most once, and the loop that computes them.
//!
//! A cell never computes another: it names the one that it needs, and an [`Evaluation`] keeps those
//! on a stack of its own. So no depth of stream touches the machine stack.

use super::metering::charge;
use super::{Layer, Stream};
use crate::control::Charge;
use crate::disposal::drop_in_turn;
use crate::error::Error;
use std::any::Any;
use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

/// What a pending cell needs before it can go on, or what it has come to.
pub(crate) enum Attempt<T: 'static> {
    Needs(Need),
    Done(Layer<T>),
    /// The cell is the same as this stream.
    Same(Stream<T>),
    /// [`Self::Same`], and the cell keeps that stream as its [`Form`].
    Becomes(Stream<T>),
}

pub(crate) enum Need {
    Cell(Rc<dyn Pending>),
    Outside(Obstacle),
}

/// What no work on cells can get past.
pub(crate) enum Obstacle {
    Search(Rc<dyn Source>),
    Error(Box<Error>),
}

impl Need {
    #[cold]
    pub fn error(error: Error) -> Need {
        Need::Outside(Obstacle::Error(Box::new(error)))
    }
}

/// A search that gives a cell its layer.
pub(crate) trait Source: Any {
    /// Searches for the layer now.
    fn search(self: Rc<Self>) -> Result<(), Error>;
}

/// How a stream was put together, so that the engine can run it with its own `mplus` and `bind`.
/// It outlasts the computing of the cell: a search tree must not depend on what has been computed.
pub(crate) enum Form<T: 'static> {
    Mplus(Stream<T>, Stream<T>),
    Bind(Stream<T>, Next<T, T>),
    Alias(Stream<T>),
    Search(Rc<dyn Source>),
}

/// The second operand of a `bind`.
pub(crate) type Next<T, U> = Rc<dyn Fn(T) -> Stream<U>>;

enum Progress<T: 'static> {
    Known(Layer<T>),
    /// Kept apart so that appends which nest to the left can be turned to the right.
    Append(Stream<T>, Stream<T>),
    Unknown(Box<dyn FnMut() -> Attempt<T>>),
}

pub(super) struct Cell<T: 'static> {
    progress: RefCell<Progress<T>>,
    form: OnceCell<Form<T>>,
    _charge: Option<Charge>,
}

pub(crate) trait Pending {
    /// Works on the cell, and returns what it needs first, if anything.
    fn attempt(&self) -> Option<Need>;
}

impl<T: Clone> Pending for Cell<T> {
    fn attempt(&self) -> Option<Need> {
        let Ok(mut progress) = self.progress.try_borrow_mut() else {
            return Some(Need::error(Error::StreamBusy));
        };
        loop {
            let attempt = match &mut *progress {
                Progress::Known(_) => return None,
                Progress::Unknown(attempt) => attempt(),
                Progress::Append(first, second) => match first.appended() {
                    Some((left, middle)) => {
                        *progress = Progress::Append(left, middle.append(second.clone()));
                        continue;
                    }
                    None => first.then(|layer| append_to(layer, second.clone())),
                },
            };
            *progress = match attempt {
                Attempt::Needs(need) => return Some(need),
                Attempt::Done(layer) => Progress::Known(layer),
                Attempt::Same(other) => copy_of(other),
                Attempt::Becomes(other) => {
                    self.form.get_or_init(|| Form::Alias(other.clone()));
                    copy_of(other)
                }
            };
        }
    }
}

fn append_to<T: Clone>(layer: Layer<T>, second: Stream<T>) -> Attempt<T> {
    match layer {
        Layer::Empty => Attempt::Same(second),
        Layer::Mature(item, rest) => Attempt::Done(Layer::Mature(item, rest.append(second))),
        Layer::Immature(rest) => Attempt::Done(Layer::Immature(rest.append(second))),
    }
}

fn copy_of<T: Clone>(other: Stream<T>) -> Progress<T> {
    Progress::Unknown(Box::new(move || other.then(Attempt::Done)))
}

impl<T: Clone> Stream<T> {
    fn new(progress: Progress<T>, form: Option<Form<T>>) -> Self {
        Stream(Some(Rc::new(Cell {
            progress: RefCell::new(progress),
            form: form.map_or_else(OnceCell::new, OnceCell::from),
            // As much again is a guess at what its closure holds.
            _charge: charge(2 * size_of::<Cell<T>>()),
        })))
    }

    pub(crate) fn known(layer: Layer<T>) -> Self {
        Stream::new(Progress::Known(layer), None)
    }

    /// The stream whose first layer `attempt` finds. It is called until it needs nothing more.
    pub(crate) fn unknown(
        form: Option<Form<T>>,
        attempt: impl FnMut() -> Attempt<T> + 'static,
    ) -> Self {
        Stream::new(Progress::Unknown(Box::new(attempt)), form)
    }

    /// All of `self`, and then all of `other`.
    pub(crate) fn append(self, other: Stream<T>) -> Self {
        if self.is_plainly_empty() {
            other
        } else {
            Stream::new(Progress::Append(self, other), None)
        }
    }

    fn appended(&self) -> Option<(Stream<T>, Stream<T>)> {
        match &*self.0.as_ref()?.progress.try_borrow().ok()? {
            Progress::Append(first, second) => Some((first.clone(), second.clone())),
            _ => None,
        }
    }

    /// Whether it was made empty, and has not just turned out so.
    pub(crate) fn is_plainly_empty(&self) -> bool {
        self.0.is_none()
    }

    pub(crate) fn form(&self) -> Option<&Form<T>> {
        self.0.as_ref()?.form.get()
    }

    /// The first layer, if that takes no work.
    pub(crate) fn peek(&self) -> Result<Layer<T>, Rc<dyn Pending>> {
        let Some(cell) = &self.0 else { return Ok(Layer::Empty) };
        match cell.progress.try_borrow().as_deref() {
            Ok(Progress::Known(layer)) => Ok(layer.clone()),
            _ => Err(Rc::clone(cell) as Rc<dyn Pending>),
        }
    }

    /// Goes on with the first layer if that is known, and otherwise asks for it.
    pub(crate) fn then<U>(&self, go_on: impl FnOnce(Layer<T>) -> Attempt<U>) -> Attempt<U> {
        match self.peek() {
            Ok(layer) => go_on(layer),
            Err(cell) => Attempt::Needs(Need::Cell(cell)),
        }
    }
}

/// Closures hide the streams that they hold, so only a queue can keep dropping from recursing.
impl<T> Drop for Stream<T> {
    fn drop(&mut self) {
        if let Some(cell) = self.0.take().filter(|cell| Rc::strong_count(cell) == 1) {
            drop_in_turn(cell);
        }
    }
}

/// The cells that are being computed, each needed by the one before.
#[derive(Default)]
pub(crate) struct Evaluation(Vec<Rc<dyn Pending>>);

impl Evaluation {
    /// Does one piece of the work on `root`.
    pub fn advance(&mut self, root: &Rc<dyn Pending>) -> Result<(), Obstacle> {
        match self.0.last().unwrap_or(root).attempt() {
            None => drop(self.0.pop()),
            Some(Need::Cell(cell)) => self.0.push(cell),
            Some(Need::Outside(obstacle)) => return Err(obstacle),
        }
        Ok(())
    }

    /// Does all the work for the first layer of `stream`.
    pub fn finish<T: Clone>(&mut self, stream: &Stream<T>) -> Result<Layer<T>, Error> {
        loop {
            let root = match stream.peek() {
                Ok(layer) => return Ok(layer),
                Err(root) => root,
            };
            loop {
                match self.advance(&root) {
                    Ok(()) if self.0.is_empty() => break,
                    Ok(()) => {}
                    Err(Obstacle::Search(source)) => source.search()?,
                    Err(Obstacle::Error(error)) => return Err(*error),
                }
            }
        }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(self.0.as_slice())
    }
}
