//! A choice among the items of a Rust iterator.

use super::{BoxedGoal, Goal};
use crate::control;
use crate::disposal::dispose_all;
use crate::logic::{Logic, Term, ToTerm};
use crate::machine::{Alternative, Code, Flow, Machine, Program, Shared, Task};
use std::cell::{Cell, OnceCell};
use std::rc::Rc;

/// An iterator's items from some point on. Each is taken once, and kept while a branch needs it.
struct Rest<I: Iterator> {
    iterator: Cell<Option<I>>,
    taken: OnceCell<Option<Taken<I>>>,
    /// How many there are at most, if the iterator says.
    most: Option<usize>,
}

type Taken<I> = (<I as Iterator>::Item, Rc<Rest<I>>);

impl<I: Iterator> Rest<I> {
    fn new(iterator: I) -> Rc<Rest<I>> {
        Rc::new(Rest {
            most: iterator.size_hint().1,
            iterator: Cell::new(Some(iterator)),
            taken: OnceCell::new(),
        })
    }

    fn split(&self) -> Option<&(I::Item, Rc<Rest<I>>)> {
        let take = || {
            self.iterator
                .take()
                .and_then(|mut iterator| Some((iterator.next()?, Rest::new(iterator))))
        };
        self.taken.get_or_init(take).as_ref()
    }
}

impl<I: Iterator> Drop for Rest<I> {
    fn drop(&mut self) {
        let mut iterator = self.iterator.take();
        let mut taken = self.taken.take().flatten();
        // Each link is emptied before it is dropped, so not even a panic makes this recurse.
        dispose_all(|| {
            let Some((item, rest)) = taken.take() else {
                return iterator.take().map(|iterator| (None, Some(iterator)));
            };
            if let Some(mut rest) = Rc::into_inner(rest) {
                iterator = rest.iterator.take();
                taken = rest.taken.take().flatten();
            }
            Some((Some(item), None))
        });
    }
}

/// The labels of a later item, and of any item once it is due.
const THUNK: u32 = 1;
const TAKE: u32 = 2;

/// The label at which a random search draws another item.
const REDRAW: u32 = 3;

struct OneOf<T, I: Iterator>(Term<T>, Rc<Rest<I>>);

impl<T: Logic, I: Iterator<Item: ToTerm<T>>> OneOf<T, I> {
    /// Draws among all the items if they are known to be few enough to keep. Otherwise it draws
    /// among the first of them, with one more lot for all the rest.
    #[cold]
    fn draw<'m>(&self, machine: &mut Machine<'m>) -> Flow
    where
        Self: 'm,
    {
        const MOST_KEPT: usize = 1 << 20;
        const FIRST: usize = 1 << 12;
        let window = self.1.most.filter(|&most| most <= MOST_KEPT).unwrap_or(FIRST);
        let links = || std::iter::successors(self.1.split(), |(_, rest)| rest.split());
        let count = links().take(window + 1).count() as u64;
        let drawn = control::drawing::draw_index(machine, REDRAW, [], count, count);
        let Some(index) = drawn.map(|index| index as usize) else { return Flow::Fail };
        if let Some(last) = window.checked_sub(1).filter(|_| index == window)
            && let Some((_, rest)) = links().nth(last)
        {
            return machine.enter(Shared::new(OneOf(self.0, Rc::clone(rest)), Vec::new()));
        }
        let Some((item, _)) = links().nth(index) else { return Flow::Fail };
        let item = item.to_term(machine.heap());
        super::eq::<T>(self.0, item).start(machine)
    }
}

impl<T: Logic, I: Iterator<Item: ToTerm<T>>> Program for OneOf<T, I> {
    fn step<'m>(&self, machine: &mut Machine<'m>, _: &[Shared<'m>]) -> Flow
    where
        Self: 'm,
    {
        // Each later item is a thunk, so an iterator without end starves no other branch.
        if machine.label() == THUNK {
            machine.task.label = TAKE;
            return Flow::Call;
        } else if machine.label() != TAKE && !machine.is_plain() {
            if machine.is_drawing() {
                return self.draw(machine);
            }
            return control::put_off_values(machine, TAKE, self.1.most, &[]);
        }
        let Some((item, rest)) = self.1.split() else { return Flow::Fail };
        let others = Code::Shared(Shared::new(OneOf(self.0, Rc::clone(rest)), Vec::new()));
        machine.push_choice(Task::new(others, THUNK, 0, []), Alternative::Interleaved);
        let item = item.to_term(machine.heap());
        super::eq::<T>(self.0, item).start(machine)
    }
}

/// `term` is one of `items`, which are taken from the iterator only as they are needed.
pub fn one_of<'a, T: Logic>(
    term: Term<T>,
    items: impl IntoIterator<Item: ToTerm<T>, IntoIter: 'a>,
) -> BoxedGoal<'a> {
    let items = Rest::new(items.into_iter());
    BoxedGoal(Shared::new(OneOf(term, items), Vec::new()))
}
