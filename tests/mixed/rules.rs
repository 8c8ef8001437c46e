//! Constraints and library relations on a row of integers: each as a goal, and as plain Rust.

use kanren::nominal::{Name, bind, new_name};
use kanren::prelude::*;
use kanren::{fd, grammar, maps, text, unknowns};
use std::collections::{BTreeMap, HashSet};

#[derive(Clone, Copy, Debug)]
#[allow(dead_code, reason = "each test that includes this uses some of them")]
pub enum Rule {
    /// The items, a value and a total.
    Count,
    /// The items, and the totals of 0 and of 1.
    Cardinality,
    /// Weights, as many terms, and a total.
    WeightedSum,
    /// The starts, and then as many lengths.
    NoOverlap,
    /// Thirds of starts, lengths and demands, and then the capacity.
    Cumulative,
    Circuit,
    /// Two lists, of which the first has this length.
    LexLess(usize),
    LexAtMost(usize),
    /// `a < b` implies `c / d == a`.
    Implication,
    /// At most two of four comparisons hold.
    AtMostTwo,
    /// `a` is `b`, 0 or 2, or else `c` is in a range, but not both, and `d` fits in a `u8`.
    Membership,
    /// The numerals of `a` and `b` in a row can also be cut so that the first part is that of `c`.
    Numerals,
    /// By a grammar with left recursion, the items fall to the last term.
    Phrase,
    /// A copy of a number in `a..=b` that is not `c` is `d`. If none can be, it reports that.
    Copy,
    /// `(a, [b]) < (c, [d, 0])`
    Order,
    /// `[a, b] <= [c, d]` just if `Some(b) < Some(c)`.
    TruthOfOrder,
    /// With `b` put at `a`, the map `{0: c, 1: 1}` has `d` at 0.
    Insertion,
    /// Without `c`, the set of `a`, `b` and 1 is not that of `d`.
    Removal,
    /// With a name for each sign, `λa.(b, c)` is `λb.(d, c)` up to renaming.
    Renaming,
}

impl Rule {
    pub fn holds(self, row: &[i32]) -> bool {
        let count = |items: &[i32], value| items.iter().filter(|&&it| it == value).count() as i32;
        match (self, row) {
            (Rule::Count, [items @ .., value, total]) => count(items, *value) == *total,
            (Rule::Cardinality, [items @ .., zeros, ones]) => {
                count(items, 0) == *zeros && count(items, 1) == *ones
            }
            (Rule::WeightedSum, [lists @ .., total]) => {
                let (weights, terms) = lists.split_at(lists.len() / 2);
                weights.iter().zip(terms).map(|(weight, term)| weight * term).sum::<i32>() == *total
            }
            (Rule::NoOverlap, _) => {
                let (starts, lengths) = row.split_at(row.len() / 2);
                fits(starts, lengths, &vec![1; starts.len()], 1)
            }
            (Rule::Cumulative, [lists @ .., capacity]) => {
                let [starts, lengths, demands] = thirds(lists);
                fits(starts, lengths, demands, *capacity)
            }
            (Rule::Circuit, _) => {
                let next = |&place: &i32| row.get(usize::try_from(place).ok()?).copied();
                let mut tour = std::iter::successors(Some(0), next).skip(1).take(row.len());
                row.is_empty() || tour.position(|place| place == 0) == Some(row.len() - 1)
            }
            (Rule::LexLess(length), _) => row[..length] < row[length..],
            (Rule::LexAtMost(length), _) => row[..length] <= row[length..],
            (Rule::Implication, &[a, b, c, d]) => a >= b || c.checked_div(d) == Some(a),
            (Rule::AtMostTwo, &[a, b, c, d]) => {
                [a < b, b != c, c + 1 == d, a * d >= 1].iter().filter(|&&it| it).count() <= 2
            }
            (Rule::Membership, &[a, b, c, d]) => {
                (a == b || [0, 2].contains(&a)) != (0..2).contains(&c) && u8::try_from(d).is_ok()
            }
            (Rule::Copy, &[a, b, c, d]) => (a..=b).contains(&d) && c != d,
            (Rule::Numerals, [a, b, c]) => format!("{a}{b}").starts_with(&c.to_string()),
            (Rule::Phrase, [first, items @ .., last]) => first - items.iter().sum::<i32>() == *last,
            (Rule::Order, &[a, b, c, d]) => (a, vec![b]) < (c, vec![d, 0]),
            (Rule::TruthOfOrder, &[a, b, c, d]) => ([a, b] <= [c, d]) == (Some(b) < Some(c)),
            (Rule::Insertion, &[a, b, c, d]) => BTreeMap::from([(0, c), (1, 1), (a, b)])[&0] == d,
            (Rule::Removal, &[a, b, c, d]) => {
                let mut set = HashSet::from([a, b, 1]);
                set.remove(&c) && set != HashSet::from([d])
            }
            (Rule::Renaming, &[a, b, c, d]) => {
                let free = |bound: i32, n: i32| Some(n > 0).filter(|&name| name != (bound > 0));
                (free(a, b), free(a, c)) == (free(b, d), free(b, c))
            }
            _ => panic!("{self:?} does not take {} terms", row.len()),
        }
    }

    pub fn goal(self, row: &[Term<i32>]) -> BoxedGoal<'static> {
        match (self, row) {
            (Rule::Count, &[ref items @ .., value, total]) => {
                let items = items.to_vec();
                goal! { fd::count(items, value, total as usize) }.boxed()
            }
            (Rule::Cardinality, &[ref items @ .., zeros, ones]) => {
                let items = items.to_vec();
                goal! { fd::cardinality(items, [0, 1], [zeros as usize, ones as usize]) }.boxed()
            }
            (Rule::WeightedSum, &[ref lists @ .., total]) => {
                let [weights, terms] = split(lists, lists.len() / 2);
                goal! { fd::weighted_sum(weights, terms, total) }.boxed()
            }
            (Rule::NoOverlap, _) => {
                let [starts, lengths] = split(row, row.len() / 2);
                goal! { fd::no_overlap(starts, lengths) }.boxed()
            }
            (Rule::Cumulative, &[ref lists @ .., capacity]) => {
                let [starts, lengths, demands] = thirds(lists).map(<[_]>::to_vec);
                goal! { fd::cumulative(starts, lengths, demands, capacity) }.boxed()
            }
            (Rule::Circuit, _) => {
                let successors = row.to_vec();
                goal! { fd::circuit(successors) }.boxed()
            }
            (Rule::LexLess(length), _) => {
                let [lesser, greater] = split(row, length);
                goal! { fd::lex_less(lesser, greater) }.boxed()
            }
            (Rule::LexAtMost(length), _) => {
                let [lesser, greater] = split(row, length);
                goal! { fd::lex_at_most(lesser, greater) }.boxed()
            }
            (Rule::Implication, &[a, b, c, d]) => goal! { fd::implies(a < b, c / d == a) }.boxed(),
            (Rule::AtMostTwo, &[a, b, c, d]) => at_most_two(a, b, c, d).boxed(),
            (Rule::Membership, &[a, b, c, d]) => membership(a, b, c, d).boxed(),
            (Rule::Copy, &[a, b, c, d]) => copied(a, b, c, d).boxed(),
            (Rule::Numerals, &[a, b, c]) => numerals(a, b, c).boxed(),
            (Rule::Phrase, &[ref items @ .., last]) => {
                let items = items.to_vec();
                goal! { grammar::phrase(difference, items, last) }.boxed()
            }
            (Rule::Order, &[a, b, c, d]) => goal! { (a, [b]) < (c, [d, 0]) }.boxed(),
            (Rule::TruthOfOrder, &[a, b, c, d]) => truth_of_order(a, b, c, d).boxed(),
            (Rule::Insertion, &[a, b, c, d]) => insertion(a, b, c, d).boxed(),
            (Rule::Removal, &[a, b, c, d]) => removal(a, b, c, d).boxed(),
            (Rule::Renaming, &[a, b, c, d]) => renaming(a, b, c, d).boxed(),
            _ => panic!("{self:?} does not take {} terms", row.len()),
        }
    }
}

grammar! {
    type Token = i32;

    fn difference() -> i32 { so_far: difference() [next] => so_far - next | _ }
}

defrel! {
    fn numerals(a: i32, b: i32, c: i32) {
        fresh!(|whole: String, front| {
            text::concato(front, _, whole);
            text::parseo(front, c);
            text::concato(numeral(a), numeral(b), whole)
        })
    }

    fn copied(a: i32, b: i32, c: i32, d: i32) {
        conde!(
            fresh!(|n| { n in a..=b; n != c; unknowns::copyo(n, (a, b, c), d) }),
            kanren::goal::fail_with(0, (a, d)),
        )
    }

    fn numeral(n: i32) -> String { fresh!(|text| { text::parseo(text, n); text }) }

    fn at_most_two(a: i32, b: i32, c: i32, d: i32) {
        (a < b) as u8 + (b != c) as u8 + (c + 1 == d) as u8 + (a * d >= 1) as u8 <= 2
    }

    fn membership(a: i32, b: i32, c: i32, d: i32) {
        (a == b || a in [0, 2]) != (c in 0..2);
        d as u8 >= 0
    }

    fn truth_of_order(a: i32, b: i32, c: i32, d: i32) {
        ([a, b] <= [c, d]) == (Some(b) < Some(c))
    }

    fn insertion(a: i32, b: i32, c: i32, d: i32) {
        fresh!(|before: BTreeMap<i32, i32>, after: BTreeMap<i32, i32>| {
            maps::geto(after, 0, d);
            maps::from_pairso([(1, 1), (0, c)], before);
            maps::inserto(before, a, b, after)
        })
    }

    fn renaming(a: i32, b: i32, c: i32, d: i32) {
        fresh!(|new, p, q, r, s, body| {
            bind(p, (q, r)) == bind(q, body);
            body == (s, r);
            new_name(new);
            [p, q, r, s] == [named(a, new), named(b, new), named(c, new), named(d, new)]
        })
    }

    fn named(n: i32, positive: Name) -> Name { conde!({ n > 0; positive }, { n <= 0; "other" }) }

    fn removal(a: i32, b: i32, c: i32, d: i32) {
        fresh!(|before: HashSet<i32>, after, other| {
            after != other;
            maps::from_itemso([a, b, 1], before);
            maps::removeo(before, c, after);
            maps::from_itemso([d], other)
        })
    }
}

fn split<T: Clone>(items: &[T], length: usize) -> [Vec<T>; 2] {
    [items[..length].to_vec(), items[length..].to_vec()]
}

fn thirds<T>(items: &[T]) -> [&[T]; 3] {
    let length = items.len() / 3;
    [0, 1, 2].map(|third| &items[third * length..][..length])
}

fn fits(starts: &[i32], lengths: &[i32], demands: &[i32], capacity: i32) -> bool {
    let load = |time: i32| -> i32 {
        let is_running =
            |&task: &usize| (starts[task]..starts[task] + lengths[task]).contains(&time);
        (0..starts.len()).filter(is_running).map(|task| demands[task]).sum()
    };
    lengths.iter().chain(demands).chain([&capacity]).all(|&amount| amount >= 0)
        && starts.iter().all(|&start| load(start) <= capacity)
}
