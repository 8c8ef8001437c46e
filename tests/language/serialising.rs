//! The `serde` feature.

use crate::Nat;
use kanren::prelude::*;
use serde::Serialize;
use serde_json::{json, to_string, to_value};

#[derive(Logic, Serialize)]
enum Shape {
    Dot,
    Circle(f32),
    Line(i8, u128),
    Label { text: String, font: Option<Symbol> },
}

#[derive(Logic, Serialize)]
struct Drawing {
    shapes: Vec<Shape>,
    checked: Result<(bool, char, ()), (i64,)>,
    failed: Result<u8, (i64,)>,
}

#[test]
fn a_ground_term_is_written_as_its_value_would_be() {
    let label = |font| Shape::Label { text: "a \"long\" label".into(), font };
    let shapes = vec![
        Shape::Dot,
        Shape::Circle(0.1),
        Shape::Line(-1, u128::MAX),
        label(None),
        label(Some("x".into())),
    ];
    let drawing = Drawing { shapes, checked: Ok((true, 'c', ())), failed: Err((i64::MIN,)) };
    let answer = run!(|x| x == drawing).next().unwrap().unwrap();
    assert_eq!(to_string(&answer.term()).unwrap(), to_string(&drawing).unwrap());
}

#[test]
fn unknowns_and_constraints_are_marked() {
    let answer =
        run!(|list, form| { list == [1, _, .._]; list != [1, 2]; form == sexp!((f "s" #t 2.5)) })
            .next();
    let expected = json!({
        "term": [{ "$items": [1, { "$unknown": 0 }], "$tail": { "$unknown": 1 } }, [{ "$symbol": "f" }, "s", true, 2.5]],
        "constraints": ["(_0, _1) != (2, [])"],
    });
    assert_eq!(to_value(answer.unwrap().unwrap()).unwrap(), expected);
}

#[test]
fn a_deep_answer_is_refused() {
    let deep = (0..200).fold(Nat::Z, |inner, _| Nat::S(Box::new(inner)));
    let error = to_string(&run!(|n| n == deep).next().unwrap().unwrap()).unwrap_err();
    assert!(error.to_string().contains("nested more than 128 deep"), "{error}");
}

#[test]
fn symbols_and_sexps_round_trip_as_text() {
    let (text, pair) = (r#"["name","(a . 1)"]"#, (Symbol::new("name"), sexp!((a.1))));
    assert_eq!(to_string(&pair).unwrap(), text);
    assert_eq!(serde_json::from_str::<(Symbol, Sexp)>(text).unwrap(), pair);
}
