//! The forms that programs are made of, and how often each is chosen.

use super::place::*;
use super::{Generator, TYPES};
use crate::program::*;
use crate::rules::Rule;
use crate::value::{Constructor, INTEGERS, Type, Value};

pub fn form_names() -> impl Iterator<Item = &'static str> {
    let goals = GOALS.iter().map(|form| form.0);
    goals.chain(GROUNDINGS.iter().map(|form| form.0)).chain(TERMS.iter().map(|form| form.0))
}

/// A name, a weight, what it needs of its place, and how to make one.
pub type Form<Make> = (&'static str, usize, Needs, Make);
type MakeGoal = fn(&mut Generator, &Place) -> Goal;
type MakeTerm = fn(&mut Generator, Type, &Place) -> Expr;
type MakeGrounding = fn(&mut Generator, Variable) -> Vec<Goal>;

pub const GOALS: &[Form<MakeGoal>] = &[
    ("==", 5, ANYWHERE, |g, at| g.compare(Goal::Equal, at)),
    ("!=", 5, ANYWHERE, |g, at| g.compare(Goal::Differ, at)),
    ("<", 2, ANYWHERE, |g, at| Goal::Less(g.integers(at))),
    ("<=", 3, ANYWHERE, |g, at| Goal::AtMost(g.integers(at))),
    ("linear", 1, ANYWHERE, |g, at| Goal::Linear(g.integers(at))),
    ("all_different", 2, ANYWHERE, |g, at| Goal::AllDifferent(g.list(at))),
    ("fd::sum", 1, ANYWHERE, |g, at| Goal::Sum([g.list(at), g.term(Type::Int, at)])),
    ("element", 1, ANYWHERE, |g, at| {
        Goal::Element([g.term(Type::Int, at), g.list(at), g.term(Type::Int, at)])
    }),
    ("table", 1, ANYWHERE, |g, at| {
        let rows = (0..8).map(|_| vec![g.rng.i32(INTEGERS), g.rng.i32(INTEGERS)]).collect();
        Goal::Table(list_of(g.integers::<2>(at).into()), rows)
    }),
    ("fd::count", 1, ANYWHERE, |g, at| g.rule::<4>(Rule::Count, at)),
    ("cardinality", 1, ANYWHERE, |g, at| g.rule::<4>(Rule::Cardinality, at)),
    ("weighted_sum", 1, WAITS, |g, at| g.rule::<5>(Rule::WeightedSum, at)),
    ("no_overlap", 1, ANYWHERE, |g, at| g.rule::<4>(Rule::NoOverlap, at)),
    ("cumulative", 1, ANYWHERE, |g, at| g.rule::<7>(Rule::Cumulative, at)),
    ("circuit", 1, ANYWHERE, |g, at| g.rule::<2>(Rule::Circuit, at)),
    ("lex_less", 1, ANYWHERE, |g, at| g.rule::<4>(Rule::LexLess(2), at)),
    ("lex_at_most", 1, ANYWHERE, |g, at| g.rule::<5>(Rule::LexAtMost(3), at)),
    ("text", 2, WAITS, |g, at| g.rule::<3>(Rule::Numerals, at)),
    // Its table would have a row with arithmetic on tokens that are unknown.
    ("grammar", 2, NESTS | WAITS, |g, at| g.when_ground(at, |g, at| g.rule::<4>(Rule::Phrase, at))),
    ("copyo", 2, NESTS | WAITS | REPEATS, |g, at| {
        g.when_ground(at, |g, at| g.rule::<4>(Rule::Copy, at))
    }),
    ("implies", 1, ANYWHERE, |g, at| g.rule::<4>(Rule::Implication, at)),
    ("sum of truths", 1, ANYWHERE, |g, at| g.rule::<4>(Rule::AtMostTwo, at)),
    ("truth of in", 1, ANYWHERE, |g, at| g.rule::<4>(Rule::Membership, at)),
    ("order of parts", 1, WAITS, |g, at| g.rule::<4>(Rule::Order, at)),
    ("truth of an order of parts", 1, WAITS, |g, at| g.rule::<4>(Rule::TruthOfOrder, at)),
    ("maps", 1, WAITS, |g, at| g.rule::<4>(Rule::Insertion, at)),
    ("sets", 1, WAITS, |g, at| g.rule::<4>(Rule::Removal, at)),
    ("binders", 1, REPEATS, |g, at| g.rule::<4>(Rule::Renaming, at)),
    ("facts", 3, ANYWHERE, |g, at| Goal::Fact(g.integers(at))),
    ("nested facts", 4, ANYWHERE, |g, at| {
        let of = g.pick(&TYPES);
        let second = if g.rng.bool() { g.compound(of, at) } else { g.term(of, at) };
        Goal::NestedFact(of, [g.term(Type::Int, at), second])
    }),
    ("predicate!", 2, WAITS, |g, at| Goal::Predicate(g.recent(&at.scope), g.rng.i32(0..3))),
    ("call", 3, NESTS | REPEATS, |g, at| {
        let callee = g.relation(None, at);
        g.call(callee, at)
    }),
    ("tabled call", 4, NESTS | REPEATS, |g, at| {
        let callee = g.tabled_relation(at);
        g.call(callee, at)
    }),
    ("second call", 4, NESTS | REPEATS, |g, at| {
        let callee = g.earlier_relation(at).unwrap_or_else(|| g.tabled_relation(at));
        g.call(callee, at)
    }),
    ("recursion", 2, NESTS | REPEATS, |g, at| {
        let callee = g.cycle(1);
        g.call(callee, at)
    }),
    ("mutual recursion", 2, NESTS | REPEATS, |g, at| {
        let callee = g.cycle(2);
        g.call(callee, at)
    }),
    ("nested recursive call", 12, RECURS, |g, at| g.call(at.unfinished.unwrap(), at)),
    // Whichever branch runs first fills both tables.
    ("two ways into a cycle", 3, NESTS | REPEATS, |g, at| {
        let first = g.cycle(2);
        Goal::Conde(Box::new([g.open_call(first, at), g.open_call(first + 1, at)]))
    }),
    // One row for each key, so no answer repeats.
    ("best value", 3, NESTS, |g, at| {
        let callee = g.best_relation(at);
        g.call(callee, at)
    }),
    ("recursive best value", 5, NESTS | REPEATS, |g, at| {
        let length = g.rng.usize(1..=2);
        let callee = g.best_cycle(length) + g.rng.usize(..length);
        if g.rng.u8(..3) == 0 { g.instance(callee, at) } else { g.call(callee, at) }
    }),
    ("instance", 3, NESTS | REPEATS, |g, at| {
        let callee = if g.rng.u8(..3) == 0 { g.best_relation(at) } else { g.tabled_relation(at) };
        g.instance(callee, at)
    }),
    ("instance of a cycle", 4, NESTS | REPEATS, |g, at| {
        let length = g.rng.usize(1..=2);
        let callee = g.cycle(length);
        g.instance(callee, at)
    }),
    ("committed instance", 3, NESTS | WAITS | REPEATS, |g, at| g.instance_of_committed(at)),
    ("recursion with unknowns", 2, NESTS | REPEATS, |g, at| g.recursion_with_unknowns(at)),
    ("plain table over a lazy one", 2, NESTS | REPEATS, |g, at| {
        let callee = g.plain_over_lazy(at);
        g.call(callee, at)
    }),
    ("negated lazy table", 2, NESTS | WAITS, |g, at| {
        let callee = g.relation(Some(Table::Lazy), at);
        Goal::Not(Box::new(g.call(callee, &at.deeper().sealed())))
    }),
    ("conde!", 6, NESTS | REPEATS, |g, at| {
        Goal::Conde(Box::new([g.block(Vec::new(), &at.deeper(), 2), g.goal(&at.deeper())]))
    }),
    ("weights", 5, NESTS | REPEATS, |g, at| {
        let clauses = [g.block(Vec::new(), &at.deeper(), 2), g.goal(&at.deeper())];
        Goal::Weighted(g.rng.usize(..2), Box::new(clauses))
    }),
    ("disj on streams", 4, NESTS | REPEATS, |g, at| g.on_streams(Goal::Disj, at)),
    ("conj on streams", 4, NESTS, |g, at| g.on_streams(Goal::Conj, at)),
    ("matche!", 3, NESTS, |g, at| {
        let of = g.pick(&[Type::Option, Type::List, Type::Shape]);
        let subject = g.term(of, at);
        Goal::Match(of, subject, g.arms(of, |g, fields| g.goal(&at.with(fields))))
    }),
    ("fresh!", 5, NESTS | REPEATS, |g, at| Goal::Fresh(g.binder(at))),
    ("defined variable", 4, NESTS, |g, at| {
        let x = g.any_variable();
        let term = g.compound(x.of, &at.deeper());
        g.define(x, term, at)
    }),
    // With no domain to demand it, the call runs wherever the variable is first needed.
    ("lazy variable", 4, NESTS | REPEATS, |g, at| {
        let x = g.any_variable();
        let term = g.apply(Evaluation::Lazy, x.of, at);
        g.define(x, term, at)
    }),
    ("negated call", 3, NESTS | WAITS, |g, at| {
        let callee = g.earlier_relation(at).unwrap_or_else(|| g.tabled_relation(at));
        Goal::Not(Box::new(g.call(callee, &at.deeper().sealed())))
    }),
    ("not!", 6, NESTS | WAITS, |g, at| {
        Goal::Not(Box::new(g.block(Vec::new(), &at.deeper().sealed(), 2)))
    }),
    ("forall!", 3, NESTS | WAITS, |g, at| {
        let condition = g.binder(&at.sealed());
        let goal = g.goal(&at.with(&condition.variables).sealed());
        Goal::Forall(condition, Box::new(goal))
    }),
    ("conda!", 2, NESTS | WAITS | REPEATS, |g, at| {
        g.when_ground(at, |g, inside| {
            let test = g.test(inside);
            let branches = [g.goal(&at.with(&test.variables)), g.goal(&at.deeper())];
            Goal::Conda(test, Box::new(branches))
        })
    }),
    ("condu!", 2, NESTS | WAITS | REPEATS, |g, at| {
        g.when_ground(at, |g, inside| {
            Goal::Condu(g.test(inside), Box::new([g.goal(&at.deeper()), g.goal(&at.deeper())]))
        })
    }),
    ("once!", 1, NESTS | WAITS, |g, at| {
        g.when_ground(at, |g, inside| Goal::Once(Box::new(Goal::Fresh(g.test(inside)))))
    }),
    ("fails!", 2, NESTS | WAITS, |g, at| {
        g.when_ground(at, |g, inside| Goal::Fails(Box::new(Goal::Fresh(g.test(inside)))))
    }),
    ("minimise", 2, NESTS | WAITS | REPEATS, |g, at| g.optimum(Direction::Minimise, at)),
    ("maximise", 2, NESTS | WAITS | REPEATS, |g, at| g.optimum(Direction::Maximise, at)),
];

/// The terms other than a variable or a constant, with the types that each can have.
pub const TERMS: &[Form<(&[Type], MakeTerm)>] = {
    use Aggregate::*;
    const INT: &[Type] = &[Type::Int];
    const LIST: &[Type] = &[Type::List];
    const BOOL: &[Type] = &[Type::Bool];
    const BUILT: &[Type] = &[Type::Option, Type::List, Type::Shape];
    const SEARCHES: Needs = NESTS | WAITS;
    &[
        ("constructor", 5, ANYWHERE, (BUILT, Generator::construct)),
        ("arithmetic", 8, ANYWHERE, (INT, |g, _, at| g.arithmetic(at))),
        ("truth of ==", 6, ANYWHERE, (BOOL, |g, _, at| g.is_equal(&[Type::Int, Type::Bool], at))),
        ("truth of == on compounds", 6, WAITS, (BOOL, |g, _, at| g.is_equal(BUILT, at))),
        (
            "connectives",
            6,
            ANYWHERE,
            (BOOL, |g, _, at| {
                let [a, b] = g.integers(at);
                Expr::IsLessOrNot(Box::new([a, b, g.leaf(Type::Bool, at)]))
            }),
        ),
        ("cast", 3, ANYWHERE, (INT, |g, _, at| Expr::Cast(Box::new(g.compound(Type::Bool, at))))),
        ("project!", 2, WAITS, (INT, |g, _, at| Expr::Digest(g.recent(&at.scope)))),
        ("function", 2, NESTS | REPEATS, (&TYPES, |g, of, at| g.apply(Evaluation::Eager, of, at))),
        ("lazy", 5, NESTS | REPEATS, (&TYPES, |g, of, at| g.apply(Evaluation::Lazy, of, at))),
        ("tabled", 1, NESTS | REPEATS, (&TYPES, |g, of, at| g.apply(Evaluation::Tabled, of, at))),
        ("findall!", 8, SEARCHES, (LIST, |g, _, at| g.aggregate(Findall, false, at))),
        ("distinct!", 8, SEARCHES, (LIST, |g, _, at| g.aggregate(Distinct, true, at))),
        ("sorted_set!", 8, SEARCHES, (LIST, |g, _, at| g.aggregate(SortedSet, true, at))),
        ("count!", 2, SEARCHES, (INT, |g, _, at| g.aggregate(Count, false, at))),
        ("equivalent rows", 3, SEARCHES, (INT, |g, _, at| g.count_of_equivalent_rows(at))),
        ("sum!", 2, SEARCHES, (INT, |g, _, at| g.aggregate(Sum, false, at))),
        ("min!", 2, SEARCHES, (INT, |g, _, at| g.aggregate(Min, true, at))),
        ("max!", 2, SEARCHES, (INT, |g, _, at| g.aggregate(Max, true, at))),
    ]
};

/// Goals that confine a variable to its universe and give no value twice, with the types they suit.
pub const GROUNDINGS: &[Form<(&[Type], MakeGrounding)>] = &[
    ("range", 4, ANYWHERE, (&[Type::Int], |_, x| vec![whole_range(x)])),
    (
        "set",
        2,
        ANYWHERE,
        (&[Type::Int], |g, x| {
            vec![Goal::InSet(x, g.some_values(x.of).iter().map(Value::int).collect())]
        }),
    ),
    (
        "bounds",
        2,
        ANYWHERE,
        (&[Type::Int], |_, x| {
            let bound = |n| Expr::Constant(Value::Int(n));
            vec![
                Goal::AtMost([bound(*INTEGERS.start()), Expr::Variable(x)]),
                Goal::Less([Expr::Variable(x), bound(INTEGERS.end() + 1)]),
            ]
        }),
    ),
    (
        "search",
        1,
        ANYWHERE,
        (&[Type::Int], |g, x| {
            vec![Goal::All(vec![whole_range(x), Goal::Search(x, g.rng.u64(..9))])]
        }),
    ),
    ("domain of truths", 4, ANYWHERE, (&[Type::Bool], |_, x| vec![Goal::InTruths(x)])),
    ("one_of!", 2, ANYWHERE, (&TYPES, |g, x| vec![Goal::OneOf(x, g.some_values(x.of))])),
    ("membero", 2, ANYWHERE, (&TYPES, |g, x| vec![Goal::Member(x, g.some_values(x.of))])),
    (
        "range in a pattern",
        4,
        ANYWHERE,
        (&[Type::Option], |g, x| {
            let ranges = |fields: &[Variable]| fields.iter().copied().map(whole_range).collect();
            let arms = g.arms(x.of, |_, fields| Goal::All(ranges(fields)));
            vec![Goal::Match(x.of, Expr::Variable(x), arms)]
        }),
    ),
];

pub fn whole_range(x: Variable) -> Goal {
    Goal::InRange(x, *INTEGERS.start(), *INTEGERS.end())
}

pub fn list_of(items: Vec<Expr>) -> Expr {
    let nil = Expr::Construct(Constructor::Nil, Vec::new());
    items.into_iter().rfold(nil, |tail, head| Expr::Construct(Constructor::Cons, vec![head, tail]))
}
