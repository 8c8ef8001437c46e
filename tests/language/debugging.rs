//! Traces, statistics, explanations and the search tree.

use super::*;
use kanren::Error;
use std::cell::Cell;

defrel! {
    fn parent(elder: Symbol, child: Symbol) {
        matche!((elder, child) { ("ann", "bo") | ("bo", "cy") => {} })
    }

    fn grandparent(elder: Symbol, child: Symbol) {
        fresh!(|middle| { parent(elder, middle); parent(middle, child) })
    }
}

#[test]
fn a_trace_has_four_ports_with_arguments_and_lines() {
    let mut lines = Vec::new();
    let query = run!(|elder, child| grandparent(elder, child)).depth_first();
    query
        .trace(&["parent"], |event| {
            lines.push(event.to_string().split_whitespace().collect::<Vec<_>>().join(" "))
        })
        .for_each(drop);
    let expected = [
        "call parent(_0, _1)",
        "answer parent(\"ann\", \"bo\")",
        "call parent(\"bo\", _0)",
        "answer parent(\"bo\", \"cy\")",
        "retry parent(\"bo\", \"cy\")",
        "fail parent(\"bo\", _0)",
        "retry parent(\"ann\", \"bo\")",
        "answer parent(\"bo\", \"cy\")",
        "call parent(\"cy\", _0)",
        "fail parent(\"cy\", _0)",
        "retry parent(\"bo\", \"cy\")",
        "fail parent(_0, _1)",
    ];
    assert_eq!(lines, expected.map(|line| format!("{line} at tests/language/debugging.rs:8")));
}

#[test]
fn statistics_count_calls_and_answers() {
    let mut query = run!(|elder, child| grandparent(elder, child)).with_statistics();
    assert_eq!(query.by_ref().count(), 1);
    let mut counts: Vec<_> =
        query.statistics().iter().map(|s| (s.relation, s.calls, s.answers)).collect();
    counts.sort_unstable();
    assert_eq!(counts, [("grandparent", 1, 1), ("parent", 3, 3)]);
}

#[test]
fn a_long_search_reports_progress_and_its_limit_names_the_relation() {
    let reports = Cell::new(0);
    let query =
        run!(|| nevero()).max_steps(10_500).on_progress(1000, |_| reports.set(reports.get() + 1));
    let Err(Error::StepLimit { busiest, .. }) = query.holds() else {
        panic!("no limit is reached")
    };
    assert_eq!(
        (busiest[0].relation, busiest[0].location.file()),
        ("nevero", "tests/language/main.rs")
    );
    assert_eq!(reports.get(), 10);
}

#[test]
fn why_gives_the_proof_of_an_answer() {
    let (answer, proofs) = run!(|child| grandparent("ann", child)).why().unwrap().unwrap();
    assert_eq!(
        (answer.to_string(), proofs[0].goal()),
        ("\"cy\"".into(), "grandparent(\"ann\", \"cy\")")
    );
    let premises: Vec<_> = proofs[0].premises().iter().map(|proof| proof.goal()).collect();
    assert_eq!(premises, ["parent(\"ann\", \"bo\")", "parent(\"bo\", \"cy\")"]);
}

#[test]
fn why_not_gives_the_closest_clash() {
    let failures = run!(|| grandparent("ann", "di")).why_not().unwrap().unwrap();
    assert_eq!(failures[0].location.map(|at| at.line()), Some(9));
    let text = failures.iter().map(ToString::to_string).collect::<String>();
    assert!(text.contains("\"di\"") && text.contains("\"cy\""), "{text}");
    assert!(run!(|| grandparent("ann", "cy")).why_not().unwrap().is_none());
}

#[test]
fn the_search_tree_keeps_to_its_size_and_text_stays_text() {
    let tree = run!(|n| nato(n)).search_tree(10).unwrap();
    assert!(tree.node_count() <= 10 && !tree.is_complete());
    let tree = run!(|s: String| membero(s, ["<script>&", "\"]; x [\\N"])).search_tree(99).unwrap();
    assert!(tree.is_complete());
    for text in [tree.to_html(), tree.to_dot()] {
        assert!(
            text.contains("&#60;script&#62;&#38;")
                && !text.contains("<script")
                && !text.contains("\"]; x"),
            "{text}"
        );
    }
}

#[test]
fn a_failure_after_a_deep_call_is_closer_than_one_inside_it() {
    let failures = run!(|x| {
        membero(x, [1, 2, 3, 4, 5, 6]);
        x == 9
    })
    .why_not()
    .unwrap()
    .unwrap();
    assert_eq!(failures[0].goal, "x == 9");
}

#[test]
fn why_not_keeps_the_spaces_in_a_text() {
    let failures = run!(|text: String| {
        kanren::lists::membero(text, ["q"]);
        text == "a  b"
    })
    .why_not()
    .unwrap()
    .unwrap();
    let expected = r#"text == "a  b" fails: text is "q""#;
    assert!(failures.iter().any(|failure| failure.to_string().ends_with(expected)), "{failures:?}");
}

mod negations {
    use super::*;

    type Groups = Facts<(Symbol, Symbol)>;

    defrel! {
        #[tabled]
        fn within(members: &Groups, who: Symbol, group: Symbol) {
            conde!(members(who, group), fresh!(|inner| { within(members, who, inner); members(inner, group) }))
        }

        fn may(members: &Groups, who: Symbol) {
            members(who, "staff");
            not!(within(members, who, "barred"))
        }
    }

    fn groups() -> Groups {
        let rows = [("ann", "staff"), ("ann", "late"), ("late", "barred"), ("bo", "staff")];
        rows.into_iter().map(|(who, group)| (who.into(), group.into())).collect()
    }

    /// The closest failure, without its place.
    fn closest<T: Logic>(query: Query<'_, T>) -> String {
        let failure = query.why_not().unwrap().unwrap()[0].to_string();
        failure.split_once(": ").unwrap().1.to_owned()
    }

    #[test]
    fn why_not_gives_the_answer_that_refutes_a_negation() {
        let members = &groups();
        assert_eq!(
            closest(run!(|| may(members, "ann"))),
            r#"not!(within(members, who, "barred")) fails: who is "ann"; it is refuted by within("ann", "barred")"#
        );
        assert_eq!(
            closest(run!(|| forall!(|x| x in 1..=5 => x < 4))),
            "forall!(|x| x in 1..=5 => x < 4) fails: x is 4"
        );
    }

    #[test]
    fn why_not_names_the_table_of_facts() {
        let members = &groups();
        assert_eq!(
            closest(run!(|| may(members, "cy"))),
            r#"a look-up in the facts `members` fails: the row is ("cy", "staff")"#
        );
    }

    #[test]
    fn a_failure_that_a_negation_needs_is_no_near_miss() {
        let failures = run!(|x| {
            once!(x == 1);
            not!(membero(x, [2]));
            x == 3
        })
        .why_not()
        .unwrap()
        .unwrap();
        assert_eq!(failures.iter().map(|failure| &failure.goal).collect::<Vec<_>>(), ["x == 3"]);
    }

    #[test]
    fn why_shows_negated_premises() {
        let members = &groups();
        let (_, proofs) = run!(|| may(members, "bo")).why().unwrap().unwrap();
        let premises: Vec<_> = proofs[0].premises().iter().map(|premise| premise.goal()).collect();
        assert_eq!(
            premises,
            [
                r#"fact ("bo", "staff")"#,
                r#"not!(within(members, who, "barred")), where who is "bo""#
            ]
        );
    }
}

#[test]
fn a_call_that_is_cut_is_not_said_to_fail() {
    let mut query = run!(|elder| once!(parent(elder, _))).with_statistics();
    assert_eq!(query.by_ref().count(), 1);
    let counted = &query.statistics()[0];
    assert_eq!((counted.calls, counted.answers, counted.exhausted), (1, 1, 0));
}

#[test]
fn why_not_gives_the_value_of_an_aggregate_and_the_constraints_without_a_witness() {
    fn closest<T: Logic>(query: Query<'_, T>) -> String {
        let text = query.why_not().unwrap().unwrap()[0].to_string();
        text.split_once(": ").unwrap().1.to_owned()
    }
    let members: Facts<(u8, u8)> = [(1, 2), (5, 2), (5, 6)].into_iter().collect();
    assert_eq!(closest(run!(|| count!(|g| members(5, g)) == 3)), "count! fails: its value is 2");
    assert_eq!(closest(run!(|| sum!(|g| members(5, g)) == 3)), "sum! fails: its value is 8");
    assert_eq!(closest(run!(|| max!(|g| members(5, g)) == 3)), "max! fails: its value is 6");
    assert_eq!(
        closest(run!(|| findall!(|g| members(5, g)) == [])),
        "findall! fails: its value is [2, 6]"
    );
    assert_eq!(
        closest(run!(|| sorted_set!(|g| members(_, g)) == [])),
        "sorted_set! fails: its value is [2, 6]"
    );
    assert_eq!(
        closest(run!(|x: u8| x == sum!(|y: u8| kanren::lists::membero(y, [200, 100])))),
        "sum! fails: its value is 200 + 100, which its type cannot hold"
    );
    assert_eq!(
        closest(run!(|| not!(members(1, _)))),
        "not!(members(1, _)) fails; it is refuted by fact (1, 2) of `members`"
    );
    let crowded = closest(run!(|| fresh!(|a: bool, b, c| {
        a != b;
        b != c;
        a != c
    })));
    assert!(crowded.ends_with("finite type that satisfy every `!=` fails"), "{crowded}");
    let roots = closest(run!(|| fresh!(|x: u8, y: u8| {
        x * x == 2 * y * y;
        y > 0
    })));
    assert!(roots.starts_with("the search for values that satisfy `"), "{roots}");
    assert_eq!(closest(run!(|| fails!(members(1, _)))), "fails!(…) fails");
    assert_eq!(run!(|| forall!(|x: u8| { x >= 0; x != 7 } => x > 3)).holds(), Ok(false));
}
