//! Answers of a table that differ only in repeated, implied or hidden constraints are one answer.

use super::*;
use kanren::fd;
use kanren::goal::{all, any, fresh};
use std::collections::BTreeSet;

/// The printed answers of a tabled relation that has these clauses, and calls itself `again`.
macro_rules! answers {
    ($again:ident($($name:ident: $of:ty),*): $($clauses:tt)*) => {{
        defrel! {
            #[tabled]
            fn $again($($name: $of),*) { conde!($($clauses)*) }
        }
        printed(run!(|$($name),*| $again($($name),*)).max_steps(200_000))
    }};
}

macro_rules! assert_answers {
    ($count:literal, $($relation:tt)*) => {{
        let answers = answers!($($relation)*);
        assert_eq!(answers.len(), $count, "{answers:#?}");
    }};
}

#[test]
fn repeated_constraints_are_one_answer() {
    let less = answers!(r(x: i32, y: i32): x < y, { r(x, y); x < y }, 2 * y > 2 * x + 1);
    assert_eq!(less, ["(_0, _1) where _0 < _1"]);
    let even = answers!(r(x: i32): x % 2 == 0, { r(x); x % 2 == 0 });
    assert_eq!(even, printed(run!(|x: i32| x % 2 == 0)));
    let letters = answers!(r(x: char): { x != 'a'; x != 'b' }, { x != 'b'; r(x); x != 'a' });
    assert_eq!(
        letters,
        printed(run!(|x: char| {
            x != 'a';
            x != 'b'
        }))
    );
    assert_answers!(1, r(x: char, y: char): x != y, r(y, x));
    assert_answers!(1, r(x: i32, y: i32, z: i32): x * y == z, { r(y, x, z); z == x * y });
    assert_answers!(1, r(x: i32, y: i32): (x + y) % 3 != 1, { r(y, x); (y + x) % 3 != 1 });
    assert_answers!(1, r(x: i64, y: i64): abs(x - y) > 2, { r(x, y); abs(x - y) > 2 });
    assert_answers!(1, r(x: i32, y: i32): min(x, y) < 5, { r(x, y); min(y, x) < 5 });
    assert_answers!(1, r(x: f64, y: f64): x + y < 1.0, { r(y, x); x + y < 1.0 });
    assert_answers!(1, r(x: String, y: String): x < y, { r(x, y); y > x });
    assert_answers!(1, r(x: char, y: char): x < y, { r(x, y); x < y });
    assert_answers!(1, r(x: Sexp): absento(sexp!(k), x), { r(x); absento(sexp!(k), x) });
    assert_answers!(1, r(x: Sexp, y: Sexp): [x, y] != [y, sexp!((a))], r(y, x));
}

#[test]
fn a_chain_of_disequalities_between_truths_closes() {
    let chain = answers!(r(x: bool, y: bool): x != y, fresh!(|z| { r(x, z); z != y }));
    assert_eq!(chain, ["(_0, _0)", "(_0, _1) where _0 != _1"]);
    let from_true = answers!(r(y: bool): y != true, fresh!(|z| { r(z); z != y }));
    assert_eq!(from_true, ["_0 where _0 != true", "true"]);
}

#[test]
fn repeated_global_constraints_are_one_answer() {
    assert_answers!(1, r(x: i32, y: i32, z: i32):
        fd::all_different([x, y, z]), { r(z, x, y); fd::all_different([y, x]); x != z });
    assert_answers!(1, r(x: i32, y: i32, z: i32):
        fresh!(|_i: u8| fd::element(_i, [x, y], z)),
        fresh!(|_i: u8| { r(x, y, z); fd::element(_i, [x, y], z) }));
    assert_answers!(1, r(x: i32, y: i32):
        fresh!(|a, b| { fd::table([a, b], [[1, 2], [4, 9]]); x > a; y > b }),
        fresh!(|a, b| { r(x, y); fd::table([a, b], [[4, 9], [1, 2]]); x > a; y > b }));
}

#[test]
fn implied_constraints_make_no_new_answer() {
    assert_answers!(1, r(x: i32, y: i32): x < y, { x <= y; x < y }, { x != y; x <= y });
    assert_answers!(1, r(x: i32, y: i32, z: i32): { x < y; y < z }, { r(x, y, z); x < z; x != z });
    assert_answers!(1, r(x: f64, y: f64, z: f64): { x < y; y <= z }, { r(x, y, z); x < z; x != z });
    assert_answers!(1, r(x: f64): x < 1.0, { r(x); x <= 2.0; x != 1.0 });
    assert_answers!(1, r(x: String, y: String): x < y, { x <= y; x != y });
    assert_answers!(1, r(x: i32, y: i32): { x < 0; y > 0 }, { r(x, y); x < y; (x, y) != (1, 1) });
    assert_answers!(1, r(x: i32, y: i32): x == y, { x <= y; y <= x });
    assert_answers!(1, r(x: i32): x != 3, { x != 3; x <= x + 1 }, { r(x); x % 5 < 5 });
    assert_answers!(1, r(x: i32, y: i32): { y < x; y < 0 }, { r(x, y); min(x, y) < 0 });
    assert_answers!(1, r(x: i32): x % 4 == 0, { r(x); x % 2 == 0 });
    assert_answers!(1, r(x: i32, y: i32): x != y, { r(x, y); (x, y) != (1, 1) });
    assert_answers!(1, r(x: i32, y: Vec<i32>): x > 0, { r(x, y); (x, y) != (0, [1]) });
    assert_answers!(1, r(x: Sexp): symbolo(x), { r(x); x != sexp!(1); absento(sexp!(2), x) });
    assert_answers!(1, r(x: Sexp): absento(sexp!(k), x), { r(x); x != sexp!((k)) });
}

#[test]
fn hidden_variables_make_no_new_answer() {
    let below = answers!(r(x: i32, y: i32): x <= y, fresh!(|m| { r(x, m); m <= y }));
    assert_eq!(below, ["(_0, _1) where _0 <= _1"]);
    assert_answers!(1, r(x: u64, y: u64): x <= y, fresh!(|m| { r(x, m); r(m, y) }));
    assert_answers!(1, r(x: i128, y: i128): x < y, fresh!(|m| { r(x, m); m <= y }));
    assert_answers!(1, r(x: char, y: char): x <= y, fresh!(|m| { r(x, m); m <= y }));
    assert_answers!(1, r(x: f64, y: f64): x <= y, fresh!(|m| { r(x, m); m <= y }));
    assert_answers!(1, r(x: String, y: String): x < y, fresh!(|m| { r(x, m); m <= y }));
    assert_answers!(1, r(x: i32, y: i32): x < y, fresh!(|m| { m == x + 1; m <= y }));
    assert_answers!(1, r(x: f64, y: f64): x + 1.0 < y, fresh!(|m| { m == x + 1.0; m < y }));
    assert_answers!(1, r(x: i32): x > 0, fresh!(|m, _n| { r(x); m > 0; m != x; _n == x / 2 }));
    assert_answers!(1, r(x: i32): fresh!(|_m| x == 2 * _m), fresh!(|_m| { r(x); x == 2 * _m }));
    assert_answers!(1, r(x: i32): fresh!(|m| x == m * m), fresh!(|m| { r(x); x == m * m }));
    assert_answers!(1, r(x: f64, y: f64):
        fresh!(|m| { x < m; m < y }), fresh!(|m| { r(x, y); m < y; x < m }));
    assert_answers!(1, r(x: bool, y: bool):
        fresh!(|m| { x != m; m != y }), fresh!(|m| { r(y, x); x != m; m != y }));
    assert_answers!(3, r(x: char): x == 'a', fresh!(|y| { r(y); x != y }));
    assert_answers!(10, r(x: u8, y: u8):
        { x in 0..=3; y in 0..=3; x <= y }, fresh!(|m| { y in 0..=3; r(x, m); m <= y }));
}

#[test]
fn answers_with_other_solutions_stay_apart() {
    // The hidden variable must be a value of its type.
    assert_answers!(2, r(x: i32): succeed(), fresh!(|_m| x < _m));
    // Nothing lies between two neighbouring floats, NaN has no order, and the zeros differ.
    assert_answers!(2, r(x: f64, y: f64): x < y, fresh!(|m| { x < m; m < y }));
    assert_answers!(2, r(x: f64): succeed(), fresh!(|_m| x <= _m));
    assert_answers!(2, r(x: f64, y: f64): x < y, { x <= y; x != y });
    assert_answers!(2, r(x: char): x != 'a', { r(x); x != 'b' });
    assert_answers!(2, r(x: i32): x % 2 == 0, x % 4 == 0);
    assert_answers!(2, r(x: i32, y: i32): succeed(), fresh!(|_m: i32| { _m == x % y }));
}

#[test]
fn a_hidden_integer_with_no_value_to_spare_still_restricts() {
    defrel! {
        #[tabled]
        fn not_one(x: i32) {
            fresh!(|bit: i32| { bit in 0..=1; (x, bit) != (1, 0); (x, bit) != (1, 1) })
        }
    }
    assert_eq!(run!(|x| { not_one(x); x in 0..=2 }).to_vec().unwrap(), [0, 2]);
}

/// Three variables are shown, and the others are hidden.
const SHOWN: usize = 3;
const VARIABLES: usize = 6;
const WINDOW: i32 = 3;
const SEEDS: u64 = 400;
const KINDS: u8 = 18;

#[derive(Clone, Copy, Debug)]
struct Rule {
    kind: u8,
    variables: [usize; 3],
    numbers: [i32; 3],
}

impl Rule {
    fn random(random: &mut fastrand::Rng) -> Rule {
        let mut variables: Vec<usize> = (0..VARIABLES).collect();
        random.shuffle(&mut variables);
        let numbers = [random.i32(1..4), random.i32(-2..3), random.i32(-2..3)];
        let variables = [variables[0], variables[1], variables[2]];
        Rule { kind: random.u8(..KINDS), variables, numbers }
    }

    fn holds(&self, values: &[i32]) -> bool {
        let [x, y, z] = self.variables.map(|variable| values[variable]);
        let [a, b, c] = self.numbers;
        match self.kind {
            0 | 1 => x < y,
            2 | 3 => x <= y + c,
            4 | 5 => x != y,
            6 => a * x + b * y <= z + c,
            7 => a * x + b * y == z + c,
            8 => x == y + c,
            9 => a * x != y + c,
            10 => x * y <= z,
            11 => x % (a + 1) != b,
            12 => (x - y).abs() > b,
            13 => x.min(y) <= z + c,
            14 => x.max(y) == z,
            15 => y != 0 && x / y <= z,
            16 => x != y && y != z && x != z,
            _ => (x, y) != (z, c),
        }
    }

    fn goal(&self, terms: &[Term<i32>]) -> BoxedGoal<'static> {
        let [x, y, z] = self.variables.map(|variable| terms[variable]);
        let [a, b, c] = self.numbers;
        match self.kind {
            0 | 1 => goal! { x < y }.boxed(),
            2 | 3 => goal! { x <= y + c }.boxed(),
            4 | 5 => goal! { x != y }.boxed(),
            6 => goal! { a * x + b * y <= z + c }.boxed(),
            7 => goal! { a * x + b * y == z + c }.boxed(),
            8 => goal! { x == y + c }.boxed(),
            9 => goal! { a * x != y + c }.boxed(),
            10 => goal! { x * y <= z }.boxed(),
            11 => goal! { x % { a + 1 } != b }.boxed(),
            12 => goal! { abs(x - y) > b }.boxed(),
            13 => goal! { min(x, y) <= z + c }.boxed(),
            14 => goal! { max(x, y) == z }.boxed(),
            15 => goal! { x / y <= z }.boxed(),
            16 => goal! { fd::all_different([x, y, z]) }.boxed(),
            _ => goal! { (x, y) != (z, c) }.boxed(),
        }
    }
}

#[derive(Clone, Debug)]
struct Clause {
    rules: Vec<Rule>,
    /// Those of the hidden variables. The shown ones have none, or a table would label them.
    domains: [Vec<i32>; VARIABLES - SHOWN],
}

impl Clause {
    fn random(random: &mut fastrand::Rng) -> Clause {
        let domains = std::array::from_fn(|_| {
            let (min, max, gap) = (random.i32(-4..=0), random.i32(1..=4), random.i32(-9..9));
            (min..=max).filter(|&value| value != gap).collect()
        });
        Clause { rules: (0..random.u8(1..6)).map(|_| Rule::random(random)).collect(), domains }
    }

    fn goal(&self, [x, y, z]: [Term<i32>; SHOWN]) -> BoxedGoal<'_> {
        fresh(move |(u, v, w): (Term<i32>, Term<i32>, Term<i32>)| {
            let domains = [u, v, w].into_iter().zip(&self.domains);
            let domains = domains.map(|(term, values)| goal! { term in values }.boxed());
            all(domains.chain(self.rules.iter().map(|rule| rule.goal(&[x, y, z, u, v, w]))))
        })
    }

    fn solutions(&self) -> BTreeSet<(i32, i32, i32)> {
        let window: Vec<i32> = (-WINDOW..=WINDOW).collect();
        let hidden = triples(self.domains.each_ref());
        let has_witness = |&(x, y, z): &(i32, i32, i32)| {
            let holds = |values: [i32; VARIABLES]| self.rules.iter().all(|it| it.holds(&values));
            hidden.iter().any(|&(u, v, w)| holds([x, y, z, u, v, w]))
        };
        triples([&window; 3]).into_iter().filter(has_witness).collect()
    }

    /// The same clause with other names for its hidden variables, and its rules shuffled, repeated
    /// and weakened.
    fn variant(&self, random: &mut fastrand::Rng) -> Clause {
        let mut variant = self.clone();
        for rule in &self.rules {
            let [a, b, c] = rule.numbers;
            variant.rules.extend(match (random.u8(..3), rule.kind) {
                (0, _) => Some(*rule),
                (1, 0) => Some(Rule { kind: 2, numbers: [a, b, 0], ..*rule }),
                (1, 1 | 16) => Some(Rule { kind: 4, ..*rule }),
                (1, 2 | 3 | 6) => Some(Rule { numbers: [a, b, c + 1], ..*rule }),
                (1, 7) => Some(Rule { kind: 6, ..*rule }),
                _ => None,
            });
        }
        random.shuffle(&mut variant.rules);
        variant.domains.rotate_right(1);
        let variables = variant.rules.iter_mut().flat_map(|rule| &mut rule.variables);
        for hidden in variables.filter(|variable| **variable >= SHOWN) {
            *hidden = SHOWN + (*hidden - SHOWN + 1) % (VARIABLES - SHOWN);
        }
        variant
    }
}

fn triples([first, second, third]: [&Vec<i32>; 3]) -> Vec<(i32, i32, i32)> {
    let pairs = first.iter().flat_map(|&x| second.iter().map(move |&y| (x, y)));
    pairs.flat_map(|(x, y)| third.iter().map(move |&z| (x, y, z))).collect()
}

fn any_clause(clauses: &[Clause], x: Term<i32>, y: Term<i32>, z: Term<i32>) -> BoxedGoal<'_> {
    any(clauses.iter().map(|clause| clause.goal([x, y, z])))
}

/// Two shown floats, two hidden ones or a constant, by their positions, and how they compare.
type Order = (usize, u8, usize);

const CONSTANTS: [f64; 3] = [0.0, 1.0, f64::INFINITY];

fn all_orders(
    orders: &[Order],
    x: Term<f64>,
    y: Term<f64>,
    u: Term<f64>,
    v: Term<f64>,
) -> BoxedGoal<'_> {
    let [zero, one, infinity] = CONSTANTS;
    fresh(move |(a, b, c): (Term<f64>, Term<f64>, Term<f64>)| {
        let goals = orders.iter().map(|&(left, comparison, right)| {
            let [left, right] = [left, right].map(|position| [x, y, u, v, a, b, c][position]);
            match comparison {
                0 | 1 => goal! { left <= right }.boxed(),
                2 | 3 => goal! { left < right }.boxed(),
                _ => goal! { left != right }.boxed(),
            }
        });
        goal! { (a, b, c) == (zero, one, infinity) }.and(all(goals))
    })
}

defrel! {
    #[tabled]
    fn tabled(clauses: &[Clause], x: i32, y: i32, z: i32) {
        any_clause(clauses, x, y, z)
    }

    #[tabled]
    fn cyclic(first: &[Clause], again: &[Clause], x: i32, y: i32, z: i32) {
        conde!(any_clause(first, x, y, z), { cyclic(first, again, x, y, z); any_clause(again, x, y, z) })
    }

    #[tabled]
    fn ordered(orders: &[Order], x: f64, y: f64) {
        all_orders(orders, x, y, _, _)
    }
}

#[test]
fn a_row_has_exactly_the_solutions_of_its_answer() {
    let mut solved = 0;
    for seed in 0..SEEDS {
        let clauses = &[Clause::random(&mut fastrand::Rng::with_seed(seed))][..];
        let (min, max) = (-WINDOW, WINDOW);
        let found = run!(|x, y, z| {
            tabled(clauses, x, y, z);
            x in min..=max;
            y in min..=max;
            z in min..=max
        });
        let found = BTreeSet::from_iter(found.to_vec().unwrap());
        assert_eq!(found, clauses[0].solutions(), "seed {seed}: {clauses:?}");
        solved += usize::from(!found.is_empty());
    }
    assert!(solved > 200, "only {solved} clauses have solutions");
}

#[test]
fn variants_of_a_clause_add_no_row() {
    for seed in 0..SEEDS {
        let random = &mut fastrand::Rng::with_seed(seed);
        let clause = Clause::random(random);
        if clause.solutions().is_empty() {
            continue;
        }
        let clauses = [clause.variant(random), clause];
        let [one, both] =
            [&clauses[1..], &clauses].map(|it| printed(run!(|x, y, z| tabled(it, x, y, z))));
        assert_eq!(one, both, "seed {seed}");
    }
}

#[test]
fn a_constraint_that_a_cycle_repeats_adds_no_row() {
    let mut compared = 0;
    for seed in 0..SEEDS {
        let random = &mut fastrand::Rng::with_seed(seed);
        let first = &[Clause::random(random)][..];
        if first[0].solutions().is_empty() {
            continue;
        }
        let again = &[first[0].variant(random)][..];
        let one = printed(run!(|x, y, z| tabled(first, x, y, z)));
        let both = printed(run!(|x, y, z| cyclic(first, again, x, y, z)).max_steps(10_000_000));
        assert_eq!(one, both, "seed {seed}");
        compared += 1;
    }
    assert!(compared > 200, "only {compared} clauses were compared");
}

#[test]
fn a_row_of_float_orders_has_exactly_the_solutions_of_its_answer() {
    let shown = [f64::NEG_INFINITY, -0.0, 0.0, 1.0, 1.0_f64.next_up(), f64::INFINITY, f64::NAN];
    let hidden = [&shown[..], &[-2.0, -1.0, 0.25, 0.5, 2.0, 3.0]].concat();
    let mut decided = 0;
    for seed in 0..100 {
        let random = &mut fastrand::Rng::with_seed(seed);
        let order = |_| (random.usize(..6), random.u8(..5), random.usize(..7));
        let orders = &(0..2 + seed % 3).map(order).collect::<Vec<Order>>()[..];
        for (x, y) in shown.iter().flat_map(|&x| shown.map(|y| (x, y))) {
            let holds = |u: f64, v: f64| {
                let values = [&[x, y, u, v][..], &CONSTANTS].concat();
                orders.iter().all(|&(left, comparison, right)| match comparison {
                    0 | 1 => values[left] <= values[right],
                    2 | 3 => values[left] < values[right],
                    _ => values[left].to_bits() != values[right].to_bits(),
                })
            };
            let expected = hidden.iter().any(|&u| hidden.iter().any(|&v| holds(u, v)));
            // A witness for a float that stays hidden is only guessed at.
            if let Ok(found) = run!(|a, b| {
                ordered(orders, a, b);
                (a, b) == (x, y)
            })
            .holds()
            {
                assert_eq!(found, expected, "{x}, {y}: {orders:?}");
                decided += 1;
            }
        }
    }
    assert!(decided > 4000, "only {decided} were decided");
}
