//! Makes a term obey the [`Rule`] of the type that its variable or field is declared with.

use crate::constraint::disequality;
use crate::goal::{Immediate, immediate};
use crate::logic::{Form, Logic, LogicField, Rule, Shape, Term};
use crate::machine::Machine;
use crate::word::{Functor, Sort, Word};

/// The goal that comes with a variable which is declared as an `F`.
pub fn of_its_type<F: LogicField>(term: Term<F::Plain>) -> impl Immediate + use<F> {
    immediate(move |machine| {
        let word = machine.word_of(term);
        impose(F::shape(), word, machine)
    })
}

/// Imposes the rules of the fields on a constructor that has just been matched or built. For a type
/// that has none, it compiles to nothing.
#[inline(always)]
pub fn fields_fit<T: Logic>(_of: Term<T>, word: Word, machine: &mut Machine<'_>) -> bool {
    !const { T::FORM.has_ruled_field() } || impose_on_fields(T::shape(), word, machine)
}

fn impose_on_fields(shape: &'static Shape, word: Word, machine: &mut Machine<'_>) -> bool {
    let word = machine.walk(word);
    let Some(variant) = word.variant() else { return true };
    shape.form.variants()[variant].fields.iter().enumerate().all(|(index, field)| {
        let part = machine.store.heap.reader().field(word, index);
        !field.is_ruled || impose((field.shape)(), part, machine)
    })
}

fn impose(shape: &'static Shape, word: Word, machine: &mut Machine<'_>) -> bool {
    let word = machine.walk(word);
    match (shape.rule, shape.form) {
        // It stands for every value of its type.
        _ if word.payload(Sort::Eigen).is_some() => true,
        (Some(Rule::Skipped), _) => machine.unify_value(word, Word::unit(0)),
        (Some(Rule::NonZero), _) => {
            disequality::differ_as(&mut machine.store, word, Word::small_integer(0), shape)
        }
        (Some(Rule::Length(length)), Form::List(item)) => {
            impose_length(length, item(), word, machine)
        }
        _ => true,
    }
}

fn impose_length(
    length: usize,
    item: &'static Shape,
    mut list: Word,
    machine: &mut Machine<'_>,
) -> bool {
    for _ in 0..length {
        let Some(pair) = machine.open(list, Functor::PAIR) else { return false };
        let [head, tail] = [0, 1].map(|half| machine.store.heap.reader().field(pair, half));
        if !impose(item, head, machine) {
            return false;
        }
        list = tail;
    }
    machine.unify_value(list, Word::NIL)
}
