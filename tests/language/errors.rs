//! What errors print, and what caused them.

use crate::{nato, nevero};
use kanren::prelude::*;
use std::error::Error as _;
use std::fmt;

fn message<T: Logic>(query: Query<'_, T>) -> String {
    query.values().find_map(Result::err).unwrap().to_string()
}

#[test]
#[rustfmt::skip]
fn each_error_names_its_cause() {
    assert_eq!(message(run!(|x: u8, y| y == Some(x))), "the answer is not fully known: (_0, Some(_0))");
    assert_eq!(
        message(run!(|n| nato(n)).depth_bounded(2)),
        "the search was cut at depth 2, so there may be more answers; raise it with `depth_bounded`"
    );
    assert_eq!(message(run!(|n| nato(n)).within(&[5])), "the search tree has no node at the path [5]");
    let (waits, line) = (run!(|a: u8, b: u8| { a == 1; predicate!(|a, b| a < b) }), line!());
    assert_eq!(
        message(waits),
        format!("`predicate!` at {}:{line} still waits for `b`, which nothing gives a value", file!())
    );
    let limited = message(run!(|| nevero()).max_steps(5_000));
    assert!(limited.contains("`max_steps`; the steps went to `nevero` at "), "{limited}");
}

#[test]
fn an_error_from_rust_code_keeps_its_message_and_its_source() {
    #[derive(Debug)]
    struct Outer(fmt::Error);

    impl fmt::Display for Outer {
        fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str("outer")
        }
    }

    impl std::error::Error for Outer {
        fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
            Some(&self.0)
        }
    }

    let refuse = |_: u8| Err::<bool, _>(Outer(fmt::Error));
    let error = run!(|n: u8| {
        n == 1;
        predicate!(|n| refuse(n)?)
    })
    .to_vec()
    .unwrap_err();
    assert_eq!(error.to_string(), "outer");
    assert!(error.source().is_some_and(|source| source.is::<fmt::Error>()));
}
