//! The example `programs_from_examples`, checked by an evaluator in plain Rust.

mod oracle;
#[path = "../../examples/programs_from_examples/mod.rs"]
mod synthesiser;

use kanren::Error;
use kanren::prelude::*;
use oracle::{evaluate, parts};
use std::collections::HashSet;
use synthesiser::interpreter::{eval, satisfies};
use synthesiser::syntax::{Expr, Scope, Value};
use synthesiser::{bodies, scheme, task::Task};

/// Each example of `task`, and each of the `unseen`, must come out right.
fn check(task: &str, body: &Sexp, unseen: &str) {
    let task: Sexp = task.parse().unwrap();
    let unseen: Sexp = format!("({unseen})").parse().unwrap();
    let [name, parameters, examples @ ..] = &Vec::from_iter(task.items())[..] else { panic!() };
    for example in examples.iter().copied().chain(unseen.items()) {
        let [arguments, result] = parts(example);
        let operands: String = arguments.items().map(|datum| format!(" (quote {datum})")).collect();
        let program =
            format!("(letrec (({name} (lambda {parameters} {body}))) ({name}{operands}))");
        assert_eq!(evaluate(&program.parse().unwrap()), result, "{program}");
    }
    assert!(!body.to_string().contains(|c: char| c.is_ascii_digit()), "{body}");
}

fn solves(text: &str, unseen: &str, steps: u64) {
    let task: Task = text.parse().unwrap();
    let body = bodies(&task).max_steps(steps).next().unwrap().unwrap();
    check(text, &scheme::body(&task, body.term()), unseen);
}

#[test]
fn recursions_on_lists_are_found() {
    for (task, unseen) in [
        (
            "(append (xs ys) ((() ()) ()) (((1) (2)) (1 2)) (((3 4) (5 6)) (3 4 5 6)))",
            "(((a b c) (d)) (a b c d))",
        ),
        ("(stutter (xs) ((()) ()) (((1)) (1 1)) (((2 3)) (2 2 3 3)))", "(((a b c)) (a a b b c c))"),
        (
            "(rev (xs acc) ((() ()) ()) (((1) (2)) (1 2)) (((3 4) ()) (4 3)) (((5 6 7) (8)) (7 6 5 8)))",
            "(((a b c d) (e)) (d c b a e))",
        ),
        ("(wrap (list) ((()) ()) (((1)) ((1))) (((2 3)) ((2) (3))))", "(((a b c)) ((a) (b) (c)))"),
        (
            "(firsts (xs) ((()) ()) ((((1 2))) (1)) ((((3) (4 5))) (3 4)))",
            "((((a) (b c) (d))) (a b d))",
        ),
        ("(last (xs) (((1)) 1) (((2 3)) 3) (((4 5 6)) 6))", "(((a b c d e)) e)"),
    ] {
        solves(task, unseen, 50_000);
    }
}

#[test]
fn a_recursion_on_trees_is_found() {
    let mirror = "(mirror (t) ((1) 1) (((2 . 3)) (3 . 2)) ((((4 . 5) . 6)) (6 5 . 4))
        (((1 (2 . 3) . 4)) ((4 3 . 2) . 1)))";
    solves(mirror, "((((a . b) c . d)) ((d . c) b . a))", 50_000);
}

#[test]
fn items_are_compared() {
    let remove = "(remove (x xs) ((1 ()) ()) ((2 (2)) ()) ((3 (4)) (4)) ((5 (6 5 7)) (6 7))
        ((8 (8 9 8 10)) (9 10)))";
    solves(remove, "((a (b a a c d a)) (b c d))", 1_000_000);
}

#[test]
fn symbols_of_the_results_are_quoted_and_those_of_the_arguments_are_not() {
    let length = "(length (xs) ((()) z) (((a)) (s z)) (((b c)) (s (s z))))";
    solves(length, "(((d e f g)) (s (s (s (s z)))))", 200_000);
}

#[test]
fn a_number_is_never_quoted() {
    let task: Task = "(seven (x) ((a) 7))".parse().unwrap();
    assert!(matches!(bodies(&task).max_steps(50_000).next(), Some(Err(Error::StepLimit { .. }))));
}

/// Without costs the rare forms come as early as the others.
#[test]
fn every_form_is_reached_backwards_and_runs_forwards() {
    let mut words = HashSet::new();
    for text in ["(g (v) (((a)) #t))", "(g (list) (((a)) (a)))", "(g (v) ((a) (a)))"] {
        let task: Task = text.parse().unwrap();
        let constants = task.constants();
        let examples = task.examples.clone();
        let query = run!(|body| satisfies(body, { constants }, { examples }));
        for answer in query.reordering().max_steps(20_000_000).take(600) {
            let answer = answer.unwrap();
            let body = scheme::body(&task, answer.term());
            check(text, &body, "");
            words.extend(body.to_string().split([' ', '(', ')']).map(str::to_owned));
            if let Ok(known) = answer.value() {
                runs_forwards(&task, known);
            }
        }
    }
    for form in "quote lambda letrec if and or not list cons car cdr null? pair? equal?".split(' ')
    {
        assert!(words.contains(form), "no body has `{form}`");
    }
}

/// In the written order, the body has one value, which is the example's.
fn runs_forwards(task: &Task, body: Expr) {
    use synthesiser::syntax::{Closure, Example, Lambda};
    let Example { arguments, result, fuel } = task.examples[0].clone();
    let outer = Scope { variables: vec![], functions: vec![], constants: task.constants() };
    let function = Closure(Lambda(vec![()], Box::new(body.clone())), outer.clone());
    let scope = Scope { variables: arguments, functions: vec![function], ..outer };
    let values = Vec::from_iter(run!(|value| eval({ body }, { scope }, { fuel }, value)));
    assert_eq!(values, Vec::from_iter(run!(|value: Value| value == { result })));
}

#[test]
fn a_helper_is_defined_and_a_procedure_is_passed() {
    use synthesiser::syntax::{Index::*, Lambda, Rare, Selector::*};
    let text = "(g (xs) (((1 2)) ((1) (2))))";
    let task: Task = text.parse().unwrap();
    let constants = task.constants();
    let examples = task.examples.clone();
    let mut query = run!(|body| fresh!(|head, tail, map, wrap| {
        head == Expr::Rare(Rare::Apply(
            Expr::Variable(Next(First), []),
            [Expr::Variable(First, [Car])],
        ));
        tail == Expr::Call(First, [Expr::Variable(First, [Cdr]), Expr::Variable(Next(First), [])]);
        map == Expr::If(
            Expr::IsNull(Expr::Variable(First, [])),
            Expr::Constant(Value::Nil),
            Expr::Cons(head, tail),
        );
        wrap == Expr::Rare(Rare::Lambda(_));
        body == Expr::Rare(Rare::Letrec(
            Lambda([(), ()], map),
            Expr::Call(First, [Expr::Variable(First, []), wrap]),
        ));
        satisfies(body, { constants }, { examples })
    }))
    .reordering()
    .max_steps(1_000_000);
    let body = scheme::body(&task, query.next().unwrap().unwrap().term());
    check(text, &body, "(((a b c)) ((a) (b) (c)))");
}

#[test]
fn a_bad_task_is_explained() {
    let long = format!("(f (x) ((({})) 1))", "a ".repeat(100_000));
    for (text, message) in [
        ("", "write one task"),
        ("(f (x) ((1) 1)", "write one task"),
        ("(f (x) ((1) 1)) (g (x) ((1) 1))", "write one task"),
        ("(f x ((1) 1))", "write one task"),
        ("(f (x))", "has no examples"),
        ("(f (1) ((1) 1))", "use a symbol"),
        ("(f (car) ((1) 1))", "part of the language"),
        ("(f (x x) ((1 1) 1))", "used twice"),
        ("(f (x) (1 1))", "write the example"),
        ("(f (x) ((1) 1 . 2))", "write the example"),
        ("(f (x) ((1 2) 1))", "one argument for each parameter"),
        ("(f (x) ((1) a) ((1) b))", "two different results"),
        (&long, "give a smaller one"),
    ] {
        let error = text.parse::<Task>().err().expect(message);
        assert!(error.contains(message), "{error}");
    }
}
