//! A Scheme evaluator that shares nothing with the relational one. It panics on an error.

use kanren::Sexp;
use std::rc::Rc;

#[derive(Clone)]
enum Value {
    Atom(Sexp),
    Pair(Rc<(Value, Value)>),
    /// The name is that by which its body calls it.
    Procedure {
        name: Option<Sexp>,
        lambda: Sexp,
        env: Env,
    },
}

type Env = Vec<(Sexp, Value)>;

pub fn evaluate(program: &Sexp) -> Sexp {
    to_datum(&eval(program, &Env::new()))
}

fn eval(expr: &Sexp, env: &Env) -> Value {
    let bound = |name| env.iter().rfind(|(bound, _)| bound == name).map(|(_, value)| value.clone());
    let items: Vec<&Sexp> = expr.items().collect();
    let [operator, operands @ ..] = &items[..] else {
        return match expr {
            Sexp::Symbol(_) => bound(expr).expect("a bound variable"),
            _ => from_datum(expr),
        };
    };
    let value = |index: usize| eval(operands[index], env);
    let truth = |holds| Value::Atom(Sexp::Boolean(holds));
    let holds = |value: &Value| !matches!(value, Value::Atom(Sexp::Boolean(false)));
    let keyword = if bound(operator).is_some() { String::new() } else { operator.to_string() };
    match (keyword.as_str(), operands.len()) {
        ("quote", 1) => from_datum(operands[0]),
        ("if", 3) => value(if holds(&value(0)) { 1 } else { 2 }),
        ("and", 2) => Some(value(0)).filter(|first| !holds(first)).unwrap_or_else(|| value(1)),
        ("or", 2) => Some(value(0)).filter(holds).unwrap_or_else(|| value(1)),
        ("not", 1) => truth(!holds(&value(0))),
        ("null?", 1) => truth(matches!(value(0), Value::Atom(Sexp::Nil))),
        ("pair?", 1) => truth(matches!(value(0), Value::Pair(_))),
        ("equal?", 2) => truth(to_datum(&value(0)) == to_datum(&value(1))),
        ("cons", 2) => cons(value(0), value(1)),
        ("list", count) => {
            (0..count).map(value).rfold(Value::Atom(Sexp::Nil), |tail, head| cons(head, tail))
        }
        ("car" | "cdr", 1) => {
            let Value::Pair(pair) = value(0) else { panic!("no pair in {expr}") };
            if keyword == "car" { pair.0.clone() } else { pair.1.clone() }
        }
        ("lambda", 2) => Value::Procedure { name: None, lambda: expr.clone(), env: env.clone() },
        ("letrec", 2) => {
            let [name, lambda] = parts(&parts::<1>(operands[0])[0]);
            let procedure = Value::Procedure { name: Some(name.clone()), lambda, env: env.clone() };
            eval(operands[1], &[&env[..], &[(name, procedure)]].concat())
        }
        (_, count) => apply(eval(operator, env), (0..count).map(value).collect()),
    }
}

fn apply(procedure: Value, arguments: Vec<Value>) -> Value {
    let Value::Procedure { name, lambda, mut env } = procedure.clone() else {
        panic!("a call of what is no procedure")
    };
    let [_, parameters, body] = parts(&lambda);
    assert_eq!(parameters.items().count(), arguments.len(), "the arguments of {lambda}");
    env.extend(name.map(|name| (name, procedure)));
    env.extend(parameters.items().cloned().zip(arguments));
    eval(&body, &env)
}

pub fn parts<const N: usize>(list: &Sexp) -> [Sexp; N] {
    Vec::from_iter(list.items().cloned()).try_into().unwrap()
}

fn cons(head: Value, tail: Value) -> Value {
    Value::Pair(Rc::new((head, tail)))
}

fn from_datum(datum: &Sexp) -> Value {
    match datum.as_pair() {
        Some(pair) => cons(from_datum(pair.head()), from_datum(pair.tail())),
        None => Value::Atom(datum.clone()),
    }
}

fn to_datum(value: &Value) -> Sexp {
    match value {
        Value::Atom(atom) => atom.clone(),
        Value::Pair(pair) => Sexp::cons(to_datum(&pair.0), to_datum(&pair.1)),
        Value::Procedure { lambda, .. } => panic!("{lambda} is no datum"),
    }
}
