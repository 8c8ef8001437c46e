//! Finite domains: constraints over lists of integers, labelling, and optimisation.
//!
//! Domains themselves are written in the language, as `x in 1..=9` or `x in [2, 3, 5]`, and so are
//! arithmetic and comparisons. A goal here waits until the length of its list is known.

use crate::constraint::TypeIndex;
use crate::constraint::numeric::{Meaning, Ranges};
use crate::control::{self, Sense, Wait};
use crate::goal::{BoxedGoal, Goal, Immediate, Relation, immediate, program};
use crate::logic::{Handle, Number, Ordered, Term};
use crate::machine::{Flow, Machine};
use crate::site::Site;
use crate::site::site;
use crate::word::Word;
use std::rc::Rc;

pub use crate::constraint::numeric::{Contradiction, Domains, Propagator};
pub use crate::control::{ValueOrder, VariableOrder};

/// The integer types, whose variables can have domains.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not an integer type",
    label = "only integers have finite domains",
    note = "to choose among other values, use `membero`"
)]
pub trait Integer: Number + Ordered + Copy {
    /// Says that the domain of `term` is finite, whatever its size.
    #[doc(hidden)]
    fn finite(term: Term<Self>) -> impl Immediate {
        immediate(move |machine| {
            let of = machine.store.types.index_of(Self::shape());
            let term = machine.word_of(term);
            machine.store.solver().give_domain(term, of)
                && machine.store.solver().declare_finite(term)
        })
    }

    /// `term in values`
    #[doc(hidden)]
    fn among(term: Term<Self>, values: Term<Vec<Self>>) -> BoxedGoal<'static> {
        program([], move |machine, _| {
            let [term, values] = [machine.word_of(term), machine.word_of(values)];
            if !control::ground_or_wait(
                machine,
                site!("in"),
                &[values],
                Some(&[term, values]),
                0,
                [],
            ) {
                return Flow::Succeed;
            }
            let store = &mut machine.store;
            let of = store.types.index_of(Self::shape());
            flow(store.solver().values(values).is_some_and(|values| {
                store.solver().give_domain(term, of)
                    && store.solver().declare(term, &Ranges::of_values(values))
            }))
        })
    }
}

macro_rules! integers {
    ($($integer:ty)*) => {$(
        #[diagnostic::do_not_recommend]
        impl Integer for $integer {}
    )*};
}

integers!(i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);

/// The goal that calls `act` on the items of `list`, once its length is known and they have domains.
/// That is also given the words of the goal's `others` terms.
fn on_items<T: Integer, const N: usize>(
    site: &'static str,
    list: Term<Vec<T>>,
    others: [Handle; N],
    act: impl Fn(&mut Machine<'_>, Vec<Word>, [Word; N], TypeIndex) -> Flow + 'static,
) -> BoxedGoal<'static> {
    program([], move |machine, _| {
        let of = machine.store.types.index_of(T::shape());
        let list = machine.word_of(list);
        let others = others.map(|term| term.word_in(&mut machine.store.heap));
        match machine.store.heap.items(list) {
            Ok(items) if items.iter().all(|&item| machine.store.solver().give_domain(item, of)) => {
                act(machine, items, others, of)
            }
            Ok(_) => Flow::Fail,
            Err(end) => {
                let reach = [&[list], &others[..]].concat();
                let wait = Wait { site: Site(site), named: &[list], reach: Some(&reach) };
                control::wait_for_any(machine, &machine.task.clone(), wait, &[end])
            }
        }
    })
}

#[inline]
fn flow(holds: bool) -> Flow {
    if holds { Flow::Succeed } else { Flow::Fail }
}

/// No two of `terms` are equal. A value that one takes is removed from the others.
pub fn all_different<T: Integer>(terms: Term<Vec<T>>) -> BoxedGoal<'static> {
    on_items(site!("all_different"), terms, [], |machine, items, [], _| {
        machine.store.solver().post_all_different(&items);
        Flow::Succeed
    })
}

/// The sum of `terms` is `total`. It is exact, whatever the sums along the way.
pub fn sum<T: Integer>(terms: Term<Vec<T>>, total: Term<T>) -> BoxedGoal<'static> {
    on_items(site!("sum"), terms, [total.handle()], |machine, items, [total], of| {
        flow(
            machine.store.solver().give_domain(total, of)
                && machine.store.solver().post_total(&items, total),
        )
    })
}

/// `terms` satisfy a constraint of your own.
pub fn post<T: Integer>(propagator: impl Propagator, terms: Term<Vec<T>>) -> BoxedGoal<'static> {
    let meaning = Meaning::of(&propagator);
    post_as(Rc::new(propagator), meaning, terms)
}

fn post_as<T: Integer>(
    propagator: Rc<dyn Propagator>,
    meaning: Meaning,
    terms: Term<Vec<T>>,
) -> BoxedGoal<'static> {
    on_items(site!("post"), terms, [], move |machine, items, [], _| {
        machine.store.solver().post_custom(Rc::clone(&propagator), meaning.clone(), &items);
        Flow::Succeed
    })
}

/// The item of `items` at `index`, counted from 0, is `value`.
pub fn element<I: Integer, T: Integer>(
    index: Term<I>,
    items: Term<Vec<T>>,
    value: Term<T>,
) -> BoxedGoal<'static> {
    let propagator: Rc<dyn Propagator> = Rc::new(Element);
    on_items(
        site!("element"),
        items,
        [index.handle(), value.handle()],
        move |machine, items, [index, value], of| {
            let store = &mut machine.store;
            let index_type = I::shape();
            let index_type = store.types.index_of(index_type);
            let holds = store.solver().give_domain(index, index_type)
                && store.solver().give_domain(value, of)
                && store.solver().declare(index, &Ranges::between(0, items.len() as i128 - 1));
            store.solver().post_custom(
                Rc::clone(&propagator),
                Meaning::of(&Element),
                &[&[index, value], &items[..]].concat(),
            );
            flow(holds)
        },
    )
}

/// Its variables are the index, the value and the items.
struct Element;

impl Propagator for Element {
    fn name(&self) -> &str {
        "element"
    }

    #[inline]
    fn propagate(&self, Domains { solver, terms }: &mut Domains<'_>) -> Result<(), Contradiction> {
        let [index, value, ref items @ ..] = terms[..] else { return Err(Contradiction) };
        let indices = solver.ranges(index);
        let values = solver.ranges(value);
        let candidates = items.iter().zip(0..).filter(|&(_, position)| indices.contains(position));
        let shared = candidates
            .map(|(&item, position)| (position, item, solver.ranges(item).intersection(&values)));
        let possible: Vec<_> = shared.filter(|(.., shared)| !shared.0.is_empty()).collect();
        let holds = solver
            .restrict(index, &Ranges::of_values(possible.iter().map(|&(position, ..)| position)))
            && match possible[..] {
                [(_, only, _)] => solver.heap.unify(only, value),
                _ => solver.restrict(
                    value,
                    &Ranges::union(&Vec::from_iter(
                        possible.into_iter().flat_map(|(.., shared)| shared.0),
                    )),
                ),
            };
        if holds { Ok(()) } else { Err(Contradiction) }
    }
}

/// `terms` are one of `rows`. A value that no possible row has is removed.
pub fn table<T: Integer>(terms: Term<Vec<T>>, rows: Term<Vec<Vec<T>>>) -> BoxedGoal<'static> {
    program([], move |machine, _| {
        let reach @ [_, rows] = [machine.word_of(terms), machine.word_of(rows)];
        if !control::ground_or_wait(machine, site!("table"), &[rows], Some(&reach), 0, []) {
            return Flow::Succeed;
        }
        let store = &mut machine.store;
        let rows = store.heap.items(rows).unwrap_or_default().into_iter();
        rows.map(|row| store.solver().values(row)).collect::<Option<_>>().map_or(
            Flow::Fail,
            |rows: Rc<[_]>| {
                post_as(Rc::new(Table(Rc::clone(&rows))), Meaning::Rows(rows), terms).start(machine)
            },
        )
    })
}

struct Table(Rc<[Vec<i128>]>);

impl Propagator for Table {
    fn name(&self) -> &str {
        "table"
    }

    #[inline]
    fn propagate(&self, domains: &mut Domains<'_>) -> Result<(), Contradiction> {
        let ranges: Vec<Ranges> =
            domains.terms.iter().map(|&term| domains.solver.ranges(term)).collect();
        let is_possible = |row: &&Vec<i128>| {
            row.len() == ranges.len()
                && row.iter().zip(&ranges).all(|(&value, ranges)| ranges.contains(value))
        };
        let rows: Vec<_> = self.0.iter().filter(is_possible).collect();
        if rows.is_empty() {
            return Err(Contradiction);
        }
        (0..ranges.len())
            .try_for_each(|column| domains.keep(column, rows.iter().map(|row| row[column])))
    }
}

/// Tries values for `terms`, from the first to the last and each from its least up.
pub fn label<T: Integer>(terms: Term<Vec<T>>) -> BoxedGoal<'static> {
    label_with(terms, VariableOrder::InOrder, ValueOrder::Ascending)
}

/// Tries values for `terms` in the given orders. A variable whose domain is not finite yet is left
/// as it is.
pub fn label_with<T: Integer>(
    terms: Term<Vec<T>>,
    variables: VariableOrder,
    values: ValueOrder,
) -> BoxedGoal<'static> {
    let label = on_items(site!("label"), terms, [terms.handle()], move |machine, _, [terms], _| {
        control::label_variables(machine, terms, variables, values)
    });
    program([label], |machine, label| match machine.is_reordering() {
        true => control::in_written_order(machine),
        false => label.run(0, machine),
    })
}

/// The answers of `goal` in which `cost` is least, by branch and bound: `minimise(cost, || goal)`.
pub fn minimise<'a, T: Integer>(cost: Term<T>, goal: impl Relation<(), Goal: 'a>) -> BoxedGoal<'a> {
    optimise(cost, goal.apply(()).boxed(), Sense::Least)
}

/// The answers of `goal` in which `value` is greatest: `maximise(value, || goal)`.
pub fn maximise<'a, T: Integer>(
    value: Term<T>,
    goal: impl Relation<(), Goal: 'a>,
) -> BoxedGoal<'a> {
    optimise(value, goal.apply(()).boxed(), Sense::Greatest)
}

fn optimise<T: Integer>(cost: Term<T>, goal: BoxedGoal<'_>, sense: Sense) -> BoxedGoal<'_> {
    program([goal], move |machine, goal| {
        if machine.is_reordering() {
            return control::in_written_order(machine);
        }
        let of = machine.store.types.index_of(T::shape());
        let cost = machine.word_of(cost);
        if machine.store.solver().give_domain(cost, of) {
            control::optimise(machine, goal.get(0), cost, sense)
        } else {
            Flow::Fail
        }
    })
}
