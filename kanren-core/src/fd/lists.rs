//! Makes a goal of a constraint on lists, which waits until their lengths are known.

use crate::control::{self, Wait};
use crate::error::Error;
use crate::goal::{BoxedGoal, program};
use crate::logic::{Handle, Logic, Shape, Term};
use crate::machine::{Flow, Machine};
use crate::site::Site;
use crate::word::Word;

/// A list or a single term, with the discrete type of its items or of itself.
#[derive(Clone, Copy)]
pub(super) struct Argument(Handle, fn() -> &'static Shape);

pub(super) fn list<T: Logic>(list: Term<Vec<T>>) -> Argument {
    Argument(list.handle(), T::shape)
}

pub(super) fn single<T: Logic>(term: Term<T>) -> Argument {
    Argument(term.handle(), T::shape)
}

/// The goal that calls `act` on the operands of the items of `lists`, and on those of `singles`.
pub(super) fn on_items<const L: usize, const S: usize>(
    site: &'static str,
    lists: [Argument; L],
    singles: [Argument; S],
    act: impl Fn(&mut Machine<'_>, [Vec<Word>; L], [Word; S]) -> Flow + 'static,
) -> BoxedGoal<'static> {
    program([], move |machine, _| {
        let heap = &mut machine.store.heap;
        let list_words = lists.map(|Argument(handle, _)| handle.word_in(heap));
        let mut words = singles.map(|Argument(handle, _)| handle.word_in(heap));
        let mut items = [const { Vec::new() }; L];
        for (items, &list) in items.iter_mut().zip(&list_words) {
            match heap.items(list) {
                Ok(known) => *items = known,
                Err(end) => return wait(machine, Site(site), &list_words, &words, end),
            }
        }
        let mut groups = (items.iter_mut().map(Vec::as_mut_slice).zip(&lists))
            .chain(words.iter_mut().map(std::slice::from_mut).zip(&singles));
        if groups.all(|(terms, Argument(_, shape))| make_operands(machine, terms, shape())) {
            act(machine, items, words)
        } else {
            Flow::Fail
        }
    })
}

fn wait(machine: &mut Machine<'_>, site: Site, lists: &[Word], others: &[Word], end: Word) -> Flow {
    let reach = [lists, others].concat();
    let wait = Wait { site, named: lists, reach: Some(&reach) };
    control::wait_for_any(machine, &machine.task.clone(), wait, &[end])
}

fn make_operands(machine: &mut Machine<'_>, terms: &mut [Word], shape: &'static Shape) -> bool {
    let of = machine.store.types.index_of(shape);
    let mut solver = machine.store.solver();
    terms.iter_mut().all(|term| solver.operand(*term, of).map(|it| *term = it).is_some())
}

/// Whether `lists` are equally long. If not, the query stops with an error.
pub(super) fn are_aligned(
    machine: &mut Machine<'_>,
    goal: &'static str,
    lists: &[&[Word]],
) -> bool {
    match lists.windows(2).find(|pair| pair[0].len() != pair[1].len()) {
        Some(pair) => {
            let lengths = [pair[0].len(), pair[1].len()];
            machine.store.raise(Error::UnequalLengths { goal, lengths })
        }
        None => true,
    }
}
