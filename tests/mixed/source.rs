//! A program as the source that one would write for it.

use crate::program::*;
use crate::value::{Constructor, Type};
use std::fmt::{Debug, Display, Formatter, Result};

fn joined(items: impl IntoIterator<Item: Display>, separator: &str) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(separator)
}

fn declared(variables: &[Variable]) -> String {
    joined(variables.iter().map(|variable| format!("{variable}: {}", variable.of)), ", ")
}

fn constructed(constructor: Constructor, fields: &[impl Display]) -> String {
    match (constructor, fields) {
        (Constructor::Nil, _) => "[]".to_owned(),
        (Constructor::Cons, [head, tail]) => format!("[{head}, ..{tail}]"),
        (_, []) => format!("{constructor:?}"),
        _ => format!("{constructor:?}({})", joined(fields, ", ")),
    }
}

impl Program {
    pub fn facts_source(&self) -> String {
        let declare =
            |name, rows: &dyn Debug| format!("let {name} = Facts::from_iter({rows:?});\n");
        let pairs = declare("facts", &self.pairs.rows);
        let uses_nested = self.to_string().contains("nested(");
        if uses_nested { pairs + &declare("nested", &self.nested.rows) } else { pairs }
    }
}

/// All but the facts.
impl Display for Program {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        for (number, Relation { table, parameters, body }) in self.relations.iter().enumerate() {
            let attribute = match table {
                None => "",
                Some(Table::Plain) => "#[tabled] ",
                Some(Table::Lazy) => "#[tabled(lazy)] ",
                Some(Table::Best(Keep::Min, _)) => "#[tabled(min)] ",
                Some(Table::Best(Keep::Max, _)) => "#[tabled(max)] ",
                Some(Table::Best(Keep::Join, _)) => "#[tabled(join = join)] ",
            };
            let Some(Table::Best(_, result)) = *table else {
                writeln!(f, "{attribute}fn r{number}({}) {{ {body} }}", declared(parameters))?;
                continue;
            };
            let all = declared(parameters);
            let key = parameters[1 - result];
            let value = parameters[result];
            let signature = format!("best{number}({}) -> {}", declared(&[key]), value.of);
            writeln!(f, "{attribute}fn {signature} {{ fresh!(|{value}| {{ {body}; {value} }}) }}")?;
            writeln!(f, "fn r{number}({all}) {{ best{number}({key}, {value}) }}")?;
        }
        for (number, function) in self.functions.iter().enumerate() {
            let Function { evaluation, parameter, result, clauses } = function;
            let attribute = match evaluation {
                Evaluation::Eager => "",
                Evaluation::Lazy => "#[lazy] ",
                Evaluation::Tabled => "#[tabled] ",
            };
            let clauses = clauses.iter().map(|(goal, value)| format!("{{ {goal}; {value} }}"));
            let body = joined(clauses, ", ");
            writeln!(
                f,
                "{attribute}fn f{number}({parameter}: i32) -> {result} {{ conde!({body}) }}"
            )?;
        }
        let shown = joined(self.shown.iter().map(|(_, column)| column), ", ");
        let variables = declared(&self.variables);
        write!(f, "run!(|q| fresh!(|{variables}| {{ q == ({shown}); {} }}))", self.goal)
    }
}

impl Display for Type {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        f.write_str(match self {
            Type::Int => "i32",
            Type::Bool => "bool",
            Type::Option => "Option<i32>",
            Type::List => "Vec<i32>",
            Type::Shape => "Shape",
        })
    }
}

impl Display for Variable {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        write!(f, "v{}", self.number)
    }
}

impl Display for Expr {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        match self {
            Expr::Variable(variable) => Display::fmt(variable, f),
            Expr::Constant(value) => write!(f, "{value:?}"),
            Expr::Construct(constructor, fields) => f.write_str(&constructed(*constructor, fields)),
            Expr::Arithmetic(operator, operands) => {
                let [a, b] = &**operands;
                match operator {
                    Operator::Add => write!(f, "({a} + {b})"),
                    Operator::Subtract => write!(f, "({a} - {b})"),
                    Operator::Multiply => write!(f, "({a} * {b})"),
                    Operator::Divide => write!(f, "({a} / {b})"),
                    Operator::Remainder => write!(f, "({a} % {b})"),
                    Operator::Min => write!(f, "min({a}, {b})"),
                    Operator::Max => write!(f, "max({a}, {b})"),
                    Operator::Distance => write!(f, "abs({a} - {b})"),
                }
            }
            Expr::IsEqual(_, terms) => write!(f, "({} == {})", terms[0], terms[1]),
            Expr::IsLessOrNot(terms) => write!(f, "({} < {} || !{})", terms[0], terms[1], terms[2]),
            Expr::Cast(truth) => write!(f, "({truth} as i32)"),
            Expr::Apply(number, argument) => write!(f, "f{number}({argument})"),
            Expr::Digest(variable) => write!(f, "digest({variable})"),
            Expr::Aggregate(aggregate, item, goal) => match aggregate {
                Aggregate::Findall => write!(f, "sorted(findall!(|{item}| {goal}))"),
                Aggregate::Distinct => write!(f, "sorted(distinct!(|{item}| {goal}))"),
                Aggregate::SortedSet => write!(f, "sorted_set!(|{item}| {goal})"),
                _ => write!(f, "{}!(|{item}| {goal})", format!("{aggregate:?}").to_lowercase()),
            },
        }
    }
}

impl Display for Goal {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        match self {
            Goal::Equal(_, [a, b]) => write!(f, "{a} == {b}"),
            Goal::Differ(_, [a, b]) => write!(f, "{a} != {b}"),
            Goal::Less([a, b]) => write!(f, "{a} < {b}"),
            Goal::AtMost([a, b]) => write!(f, "{a} <= {b}"),
            Goal::Linear([a, b, c]) => write!(f, "2 * {a} - {b} <= {c} + 1"),
            Goal::InRange(x, low, high) => write!(f, "{x} in {low}..={high}"),
            Goal::InSet(x, values) => write!(f, "{x} in {values:?}"),
            Goal::OneOf(x, values) => write!(f, "one_of!({x}, {values:?})"),
            Goal::Member(x, values) => write!(f, "membero({x}, {values:?})"),
            Goal::AllDifferent(list) => write!(f, "fd::all_different({list})"),
            Goal::Sum(arguments) => write!(f, "fd::sum({})", joined(arguments, ", ")),
            Goal::Element(arguments) => write!(f, "fd::element({})", joined(arguments, ", ")),
            Goal::Table(list, rows) => write!(f, "fd::table({list}, {rows:?})"),
            Goal::Rule(rule, terms) => write!(f, "{rule:?}.goal([{}])", joined(terms, ", ")),
            Goal::InTruths(x) => write!(f, "{x} in [false, true]"),
            Goal::Search(x, seed) => write!(f, "fd::search([{x}], {seed})"),
            Goal::Fact([a, b]) => write!(f, "facts({a}, {b})"),
            Goal::NestedFact(_, [a, b]) => write!(f, "nested({a}, {b})"),
            Goal::Fill(number) => write!(f, "fails!({{ r{number}(_, _); fail() }})"),
            Goal::Call(number, [a, b]) => write!(f, "r{number}({a}, {b})"),
            Goal::Predicate(x, digest) => write!(f, "predicate!(|{x}| {x}.digest() != {digest})"),
            Goal::All(goals) => write!(f, "{{ {} }}", joined(goals, "; ")),
            Goal::Conde(goals) => write!(f, "conde!({}, {})", goals[0], goals[1]),
            Goal::Weighted(0, goals) => {
                write!(f, "conde!(#[weight(5)] {}, {})", goals[0], goals[1])
            }
            Goal::Weighted(_, goals) => {
                write!(f, "conde!({}, #[weight(5)] {})", goals[0], goals[1])
            }
            Goal::Disj(on, goals) => write!(f, "{on:?}.disj({}, {})", goals[0], goals[1]),
            Goal::Conj(on, goals) => write!(f, "{on:?}.conj({}, {})", goals[0], goals[1]),
            Goal::Match(of, subject, arms) => {
                let arms = of.constructors().iter().zip(arms).map(|(&constructor, arm)| {
                    format!("{} => {}", constructed(constructor, &arm.variables), arm.goal)
                });
                write!(f, "matche!({subject} {{ {} }})", joined(arms, ", "))
            }
            Goal::Fresh(Binder { variables, goal }) => {
                write!(f, "fresh!(|{}| {goal})", declared(variables))
            }
            Goal::Let(x, _, goal) => write!(f, "fresh!(|{x}: {}| {goal})", x.of),
            Goal::Not(goal) => write!(f, "not!({goal})"),
            Goal::Forall(Binder { variables, goal }, then) => {
                write!(f, "forall!(|{}| {goal} => {then})", declared(variables))
            }
            Goal::Project(x, goal) => write!(f, "project!(|{x}| {goal})"),
            Goal::Conda(test, branches) | Goal::Condu(test, branches) => {
                let name = if matches!(self, Goal::Conda(..)) { "conda" } else { "condu" };
                let [then, otherwise] = &**branches;
                let clauses = format!("{} => {then}, _ => {otherwise}", test.goal);
                write!(f, "fresh!(|{}| {name}!({clauses}))", declared(&test.variables))
            }
            Goal::Once(goal) => write!(f, "once!({goal})"),
            Goal::Fails(goal) => write!(f, "fails!({goal})"),
            Goal::Optimum(direction, Binder { variables, goal }, then) => {
                let name = format!("{direction:?}").to_lowercase();
                let optimum = format!("fd::{name}({}, || {goal})", variables[0]);
                write!(f, "fresh!(|{}| {{ {optimum}; {then} }})", declared(variables))
            }
            #[allow(unreachable_patterns, reason = "a new form needs no arm here to be tested")]
            other => write!(f, "{other:?}"),
        }
    }
}
