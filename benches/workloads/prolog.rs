//! Six classic Prolog programs and two loops, which are mostly arithmetic and deterministic calls.

use crate::measure::{Workload, answers, values, workload};
use crate::typed::picko;
use kanren::prelude::*;

#[derive(Logic, Debug)]
pub enum Formula {
    X,
    Num(i64),
    Plus(Box<Formula>, Box<Formula>),
    Minus(Box<Formula>, Box<Formula>),
    Times(Box<Formula>, Box<Formula>),
    Over(Box<Formula>, Box<Formula>),
    Power(Box<Formula>, i64),
    Exp(Box<Formula>),
    Log(Box<Formula>),
}

use Formula::{Exp, Log, Minus, Num, Over, Plus, Power, Times, X};

defrel! {
    fn tako(x: i64, y: i64, z: i64, result: i64) {
        conde!(
            { x <= y; result == z },
            fresh!(|a, b, c| {
                x > y;
                tako(x - 1, y, z, a);
                tako(y - 1, z, x, b);
                tako(z - 1, x, y, c);
                tako(a, b, c, result)
            }),
        )
    }

    fn parto(items: Vec<i64>, pivot: i64, low: Vec<i64>, high: Vec<i64>) {
        matche!(items {
            [] => { low == []; high == [] }
            [x, ..xs] => fresh!(|rest| conda!(
                x <= pivot => { low == [x, ..rest]; parto(xs, pivot, rest, high) },
                _ => { high == [x, ..rest]; parto(xs, pivot, low, rest) },
            )),
        })
    }

    fn sorto(items: Vec<i64>, after: Vec<i64>, sorted: Vec<i64>) {
        matche!(items {
            [] => sorted == after,
            [x, ..xs] => fresh!(|low, high, later| {
                parto(xs, x, low, high);
                sorto(high, after, later);
                sorto(low, [x, ..later], sorted)
            }),
        })
    }

    fn slopeo(formula: Formula, slope: Formula) {
        fresh!(|du, dv| matche!(formula {
            X => slope == Num(1),
            Num(_) => slope == Num(0),
            Plus(u, v) => { slope == Plus(du, dv); slopeo(u, du); slopeo(v, dv) }
            Minus(u, v) => { slope == Minus(du, dv); slopeo(u, du); slopeo(v, dv) }
            Times(u, v) => {
                slope == Plus(Times(du, v), Times(u, dv));
                slopeo(u, du);
                slopeo(v, dv)
            }
            Over(u, v) => {
                slope == Over(Minus(Times(du, v), Times(u, dv)), Power(v, 2));
                slopeo(u, du);
                slopeo(v, dv)
            }
            Power(u, n) => { slope == Times(du, Times(Num(n), Power(u, n - 1))); slopeo(u, du) }
            Exp(u) => { slope == Times(Exp(u), du); slopeo(u, du) }
            Log(u) => { slope == Over(du, u); slopeo(u, du) }
        }))
    }

    fn derivativeo(order: i64, formula: Formula, result: Formula) {
        conda!(
            order == 0 => result == formula,
            _ => fresh!(|slope| { slopeo(formula, slope); derivativeo(order - 1, slope, result) }),
        )
    }

    fn oddo(digit: i64) {
        conde!(digit == 1, digit == 3, digit == 5, digit == 7, digit == 9)
    }

    fn eveno(digit: i64) {
        conde!(digit == 0, digit == 2, digit == 4, digit == 6, digit == 8)
    }

    fn leadingo(digit: i64) {
        conde!(digit == 2, digit == 4, digit == 6, digit == 8)
    }

    fn zeroso(digits: Vec<i64>) {
        matche!(digits { [] => {}, [0, ..rest] => zeroso(rest) })
    }

    /// A number is a list of digits, the lowest first.
    fn scaleo(digits: Vec<i64>, by: i64, carry: i64, product: Vec<i64>) {
        matche!(digits {
            [] => product == [carry % 10, carry / 10],
            [digit, ..higher] => fresh!(|total, rest| {
                total == digit * by + carry;
                product == [total % 10, ..rest];
                scaleo(higher, by, total / 10, rest)
            }),
        })
    }

    fn addo(left: Vec<i64>, right: Vec<i64>, carry: i64, sum: Vec<i64>) {
        matche!((left, right) {
            ([], _) => conda!(carry == 0 => sum == right, _ => addo([carry], right, 0, sum)),
            ([_, .._], []) => conda!(carry == 0 => sum == left, _ => addo(left, [carry], 0, sum)),
            ([x, ..xs], [y, ..ys]) => fresh!(|total, rest| {
                total == x + y + carry;
                sum == [total % 10, ..rest];
                addo(xs, ys, total / 10, rest)
            }),
        })
    }

    /// The long multiplication OEE × EE = EOEE + EOE0 = OOEE, of odd and even digits.
    fn crypto(digits: Vec<i64>) {
        fresh!(|a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, x, y, z| {
            oddo(a); eveno(b); eveno(c); eveno(e);
            scaleo([c, b, a], e, 0, [i, h, g, f, ..x]);
            leadingo(f); oddo(g); eveno(h); eveno(i); zeroso(x);
            leadingo(d);
            scaleo([c, b, a], d, 0, [l, k, j, ..y]);
            leadingo(j); oddo(k); eveno(l); zeroso(y);
            addo([i, h, g, f], [0, l, k, j], 0, [p, o, n, m, ..z]);
            oddo(m); oddo(n); eveno(o); eveno(p); zeroso(z);
            digits == [a, b, c, d, e]
        })
    }

    fn spareso(queen: i64, distance: i64, placed: Vec<i64>) {
        matche!(placed {
            [] => {},
            [other, ..rest] => {
                queen != other + distance;
                queen != other - distance;
                spareso(queen, distance + 1, rest)
            }
        })
    }

    fn queenso(free: Vec<i64>, placed: Vec<i64>, board: Vec<i64>) {
        matche!(free {
            [] => board == placed,
            [_, .._] => fresh!(|queen, others| {
                picko(queen, free, others);
                spareso(queen, 1, placed);
                queenso(others, [queen, ..placed], board)
            }),
        })
    }

    fn spano(low: i64, high: i64, numbers: Vec<i64>) {
        conda!(
            low <= high => fresh!(|rest| { numbers == [low, ..rest]; spano(low + 1, high, rest) }),
            _ => numbers == [],
        )
    }

    fn strikeo(numbers: Vec<i64>, prime: i64, kept: Vec<i64>) {
        matche!(numbers {
            [] => kept == [],
            [n, ..ns] => conda!(
                n % prime == 0 => strikeo(ns, prime, kept),
                _ => fresh!(|rest| { kept == [n, ..rest]; strikeo(ns, prime, rest) }),
            ),
        })
    }

    fn sifto(numbers: Vec<i64>, primes: Vec<i64>) {
        matche!(numbers {
            [] => primes == [],
            [prime, ..ns] => fresh!(|kept, rest| {
                primes == [prime, ..rest];
                strikeo(ns, prime, kept);
                sifto(kept, rest)
            }),
        })
    }

    fn count_by_condao(n: i64) {
        conda!(n == 0 => {}, _ => count_by_condao(n - 1))
    }

    fn count_by_condeo(n: i64) {
        conde!(n == 0, { n > 0; count_by_condeo(n - 1) })
    }
}

pub const WORKLOADS: &[Workload] = &[
    workload("depth-first/tak", 24, |size| {
        let x = size as i64;
        values(3, || run!(|q| tako(x, 16, 8, q)).depth_first())
    }),
    workload("depth-first/quicksort", 10_000, |size| {
        let items: Vec<i64> = (1..=size as i64).map(|n| n * n * 7919 % 10_007).collect();
        values(30, || run!(|q| sorto(items, [], q)).depth_first())
    }),
    workload("depth-first/derivatives", 5, |size| {
        let order = size as i64;
        answers(300, || {
            run!(|q| derivativeo(order, Over(Times(Exp(X), Plus(X, Num(1))), Log(Power(X, 2))), q))
                .depth_first()
        })
    }),
    workload("depth-first/crypt", 500, |times| values(times, || run!(|q| crypto(q)).depth_first())),
    workload("depth-first/queens", 11, |size| {
        let rows: Vec<i64> = (0..size as i64).collect();
        values(1, || run!(|q| queenso(rows, [], q)).depth_first())
    }),
    workload("depth-first/primes", 10_000, |size| {
        let last = size as i64;
        values(10, || {
            run!(|q| fresh!(|numbers| {
                spano(2, last, numbers);
                sifto(numbers, q)
            }))
            .depth_first()
        })
    }),
    workload("countdown/conda", 10_000_000, |size| {
        let start = size as i64;
        values(1, || run!(|| count_by_condao(start)))
    }),
    workload("countdown/conde", 10_000_000, |size| {
        let start = size as i64;
        values(1, || run!(|| count_by_condeo(start)))
    }),
];
