//! The types that have domains, and the goals that the language's own syntax stands for.

use crate::collecting::CollectVec;
use crate::constraint::numeric::{Global, Ranges, is_extreme};
use crate::control;
use crate::goal::{BoxedGoal, Immediate, immediate, program};
use crate::logic::{Logic, LogicField, Number, Ordered, Sealed, Term};
use crate::machine::{Flow, Machine};
use crate::site::site;
use crate::word::Word;

/// A type whose variables can have domains: the integers, `bool`, `char`, enums without fields, and
/// structs with `#[logic(number)]`. It is sealed.
#[diagnostic::on_unimplemented(
    message = "`{Self}` has no domains",
    label = "not an integer, `bool`, `char` or enum without fields",
    note = "to choose among other values, use `membero`"
)]
pub trait Discrete: Ordered + Sealed {
    /// Says that the domain of `term` is finite, whatever its size.
    #[doc(hidden)]
    fn finite(term: Term<Self>) -> impl Immediate {
        immediate(move |machine| {
            operand(machine, term).is_some_and(|term| machine.store.solver().declare_finite(term))
        })
    }

    /// `term in values`
    #[doc(hidden)]
    fn among(term: Term<Self>, values: Term<Vec<Self>>) -> BoxedGoal<'static> {
        program([], move |machine, _| {
            let reach @ [_, values] = [machine.word_of(term), machine.word_of(values)];
            if !control::ground_or_wait(machine, site!("in"), &[values], Some(&reach), 0, []) {
                return Flow::Succeed;
            }
            if let Some(flow) = among_extremes(machine, reach) {
                return flow;
            }
            let operands = operand(machine, term).zip(known_values::<Self>(machine, values));
            flow(operands.is_some_and(|(term, values)| {
                machine.store.solver().declare(term, &Ranges::of_values(values))
            }))
        })
    }

    /// `truth == (term in values)`
    #[doc(hidden)]
    fn truth_of_among(
        term: Term<Self>,
        values: Term<Vec<Self>>,
        truth: Term<bool>,
    ) -> BoxedGoal<'static> {
        program([], move |machine, _| {
            let reach = [machine.word_of(values), machine.word_of(term), machine.word_of(truth)];
            let singles = [operand(machine, term), operand(machine, truth)];
            let [Some(term), Some(truth)] = singles else { return Flow::Fail };
            if !control::ground_or_wait(machine, site!("in"), &reach[..1], Some(&reach), 0, []) {
                return Flow::Succeed;
            }
            let Some(values) = known_values::<Self>(machine, reach[0]) else { return Flow::Fail };
            let heap = &mut machine.store.heap;
            let mut terms: Vec<Word> =
                values.iter().map(|&it| heap.integer(it.into())).collect_vec();
            terms.extend([term, truth]);
            machine.store.solver().post_global(Global::Among, &terms);
            Flow::Succeed
        })
    }
}

/// A type that `as` turns into an integer. It is sealed.
#[diagnostic::on_unimplemented(
    message = "a term of `{Self}` cannot be cast to an integer",
    label = "cannot be cast",
    note = "integers, `bool`, `char`, number structs, and enums without fields or discriminants can be cast"
)]
pub trait Convertible: Discrete {
    /// `to == from as B`, where that loses nothing.
    #[doc(hidden)]
    fn convert<B: Integer>(from: Term<Self>, to: Term<B>) -> impl Immediate {
        immediate(move |machine| {
            if Self::shape().is(B::shape()) {
                let [from, to] = [machine.word_of(from), machine.word_of(to)];
                return machine.unify(from, to);
            }
            let operands = operand(machine, from).zip(operand(machine, to));
            operands.is_some_and(|(from, to)| machine.store.solver().convert(from, to))
        })
    }
}

/// The integer types.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not an integer type",
    label = "not an integer"
)]
pub trait Integer: Number + Convertible + Copy {}

macro_rules! implement {
    ($trait:ident for $($type:ty)*) => {$(
        #[diagnostic::do_not_recommend]
        impl $trait for $type {}
    )*};
}

implement!(Discrete for i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize bool char);
implement!(Convertible for i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize bool char);
implement!(Integer for i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);

/// The label at which [`among_extremes`] has the rest of its values.
const LATER_VALUE: u32 = 1;

/// `term in values` as a choice, from the least up, if no domain can hold those ground values.
fn among_extremes(machine: &mut Machine<'_>, [term, values]: [Word; 2]) -> Option<Flow> {
    let pending = if machine.label() == LATER_VALUE {
        machine.word(0)
    } else {
        let heap = &mut machine.store.heap;
        let items = heap.items(values).ok()?;
        // A struct round a number has it as its field.
        let number = |item: Word| match item.is_compound() && !item.is_number() {
            true => heap.reader().field(item, 0),
            false => item,
        };
        items.iter().find(|&&item| is_extreme(heap, number(item)))?;
        let set = heap.map(&Vec::from_iter(items.into_iter().map(|item| [item, Word::NIL])));
        heap.list(&[set])
    };
    let ([value, _], rest) = machine.store.heap.next_entry(pending)?;
    if rest != Word::NIL {
        machine.or(LATER_VALUE, 1, [rest]);
    }
    Some(flow(machine.unify(term, value)))
}

/// What stands for `term` in the solver, with its domain. `None` means failure.
#[inline]
pub(crate) fn operand<T: Logic>(machine: &mut Machine<'_>, term: Term<T>) -> Option<Word> {
    let of = machine.store.types.index_of(T::shape());
    let term = machine.word_of(term);
    machine.store.solver().operand(term, of)
}

/// The [`operand`] of each of `terms`.
pub(crate) fn truths<const N: usize>(
    machine: &mut Machine<'_>,
    terms: [Term<bool>; N],
) -> Option<[Word; N]> {
    let of = machine.store.types.index_of(<bool as LogicField>::shape());
    let words = terms.map(|term| machine.word_of(term));
    words.iter().all(|&word| machine.store.solver().give_domain(word, of)).then_some(words)
}

/// The numbers that stand for a ground list of `T`.
pub(super) fn known_values<T: Logic>(machine: &mut Machine<'_>, list: Word) -> Option<Vec<i128>> {
    let of = machine.store.types.index_of(T::shape());
    machine.store.solver().values(list, of)
}

#[inline]
pub(super) fn flow(holds: bool) -> Flow {
    if holds { Flow::Succeed } else { Flow::Fail }
}
