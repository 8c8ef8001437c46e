use fastrand::Rng;
use kanren::Error;
use kanren::prelude::*;
use kanren::text::*;
use std::collections::BTreeSet;

fn random_text(rng: &mut Rng, most: usize) -> String {
    (0..rng.usize(..=most)).map(|_| ['a', 'é', '/', '🦀'][rng.usize(..4)]).collect()
}

fn cuts(whole: &str) -> Vec<(String, String)> {
    let cuts = (0..=whole.len()).filter_map(|cut| whole.split_at_checked(cut));
    cuts.map(|(front, back)| (front.to_owned(), back.to_owned())).collect()
}

fn split(whole: &str, separator: &str) -> Vec<String> {
    match separator {
        "" => whole.chars().map(String::from).collect(),
        _ => whole.split(separator).map(String::from).collect(),
    }
}

#[test]
fn concatenation_runs_in_each_direction() {
    for seed in 0..200 {
        let rng = &mut Rng::with_seed(seed);
        let whole = random_text(rng, 12);
        let part = random_text(rng, 2);
        let all = cuts(&whole);
        assert_eq!(run!(|a: String, b| concato(a, b, whole)).to_vec(), Ok(all.clone()));
        let (fronts, backs): (Vec<_>, Vec<_>) = all.into_iter().unzip();
        assert_eq!(run!(|a: String| prefixo(a, whole)).to_vec(), Ok(fronts));
        assert_eq!(run!(|b: String| suffixo(b, whole)).to_vec(), Ok(backs));

        let after = whole.strip_prefix(&part).map(String::from);
        let before = whole.strip_suffix(&part).map(String::from);
        assert_eq!(run!(|| prefixo::<String>(part, whole)).holds(), Ok(after.is_some()));
        assert_eq!(run!(|| suffixo::<String>(part, whole)).holds(), Ok(before.is_some()));
        assert_eq!(run!(|b: String| concato(part, b, whole)).first(), Ok(after));
        assert_eq!(run!(|a: String| concato(a, part, whole)).first(), Ok(before));
        let late = run!(|q: String| fresh!(|a, b| {
            concato(a, b, q);
            b == part;
            a == whole
        }));
        assert_eq!(late.to_vec(), Ok(vec![format!("{whole}{part}")]));
    }
}

#[test]
fn splitting_and_joining_are_one_relation() {
    for seed in 0..300 {
        let rng = &mut Rng::with_seed(seed);
        let whole = random_text(rng, 8);
        let separator = random_text(rng, 2);
        let parts = split(&whole, &separator);
        assert_eq!(
            run!(|q: Vec<String>| splito(whole, separator, q)).to_vec(),
            Ok(vec![parts.clone()])
        );
        assert_eq!(run!(|q: String| joino(parts, separator, q)).to_vec(), Ok(vec![whole.clone()]));
        if parts.len() != 1 {
            assert_eq!(run!(|q: String| joino(parts, q, whole)).to_vec(), Ok(vec![separator]));
        }

        let stretches = cuts(&whole).into_iter().flat_map(|(_, back)| cuts(&back));
        let separators = stretches.map(|(stretch, _)| stretch).collect::<BTreeSet<_>>();
        let expected = separators.into_iter().filter(|it| split(&whole, it).len() >= 2);
        let mut found = run!(|q: String| splito(whole, q, [_, _, ..])).to_vec().unwrap();
        found.sort();
        assert_eq!(found, Vec::from_iter(expected), "{whole}");

        let others = [random_text(rng, 2), random_text(rng, 2)];
        let joined = Some(others.join("/")).filter(|joined| split(joined, "/") == others);
        assert_eq!(run!(|q: String| joino(others, "/", q)).first(), Ok(joined));
    }
}

#[test]
fn symbols_and_lists_of_characters_are_text_too() {
    let parts = run!(|q: Vec<Symbol>| splito("org/team/doc", "/", q)).first().unwrap().unwrap();
    assert_eq!(parts, ["org", "team", "doc"].map(Symbol::new));
    assert_eq!(run!(|q: Vec<char>| q == "né").to_vec(), Ok(vec![vec!['n', 'é']]));
    assert_eq!(run!(|c: char| matche!([c, 'k'] { "ok" => {} })).to_vec(), Ok(vec!['o']));
    assert_eq!(run!(|q: String| charso(q, ['n', 'é'])).to_vec(), Ok(vec!["né".to_owned()]));
    assert_eq!(run!(|c| charso::<Symbol>("né", [_, c])).to_vec(), Ok(vec!['é']));
    assert_eq!(
        run!(|q: Symbol| converto::<_, String>(q, "x")).to_vec(),
        Ok(vec![Symbol::new("x")])
    );
    let words = run!(|q: String| fresh!(|c| { charso(q, [c, 't']); c in ['a', 'i'] }));
    assert_eq!(words.to_vec().unwrap(), ["at", "it"]);
}

#[test]
fn lengths_count_characters() {
    assert_eq!(run!(|n| lengtho::<String>("né🦀", n)).to_vec(), Ok(vec![3]));
    assert_eq!(run!(|q: String| lengtho(q, 0)).to_vec(), Ok(vec![String::new()]));
    assert_eq!(
        run!(|q: String| {
            lengtho(q, 2);
            prefixo(q, "né🦀")
        })
        .to_vec()
        .unwrap(),
        ["né"]
    );
}

#[test]
fn a_number_has_one_text() {
    for (text, value) in
        [("-12", Some(-12)), ("0", Some(0)), ("007", None), ("+1", None), ("200", None), ("", None)]
    {
        assert_eq!(run!(|n: i8| parseo::<String, _>(text, n)).first(), Ok(value), "{text}");
    }
    assert_eq!(run!(|q: String| parseo(q, { u128::MAX })).first(), Ok(Some(u128::MAX.to_string())));
    assert_eq!(run!(|x: f64| parseo::<Symbol, _>("0.25", x)).first(), Ok(Some(0.25)));
    let labelled = run!(|q: String| fresh!(|n: u8| { parseo(q, n); n in 9..=10 }));
    assert_eq!(labelled.to_vec().unwrap(), ["9", "10"]);
}

#[test]
fn a_direction_without_end_waits_and_says_so() {
    let queries = [
        ("concato", run!(|a: String, b: String| concato(a, "x", b))),
        (
            "prefixo",
            run!(|a: String, b: String| {
                a == "";
                prefixo("x", b)
            }),
        ),
        (
            "joino",
            run!(|a: String, b: String| {
                a == "x";
                joino([a], b, a)
            }),
        ),
        (
            "lengtho",
            run!(|a: String, b: String| {
                a == b;
                lengtho(a, 1)
            }),
        ),
    ];
    for (name, query) in queries {
        let Err(Error::Undecided { goal, location, .. }) = query.holds() else { panic!("{name}") };
        assert_eq!((goal, location.file()), (name, file!()));
    }
}

#[test]
fn a_long_list_that_is_filled_in_slowly_is_looked_through_once() {
    defrel! {
        fn fill(count: usize, chars: Vec<char>) {
            conde!({ count == 0; chars == [] }, fresh!(|rest| { count > 0; chars == ['x', ..rest]; fill(count - 1, rest) }))
        }
    }
    let text = run!(|q: String| fresh!(|chars| {
        charso(q, chars);
        fill(100_000, chars)
    }));
    assert_eq!(text.depth_first().to_vec(), Ok(vec!["x".repeat(100_000)]));
}
