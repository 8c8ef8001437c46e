//! A panic in the `Drop` of a user's value.

use kanren::goal::{all, any};
use kanren::prelude::*;
use kanren::{Choice, Error, Outcome};
use std::cell::{Cell, RefCell};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

thread_local! {
    static ALIVE: Cell<usize> = const { Cell::new(0) };
    static IS_ARMED: Cell<bool> = const { Cell::new(false) };
}

/// While they are armed, every one of these panics when it is dropped.
#[derive(Debug, PartialEq, Eq, Hash)]
struct Bomb(u32);

impl Bomb {
    fn new(number: u32) -> Bomb {
        ALIVE.set(ALIVE.get() + 1);
        Bomb(number)
    }

    fn is_positive(&self) -> bool {
        self.0 > 0
    }
}

impl Clone for Bomb {
    fn clone(&self) -> Bomb {
        Bomb::new(self.0)
    }
}

impl Drop for Bomb {
    fn drop(&mut self) {
        ALIVE.set(ALIVE.get() - 1);
        if IS_ARMED.get() {
            resume_unwind(Box::new("bomb"));
        }
    }
}

fn explodes(act: impl FnOnce()) {
    IS_ARMED.set(true);
    let outcome = catch_unwind(AssertUnwindSafe(act));
    IS_ARMED.set(false);
    assert_eq!(outcome.unwrap_err().downcast_ref(), Some(&"bomb"));
}

fn explodes_and_leaves_nothing<T>(holder: T) {
    explodes(|| drop(holder));
    assert_eq!(ALIVE.get(), 0);
}

fn chain(length: u32) -> Choice<Bomb> {
    (0..length).fold(Choice::fail(), |rest, n| Choice::unit(Bomb::new(n)).or(rest))
}

fn holding(bomb: Bomb) -> BoxedGoal<'static> {
    let test = std::rc::Rc::new(move || bomb.is_positive());
    goal!(predicate!(|| test())).boxed()
}

#[test]
fn later_choices_are_dropped_as_before() {
    explodes_and_leaves_nothing(chain(20_000));
    drop(chain(200_000));
    assert_eq!(ALIVE.get(), 0);
}

#[test]
fn a_choice_that_is_being_run_leaks_nothing() {
    explodes(|| drop(Choice::unit(Bomb::new(0)).split()));
    assert_eq!(ALIVE.get(), 0);
    let steps: [fn(Choice<Bomb>) -> Choice<Bomb>; 3] = [
        |bombs| bombs.filter(|_| false),
        |bombs| bombs.bind(Choice::unit),
        |bombs| bombs.fair_bind(Choice::unit),
    ];
    for step in steps {
        explodes(|| drop(step(Choice::among((0..9).map(Bomb::new))).run(9)));
        assert_eq!(ALIVE.get(), 0);
    }
    let counting = Choice::recursive(|all: Choice<Bomb>| {
        Choice::unit(Bomb::new(0)).or(all.map(|bomb| Bomb::new(bomb.0 + 1)))
    });
    assert_eq!(counting.clone().run(9).len(), 9);
    explodes_and_leaves_nothing(counting);
}

#[test]
fn a_clone_of_a_choice_is_not_cut_short_in_silence() {
    let numbers = Choice::among((0..3).inspect(|&n| drop(Bomb::new(n))));
    explodes(|| drop(numbers.clone().run(9)));
    assert_eq!(numbers.run(9), [1, 2]);

    let bomb = Bomb::new(1);
    let delayed = Choice::delay(move || Choice::unit(bomb.is_positive()));
    explodes(|| drop(delayed.clone().run(9)));
    assert!(catch_unwind(AssertUnwindSafe(|| delayed.run(9))).is_err());
}

#[test]
fn a_deep_choice_can_end_with_its_thread() {
    thread_local! {
        static KEPT: RefCell<Option<Choice<Bomb>>> = const { RefCell::new(None) };
    }
    let keep = || {
        KEPT.set(Some(chain(200_000)));
        drop(chain(1));
    };
    std::thread::spawn(keep).join().unwrap();
}

#[test]
fn goals_may_all_panic() {
    let nested = (0..20_000)
        .fold(holding(Bomb::new(0)), |inner, n| all([holding(Bomb::new(n)), inner]).boxed());
    explodes_and_leaves_nothing(nested);
    let mut query = Query::new(|_: Term<u8>| any((1..9).map(|n| holding(Bomb::new(n)))));
    assert!(query.next().is_some());
    explodes_and_leaves_nothing(query);
}

#[test]
fn items_and_atoms_may_all_panic() {
    let bombs = || (0..20_000).map(|n| Atom(Bomb::new(n)));
    let goal = |atom: Term<Atom<Bomb>>| kanren::goal::one_of(atom, bombs());
    // The goal keeps every item that has been taken.
    let mut kept = None;
    let mut query = Query::new(|atom| kept.insert(goal(atom)).clone());
    assert_eq!(query.by_ref().count(), 20_000);
    explodes_and_leaves_nothing((kept, query));

    let atoms = Vec::from_iter(bombs().take(9));
    let answer = run!(|list: Vec<Atom<Bomb>>| list == { atoms.clone() }).next();
    drop(atoms);
    explodes_and_leaves_nothing(answer);
}

#[test]
fn nodes_may_all_panic() {
    let query = Query::new(|_: Term<u8>| any((1..9).map(|n| holding(Bomb::new(n)))));
    let outcome = query.into_node().unwrap().expand().unwrap();
    assert!(matches!(outcome, Outcome::Split(_)));
    explodes_and_leaves_nothing(outcome);
}

#[test]
fn a_panic_in_an_expansion_poisons_the_tree() {
    let root = run!(|| predicate!(|| Bomb::new(1).is_positive())).into_node().unwrap();
    explodes(|| drop(root.expand()));
    assert_eq!(root.expand().err(), Some(Error::Poisoned));
    assert_eq!(root.partial().err(), Some(Error::Poisoned));
}
