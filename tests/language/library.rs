//! The standard relations: their answers, and that they end where they say so.

use super::*;
use kanren::binary::{self, number, numeral};
use kanren::lists::*;
use kanren::peano::{self, Nat};

const ENOUGH: u64 = 20_000_000;

/// Checks `$relation` against `$holds` on the numbers up to `$top`, once for each list of the places
/// that are given. The places that are not must come back as exactly the solutions.
macro_rules! agrees {
    ($relation:path, ($($x:ident),*), $holds:expr, $top:expr, $most:expr, $encode:expr, $decode:expr, $($given:expr),*) => {
        let arity = [$(stringify!($x)),*].len();
        for given in [$(&$given[..]),*] {
            for known in tuples(given.len(), $top) {
                let value = |place: usize| given.iter().position(|&at| at == place).map(|at| known[at]);
                let mut values = (0..arity).map(|place| value(place).map($encode));
                let known_places = [$({ let $x = values.next().unwrap(); $x }),*].to_vec();
                let query = run!(|row| fresh!(|$($x),*| { row == [$($x),*]; fits(known_places, row); $relation($($x),*) }));
                let rows = query.max_steps(ENOUGH).to_vec();
                let rows = rows.unwrap_or_else(|error| panic!("{} {given:?} = {known:?}: {error}", stringify!($relation)));
                let mut found: Vec<Vec<u64>> = rows.iter().map(|row| row.iter().map($decode).collect()).collect();
                found.sort();
                let fill = |free: Vec<u64>| {
                    let mut free = free.into_iter();
                    (0..arity).map(|place| value(place).or_else(|| free.next()).unwrap()).collect::<Vec<_>>()
                };
                let solves = |row: &Vec<u64>| { let [$($x),*] = row[..] else { unreachable!() }; $holds };
                let expected: Vec<_> = tuples(arity - given.len(), $most).into_iter().map(fill).filter(solves).collect();
                assert_eq!(found, expected, "{} {given:?} = {known:?}", stringify!($relation));
            }
        }
    };
}

/// All lists of `length` numbers in `1..=top` or, as an answer may hold it, 0.
fn tuples(length: usize, top: u64) -> Vec<Vec<u64>> {
    (0..length).fold(vec![vec![]], |rows, _| {
        rows.iter().flat_map(|row| (0..=top).map(|n| [&row[..], &[n]].concat())).collect()
    })
}

defrel! {
    fn fits<T>(known: Vec<Option<T>>, row: Vec<T>) {
        matche!((known, row) {
            ([], []) => {},
            ([None, ..these], [_, ..those]) => fits(these, those),
            ([Some(x), ..these], [x, ..those]) => fits(these, those),
        })
    }

    fn positive_product(a: Vec<bool>, b: Vec<bool>, c: Vec<bool>) {
        c == [_, ..];
        binary::mulo(a, b, c)
    }

    /// `divo` with a quotient, without which the divisor may be anything larger.
    fn proper_division(n: Vec<bool>, m: Vec<bool>, q: Vec<bool>, r: Vec<bool>) {
        q == [_, ..];
        binary::divo(n, m, q, r)
    }

    /// `logo` where only finitely many bases and exponents fit.
    fn proper_logarithm(n: Vec<bool>, base: Vec<bool>, q: Vec<bool>, r: Vec<bool>) {
        base == [_, _, ..];
        q == [_, ..];
        binary::logo(n, base, q, r)
    }

    fn positive_peano_product(a: Nat, b: Nat, c: Nat) {
        c == Nat::Succ(_);
        peano::mulo(a, b, c)
    }
}

fn encode(n: u64) -> Vec<bool> {
    numeral(n.into())
}

#[expect(clippy::ptr_arg, reason = "it is mapped over a list of lists")]
fn decode(bits: &Vec<bool>) -> u64 {
    assert_ne!(bits.last(), Some(&false));
    number(bits).unwrap().try_into().unwrap()
}

#[test]
fn binary_sums_and_products_agree_with_the_machine() {
    agrees!(
        binary::addo,
        (a, b, c),
        a + b == c,
        9,
        18,
        encode,
        decode,
        [0, 1],
        [2],
        [0, 2],
        [1, 2],
        [0, 1, 2]
    );
    agrees!(binary::subo, (a, b, c), a == b + c, 9, 18, encode, decode, [0], [0, 1], [1, 2]);
    agrees!(binary::mulo, (a, b, c), a * b == c, 9, 81, encode, decode, [0, 1], [0, 1, 2]);
    agrees!(
        positive_product,
        (a, b, c),
        c > 0 && a * b == c,
        16,
        16,
        encode,
        decode,
        [2],
        [0, 2],
        [1, 2]
    );
}

#[test]
fn binary_order_and_division_agree_with_the_machine() {
    agrees!(binary::lesso, (a, b), a < b, 9, 9, encode, decode, [0, 1]);
    agrees!(binary::at_mosto, (a, b), a <= b, 9, 9, encode, decode, [0, 1]);
    agrees!(binary::divo, (n, m, q, r), r < m && n == m * q + r, 14, 14, encode, decode, [0, 1]);
    agrees!(
        proper_division,
        (n, m, q, r),
        q > 0 && r < m && n == m * q + r,
        9,
        9,
        encode,
        decode,
        [0],
        [0, 2],
        [0, 3]
    );
    agrees!(binary::divo, (n, m, q, r), r < m && n == m * q + r, 5, 30, encode, decode, [1, 2, 3]);
}

#[test]
fn binary_logarithms_and_powers_agree_with_the_machine() {
    let is_logarithm = |n: u64, base: u64, q: u64, r: u64| {
        base > 1 && q > 0 && n > 0 && u64::from(n.ilog(base)) == q && base.pow(q as u32) + r == n
    };
    agrees!(
        proper_logarithm,
        (n, b, q, r),
        is_logarithm(n, b, q, r),
        10,
        10,
        encode,
        decode,
        [0],
        [0, 1],
        [0, 2]
    );
    agrees!(binary::powo, (b, q, n), b.pow(q as u32) == n, 3, 27, encode, decode, [0, 1]);
    assert_eq!(run!(|bits| binary::integero(bits, 6)).to_vec(), Ok(vec![numeral(6)]));
    assert_eq!(run!(|n| binary::integero({ numeral(6) }, n)).to_vec(), Ok(vec![6]));
}

#[test]
fn peano_numbers_agree_with_the_machine() {
    let encode = |n: u64| Nat::from(n as usize);
    let decode = |nat: &Nat| nat.to_usize() as u64;
    agrees!(peano::addo, (a, b, c), a + b == c, 5, 10, encode, decode, [0, 1], [2], [1, 2]);
    agrees!(peano::mulo, (a, b, c), a * b == c, 5, 25, encode, decode, [0, 1]);
    agrees!(
        positive_peano_product,
        (a, b, c),
        c > 0 && a * b == c,
        8,
        8,
        encode,
        decode,
        [2],
        [1, 2]
    );
    agrees!(peano::lesso, (a, b), a < b, 5, 5, encode, decode, [1], [0, 1]);
}

#[test]
fn list_relations_end_backwards() {
    fn count<T: Logic>(query: Query<'_, T>) -> usize {
        query.max_steps(100_000).map(Result::unwrap).count()
    }
    assert_eq!(count(run!(|l| reverseo(l, [1, 2, 3]))), 1);
    assert_eq!(count(run!(|l| permutationo(l, [1, 2, 3, 4]))), 24);
    assert_eq!(count(run!(|l| permutationo([1, 2, 3, 4], l))), 24);
    assert_eq!(count(run!(|x, l| selecto(x, l, [1, 2]))), 3);
    assert_eq!(count(run!(|l| removeo(1, l, [2, 1]))), 2);
    assert_eq!(
        count(run!(|l: Vec<u8>, n| {
            n < 4;
            lengtho(l, n)
        })),
        4
    );
    assert_eq!(count(run!(|a, b, c| flatteno([a, b, c], [1, 2]))), 6);
    assert_eq!(count(run!(|l| ntho(l, 2, 'x'))), 1);
    assert_eq!(count(run!(|key| lookupo(key, [(1, 'a'), (1, 'b'), (2, 'b')], 'b'))), 1);
    assert_eq!(count(run!(|a: u8, b| sumo([a, b], 3))), 4);
    assert_eq!(
        count(run!(|l| {
            permutationo([3, 1, 2], l);
            sortedo(l)
        })),
        1
    );
}

#[test]
fn the_list_relations_take_linear_time() {
    let long: Vec<u32> = (0..100_000).collect();
    assert_eq!(run!(|n| lengtho(long, n)).max_steps(500_000).to_vec(), Ok(vec![100_000]));
    assert_eq!(run!(|x| lasto(reverseo(long), x)).max_steps(900_000).to_vec(), Ok(vec![0]));
}
