use crate::rules::{Type, TypeError, principal_type};
use crate::{algorithm_w, syntax};
use fastrand::Rng;

fn random_program(rng: &mut Rng, names: &[&str], size: usize) -> String {
    let new = ["a", "b", "c", "d"][rng.usize(..4)];
    let inside = &[names, &[new]].concat();
    let kind = if size == 0 { rng.u8(..6) } else { rng.u8(6..17) };
    let label = ["x", "y"][rng.usize(..2)];
    let name = names[rng.usize(names.len().saturating_sub(3)..names.len())];
    let mut part = |names: &[&str]| {
        let size = rng.usize(..size);
        format!("({})", random_program(rng, names, size))
    };
    match kind {
        0 => ["1", "true"][names.len() % 2].to_owned(),
        1..6 => name.to_owned(),
        6..=9 => format!("fun {new} -> {}", part(inside)),
        10 => format!("{} {}", part(names), part(names)),
        11 => format!("{name} {}", part(names)),
        12 => format!("if {name} then {} else {}", part(names), part(names)),
        13 => format!("let {new} = {} in {}", part(names), part(inside)),
        14 => format!("let rec {new} = {} in {}", part(inside), part(inside)),
        15 => format!("{{ {label} = {}, z = {} }}", part(names), part(names)),
        _ => format!("{name}.{label}"),
    }
}

fn check(text: &str) -> Result<Type, TypeError> {
    principal_type(&syntax::parse(text).unwrap().0).unwrap()
}

#[test]
fn it_agrees_with_algorithm_w() {
    let mut typed = 0;
    for seed in 0..1_500 {
        let text = random_program(&mut Rng::with_seed(seed), &["zero", "less"], 8);
        let expected = algorithm_w::principal_type(&syntax::parse(&text).unwrap().0);
        typed += usize::from(expected.is_some());
        assert_eq!(check(&text).ok(), expected, "{text}");
    }
    assert!((300..1_300).contains(&typed), "{typed} programs have types");
}

#[test]
fn a_let_is_polymorphic_and_a_parameter_is_not() {
    assert_eq!(check("let id = fun x -> x in if id true then id 1 else 2"), Ok(Type::Int));
    let mismatch = TypeError::Mismatch { span: (8, 9), expected: Type::Bool, found: Type::Int };
    assert_eq!(check("fun id -> if id true then id 1 else 2"), Err(mismatch));
    assert!(check("fun y -> let same = y in if same then less same else 0").is_err());
    assert_eq!(check("less two"), Err(TypeError::Unbound { span: (1, 2), name: "two".into() }));
}

#[test]
fn a_thousand_nested_lets_have_their_type() {
    let lets = (1..=1_000).map(|n| format!("let f{n} = fun x -> f{0} (f{0} x) in ", n - 1));
    let text = format!("let f0 = fun x -> x in {}f1000", String::from_iter(lets));
    let same = || Box::new(Type::Variable(0));
    assert_eq!(check(&text), Ok(Type::Function(same(), same())));
}
