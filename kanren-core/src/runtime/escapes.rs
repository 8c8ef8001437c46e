//! Where terms become Rust values inside a search: `project!` and the aggregates.

use crate::answer::{SHOWN_CHARACTERS, print_terms, shortened};
use crate::constraint::hidden;
use crate::control::Gather;
use crate::error::{Error, RustError};
use crate::logic::{Breach, Logic, Number, Shape, Term};
use crate::machine::Machine;
use crate::word::Word;

/// What Rust code in a goal can return with `?`.
pub type Attempt<T> = Result<T, Box<dyn std::error::Error + Send + Sync>>;

/// The value of Rust code that may use `?`. `None` means that the query has stopped.
#[inline(always)]
pub fn attempt<T>(result: Attempt<T>, machine: &mut Machine<'_>) -> Option<T> {
    result.map_err(|error| machine.store.raise(Error::Rust(RustError(error.into())))).ok()
}

/// The value of a ground term. `None` means that the query has stopped.
#[inline]
pub(super) fn project<T: Logic>(word: Word, machine: &mut Machine<'_>) -> Option<T> {
    let value = machine.decode(word);
    if value.is_none() {
        let error = why_no_value(word, T::shape(), machine);
        machine.store.raise(error);
    }
    value
}

#[cold]
fn why_no_value(word: Word, shape: &'static Shape, machine: &Machine<'_>) -> Error {
    let print = |word, shape| print_terms(&machine.store, &[(word, shape)]).concat();
    match shape.breach(machine.store.heap.reader(), word) {
        Some(Breach { word, shape, reason }) => {
            Error::InvalidValue { part: shortened(print(word, shape), SHOWN_CHARACTERS), reason }
        }
        None if machine.store.heap.reader().unfolds_past(word, machine.max_bytes) => {
            Error::TermTooLarge { limit: machine.max_bytes }
        }
        None => Error::NotGround { answer: print(word, shape) },
    }
}

/// A constant that no other term equals.
pub fn eigen(machine: &mut Machine<'_>) -> Word {
    machine.store.heap.eigen()
}

/// Posts that `term` never holds `constant`.
pub fn hide<A, B>(constant: Term<A>, term: Term<B>) -> impl crate::goal::Immediate {
    crate::goal::immediate(move |machine| {
        let constant = machine.word_of(constant);
        let term = machine.word_of(term);
        let constant = machine.walk(constant);
        hidden::hide(&mut machine.store.heap, constant, term)
    })
}

/// The ways to gather the values of a template of type `T` into a result.
pub mod gather {
    use super::{Gather, Logic, Machine, Number, Term, Word, project};

    fn values<T: Logic>(machine: &mut Machine<'_>, items: &[Word]) -> Option<Vec<(T, Word)>> {
        items.iter().map(|&item| Some((project(item, machine)?, item))).collect()
    }

    fn extreme<T: Logic + PartialOrd>(
        machine: &mut Machine<'_>,
        items: &[Word],
        beats: fn(&T, &T) -> bool,
    ) -> Option<Word> {
        let values = values::<T>(machine, items)?.into_iter();
        let is_nan = |value: &T| value.partial_cmp(value).is_none();
        values
            .reduce(
                |best, next| if beats(&next.0, &best.0) || is_nan(&best.0) { next } else { best },
            )
            .map(|(_, word)| word)
    }

    /// `not!`
    pub fn not(_template: Term<()>) -> (Gather, Term<()>) {
        (Gather::Nothing, Term::WITNESS)
    }

    /// `count!`
    pub fn count<T>(_template: Term<T>) -> (Gather, Term<usize>) {
        (Gather::Count, Term::WITNESS)
    }

    /// `findall!`
    pub fn findall<T>(_template: Term<T>) -> (Gather, Term<Vec<T>>) {
        (Gather::List, Term::WITNESS)
    }

    /// `distinct!`
    pub fn distinct<T>(_template: Term<T>) -> (Gather, Term<Vec<T>>) {
        (Gather::Distinct, Term::WITNESS)
    }

    /// `sum!`
    pub fn sum<T: Number>(template: Term<T>) -> (Gather, Term<T>) {
        (Gather::Sum, template)
    }

    /// `sum!` in arithmetic, where it may pass its type.
    pub fn operand_sum<T: Number>(template: Term<T>) -> (Gather, Term<T>) {
        (Gather::OperandSum, template)
    }

    /// `min!`
    pub fn min<T: Logic + PartialOrd>(template: Term<T>) -> (Gather, Term<T>) {
        (Gather::Reduce(|machine, items| extreme::<T>(machine, items, T::lt)), template)
    }

    /// `max!`
    pub fn max<T: Logic + PartialOrd>(template: Term<T>) -> (Gather, Term<T>) {
        (Gather::Reduce(|machine, items| extreme::<T>(machine, items, T::gt)), template)
    }

    /// `sorted_set!`
    pub fn sorted_set<T: Logic + Ord>(_template: Term<T>) -> (Gather, Term<Vec<T>>) {
        let sort = |machine: &mut Machine<'_>, items: &[Word]| {
            let set: std::collections::BTreeMap<T, Word> =
                values(machine, items)?.into_iter().collect();
            Some(machine.store.heap.list(&set.into_values().collect::<Vec<_>>()))
        };
        (Gather::Reduce(sort), Term::WITNESS)
    }
}
