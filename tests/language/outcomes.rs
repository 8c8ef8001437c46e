//! The outcome operators, with the printed results of Friedman, Byrd, Mack and Kiselyov (2004).

use super::*;
use kanren::Error;
use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind};

#[derive(Default)]
struct Log(RefCell<Vec<String>>);

impl Log {
    fn write(&self, line: impl ToString) -> bool {
        self.0.borrow_mut().push(line.to_string());
        true
    }

    /// Everything that `query` traces and writes, with its answers in their places.
    fn of<'a, T: Logic>(&'a self, query: Query<'a, T>) -> String {
        let traced = query.depth_first().trace(&["none"], |event| {
            let values = event.arguments.iter().filter_map(|named| named.split(" = ").nth(1));
            self.write(values.fold(event.name.clone(), |line, value| format!("{line} {value}")));
        });
        traced.for_each(|answer| _ = self.write(format!("=> {}", answer.unwrap())));
        self.0.take().join("; ")
    }
}

defrel! {
    fn start(x: i32, v: i32, i: i32, w: i32) {
        each_once! { trace_vars!("1", x, v, i, w); x == 10; v == 5; i == w }
    }

    fn success(log: &Log, extra: impl Relation<(i32,)>, x: i32, v: i32, i: i32, w: i32) {
        each_once! {
            predicate!(|x, v| log.write(x + v));
            trace_vars!("2", x, v, i, w);
            i == 1;
            extra(w);
            predicate!(|x, v, w| log.write(x + v + w));
            trace_vars!("3", x, v, i, w);
            project!(|i| predicate!(|x, v, w| log.write(x + v + w + i)))
        }
    }

    fn decide(log: &Log, test: impl Relation<(i32,)>, forgets: bool) {
        fresh!(|x, v, i, w| {
            start(x, v, i, w);
            matche!(forgets {
                false => branch_once!(test(i), success(log, anything, x, v, i, w), failure(log, x, v, i, w)),
                true => branch_peek!(test(i), success(log, anything, x, v, i, w), failure(log, x, v, i, w)),
            })
        })
    }

    fn anything(_w: i32) {}

    fn failure(log: &Log, x: i32, v: i32, i: i32, w: i32) {
        trace_vars!("4", x, v, i, w);
        w == 1000;
        predicate!(|x, v, i, w| log.write(i + w + x + v))
    }

    /// Has the answers 1 and 2, and writes its name with each.
    fn twice(log: &Log, name: char) {
        fresh!(|n| { in_order!(n == 1, n == 2); predicate!(|name, n| log.write(format!("{name}{n}"))) })
    }
}

const SUCCESS: &str = "1 _0 _1 _2 _3; 15; 2 10 5 _0 _0; 16; 3 10 5 1 1; 17; => ()";
const FAILURE: &str = "1 _0 _1 _2 _3; 4 10 5 _0 _0; 2015; => ()";

#[test]
fn project_sees_the_values_and_fails_leaves_no_trace() {
    let log = &Log::default();
    let plain = run!(|| fresh!(|x, v, i, w| {
        start(x, v, i, w);
        success(log, anything, x, v, i, w)
    }));
    assert_eq!(log.of(plain), SUCCESS);
    let negated = run!(|| fresh!(|x, v, i, w| {
        start(x, v, i, w);
        success(log, |n| fails!(n == 2), x, v, i, w)
    }));
    assert_eq!(log.of(negated), SUCCESS);
}

#[test]
fn a_branch_remembers_its_test_unless_told_to_forget() {
    let log = &Log::default();
    assert_eq!(log.of(run!(|| decide(log, |_i| fail(), false))), FAILURE);
    assert_eq!(
        log.of(run!(|| decide(log, |i| i == 1, false))),
        SUCCESS.replace("5 _0 _0", "5 1 1")
    );
    assert_eq!(log.of(run!(|| decide(log, |i| fails!(i == 1), false))), FAILURE);
    assert_eq!(log.of(run!(|| decide(log, |i| i == 1, true))), SUCCESS);
}

#[test]
fn a_sequential_disjunction_forgets_its_earlier_clauses() {
    let log = &Log::default();
    let both = run!(|x: i32, w| in_order!(
        each_once! { trace_vars!("1", x, w); x == w },
        each_once! { trace_vars!("2", x, w); x == 10 },
    ));
    assert_eq!(log.of(both), "1 _0 _1; => (_0, _0); 2 _0 _1; => (10, _0)");
    let second = run!(|x: i32, w| in_order!(
        each_once! { trace_vars!("1", x, w); w == 1000; trace_vars!("2", x, w); x == 100; trace_vars!("3", x, w); x == w },
        each_once! { trace_vars!("4", x, w); x == 10; trace_vars!("5", x, w) },
    ));
    assert_eq!(log.of(second), "1 _0 _1; 2 _0 1000; 3 100 1000; 4 _0 _1; 5 10 _0; => (10, _0)");
}

#[test]
fn a_conjunction_backtracks_to_its_two_answers() {
    let log = &Log::default();
    let query = run!(|w: i32, x: i32, y: i32| {
        in_order!(
            each_once! { trace_vars!("1", w, x, y); y == 1000; trace_vars!("2", w, x, y); x == 100; trace_vars!("3", w, x, y) },
            each_once! { trace_vars!("4", w, x, y); y == 100; trace_vars!("5", w, x, y); x == 10; trace_vars!("6", w, x, y) },
        );
        in_order!(
            each_once! { trace_vars!("7", w, x, y); y == 1000; trace_vars!("8", w, x, y); w == 2000; trace_vars!("9", w, x, y) },
            each_once! { y == 1000; trace_vars!("19", w, x, y); w == 3000; trace_vars!("20", w, x, y) },
        )
    });
    let expected = "1 _0 _1 _2; 2 _0 _1 1000; 3 _0 100 1000; 7 _0 100 1000; 8 _0 100 1000; \
        9 2000 100 1000; => (2000, 100, 1000); 19 _0 100 1000; 20 3000 100 1000; \
        => (3000, 100, 1000); 4 _0 _1 _2; 5 _0 _1 100; 6 _0 10 100; 7 _0 10 100";
    assert_eq!(log.of(query), expected);
}

#[test]
fn the_three_conjunctions_differ_in_where_they_backtrack() {
    let log = &Log::default();
    let all = "a1; b1; b2; a2; b1; b2";
    assert_eq!(
        log.of(run!(|| {
            twice(log, 'a');
            twice(log, 'b');
            fail()
        })),
        all
    );
    assert_eq!(
        log.of(run!(|| once!({
            twice(log, 'a');
            twice(log, 'b');
            fail()
        }))),
        all
    );
    assert_eq!(log.of(run!(|| each_once! { twice(log, 'a'); twice(log, 'b'); fail() })), "a1; b1");

    let inner_all = run!(|| {
        twice(log, 'a');
        {
            twice(log, 'b');
            twice(log, 'c')
        };
        fail()
    });
    assert_eq!(log.of(inner_all), "a1; b1; c1; c2; b2; c1; c2; a2; b1; c1; c2; b2; c1; c2");
    let skipped = "a1; b1; c1; a2; b1; c1";
    assert_eq!(
        log.of(run!(|| {
            twice(log, 'a');
            once!({
                twice(log, 'b');
                twice(log, 'c')
            });
            fail()
        })),
        skipped
    );
    assert_eq!(
        log.of(run!(|| {
            twice(log, 'a');
            each_once! { twice(log, 'b'); twice(log, 'c') };
            fail()
        })),
        skipped
    );
}

#[test]
fn a_plain_branch_retries_its_test_and_then_takes_the_other_side() {
    assert_eq!(printed(run!(|x| branch!(membero(x, [1, 2]), succeed(), x == 3))), ["1", "2", "3"]);
    assert_eq!(
        printed(run!(|x| branch_forget!(membero(x, [1, 2]), succeed(), x == 3))),
        ["_0", "_0", "3"]
    );
    assert_eq!(printed(run!(|x| forget!(membero(x, [1, 2])))), ["_0", "_0"]);
    assert_eq!(printed(run!(|x| peek!(membero(x, [1, 2])))), ["_0"]);
}

#[test]
fn a_sequential_disjunction_stays_sequential_inside_an_interleaved_one() {
    let query = run!(|x| conde!(in_order!(membero(x, [1, 2, 3]), x == 4), membero(x, [10, 20])));
    let (low, high): (Vec<_>, Vec<_>) = query.to_vec().unwrap().into_iter().partition(|&x| x < 10);
    assert_eq!((low, high), (vec![1, 2, 3, 4], vec![10, 20]));
    assert_eq!(printed(run!(1, |x| conde!(in_order!(nevero(), x == 1), membero(x, [2])))), ["2"]);
}

#[test]
fn a_new_constant_equals_only_itself_and_never_escapes() {
    assert_eq!(
        printed(run!(|| eigen!(|c: Sexp| fresh!(|y| {
            y == c;
            y == c
        })))),
        ["()"]
    );
    assert_eq!(printed(run!(|| eigen!(|c: i32| c == 1))), NONE);
    assert_eq!(printed(run!(|| eigen!(|c: Sexp, d| c == d))), NONE);
    assert_eq!(printed(run!(|x: Sexp| eigen!(|c| x == sexp!((box ,c))))), NONE);
    assert_eq!(
        printed(run!(|x: Vec<Sexp>| eigen!(|c| fresh!(|y| {
            x == [y];
            y == c
        })))),
        NONE
    );
    assert_eq!(printed(run!(|x: Vec<Sexp>| eigen!(|c| appendo(x, [c], [c])))), ["[]"]);
}

#[test]
fn rust_code_waits_for_its_values_and_runs_once_on_each_branch() {
    assert_eq!(
        run!(|y| fresh!(|x: i32| {
            project!(|x| y == { x * 2 });
            x == 4
        }))
        .to_vec(),
        Ok(vec![8])
    );
    let log = &Log::default();
    assert_eq!(
        log.of(run!(|x| {
            conde!(x == 1, x == 2);
            predicate!(|x| log.write(x))
        })),
        "1; => 1; 2; => 2"
    );

    let message = run!(|size: i32| predicate!(|size| size > 0)).to_vec().unwrap_err().to_string();
    assert!(message.starts_with("`predicate!` at tests/language/outcomes.rs:"), "{message}");
    assert!(message.ends_with("still waits for `size`, which nothing gives a value"), "{message}");
}

#[test]
fn rust_code_offers_values_lazily() {
    let squares = run!(3, |n, square: u64| {
        one_of!(n, 1u64..);
        project!(|n| square == { n * n })
    });
    assert_eq!(squares.to_vec(), Ok(vec![(1, 1), (2, 4), (3, 9)]));
}

#[test]
fn an_error_in_rust_code_reaches_the_caller() {
    let mut query = run!(|n: i32| fresh!(|text: String| {
        membero(text, ["7", "seven"]);
        project!(|text| n == { text.parse::<i32>()? })
    }));
    assert_eq!(query.next().unwrap().unwrap().value(), Ok(7));
    let Some(Err(Error::Rust(error))) = query.next() else { panic!("the error is lost") };
    assert!(error.downcast_ref::<std::num::ParseIntError>().is_some());
}

#[test]
fn a_panic_in_rust_code_leaves_other_queries_sound() {
    let mut other = run!(|x| membero(x, [1, 2]));
    let mut query = run!(|x: i32| {
        x == 0;
        predicate!(|x| 1 / x > 0)
    });
    assert_eq!(other.next().unwrap().unwrap().value(), Ok(1));
    assert!(catch_unwind(AssertUnwindSafe(|| query.next())).is_err());
    assert_eq!(query.next(), Some(Err(Error::Poisoned)));
    drop(query);
    assert_eq!(other.to_vec(), Ok(vec![2]));
    assert_eq!(run!(|x| membero(x, [3])).to_vec(), Ok(vec![3]));
}
