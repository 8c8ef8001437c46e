//! Gives the unknowns of an answer values that the user supplies by type.
//!
//! Each unknown takes the first value that leaves its constraints satisfiable, so no choice is ever
//! taken back.

use super::committed::commit_after;
use super::completion::label_shown;
use super::copying::{Shaped, unknowns_of};
use super::witness;
use crate::constraint::numeric::{has_formula, has_own_domain};
use crate::logic::{Logic, Shape};
use crate::machine::{Alternative, Code, Flow, Keep, Machine, Program, Shared, State};
use crate::word::Word;
use std::cell::RefCell;
use std::fmt;
use std::rc::Rc;

/// How many values of a filler are tried for one unknown.
const MOST_TRIES: usize = 100;

type Supply = Rc<RefCell<dyn FnMut(usize, &mut Machine<'_>) -> Word>>;

/// Ways to fill unknowns, by their types, for [`Query::filling`](crate::Query::filling).
#[derive(Clone, Default)]
pub struct Fillers(Vec<(&'static Shape, Supply)>);

impl Fillers {
    /// Fills nothing.
    pub fn new() -> Fillers {
        Fillers::default()
    }

    /// Fills the unknowns of type `T` with what `supply` gives for their numbers: 0, 1 and so on, from
    /// left to right. If constraints refuse a value, it is asked again with a number that no other
    /// unknown has.
    pub fn with<T: Logic>(mut self, mut supply: impl FnMut(usize) -> T + 'static) -> Fillers {
        let supply = move |number: usize, machine: &mut Machine<'_>| {
            supply(number).to_term(machine.heap()).own_word()
        };
        self.0.insert(0, (T::shape(), Rc::new(RefCell::new(supply))));
        self
    }

    /// Fills the unknowns of type `T` with its default.
    pub fn with_default<T: Logic + Default>(self) -> Fillers {
        self.with(|_| T::default())
    }
}

impl fmt::Debug for Fillers {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Fillers").field("types", &self.0.len()).finish()
    }
}

impl State for Fillers {
    fn bytes(&self) -> usize {
        size_of_val(self.0.as_slice())
    }
}

/// The goal that fills the unknowns of `term` by the query's fillers, once its finite variables have
/// their values.
pub(crate) fn fill_in(machine: &mut Machine<'_>, term: Shaped) -> Flow {
    let Some(fillers) = machine.existing_state::<Fillers>().cloned() else { return Flow::Succeed };
    machine.jump(Code::Shared(Shared::new(Filling { term, fillers }, Vec::new())), [])
}

const LABEL: u32 = 0;
const GATHER: u32 = 1;
/// The words of these are an unknown, the place of its filler, the number to try, and how many
/// unknowns have that filler.
const START: u32 = 2;
const TRY: u32 = 3;
const GIVE_UP: u32 = 4;

struct Filling {
    term: Shaped,
    fillers: Fillers,
}

impl Program for Filling {
    fn step<'m>(&self, machine: &mut Machine<'m>, _: &[Shared<'m>]) -> Flow
    where
        Self: 'm,
    {
        let words @ [unknown, ..] = machine.words::<4>();
        match machine.label() {
            LABEL => {
                machine.then(GATHER, 1, []);
                label_shown(machine, self.term.0)
            }
            GATHER => self.gather(machine),
            START if !machine.walk(unknown).is_variable() => Flow::Succeed,
            START => {
                machine.otherwise(GIVE_UP, words);
                commit_after(machine, Keep::First);
                machine.pause(TRY, words)
            }
            TRY => self.try_value(machine),
            _ => give_up(machine, unknown),
        }
    }
}

impl Filling {
    fn gather(&self, machine: &mut Machine<'_>) -> Flow {
        let Some(unknowns) = unknowns_of(machine, self.term) else { return Flow::Jump };
        let mut counts = vec![0; self.fillers.0.len()];
        let mut numbered = Vec::new();
        for (unknown, shape) in unknowns {
            if let Some(filler) = self.fillers.0.iter().position(|filler| filler.0.is(shape)) {
                numbered.push((unknown, filler, counts[filler]));
                counts[filler] += 1;
            }
        }
        for &(unknown, filler, number) in numbered.iter().rev() {
            let [filler, number, count] = [filler, number, counts[filler]].map(as_word);
            machine.then(START, 1, [unknown, filler, number, count]);
        }
        Flow::Succeed
    }

    fn try_value(&self, machine: &mut Machine<'_>) -> Flow {
        let [unknown, filler, number, count] = machine.words();
        let next = (number.bits() + count.bits()) as usize;
        if machine.walk(unknown).is_constrained() && next / (count.bits() as usize) < MOST_TRIES {
            let again = machine.later(TRY, 0, [unknown, filler, as_word(next), count]);
            machine.push_choice(again, Alternative::Sequential);
        }
        let supply = &self.fillers.0[filler.bits() as usize].1;
        let value = supply.borrow_mut()(number.bits() as usize, machine);
        if machine.unify(unknown, value) { Flow::Succeed } else { Flow::Fail }
    }
}

/// A number or a text that has bounds is given values within them. Any other unknown stays.
fn give_up(machine: &mut Machine<'_>, unknown: Word) -> Flow {
    let unknown = machine.walk(unknown);
    let heap = &machine.store.heap;
    if !(has_own_domain(heap, unknown) || has_formula(heap, unknown)) {
        return Flow::Succeed;
    }
    let search = witness::Search::for_answer(machine, 0, vec![unknown], true);
    search.map_or(Flow::Succeed, |search| search.start(machine))
}

fn as_word(number: usize) -> Word {
    Word::from_bits(number as u64)
}
