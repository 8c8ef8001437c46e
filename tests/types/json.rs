//! `serde_json::Value`.

use crate::printed;
use crate::round_trips::check;
use fastrand::Rng;
use kanren::{json::Number, maps::geto, prelude::*};
use serde_json::{Value, json};

fn random(rng: &mut Rng, depth: u8) -> Value {
    let size = rng.usize(..4);
    match rng.u8(..if depth == 0 { 6 } else { 10 }) {
        0 => Value::Null,
        1 => rng.bool().into(),
        2 => rng.i64(..).into(),
        3 => rng.u64(..).into(),
        4 => (f64::from(rng.i8(..)) / 2.0).into(),
        5 => "é".repeat(size * 3).into(),
        6 | 7 => (0..size).map(|_| random(rng, depth - 1)).collect(),
        _ => (0..size).map(|_| (rng.lowercase().to_string(), random(rng, depth - 1))).collect(),
    }
}

#[test]
fn random_values_come_back() {
    let mut rng = Rng::with_seed(17);
    for _ in 0..200 {
        let value = random(&mut rng, 3);
        check(&value, &random(&mut rng, 1));
        #[cfg(feature = "serde")]
        crate::round_trips::check_written(&run!(|x| x == value).next().unwrap().unwrap(), &value);
    }
}

#[test]
fn it_is_matched_by_its_variants() {
    let value = json!(["fig", true, null, 2.5]);
    let parts = run!(|name, truth, weight| {
        value
            == Value::Array([
                Value::String(name),
                Value::Bool(truth),
                Value::Null,
                Value::Number(Number::Float(weight)),
                ..,
            ]);
        weight > 2.0
    });
    assert_eq!(parts.to_vec().unwrap(), [("fig".to_owned(), true, 2.5)]);
}

#[test]
fn numbers_take_constraints() {
    let values = run!(|x| fresh!(|n| { x == Value::Number(Number::Integer(n)); n in 1..=2 }));
    assert_eq!(values.to_vec().unwrap(), [json!(1), json!(2)]);
}

#[test]
fn a_number_that_json_cannot_hold_is_named() {
    let error = run!(|x| x == Value::Number(Number::Float(f64::INFINITY))).first().unwrap_err();
    assert!(error.to_string().starts_with("`Number::Float(inf)` is no JSON number"), "{error}");
    let error = run!(|x| x == Value::Number(Number::Integer(i128::MIN))).first().unwrap_err();
    assert!(matches!(error, kanren::Error::InvalidValue { .. }));
}

#[test]
fn an_object_is_a_map() {
    let value = json!({"b": [1], "a": null});
    assert_eq!(
        printed(run!(|map| value == Value::Object(map))),
        [r#"{"a": Value::Null, "b": Value::Array([Value::Number(Number::Integer(1))])}"#]
    );
}

#[test]
fn an_object_is_looked_up_by_key() {
    defrel! {
        fn member(object: Value, key: String) -> Value {
            fresh!(|map| { object == Value::Object(map); geto(map, key) })
        }
    }
    let value = json!({"owner": {"name": "ann"}, "public": true});
    let names = run!(|name| member(member(value, "owner"), "name") == Value::String(name));
    assert_eq!(names.to_vec().unwrap(), ["ann"]);
    let keys = run!(|key| member(value, key) == Value::Bool(_));
    assert_eq!(keys.to_vec().unwrap(), ["public"]);
}

#[test]
fn deep_values_do_not_overflow_the_stack() {
    const DEPTH: usize = 20_000;
    // `Value`'s own `Drop` would recurse.
    fn depth_of(mut value: Value) -> usize {
        let mut depth = 0;
        while let Some(inner) = value.pointer_mut("/0") {
            value = inner.take();
            depth += 1;
        }
        depth
    }
    let deep = (0..DEPTH).fold(Value::Null, |inner, level| match level % 2 {
        0 => Value::Array(vec![inner]),
        _ => Value::from_iter([("0", inner)]),
    });
    assert_eq!(depth_of(run!(|x| x == deep).first().unwrap().unwrap()), DEPTH);
    assert_eq!(depth_of(deep), DEPTH);
}
