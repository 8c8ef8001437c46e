//! What `max_memory` counts.

use kanren::fd::{self, Contradiction, Domains, Propagator};
use kanren::goal::{any, eq};
use kanren::prelude::*;
use kanren::{Atom, BoxedGoal, Error};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

const LIMIT: usize = 8 << 20;

/// The steps that a query takes to reach the limit.
fn steps_to_limit(query: Query<'_, ()>) -> u64 {
    let mut query = query.max_memory(LIMIT).max_steps(100_000);
    let outcome = query.next();
    assert!(matches!(outcome, Some(Err(Error::MemoryLimit { .. }))), "{outcome:?}");
    query.steps()
}

fn rows_from(first: i64) -> Vec<Vec<i64>> {
    (first..first + 1000).map(|value| vec![value, value + 1]).collect()
}

#[test]
fn the_rows_of_a_table_are_counted_once() {
    defrel! {
        fn post(count: u32, rows: Vec<Vec<i64>>) {
            conda!(count == 0 => {}, _ => { fd::table([_, _], rows); post(count - 1, rows) })
        }
        fn post_others(first: i64) {
            conde!({ project!(|first| fd::table([_, _], { rows_from(first) })); fail() }, post_others(first + 1))
        }
    }
    let rows = rows_from(0);
    assert_eq!(
        run!(|| {
            post(300, rows);
            fail()
        })
        .max_memory(LIMIT)
        .holds(),
        Ok(false)
    );
    assert!(steps_to_limit(run!(|| post_others(0))) < 1000);
}

#[test]
fn a_propagator_reports_its_size() {
    struct Heavy(Vec<u8>);
    impl Propagator for Heavy {
        fn name(&self) -> &str {
            "heavy"
        }
        fn propagate(&self, _: &mut Domains<'_>) -> Result<(), Contradiction> {
            Ok(())
        }
        fn owned_bytes(&self) -> usize {
            self.0.len()
        }
    }
    fn heavy(terms: Term<Vec<u8>>) -> BoxedGoal<'static> {
        fd::post(Heavy(vec![0; 1 << 20]), terms)
    }
    defrel! { fn hoard() { heavy([_]); hoard() } }
    assert!(steps_to_limit(run!(|| hoard())) < 50);
}

#[test]
fn goals_that_rust_code_builds_are_counted_while_they_live() {
    fn wide(x: Term<u32>) -> BoxedGoal<'static> {
        any((0..10_000).map(move |value| eq(x, value))).boxed()
    }
    defrel! {
        fn hoard() { wide(_); hoard() }
        fn discard(count: u32) { conda!(count == 0 => {}, _ => { once!(wide(_)); discard(count - 1) }) }
    }
    assert!(steps_to_limit(run!(|| hoard()).depth_first()) < 100);
    assert_eq!(run!(|| discard(50)).max_memory(LIMIT).holds(), Ok(true));
}

#[test]
fn an_inner_search_stops_soon_after_its_rows_pass_the_limit() {
    defrel! { fn always() { conde!({}, always()) } }
    let block = vec![0_u8; 50_000];
    let query = run!(|| fresh!(|b| {
        b == block;
        findall!(|row| {
            always();
            row == b
        }) == []
    }));
    assert!(steps_to_limit(query) < 100);
}

#[test]
fn an_atom_owns_what_it_hashes_unless_its_size_is_given() {
    static MADE: AtomicUsize = AtomicUsize::new(0);
    fn block(number: u32) -> Atom<Vec<u32>> {
        MADE.fetch_add(1, Relaxed);
        Atom(vec![number; 1 << 18])
    }
    defrel! {
        fn blocks(number: u32, kept: Vec<Atom<Vec<u32>>>) {
            project!(|number| blocks({ number + 1 }, [{ block(number) }, ..kept]))
        }
        fn handles(number: u32, kept: Vec<Atom<u32>>) {
            project!(|number| handles({ number + 1 }, [{ Atom(number) }, ..kept]))
        }
    }
    steps_to_limit(run!(|| blocks(0, [])));
    assert_eq!(MADE.load(Relaxed), 8);
    assert!(steps_to_limit(run!(|| handles(0, [])).atom_size(|_: &u32| 1 << 20)) < 20);

    let shared = Atom(Arc::new(vec![0_u8; 2 * LIMIT]));
    let query = || run!(|| shared == shared).max_memory(LIMIT);
    assert!(matches!(query().holds(), Err(Error::MemoryLimit { .. })));
    assert_eq!(query().atom_size(|_: &Arc<Vec<u8>>| 0).holds(), Ok(true));
}

#[test]
fn text_can_be_read_without_making_symbols() {
    let known = Symbol::new("a-known-name");
    let read = |text| Sexp::parse_with(text, |name| Symbol::existing(name).map(Sexp::Symbol));
    assert_eq!(read("a-known-name"), Ok(Sexp::Symbol(known)));
    for text in ["(1 never-made)", "(1 |never-made|)"] {
        let error = read(text).unwrap_err().to_string();
        assert_eq!(error, "line 1, column 4: the name `never-made` is not known");
    }
    assert_eq!(Symbol::existing("never-made"), None);
}
