//! Relations of over 500 clauses or goals, under the default recursion limit.

use crate::{membero, printed};
use kanren::prelude::*;

/// Calls `$next!` on `$state` and then the octal digits, three times over.
macro_rules! with_digits {
    ($next:ident $($state:tt)*) => { $next!($($state)* [0 1 2 3 4 5 6 7] [0 1 2 3 4 5 6 7] [0 1 2 3 4 5 6 7]); };
}

#[test]
fn a_conde_of_512_clauses_keeps_their_order() {
    macro_rules! clauses {
        ([$($row:tt)*]) => {
            defrel! { fn digits(digits: Vec<u8>) { conde!($(digits == $row),*) } }
        };
        ([$($row:tt)*] [$($digit:tt)*] $($more:tt)*) => {
            clauses!(@ [] [$($row)*] [$($digit)*] $($more)*);
        };
        (@ $done:tt $rows:tt [] $($more:tt)*) => { clauses!($done $($more)*); };
        (@ [$($done:tt)*] [$([$($item:tt)*])*] [$digit:tt $($rest:tt)*] $($more:tt)*) => {
            clauses!(@ [$($done)* $([$digit, $($item)*])*] [$([$($item)*])*] [$($rest)*] $($more)*);
        };
    }
    with_digits!(clauses[[]]);
    let expected =
        (0..512_u16).map(|n| [n / 64, n / 8 % 8, n % 8].map(|digit| digit as u8).to_vec());
    assert_eq!(run!(|found| digits(found)).to_vec().unwrap(), Vec::from_iter(expected));
    assert_eq!(run!(|last| digits([7, 6, last])).to_vec().unwrap(), [0, 1, 2, 3, 4, 5, 6, 7]);
}

/// Defines `$name(first, last)`, which holds if 512 `$link`s lead from one to the other. Each
/// round of the macro has variables of its own.
macro_rules! chain {
    ($name:ident $link:ident) => {
        chain!(@ $name $link first first [] [] [x x x x x x x x] [x x x x x x x x]);
    };
    (@ $name:ident $link:ident $first:ident $end:ident [$($var:ident)*] [$($goal:tt)*] [] $_:tt) => {
        defrel! { fn $name($first: i32, last: i32) { fresh!(|$($var),*| { $($goal)* last == $end }) } }
    };
    (@ $name:ident $link:ident $first:ident $end:ident $vars:tt $goals:tt [x $($outer:tt)*] []) => {
        chain!(@ $name $link $first $end $vars $goals [$($outer)*] [x x x x x x x x]);
    };
    (@ $name:ident $link:ident $first:ident $end:ident [$($var:ident)*] [$($goal:tt)*] $outer:tt [x $($inner:tt)*]) => {
        chain!(@ $name $link $first h [$($var)* a b c d e f g h] [
            $($goal)*
            a == $end + 1; $link(a, b); c == b + 1; d == c + 1;
            $link(d, e); $link(e, f); g == f + 1; h == g + 1;
        ] $outer [$($inner)*]);
    };
}

#[test]
fn a_block_of_512_goals_goes_on_from_each_of_its_calls() {
    defrel! {
        /// Adds 1, and from 301 also 1,001, so that the search comes back into the middle.
        fn next(from: i32, to: i32) {
            conde!(to == from + 1, { membero(from, [301]); to == 1302 })
        }
    }
    chain!(far next);
    assert_eq!(printed(run!(|last| far(4, last))), ["516", "1516"]);
    assert_eq!(run!(|last| far(4, last)).depth_first().to_vec().unwrap(), [516, 1516]);
}

#[test]
fn a_long_block_of_unifications_keeps_every_goal() {
    defrel! {
        fn all_equal(first: Option<u8>, last: Option<u8>) {
            fresh!(|a, b, c| {
                a == first; a != None; a != Some(1); a != Some(2); a != Some(3); a != Some(4);
                a != Some(5); a != Some(6); a != Some(7); a != Some(8); a != Some(9); a != Some(10);
                a != Some(11); a != Some(12); a != Some(13); a != Some(14); a != Some(15);
                a != Some(16); a != Some(17); a != Some(18); a != Some(19); a != Some(20);
                a != Some(21); a != Some(22); a != Some(23); a != Some(24); a != Some(25);
                a != Some(26); a != Some(27); a != Some(28); a != Some(29); b == a;
                c == b; c != Some(30); last == c
            })
        }
    }
    let passes = |n: u8| run!(|last| all_equal(Some(n), last)).to_vec().unwrap() == [Some(n)];
    assert_eq!(Vec::from_iter((0..33).filter(|&n| passes(n))), [0, 31, 32]);
}
