use fastrand::Rng;
use kanren::grammar;
use kanren::grammar::{Rule, parse, parse_within, phrase, print, print_within};
use kanren::prelude::*;
use kanren::text::parseo;
use kanren::{Error, SyntaxError};

#[derive(Logic, Clone, Debug, PartialEq)]
enum Expr {
    Number(u32),
    Add(Box<Expr>, Box<Expr>),
    Multiply(Box<Expr>, Box<Expr>),
    Power(Box<Expr>, Box<Expr>),
}

grammar! {
    type Token = char;

    fn sum() -> Expr { a: sum() "+" b: product() => Expr::Add(a, b) | product() }

    fn product() -> Expr { power() | a: product() "*" b: power() => Expr::Multiply(a, b) }

    fn power() -> Expr { a: atom() "^" b: power() => Expr::Power(a, b) | atom() }

    fn atom() -> Expr { "(" e: sum() ")" => e | digits: digit()+ => Expr::Number(parseo(digits)) }

    #[expected = "a digit"]
    fn digit() -> char { '0'..='9' }

    fn ambiguous() -> Expr { a: ambiguous() "+" b: ambiguous() => Expr::Add(a, b) | "1" => Expr::Number(1) }
}

impl Expr {
    fn random(rng: &mut Rng, size: usize) -> Expr {
        if size <= 1 {
            return Expr::Number(rng.u32(..120));
        }
        let left = rng.usize(1..size);
        let [a, b] = [left, size - left].map(|size| Box::new(Expr::random(rng, size)));
        [Expr::Add, Expr::Multiply, Expr::Power][rng.usize(..3)](a, b)
    }

    /// With the fewest parentheses, where an operator below `level` needs them.
    fn written(&self, level: u8) -> String {
        let (own, text) = match self {
            Expr::Number(n) => return n.to_string(),
            Expr::Add(a, b) => (0, format!("{}+{}", a.written(0), b.written(1))),
            Expr::Multiply(a, b) => (1, format!("{}*{}", a.written(1), b.written(2))),
            Expr::Power(a, b) => (2, format!("{}^{}", a.written(3), b.written(2))),
        };
        if own < level { format!("({text})") } else { text }
    }
}

fn printed<V: Logic>(
    rule: impl Rule<char, V, Goal: 'static> + 'static,
    value: &V,
) -> Option<String> {
    print(rule, value).unwrap().map(String::from_iter)
}

fn mistake<V: std::fmt::Debug>(parsed: Result<V, Error>) -> SyntaxError {
    match parsed {
        Err(Error::Syntax(error)) => *error,
        other => panic!("expected a syntax error, found {other:?}"),
    }
}

#[test]
fn one_grammar_parses_and_prints() {
    for seed in 0..200 {
        let rng = &mut Rng::with_seed(seed);
        let size = rng.usize(1..40);
        let tree = Expr::random(rng, size);
        let text = tree.written(0);
        assert_eq!(printed(sum, &tree).as_ref(), Some(&text));
        assert_eq!(parse(sum, &*format!("(({text}))")), Ok(tree));
    }
}

#[test]
fn a_phrase_has_the_same_parses_under_each_strategy() {
    let parses = || run!(|tree| phrase(ambiguous, "1+1+1+1", tree));
    let sorted = |query: Query<'_, Expr>| {
        let mut texts: Vec<_> = query.values().map(|tree| tree.unwrap().written(0)).collect();
        texts.sort();
        texts
    };
    let expected = ["1+(1+(1+1))", "1+(1+1)+1", "1+(1+1+1)", "1+1+(1+1)", "1+1+1+1"];
    for query in [parses(), parses().depth_first(), parses().reordering(), parses().breadth_first()]
    {
        assert_eq!(sorted(query), expected);
    }
}

#[test]
fn an_ambiguous_sum_has_a_catalan_number_of_parses() {
    for (n, catalan) in [1, 1, 2, 5, 14, 42, 132, 429, 1430].into_iter().enumerate() {
        let text = vec!["1"; n + 1].join("+");
        assert_eq!(run!(|tree| phrase(ambiguous, { &*text }, tree)).count(), catalan);
    }
}

#[test]
fn the_steps_of_a_parse_are_linear_in_its_length() {
    let steps = |text: String| {
        let mut query = run!(|| phrase(sum, { &*text }, _)).depth_first();
        assert_eq!(query.by_ref().count(), 1);
        query.steps()
    };
    let long = |n: usize| "12*(3+4^2)+".repeat(n) + "5";
    let deep = |n: usize| "(1+".repeat(n) + "2" + &")".repeat(n);
    assert!(steps(long(3_000)) < 11 * steps(long(300)));
    assert!(steps(deep(3_000)) < 11 * steps(deep(300)));
}

#[test]
fn a_failed_parse_says_how_far_it_came_and_what_was_expected() {
    let error = mistake(parse(sum, "1+(2*3"));
    assert_eq!((error.position, error.found), (6, None));
    assert_eq!(error.expected, [r#"")""#, r#""*""#, r#""+""#, r#""^""#, "a digit"]);
    let message = |text: &str| mistake(parse(sum, text)).to_string();
    assert_eq!(message(""), r#"line 1, column 1: expected "(" or a digit, found the end"#);
    assert_eq!(
        message("(1))"),
        r#"line 1, column 4: expected "*", "+", "^" or the end, found ')'"#
    );
    let limited = parse_within(sum, "1+2+3", |query| query.max_steps(10));
    assert!(matches!(limited, Err(Error::StepLimit { .. })));
}

#[test]
fn tokens_can_be_unknown_or_generated() {
    let operators = run!(|c| phrase(sum, ['1', c, '2'], Expr::Multiply(_, _)));
    assert_eq!(operators.to_vec(), Ok(vec!['*']));
    let texts = run!(2, |text| phrase(sum, text, Expr::Number(7))).to_vec().unwrap();
    assert_eq!(Vec::from_iter(texts.into_iter().map(String::from_iter)), ["7", "(7)"]);
    let sentences = run!(3, |text| phrase(ambiguous, text, _)).to_vec().unwrap();
    assert!(sentences.iter().all(|text| parse(ambiguous, text).is_ok()));
}

#[derive(Logic, Clone, Debug, PartialEq)]
enum Word {
    Let,
    Name(String),
    Number(i64),
    Comma,
}

#[derive(Logic, Debug, PartialEq)]
struct Binding {
    name: String,
    values: Vec<i64>,
    alias: Option<String>,
}

grammar! {
    type Token = Word;

    fn binding() -> Binding {
        [Word::Let, Word::Name(name)] values: separated(positive) alias: ([Word::Name(other)] => other)?
            => Binding { name, values, alias }
    }

    fn separated<V>(item: impl Rule<Word, V>) -> Vec<V> {
        first: item() rest: ([Word::Comma] next: item() => next)* => [first, ..rest]
    }

    fn positive() -> i64 { [Word::Number(n)] { n > 0 } => n }
}

#[test]
fn tokens_can_be_of_any_type() {
    let name = |text: &str| Word::Name(text.to_owned());
    let words = [Word::Let, name("x"), Word::Number(1), Word::Comma, Word::Number(2), name("y")];
    let value = Binding { name: "x".into(), values: vec![1, 2], alias: Some("y".into()) };
    assert_eq!(print(binding, &value), Ok(Some(words.to_vec())));
    assert_eq!(parse(binding, &words), Ok(value));
    assert_eq!(
        print(binding, &Binding { name: "x".into(), values: vec![], alias: None }),
        Ok(None)
    );
    let message = |words: &[Word]| mistake(parse(binding, words)).to_string();
    assert_eq!(
        message(&[Word::Let, Word::Comma]),
        "token 2: expected Word::Name(name), found Word::Comma"
    );
    assert_eq!(
        message(&[Word::Let, name("x"), Word::Number(0)]),
        "token 4: the grammar refuses what comes before the end"
    );
}

grammar! {
    type Token = char;

    /// The classic that no context-free grammar has.
    fn counted() -> usize { n: run('a') run_of('b', n) run_of('c', n) => n }

    fn run(letter: char) -> usize { () => 0 | [letter] n: run(letter) => n + 1 }

    fn run_of(letter: char, length: usize) { { length == 0 } | { length > 0 } [letter] run_of(letter, length - 1) }

    // Its left recursion is hidden behind an empty rule and goes through another.
    fn even() -> u32 { blank() n: odd() "x" => n + 1 | () => 0 }

    fn odd() -> u32 { n: even() "x" => n + 1 }

    fn blank() { (" " | "\n")* }

    fn lines() -> Vec<char> { letters: (blank() c: 'a'..='z' => c)* blank() "."+ => letters }

    fn idle() { ()* ("a"?)* }
}

#[test]
fn rules_can_have_parameters_and_goals() {
    assert_eq!(parse(counted, "aaabbbccc"), Ok(3));
    assert_eq!(mistake(parse(counted, "aabbc")).position, 5);
    assert_eq!(printed(counted, &2).as_deref(), Some("aabbcc"));
}

#[test]
fn hidden_left_recursion_and_empty_repetitions_end() {
    assert_eq!(parse(even, "xxxx"), Ok(4));
    assert!(parse(even, "xxx").is_err());
    assert_eq!(parse(idle, "aa"), Ok(()));
    assert_eq!(printed(idle, &()).as_deref(), Some(""));
}

#[test]
fn what_has_no_name_prints_as_little_as_it_may() {
    assert_eq!(parse(lines, " a\n b .."), Ok(vec!['a', 'b']));
    assert_eq!(printed(lines, &vec!['a', 'b']).as_deref(), Some("ab."));
    assert_eq!(printed(lines, &[vec!['a'; 50], vec!['A']].concat()), None);
    assert_eq!(mistake(parse(lines, "a\n b!")).line_and_column, Some((2, 3)));
}

#[test]
fn a_rule_that_is_called_as_a_relation_is_an_error() {
    assert_eq!(run!(|tree| sum(_, _, tree)).holds(), Err(Error::UnplacedRule));
}

#[test]
fn printing_can_be_given_limits() {
    let limited = print_within(sum, &Expr::Number(7), |query| query.max_steps(1));
    assert!(matches!(limited, Err(Error::StepLimit { .. })));
}

#[test]
fn a_token_that_is_a_parameter_is_expected_by_its_name() {
    grammar! {
        type Token = char;
        fn closed_by(quote: char) { "a" [quote] }
        fn word() { closed_by('!') }
    }
    assert_eq!(mistake(parse(word, "a?")).expected, ["quote"]);
}

#[test]
fn a_left_recursive_rule_takes_a_rule_by_reference() {
    grammar! {
        type Token = char;
        fn last_of(item: &impl Rule<char, char>) -> char { last_of(item) "," c: item() => c | item() }
        fn letter() -> char { 'a'..='z' }
        fn last_letter() -> char { last_of(&letter) }
    }
    assert_eq!(parse(last_letter, "a,b,c"), Ok('c'));
}
