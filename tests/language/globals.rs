//! The constraints on lists, on random small systems against brute force.

#[path = "../mixed/rules.rs"]
mod rules;

use fastrand::Rng;
use kanren::goal::{all, fresh};
use kanren::lists::{all_ino, lengtho};
use kanren::prelude::*;
use kanren::{Error, fd};
use rules::Rule;

#[derive(Clone, Copy, Debug)]
enum Slot {
    Variable(usize),
    Constant(i32),
}

#[derive(Debug)]
struct System {
    domains: Vec<Vec<i32>>,
    /// Each has a rule, or else is `all_different`.
    constraints: Vec<(Option<Rule>, Vec<Slot>)>,
}

impl System {
    fn random(rng: &mut Rng, rule: Option<Rule>, length: usize) -> System {
        let count = rng.usize(2..=5);
        let domain = |rng: &mut Rng| {
            let mut values = Vec::from_iter(if rng.u8(..4) == 0 { -2..=6 } else { 0..=4 });
            rng.shuffle(&mut values);
            values.truncate(rng.usize(2..=5));
            values.sort_unstable();
            values
        };
        let slot = |rng: &mut Rng| match rng.u8(..3) {
            0 => Slot::Constant(rng.i32(0..=3)),
            _ => Slot::Variable(rng.usize(..count)),
        };
        let mut slots: Vec<Slot> = (0..length).map(|_| slot(rng)).collect();
        if rng.bool() {
            (0..count.min(length)).for_each(|index| slots[index] = Slot::Variable(index));
        }
        let mut constraints = vec![(rule, slots)];
        if rng.u8(..3) == 0 {
            constraints.push((Some(Rule::AtMostTwo), (0..4).map(|_| slot(rng)).collect()));
        }
        System { domains: (0..count).map(|_| domain(rng)).collect(), constraints }
    }

    fn solutions(&self) -> Vec<Vec<i32>> {
        let mut rows = self.domains.iter().fold(vec![Vec::new()], |rows, domain| {
            let longer = |row: &[i32], value: i32| [row, &[value]].concat();
            rows.iter().flat_map(|row| domain.iter().map(|&value| longer(row, value))).collect()
        });
        rows.retain(|row| {
            self.constraints.iter().all(|(rule, slots)| {
                let value = |slot: &Slot| match *slot {
                    Slot::Variable(index) => row[index],
                    Slot::Constant(value) => value,
                };
                let values: Vec<i32> = slots.iter().map(value).collect();
                let is_new = |index: usize| !values[..index].contains(&values[index]);
                rule.map_or_else(|| (0..values.len()).all(is_new), |rule| rule.holds(&values))
            })
        });
        rows
    }

    /// The goal on `row`, whose first items are the `known` terms.
    fn goal(&self, row: Term<Vec<i32>>, known: Vec<Term<i32>>, order: u64) -> BoxedGoal<'_> {
        if known.len() < self.domains.len() + 4 {
            return fresh(move |next| self.goal(row, [&known[..], &[next]].concat(), order));
        }
        let (variables, constants) = known.split_at(self.domains.len());
        let mut goals = Vec::new();
        for (&variable, domain) in variables.iter().zip(&self.domains) {
            goals.push(goal! { variable in domain }.boxed());
        }
        for (&constant, value) in constants.iter().zip(0..) {
            goals.push(goal! { constant == value }.boxed());
        }
        for (rule, slots) in &self.constraints {
            let term = |slot: &Slot| match *slot {
                Slot::Variable(index) => variables[index],
                Slot::Constant(value) => constants[value as usize],
            };
            let terms: Vec<_> = slots.iter().map(term).collect();
            goals.push(match rule {
                Some(rule) => rule.goal(&terms),
                None => goal! { fd::all_different(terms) }.boxed(),
            });
        }
        let variables = variables.to_vec();
        goals.push(goal! { row == variables }.boxed());
        Rng::with_seed(order).shuffle(&mut goals);
        all(goals)
    }
}

/// `shape` gives a constraint and the number of its terms.
fn agrees_with_brute_force(shape: impl Fn(&mut Rng) -> (Option<Rule>, usize)) {
    let mut solved = 0;
    for seed in 0..400 {
        let rng = &mut Rng::with_seed(seed);
        let (rule, length) = shape(rng);
        let system = &System::random(rng, rule, length);
        let expected = system.solutions();
        let labelled = Query::new(|row| system.goal(row, Vec::new(), seed)).depth_first();
        assert_eq!(labelled.to_vec().unwrap(), expected, "{system:?}");
        let searched = Query::new(|row| {
            system.goal(row, Vec::new(), seed).and(goal! { fd::search(row, seed) })
        });
        let mut searched = searched.to_vec().unwrap();
        searched.sort();
        assert_eq!(searched, expected, "{system:?}");
        let hidden = Query::new(|_: Term<()>| fresh(|row| system.goal(row, Vec::new(), seed)));
        assert_eq!(hidden.holds(), Ok(!expected.is_empty()), "{system:?}");
        solved += usize::from(!expected.is_empty());
    }
    assert!((40..400).contains(&solved), "{solved} systems have solutions");
}

#[test]
fn all_different() {
    agrees_with_brute_force(|rng| (None, rng.usize(..=5)));
}

#[test]
fn count_and_cardinality() {
    agrees_with_brute_force(|rng| (Some(Rule::Count), rng.usize(2..=7)));
    // So many items that it shortens its list of them.
    agrees_with_brute_force(|rng| (Some(Rule::Count), rng.usize(12..=24)));
    agrees_with_brute_force(|rng| (Some(Rule::Cardinality), rng.usize(2..=7)));
}

#[test]
fn weighted_sum() {
    agrees_with_brute_force(|rng| (Some(Rule::WeightedSum), 2 * rng.usize(..=3) + 1));
}

#[test]
fn no_overlap() {
    agrees_with_brute_force(|rng| (Some(Rule::NoOverlap), 2 * rng.usize(..=5)));
}

#[test]
fn cumulative() {
    agrees_with_brute_force(|rng| (Some(Rule::Cumulative), 3 * rng.usize(..=4) + 1));
}

#[test]
fn circuit() {
    agrees_with_brute_force(|rng| (Some(Rule::Circuit), rng.usize(..=5)));
}

#[test]
fn lexicographic_order() {
    for rule in [Rule::LexLess, Rule::LexAtMost] {
        agrees_with_brute_force(|rng| {
            let length = rng.usize(..=3);
            (Some(rule(length)), length + rng.usize(..=4))
        });
    }
}

#[test]
fn truths_and_conversions() {
    for rule in [Rule::Implication, Rule::AtMostTwo, Rule::Membership] {
        agrees_with_brute_force(|_| (Some(rule), 4));
    }
}

#[test]
fn more_variables_than_values_fail_without_a_search() {
    let before = run!(|l: Vec<i32>| {
        lengtho(l, 40);
        all_ino(l, 1, 39);
        fd::all_different(l)
    });
    assert_eq!(before.max_steps(1_000).holds(), Ok(false));
    let after = run!(|l: Vec<i32>| {
        lengtho(l, 40);
        fd::all_different(l);
        all_ino(l, 1, 39)
    });
    assert_eq!(after.max_steps(1_000).holds(), Ok(false));
    let narrowed_later = run!(|l: Vec<i32>, top| {
        lengtho(l, 40);
        all_ino(l, 1, top);
        top in 1..=50;
        fd::all_different(l);
        top == 39
    });
    assert_eq!(narrowed_later.max_steps(2_000).holds(), Ok(false));
}

#[test]
fn a_circuit_of_five_is_each_cyclic_permutation() {
    assert_eq!(
        run!(|next: Vec<u8>| {
            lengtho(next, 5);
            fd::circuit(next)
        })
        .count(),
        24
    );
}

#[test]
fn a_long_count_is_right_inside_and_outside_other_searches() {
    let choices = run!(|bits: Vec<u8>| {
        lengtho(bits, 12);
        all_ino(bits, 0, 1);
        fd::count(bits, 1, 5)
    });
    assert_eq!(choices.count(), 792);
    let inside = run!(|n| n
        == count!(|bits: Vec<bool>| {
            lengtho(bits, 12);
            fd::count(bits, true, 5)
        }));
    assert_eq!(inside.to_vec(), Ok(vec![792]));
}

#[test]
fn an_overloaded_resource_fails_without_a_search() {
    let lengths = vec![10_u32; 30];
    let machine = run!(|starts| {
        lengtho(starts, 30);
        all_ino(starts, 0, 289);
        fd::no_overlap(starts, lengths)
    });
    assert_eq!(machine.max_steps(1_000).holds(), Ok(false));
    let crew = run!(|starts| {
        lengtho(starts, 30);
        all_ino(starts, 0, 89);
        fd::cumulative(starts, lengths, lengths, 30)
    });
    assert_eq!(crew.max_steps(1_000).holds(), Ok(false));
}

#[test]
fn tasks_that_cannot_be_ordered_are_refuted_on_wide_domains() {
    defrel! { fn close(x: i64, y: i64) { x in 0..=1_000_000_000; y in x..=x + 2 } }
    let queries = [
        run!(|x, y| {
            close(x, y);
            fd::no_overlap([x, y], [5, 5])
        }),
        run!(|x, y| {
            close(x, y);
            fd::cumulative([x, y], [5, 5], [2, 2], 3)
        }),
        run!(|x, y| {
            close(x, y);
            fd::require(x + 5 <= y || y + 5 <= x)
        }),
        run!(|x, y| {
            x == y;
            fd::no_overlap([x, y], [5, 5])
        }),
    ];
    for query in queries {
        assert_eq!(query.max_steps(1_000).holds(), Ok(false));
    }
}

#[test]
fn a_resource_with_very_many_tasks_still_keeps_them_apart() {
    let lengths = vec![2; 600];
    let starts = run!(|starts: Vec<i32>| {
        lengtho(starts, 600);
        all_ino(starts, 0, 1198);
        fd::no_overlap(starts, lengths)
    });
    assert_eq!(starts.first(), Ok(Some((0..600).map(|task| 2 * task).collect())));
}

#[test]
fn a_goal_of_the_solver_that_still_waits_is_reported_at_its_query() {
    let error = run!(|x: f64| fd::require(!(x < 1.0))).holds().unwrap_err();
    assert!(
        matches!(error, Error::Undecided { location, .. } if location.file() == file!()),
        "{error}"
    );
}

#[test]
fn tasks_can_lie_far_from_zero() {
    let now = u64::MAX - 10;
    let starts =
        run!(|a, b| { a in now..=now + 3; b in now..=now + 3; fd::no_overlap([a, b], [3, 4]) });
    assert_eq!(starts.to_vec(), Ok(vec![(now, now + 3)]));
    let beyond = 1_i128 << 100;
    assert_eq!(run!(|| fd::no_overlap([beyond, beyond], [1, 1])).holds(), Err(Error::Overflow));
}

#[test]
fn lists_of_unequal_lengths_are_an_error() {
    let error = run!(|a: u8| fd::no_overlap([a, 1], [2])).holds().unwrap_err();
    assert_eq!(
        error.to_string(),
        "`no_overlap` needs lists of the same length, but has one of 2 and one of 1"
    );
    let error = run!(|a: u8| fd::cardinality([a], [1], [1, 1])).holds().unwrap_err();
    assert!(matches!(error, Error::UnequalLengths { goal: "cardinality", .. }));
}

#[test]
fn open_constraints_print_as_they_are_written() {
    let shown = |mut query: Query<'_, (i64, i64)>| query.next().unwrap().unwrap().to_string();
    assert_eq!(
        shown(run!(|a, b| fd::no_overlap([a, b], [2, 3]))),
        "(_0, _1) where no_overlap([_0, _1], [2, 3])"
    );
    let outside =
        shown(run!(|a, b| fresh!(|is_in| { is_in == (a in [1, 5]); is_in == false; b == 0 })));
    assert!(outside.contains("among([1, 5], _0, 0)"), "{outside}");
    assert_eq!(
        shown(run!(|a, b| fresh!(|less| {
            less == (a < b);
            less == false
        }))),
        "(_0, _1) where _1 <= _0"
    );
}
